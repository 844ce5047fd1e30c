"""The views that people query (docs/sql.md). Their names and columns are promised, as the API's are.

Each migration makes them anew, so a change here reaches a database with the next one.
"""

import sqlalchemy as sa

from keyjoint.fields import FIELDS
from keyjoint.joint_types import CHECKS, DEFAULT_TYPE
from keyjoint.options import METHODS
from keyjoint.statics.failure_modes import KEY_MODES
from keyjoint_store.database import is_sqlite
from keyjoint_store.tables import results

NAMES = ("joint_results", "joint_strengths", "joint_warnings", "job_open_points")

# Worked out once for each job, where a subquery would be for each row.
_JOBS = """(
    SELECT id, project, created_at, open_points,
        row_number() OVER (PARTITION BY project ORDER BY created_at DESC, id DESC) = 1 AS is_latest
    FROM jobs WHERE status = 'successful' AND NOT is_deleted
) j"""
# SQLite keeps the order of a CROSS JOIN, and so finds each job's rows by their key.
_RESULTS, _OF_JOB = f"{_JOBS} CROSS JOIN results r", "r.job_id = j.id"
_JOB = {"project": "j.project", "job_id": "j.id", "is_latest": "j.is_latest"}
_RESULT = _JOB | {"index": 'r."index"'}

# Each column's expression, and all that follows FROM.
_Query = tuple[dict[str, str], str]


def make_way(connection: sa.Connection) -> None:
    """Before a migration. SQLite cannot rebuild a table that a view reads. PostgreSQL's stay, for their grants."""
    for name in NAMES if is_sqlite(connection) else ():
        connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")


def create(connection: sa.Connection, only_missing: bool = False) -> None:
    inspector, on_sqlite = sa.inspect(connection), is_sqlite(connection)
    present = inspector.get_view_names()
    queries = (_results(), _strengths(), _warnings(on_sqlite), _open_points(on_sqlite))
    for name, (columns, source) in zip(NAMES, queries, strict=True):
        if name in present and only_missing:
            continue
        # PostgreSQL replaces a view only if its new columns come last.
        earlier = [column["name"] for column in inspector.get_columns(name)] if name in present else []
        listed = ", ".join(f'{columns[column]} AS "{column}"' for column in dict.fromkeys((*earlier, *columns)))
        verb = "CREATE OR REPLACE" if name in present else "CREATE"
        connection.exec_driver_sql(f"{verb} VIEW {name} AS SELECT {listed} FROM {source}")


def _results() -> _Query:
    columns = _RESULT | {"created_at": "j.created_at"}
    columns |= {name: f'r."{name}"' for name in results.c.keys() if name not in columns}  # noqa: SIM118
    columns["joint_type"] = columns["checked_as"] = f"coalesce(r.checked_as, '{DEFAULT_TYPE.name}')"
    columns["is_locked"] = "coalesce(r.is_locked, FALSE)"
    return columns, f"{_RESULTS} WHERE {_OF_JOB}"


def _strengths() -> _Query:
    links = [
        *((name, "mode", f"{name}_kn") for name in KEY_MODES),
        *((name, "check", check.field) for name, check in CHECKS.items()),
        *((name, "method", f"{name}_kn") for name in (*METHODS, "series_b1020")),
    ]
    links = [(name, kind, field) for name, kind, field in links if field in results.c]
    names = " UNION ALL ".join(
        f"SELECT '{name}' AS name, '{kind}' AS kind, '{FIELDS[field].unit}' AS unit" for name, kind, field in links
    )
    cases = " ".join(f"WHEN '{name}' THEN r.{field}" for name, _, field in links)
    strength = f"CASE n.name {cases} END"
    keys_govern = f"coalesce(r.failure_mode, '') NOT IN {tuple(CHECKS)}"
    governs = f"coalesce(n.name = r.failure_mode OR (n.name = r.governing_method AND {keys_govern}), FALSE)"
    columns = {"name": "n.name", "kind": "n.kind", "strength": strength, "unit": "n.unit", "governs": governs}
    return _RESULT | columns, f"{_RESULTS} CROSS JOIN ({names}) n WHERE {_OF_JOB} AND {strength} IS NOT NULL"


def _warnings(on_sqlite: bool) -> _Query:
    codes = "unnest(string_to_array(r.warnings, ';')) w(value)"
    if on_sqlite:
        codes = """json_each('["' || replace(r.warnings, ';', '","') || '"]') w"""
    return _RESULT | {"code": "w.value"}, f"{_RESULTS} CROSS JOIN {codes} WHERE {_OF_JOB} AND r.warnings <> ''"


def _open_points(on_sqlite: bool) -> _Query:
    points = "json_each(j.open_points) p" if on_sqlite else "json_array_elements(j.open_points) p(value)"
    member = "json_extract(p.value, '$.{}')" if on_sqlite else "p.value ->> '{}'"
    columns = {name: member.format(name) for name in ("code", "text")}
    columns["joint_count"] = f"CAST({member.format('joint_count')} AS INTEGER)"
    return _JOB | columns, f"{_JOBS} CROSS JOIN {points}"
