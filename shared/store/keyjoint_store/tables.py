"""The tables. A change here needs a new migration, and SCHEMA_VERSION set to it."""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    false,
)

from keyjoint.judging.verdicts import VERDICTS

SCHEMA_VERSION = "0009"

UNFINISHED = ("accepted", "running")
POINT_LISTS = ("open_points", "accepted_points", "other_cautions")


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite keeps no zone, and PostgreSQL answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        "ck": "%(table_name)s_%(constraint_name)s",
    }
)


def _of_job(primary_key: bool = False) -> Column[str]:
    return Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), nullable=False, primary_key=primary_key)


def _progress() -> list[Column[str] | Column[datetime] | CheckConstraint]:
    return [
        Column("status", Text, nullable=False),
        Column("error", Text),
        Column("created_at", Moment, nullable=False),
        Column("started_at", Moment),
        Column("finished_at", Moment),
        CheckConstraint("status IN ('accepted', 'running', 'successful', 'failed', 'dismissed')", "status"),
    ]


jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("project", Text, nullable=False),  # empty if none was named
    *_progress(),
    Column("total", Integer),
    Column("done", Integer, nullable=False),
    *(Column(f"{verdict}_rows", Integer, nullable=False) for verdict in VERDICTS),
    Column("options", JSON, nullable=False),
    Column("inputs", JSON, nullable=False),  # name, size and SHA-256 of the schedule, the forces and the model
    Column("input_columns", JSON, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("solver_version", Text),
    Column("idempotency_key", Text),
    Column("is_deleted", Boolean, nullable=False),
    Column("has_leftovers", Boolean, nullable=False),  # ended early or deleted, and not yet cleared
    Column("cautions", JSON),
    # The user's own columns whose names became ours after the job was read. They stay the user's text.
    Column("own_columns", JSON),
    Column("design", JSON(none_as_null=True)),  # the limits of a design job; null for a check
    Column("judged", Integer),  # its rows that have been tried with every detail
    Column("located_storeys", JSON, nullable=False, server_default="[]"),  # those that have a plan
    Column("coded_cautions", JSON, nullable=False, server_default="[]"),  # `cautions`, each with its code and values
    # Once the job is successful, its cautions and the solver's points as its summary sorts them.
    *(Column(name, JSON, nullable=False, server_default="[]") for name in POINT_LISTS),
    CheckConstraint("done <= total", "done"),
    CheckConstraint("status <> 'successful' OR done = total", "whole"),
    UniqueConstraint("project", "idempotency_key"),
    Index(None, "project", "created_at"),
    Index(None, "project", "status"),
    Index(None, "has_leftovers"),
    Index(None, "finished_at"),
)

files = Table(
    "files",
    metadata,
    _of_job(primary_key=True),
    Column("name", Text, primary_key=True),
    Column("part", Integer, primary_key=True),
    Column("data", LargeBinary, nullable=False),
    Column("is_compressed", Boolean, nullable=False, server_default=false()),  # as an LZ4 frame
)

reports = Table(
    "reports",
    metadata,
    Column("id", Text, primary_key=True),
    _of_job(),
    Column("format", Text, nullable=False),
    Column("filters", JSON, nullable=False),
    *_progress(),
    Column("notes", JSON, nullable=False),
    Column("size", BigInteger),
    Index(None, "job_id"),
)

# Work that is left. An item is deleted in the transaction that stores what came of it.
work_items = Table(
    "work_items",
    metadata,
    Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    _of_job(),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),  # a chunk's number, or a report's id
    Column("priority", Integer, nullable=False),
    Column("attempt", Integer, nullable=False),
    Column("handed_back", Integer, nullable=False),  # attempts that ended through no fault of the item
    Column("lease_until", Double, nullable=False),  # seconds since 1970, by the database's clock
    Column("last_error", Text),
    CheckConstraint("kind IN ('read', 'judge', 'choose', 'solve', 'finish', 'report')", "kind"),
    UniqueConstraint("job_id", "kind", "subject"),
    sqlite_autoincrement=True,  # a late message or a late worker must never meet another item under its id
)

