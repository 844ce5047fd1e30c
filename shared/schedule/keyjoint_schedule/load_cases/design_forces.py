"""Which of a table's rows are design forces, which are to be combined, and which are skipped."""

from dataclasses import replace

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.load_cases import (
    actions_unused,
    seismic_detailing,
    uncombined_cases,
    unnamed_forces,
)
from keyjoint_schedule.cells.spelling import counted, listed, quoted
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.working_columns import Kind
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.schedule import PROBLEM
from keyjoint_schedule.setup.actions import Combining, case_key, starter_table
from keyjoint_schedule.setup.values import nearest
from keyjoint_schedule.tables.headers import SHEARS
from keyjoint_schedule.tables.table import Table

_SEISMIC = r"(?i)seism|quake|spectr|cqc|srss|сейсм|(?:^|[^a-z])(?:eq|rs|spec)[xyz]?(?:$|[^a-z])"
_MOST_IN_STARTER = 60


def sorted_out(table: Table, options: ReadOptions, has_other_forces: bool = False) -> Table:
    """Without the rows that get no verdict, and with CASE on those that the setup combines."""
    rules, frame = options.parsed_setup.combining, table.frame
    if table.is_result or not (rules.actions or rules.cases or working.KIND in frame.columns):
        return table
    rows = _facts(frame, rules, has_other_forces)
    sorting = _Sorting(table, rows, notes=[], cautions=_seismic_caution(frame, rows, table.name))
    sorting.skip(rows["is_ignored"], "that the setup ignores")
    if rows["place"].is_not_null().any():
        _combine(sorting, rules, options)
    else:
        _take_as_they_are(sorting, rules, options)
    frame = frame.with_columns(rows["place"].alias(working.CASE)).filter(sorting.stays)
    if frame.is_empty():
        raise InputError(f"{table.name} has no load case left to check. {' '.join(sorting.notes)}")
    return replace(table, frame=frame, notes=table.notes + sorting.notes, cautions=table.cautions + sorting.cautions)


def require_every_case(frame: pl.DataFrame, rules: Combining, name: str) -> None:
    """A case that was left out of the export would otherwise count as nothing."""
    present = set(frame[working.CASE].drop_nulls().unique())
    if absent := [case for place, case in enumerate(rules.cases.values()) if place not in present]:
        raise InputError(
            f"the setup combines {listed(absent)}, but {name} has no such load case for these joints. It has "
            f"{listed(frame['load_case'].drop_nulls().unique(maintain_order=True))}: export the case too, "
            "or take it out of the setup"
        )


class _Sorting:
    def __init__(self, table: Table, rows: pl.DataFrame, notes: list[str], cautions: list[Caution]) -> None:
        self.name, self.rows, self.notes, self.cautions = table.name, rows, notes, cautions
        self.stays = pl.repeat(True, rows.height, eager=True)

    def of_kind(self, *kinds: str) -> pl.Series:
        """The loaded rows of these kinds that are still there, and that the setup does not combine."""
        return self.stays & self.rows["is_loaded"] & self.rows["place"].is_null() & self.rows["kind"].is_in(kinds)

    def names(self, rows: pl.Series) -> list[str]:
        return self.rows["case"].filter(rows).drop_nulls().unique(maintain_order=True).to_list()

    def skip(self, rows: pl.Series, reason: str, is_caution: bool = False) -> None:
        if rows.any():
            names = self.names(rows)
            said = f"Skipped {counted(int(rows.sum()), 'row')} of {self.name} {reason}"
            if is_caution:
                self.cautions.append(uncombined_cases(self.name, int(rows.sum()), names))
            else:
                self.notes.append(f"{said}: {listed(names)}." if names else f"{said}.")
            self.stays &= ~rows


def _facts(frame: pl.DataFrame, rules: Combining, has_other_forces: bool) -> pl.DataFrame:
    """Beside a table of forces, a schedule's compression without a shear is no load case: it is the joint's own."""
    case = frame.select(working.optional(frame, "load_case")).to_series()
    keys = {name: case_key(name) for name in case.drop_nulls().unique()}
    places = {key: place for place, key in enumerate(rules.cases)}
    named = {name: places[key] for name, key in keys.items() if key in places}
    is_loaded = pl.any_horizontal(working.optional(frame, shear).is_not_null() for shear in SHEARS)
    if not has_other_forces:
        is_loaded |= case.is_not_null()
    # The cells of a row that could not be read may not be what they seem, so it is never skipped.
    is_sound = pl.col(PROBLEM).is_null()
    kind = working.optional(frame, working.KIND).fill_null(Kind.DESIGN)
    return frame.select(
        case=case,
        kind=kind,
        # A row with a sum, as a saved draft has, is a combination already.
        is_loaded=is_loaded & is_sound & (working.optional(frame, "load_sum").is_null() | (kind != Kind.DESIGN)),
        place=pl.when(is_loaded).then(case.replace_strict(named, default=None, return_dtype=pl.Int64)),
        is_ignored=is_loaded & case.is_in([name for name in keys if keys[name] in rules.ignored]).fill_null(False),
    )


