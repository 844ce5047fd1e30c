"""The views against what the API says of the same jobs, and the manual's queries, on both databases."""

import re
import shutil
from collections import Counter
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from alembic import command

import keyjoint
import keyjoint_migrations
from keyjoint_examples.floor import floor_files
from keyjoint_store import views
from keyjoint_store.database import Database
from tests.connections.joints import DEVICE, PLANK, WALL
from tests.docs.tables import DOCS
from tests.released.upgrading import service_on
from tests.support.databases import BACKENDS, migrated, sql
from tests.support.joints import slab

QUERIES, ROLE = re.findall(r"```sql\n(.*?)```", (DOCS / "sql.md").read_text(encoding="utf-8"), re.S)
REBUILDING = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "9999", {!r}
def upgrade():
    recreate = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    with op.batch_alter_table("results", recreate=recreate) as table:
        table.add_column(sa.Column("later", sa.Text))
"""


def designed_floor(api, project):
    model, setup = floor_files().values()
    files = {"schedule": ("floor.ifc", model), "setup": ("floor.toml", setup)}
    return api.finished(api.post("/v1/designs", files=files, data={"project": project}).json())


def assert_typed_as_the_api_has_them(url, job, results):
    query = 'SELECT cost, span_mm, x_m, y_m, z_m FROM joint_results WHERE job_id = :job ORDER BY "index"'
    places = [[float(part[2:]) for part in row["location"].split()] for row in results]
    expected = [(row.get("cost"), row["span_mm"], *place) for row, place in zip(results, places, strict=True)]
    assert sql(url, query, job=job["id"]) == expected


def test_the_manuals_queries_answer_as_the_api_does(service, api):
    url, earlier, job = service.database_url, designed_floor(api, "Queries"), designed_floor(api, "Queries")
    results, other = api.results(job), api.solve([slab(shear_kn=900, moment_knm=50)], project="Failing")
    assert api.finished(api.submit("nothing", project="Queries"))["status"] == "failed"
    assert_typed_as_the_api_has_them(url, job, results)
    latest = "SELECT DISTINCT job_id, is_latest FROM joint_results WHERE project = 'Queries'"
    assert dict(sql(url, latest)) == {earlier["id"]: False, job["id"]: True}

    failing, costs, spans, governing, points = (sql(url, query) for query in QUERIES.split(";")[:-1])
    assert [row[2:4] for row in failing if row[0] == "Failing"] == [("J1", "fail")]
    total = api.read(job["links"]["summary"])["design"]["cost"]
    assert sum(row[-1] for row in costs if row[0] == "Queries") == pytest.approx(total)
    assert all(dict(spans)[row["detail"]] >= row["span_mm"] for row in results)
    assert {row[:2] for row in governing} >= {("plank_end", row["failure_mode"]) for row in results}
    assert ("Failing", "open", other["open_points"][0]["code"], 1) in points

    api.delete(job["links"]["self"])
    assert dict(sql(url, latest)) == {earlier["id"]: True}


def test_strengths_warnings_and_odd_cells(service, api):
    odd = {"cost": "12", "span_mm": "long", "location": "by the stair", "locked": "yes"}
    job = api.solve([PLANK, WALL, DEVICE, slab(**odd), slab(id="bad", key_depth_mm=None)])
    results, of_job = api.results(job), "WHERE job_id = :job"

    def rows(columns, view):
        return sql(service.database_url, f'SELECT "index", {columns} FROM {view} {of_job}', job=job["id"])

    strengths = rows("name, strength, governs", "joint_strengths")
    skipped = ("strength", "strength_horizontal", "keys", "loop", "shear", "compression")
    assert {row[:3] for row in strengths} == {
        (row["index"], name[:-3], value)
        for row in results
        for name, value in row.items()
        if name.endswith("_kn") and value is not None and name[:-3] not in skipped and name in keyjoint.FIELDS
        if not name.startswith("fix_")
    }
    assert [row[1] for row in strengths if row[0] == 3 and row[3]] == ["declared"]
    assert {row[1] for row in strengths if row[0] == 4 and row[3]} == {
        results[3]["failure_mode"],
        results[3]["governing_method"],
    }
    assert Counter(rows("code", "joint_warnings")) == Counter(
        (row["index"], code) for row in results for code in row["warnings"]
    )
    typed = sorted(rows("joint_type, cost, span_mm, x_m, is_locked", "joint_results"))
    assert typed[2:4] == [(3, "proprietary", None, None, None, False), (4, "key", None, None, None, True)]


def test_filters_by_detail_and_by_a_part_of_a_mark(api):
    job = api.solve([slab(id="Рз-12", detail="light"), slab(id="p3-120", detail="heavy"), slab(id="G1")])

    def marks(**filters):
        return [row["id"] for row in api.results(job, **filters)]

    assert (marks(detail="heavy"), marks(detail=["", "light"])) == (["p3-120"], ["Рз-12", "G1"])
    assert (marks(id_contains="З-1"), marks(id_contains="-12", detail="light")) == (["Рз-12"], ["Рз-12"])
    assert (marks(id_contains="P"), marks(id_contains="%")) == (["Рз-12", "p3-120"], [])


@pytest.mark.parametrize("backend", BACKENDS)
def test_old_jobs_are_in_the_views(backend, new_database, tmp_path):
    url = new_database(backend)
    with service_on("0006", url, tmp_path) as (api, recorded):
        for before in (recorded["model"], recorded["design"]):
            assert_typed_as_the_api_has_them(url, before["job"], before["results"])
        job = api.finished({"links": {"self": f"/v1/jobs/{recorded['unfinished_designs'][0]}"}})
        assert_typed_as_the_api_has_them(url, job, api.results(job))
        detail = recorded["design"]["results"][0]["detail"]
        expected = [row["index"] for row in recorded["design"]["results"] if row["detail"] == detail]
        assert [row["index"] for row in api.results(recorded["design"]["job"], detail=detail)] == expected
        types = "SELECT DISTINCT joint_type FROM joint_results WHERE job_id = :job"
        assert sql(url, types, job=recorded["finished"][0]["job"]["id"]) == [("key",)]
        assert sql(url, "SELECT count(*) FROM job_open_points WHERE code = 'unused_moment'") > [(0,)]


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_later_rebuild_keeps_the_views_and_a_readers_role(backend, new_database, tmp_path):
    url = migrated(new_database(backend))
    for statement in ROLE.split(";")[:-1] if backend == "postgresql" else ():
        sql(url, statement)
    scripts = shutil.copytree(Path(keyjoint_migrations.__file__).parent, tmp_path / "migrations")
    (scripts / "versions" / "later.py").write_text(REBUILDING.format(sql(url, "SELECT * FROM alembic_version")[0][0]))
    with closing(Database(url)) as database, database.writing() as connection:
        config = keyjoint_migrations.configuration(connection)
        config.set_main_option("script_location", str(scripts))
        command.upgrade(config, "head")
    assert [sql(url, f"SELECT * FROM {name}") for name in views.NAMES] == [[]] * 4
    if backend == "postgresql":
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("SET ROLE keyjoint_reader")
            assert [connection.execute(f"SELECT * FROM {name}").fetchall() for name in views.NAMES] == [[]] * 4
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                connection.execute("SELECT * FROM api_keys")
