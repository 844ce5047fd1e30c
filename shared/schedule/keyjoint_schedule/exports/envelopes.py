"""Finding the rows that are bounds of an envelope: by their step, by their case's name, or because they repeat."""

import re
from collections.abc import Collection
from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.limit_states import ENVELOPE_WORDS
from keyjoint_schedule.load_cases.working_columns import says
from keyjoint_schedule.schedule import input_columns
from keyjoint_schedule.setup.actions import case_key
from keyjoint_schedule.tables.table import Table

_MAX, _MIN = r"(?:max(?:imum)?|макс(?:имум)?)\.?", r"(?:min(?:imum)?|м[иі]н(?:[иі]мум)?)\.?"
_BOUND = f"(?P<max>{_MAX})|(?P<min>{_MIN})"
_APART = r"[\s_:.,/-]"
_IN_NAME = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<case>.*?)\s*[(\[](?:(?P<tag>\w{{2,3}}):\s*)?(?:{_BOUND}|all)[)\]]",  # ENV(CB:max), as Midas writes it
        rf"(?P<case>.*?)(?:^|{_APART}+|(?<=env)|(?<=\d))(?:{_BOUND})",
        rf"(?:{_BOUND}){_APART}+(?P<case>.*)",
    )
]
_MAY_BE_BOUND = r"max|min|макс|м[иі]н|all[)\]]"
# "Max N" and "N max" name the forces that act together when one of them is greatest.
_OF_ONE_FORCE = re.compile(r"(?:^|[\s_:(-])(?:[npvm]|[nvmqf][xyz123]|[nvm]_?ed)\)?$|^[npvm][xyz123]?\s", re.IGNORECASE)
_LONGEST_NAME = 200


def with_steps(table: Table, program: Program, combined: Collection[str]) -> Table:
    """Adds STEP, and gives an envelope's rows one name. A name among the `combined` case keys stays as it is."""
    frame, step = table.frame, table.cells(program.step)
    if step is not None:
        steps = pl.when(says(step, f"^{_MAX}$")).then(pl.lit("max")).when(says(step, f"^{_MIN}$")).then(pl.lit("min"))
        frame = frame.with_columns(steps.alias(working.STEP))
    elif program.envelope_in_case and "load_case" in frame.columns and table.cells(program.kind) is None:
        frame = _with_programs_names(frame, program)
    return replace(table, frame=_with_any_names(frame, combined))


def has_bounds_in_names(frame: pl.DataFrame) -> bool:
    """Whether some case may be half of an envelope, whose other half may be in other rows."""
    return bool(_bounds_by_name(frame))


def with_repeats(table: Table, program: Program, combined: Collection[str]) -> Table:
    """Adds REPEAT. Some programs write an envelope as two rows that differ in nothing but their forces."""
    frame = table.frame
    if not table.is_forces or "load_case" not in frame.columns:
        return table
    case = frame["load_case"]
    may_repeat = case.is_not_null() if table.program or table.is_mapped else says(case, ENVELOPE_WORDS)
    if not may_repeat.any():
        return table
    if not table.program:  # a case that is to be summed and stands twice is a fault
        may_repeat &= ~case.is_in([name for name in case.drop_nulls().unique() if case_key(name) in combined])
    named = [table.cells([name]) for name in (*program.places, *program.marks, *program.unique_marks)]
    places = [cells for cells in named if cells is not None] + ([] if table.program else _words(table))
    place = pl.concat_str(pl.repeat("", pl.len()), *(cells.fill_null("") for cells in places), separator="\n")
    is_free = pl.lit(may_repeat) & working.optional(frame, working.STEP).is_null()
    frame = frame.with_columns(pl.when(is_free).then(place).alias(working.REPEAT))
    is_repeated = working.marks(frame, working.STATION, "load_case", working.REPEAT).is_duplicated()
    frame = frame.with_columns(pl.when(is_repeated).then(working.REPEAT))
    return replace(table, frame=frame) if working.has(frame, working.REPEAT) else table


def _words(table: Table) -> list[pl.Series]:
    """The user's own columns, where they hold words other than Max and Min. A number may be a force, or a serial."""
    strays = {stray.column for stray in table.stray_forces}
    names = [name for name in input_columns(table.frame) if name not in (*COLUMNS, *strays)]
    texts = [table.frame[name].alias("").cast(pl.String) for name in names if not working.is_private(name)]
    is_word = [says(cells, r"^\W*\p{L}") & ~says(cells, rf"^\s*(?:{_MAX}|{_MIN})\s*$") for cells in texts]
    return [pl.select(pl.when(flags).then(cells)).to_series() for cells, flags in zip(texts, is_word, strict=True)]


def _with_programs_names(frame: pl.DataFrame, program: Program) -> pl.DataFrame:
    parts = frame["load_case"].str.extract_groups(f"(?i){program.envelope_in_case}")
    case, is_max = parts.struct.field("case"), parts.struct.field("max").is_not_null()
    if case.null_count() == len(case):
        return frame
    step = pl.when(is_max).then(pl.lit("max")).when(case.is_not_null()).then(pl.lit("min"))
    return frame.with_columns(case.fill_null(frame["load_case"]).alias("load_case"), step.alias(working.STEP))


def _with_any_names(frame: pl.DataFrame, combined: Collection[str]) -> pl.DataFrame:
    """A lone "Wind max" is only a name. It is a bound beside "Wind min", or where the name speaks of an envelope."""
    bounds = {name: bound for name, bound in _bounds_by_name(frame).items() if case_key(name) not in combined}
    if not bounds:
        return frame
    named = frame["load_case"]
    case, step = (
        named.replace_strict(
            {name: bound[part] for name, bound in bounds.items()}, default=None, return_dtype=pl.String
        )
        for part in (0, 1)
    )
    rows = frame.select(member=working.marks(frame), case=case, step=step, is_envelope=says(case, ENVELOPE_WORDS))
    has_both = ((pl.col("step") == "max").any() & (pl.col("step") == "min").any()).over("member", "case")
    is_bound = rows.select(pl.col("step").is_not_null() & (has_both | pl.col("is_envelope"))).to_series()
    earlier = working.optional(frame, working.STEP)
    is_new = pl.lit(is_bound) & earlier.is_null()
    return frame.with_columns(
        pl.when(is_new).then(case).otherwise(named).alias("load_case"),
        pl.when(is_new).then(step).otherwise(earlier).alias(working.STEP),
    )


def _bounds_by_name(frame: pl.DataFrame) -> dict[str, tuple[str, str]]:
    """For each name such as `ENV max`: the envelope's own name, and max, min or all."""
    names = frame["load_case"].drop_nulls().unique() if "load_case" in frame.columns else pl.Series(dtype=pl.String)
    bounds = {}
    for name in names.filter(says(names, _MAY_BE_BOUND) & (names.str.len_chars() <= _LONGEST_NAME)):
        match = next(filter(None, (pattern.fullmatch(name) for pattern in _IN_NAME)), None)
        if match and not _OF_ONE_FORCE.search(match["case"]):
            tag = match.groupdict().get("tag")
            case = f"{match['case']}({tag})" if tag else match["case"] or "Max and Min"
            bounds[name] = case, "max" if match["max"] else "min" if match["min"] else "all"
    return bounds