# A job's webhook. One that is still to be sent outlives its job.
deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Text, primary_key=True),  # sent as webhook-id
    Column("job_id", Text, ForeignKey("jobs.id", ondelete="SET NULL"), unique=True),
    Column("url", Text, nullable=False),
    Column("listener", Text, nullable=False),  # the scheme, host and port of the url
    Column("status", Text, nullable=False),
    Column("body", Text),
    Column("attempts", Integer, nullable=False),
    Column("due_at", Double, nullable=False),  # the next attempt, or the end of the lease; by the database's clock
    Column("error", Text),
    Column("finished_at", Moment),
    CheckConstraint("status IN ('waiting', 'pending', 'delivered', 'failed')", "status"),
    CheckConstraint("(status = 'waiting') = (body IS NULL)", "body"),
    Index(None, "status", "due_at"),
)

work_totals = Table(
    "work_totals",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("done", BigInteger, nullable=False),
    Column("rows", BigInteger, nullable=False),
    Column("retries", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
)

workers = Table(
    "workers",
    metadata,
    Column("name", Text, primary_key=True),
    Column("alive_until", Double, nullable=False),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("sha256", Text, nullable=False, unique=True),
    Column("project", Text, nullable=False),
    Column("scope", Text, nullable=False),
    Column("name", Text),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
    CheckConstraint("scope IN ('read', 'write')", "scope"),
)

# Spelt out, not derived from the solver: a field that is added there lands in `other_columns` until it has a migration.
_RESULT_TEXTS = """
    id guid storey kind load_case verdict governing_method failure_mode failure_mode_horizontal
    section concrete precast_concrete aggregate bars lower_bars steel cage
    surface fix_bars fix_concrete warnings message
    detail member_end bar_end shear_from load_sum
    member joint_type end_width_mm hanger_bars support top_bars bottom_bars loops locking_bar joint_runs product
    checked_as fix_hanger_bars fix_top_bars fix_bottom_bars fix_loops locked
"""
_RESULT_NUMBERS = """
    utilisation strength_kn strength_horizontal_kn
    variational_kn en1992_2004_kn en1992_2023_kn mc2010_kn aci318_kn sp63_kn
    key_shear_kn inner_shear_kn bearing_kn seam_shear_kn sliding_kn
    alpha_deg beta_deg k shear_zone fix_compression_kn fix_key_depth_mm
    key_height_mm key_width_mm key_depth_mm face_angle_deg seam_width_mm keys_across keys_along joint_area_mm2
    concrete_factor fcd_mpa fctd_mpa precast_fcd_mpa bars_mm2 lower_bars_mm2 bar_level lower_bar_level fyd_mpa
    compression_kn compression_level shear_kn shear_horizontal_kn
    calibrated_kn tooth_shear_kn key_pitch_mm joint_length_mm fck_mpa density_kg_m3 fyk_mpa bar_anchorage_mm
    moment_knm lever_arm_mm plank_thickness_mm plank_width_mm web_mm cores core_fill_mm spalling_mpa prestress_mpa
    transmission_mm plank_hanging_kn plank_shear_kn tie_kn_m loop_bend_mm loop_overlap_mm loop_gap_mm wall_length_mm
    units unit_spacing_mm declared_shear_kn declared_horizontal_kn declared_tension_kn
    keys_kn web_tension_kn web_shear_kn tie_kn bending_knm loop_kn series_b1020_kn fix_core_fill_mm fix_units
    declared_kn
"""

# No foreign key: checking one for each row would cost as much as storing the row.
results = Table(
    "results",
    metadata,
    Column("job_id", Text, primary_key=True),
    Column("index", Integer, primary_key=True, autoincrement=False),
    Column("row", Integer),
    Column("joint_index", Integer, nullable=False),
    Column("governing_case", Boolean, nullable=False),
    *(Column(name, Text, nullable=name != "verdict") for name in _RESULT_TEXTS.split()),
    *(Column(name, Double) for name in _RESULT_NUMBERS.split()),
    Column("open_points", Text),  # codes, joined by ;
    Column("accepted_points", Text),
    Column("unreadable_cells", Text),  # JSON: what was typed in numeric columns, where it was no number
    Column("other_columns", Text),  # JSON: the user's own columns
    *(Column(name, Double) for name in ("cost", "span_mm", "x_m", "y_m", "z_m")),  # see typed_copies.py
    Column("is_locked", Boolean),
)
