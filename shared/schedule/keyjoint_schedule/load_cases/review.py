"""The cautions that a joint's own rows give rise to, whether the joints come all at once or in pieces."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from keyjoint_schedule.cautions import Caution, merged
from keyjoint_schedule.cautions.catalogue.forces import assumed_uplift
from keyjoint_schedule.cautions.catalogue.load_cases import unfactored_forces
from keyjoint_schedule.exports.kinds import CYRILLIC_CASE_HEADERS
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.design_slips import SIZES, DesignSlips
from keyjoint_schedule.load_cases.limit_states import are_combinations, natures, seem_unfactored
from keyjoint_schedule.load_cases.member_forces import pier_cautions
from keyjoint_schedule.load_cases.unused_forces import idle_option, refuse_unread_axial, stray_cautions
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.setup.case_names import Nature
from keyjoint_schedule.tables.headers import SHEARS
from keyjoint_schedule.tables.table import Table

_MOST_CASES = 20
_MOST_NAMES_JUDGED = 2_000  # no model has more load cases


class Review:
    def __init__(self, options: ReadOptions, keeps_joints: bool = True) -> None:
        """A reader in pieces marks the rows as it goes, and need not keep the joints."""
        self._options, self._keeps_joints = options, keeps_joints
        self._found: dict[tuple[bool, str, str], list[Caution]] = {}
        self._slips = DesignSlips()

    def add(self, table: Table, rows: pl.DataFrame) -> list[Caution]:
        """`rows` are some of the table's, with all the rows of their joints. Rows of forces have been joined.

        Returns the cautions of these rows.
        """
        if table.is_forces:
            rows = rows.filter(pl.col(working.FORCES_ROW).is_not_null())
        else:
            self._slips.add(rows)
        table = replace(table, frame=rows)
        unfactored = [] if self._options.factored else _unfactored(table)
        cautions = [*stray_cautions(table), *_uplift(table), *pier_cautions(rows, table.name), *unfactored]
        for caution in cautions:
            kept = caution if self._keeps_joints else replace(caution, joints=None)
            self._found.setdefault((table.is_forces, table.name, caution.code), []).append(kept)
        return cautions

    def cautions(self, tables: Sequence[Table]) -> list[Caution]:
        """The schedules come first. Raises InputError for an unused axial force that no compression stands beside."""
        forces = [table for table in tables if table.is_forces]
        for schedule in (table for table in tables if not table.is_forces):
            for pair in [[schedule, each] for each in forces] or [[schedule]]:
                refuse_unread_axial(pair)
        headers = [stray.header for table in tables for stray in table.stray_forces]
        kept = [_as_one(self._found[key], headers) for key in sorted(self._found)]
        return (
            self._slips.cautions(", ".join(each.name for each in tables if not each.is_forces))
            + kept
            + idle_option(tables, self._options)
        )


def _as_one(pieces: list[Caution], headers: list[str]) -> Caution:
    """The same, however the rows were cut into pieces."""
    (caution,) = merged(replace(piece, joints=None) for piece in pieces)
    values = dict(caution.values)
    if "headers" in values:
        values["headers"] = [header for header in dict.fromkeys(headers) if header in values["headers"]]
    if "cases" in values:
        values["cases"] = sorted(values["cases"])[:_MOST_CASES]
    if pieces[0].joints is None:
        return Caution(caution.code, values)
    joints = pl.concat([piece.joints for piece in pieces if piece.joints is not None])
    return Caution(caution.code, values, joints.unique(maintain_order=True) if len(pieces) > 1 else joints)


def _uplift(table: Table) -> list[Caution]:
    if table.unsure_shear is None:
        return []
    is_negative = working.number(table.frame, "shear_kn") < 0
    has_both = working.optional(table.frame, working.other_bound("shear_kn")).is_not_null()
    rows = table.frame.filter(is_negative & ~has_both)
    return [assumed_uplift(table.name, table.unsure_shear).about(rows)] if rows.height else []


def _unfactored(table: Table) -> list[Caution]:
    """For the joints that have no other forces than those that seem so."""
    frame = table.frame
    if "load_case" not in frame.columns:
        return []
    names = frame["load_case"].drop_nulls().unique()
    seems_so = seem_unfactored(names, with_sums=bool(table.program) or table.is_mapped)
    if found(CYRILLIC_CASE_HEADERS, [table.header_of("load_case") or ""]):
        seems_so |= ~are_combinations(names)
    # Dead and Live are load cases, but a design force may well be named for the wind that leads in it.
    single = natures(names) if len(names) <= _MOST_NAMES_JUDGED and not table.program else {}
    telling = [*names.filter(seems_so), *(name for name, nature in single.items() if nature == Nature.PERMANENT)]
    if not telling:
        return []
    loaded = frame.filter(pl.any_horizontal(working.optional(frame, shear).is_not_null() for shear in SHEARS))
    case = pl.when(working.optional(loaded, working.CASE).is_null()).then("load_case")
    facts = loaded.select(
        joint=working.marks(loaded, "member_end", *SIZES),
        tells=case.is_in(telling).fill_null(False),
        is_so=case.is_in([*telling, *single]).fill_null(False),
    )
    rows = loaded.filter(facts.select((pl.col("is_so").all() & pl.col("tells").any()).over("joint")).to_series())
    cases = rows["load_case"].unique().sort().head(_MOST_CASES).to_list()
    return [unfactored_forces(table.name, cases).about(rows)] if cases else []