def _combine(sorting: _Sorting, rules: Combining, options: ReadOptions) -> None:
    if options.factored:
        raise InputError(
            f"the option factored says that {sorting.name} has design forces, but the setup combines its cases "
            f"{listed(sorting.names(sorting.rows['place'].is_not_null()))}: drop one of the two"
        )
    if rules.acting and (unnamed := sorting.of_kind(Kind.CASE, Kind.UNTOLD, Kind.DESIGN)).any():
        raise _unnamed(sorting, unnamed, rules)
    sorting.skip(sorting.of_kind(Kind.SERVICEABILITY), "with combinations for serviceability")
    sorting.skip(sorting.of_kind(Kind.CASE, Kind.UNTOLD), "with cases that no combination has", is_caution=True)


def _take_as_they_are(sorting: _Sorting, rules: Combining, options: ReadOptions) -> None:
    """The setup names none of the table's cases."""
    service, unfactored = sorting.of_kind(Kind.SERVICEABILITY), sorting.of_kind(Kind.CASE, Kind.UNTOLD)
    own, has_combinations = sorting.of_kind(Kind.DESIGN), sorting.of_kind(Kind.COMBINATION).any()
    if has_combinations:
        sorting.skip(sorting.of_kind(Kind.CASE), "with plain load cases, since it has combinations")
        unfactored = sorting.of_kind(Kind.UNTOLD)
    if not options.factored:
        if rules.cases and (unfactored.any() or (sorting.names(own) and not has_combinations)):
            raise _unnamed(sorting, unfactored | own, rules)
        if unfactored.any():
            raise _unfactored(sorting, unfactored)
        if service.any() and not (has_combinations or own.any()):
            raise InputError(
                f"{sorting.name} has only combinations for serviceability, {listed(sorting.names(service))}: export "
                "the ultimate ones or, if these are design forces, give the option factored (--factored)"
            )
        if rules.cases and (has_combinations or own.any()):
            sorting.cautions.append((actions_unused if has_combinations else unnamed_forces)(sorting.name))
    elif unfactored.any():
        sorting.notes.append(f"The load cases of {sorting.name} are taken as design forces, by the option factored.")
    if has_combinations or (unfactored | own).any():
        sorting.skip(service, "with combinations for serviceability")


def _unfactored(sorting: _Sorting, rows: pl.Series) -> InputError:
    is_told = sorting.of_kind(Kind.CASE).any()
    finding = "has load cases but no combinations" if is_told else "does not say whether its forces are factored"
    return InputError(
        f"{sorting.name} {finding}, and only design forces get a verdict. If they are design forces already, give "
        "the option factored (--factored). Otherwise export the combinations, or combine the cases in a setup file "
        f"(--setup). Start from this table, in which each kind is only guessed from the name:"
        f"\n\n{_starter(sorting, rows)}"
    )


def _unnamed(sorting: _Sorting, rows: pl.Series, rules: Combining) -> InputError:
    names = sorting.names(rows)
    if not names:
        return InputError(f"{sorting.name} has forces with no load_case, beside cases that the setup combines: name it")
    present = set(map(case_key, sorting.names(sorting.rows["place"].is_not_null())))
    spare = [name for key, name in rules.cases.items() if key not in present]
    slips = [f" Is {quoted(meant)} meant for {quoted(name)}?" for name in names[:5] if (meant := nearest(name, spare))]
    otherwise = "" if present else " If they are design forces already, give the option factored (--factored)."
    return InputError(
        f"{sorting.name} has load cases that the setup does not name: {listed(names)}.{''.join(slips)}{otherwise} "
        f'Give each its kind in [actions], or "ignore" to drop it. These kinds are only guessed from the names:'
        f"\n\n{_starter(sorting, rows)}"
    )


def _starter(sorting: _Sorting, rows: pl.Series) -> str:
    return starter_table(sorting.names(rows)[:_MOST_IN_STARTER])


def _seismic_caution(frame: pl.DataFrame, rows: pl.DataFrame, name: str) -> list[Caution]:
    """Also where a spectrum is skipped, since the table's combinations then hold it."""
    is_seismic = working.flag(frame, working.IS_SPECTRUM) | rows["case"].str.contains(_SEISMIC).fill_null(False)
    if not frame.select((is_seismic & ~rows["is_ignored"]).any()).item():
        return []
    return [seismic_detailing(name)]
