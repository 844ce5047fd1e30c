"""Which of a table's rows are design forces, which are to be combined, and which are skipped."""

import re
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from keyjoint.errors import InputError
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.load_cases import (
    actions_unused,
    earthquake_in_one_sense,
    seismic_detailing,
    skipped_cases,
    uncombined_cases,
    unnamed_forces,
)
from keyjoint_schedule.cells.spelling import counted, listed, quoted
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.concerns import with_concern
from keyjoint_schedule.load_cases.limit_states import natures
from keyjoint_schedule.load_cases.working_columns import Kind
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.schedule import PROBLEM
from keyjoint_schedule.setup.actions import SEISMIC, VARIABLE, Combining, case_key, starter_table
from keyjoint_schedule.setup.case_names import Nature, nature_of
from keyjoint_schedule.setup.values import nearest
from keyjoint_schedule.tables.headers import SHEARS
from keyjoint_schedule.tables.table import Table

_SEISMIC = r"(?i)seism|quake|spectr|cqc|srss|сейсм|(?:^|[^a-z])(?:eq|rs|spec)[xyz]?(?:$|[^a-z])"
# Robot's 4/1 is a part of its case 4, and Midas's Dead(ST) is its case Dead.
_FAMILY = re.compile(r"(\d+)\s*/.*|(.+)\((?:ST|RS|MV|SM|CS|TH)\)", re.IGNORECASE)
_ONE_OF_TWO_SENSES = re.compile(r"[+±-]|[xy][pn]$|pos|neg", re.IGNORECASE)
_LOAD_CASES = (Kind.CASE, Kind.DOUBTFUL, Kind.UNTOLD)
_MOST_IN_STARTER = 60


def sorted_out(table: Table, options: ReadOptions, has_other_forces: bool = False) -> Table:
    """Without the rows that get no verdict, and with CASE on those that the setup combines."""
    rules, frame = options.parsed_setup.combining, table.frame
    if table.is_result or not (rules.actions or rules.cases or working.KIND in frame.columns):
        return table
    rows = _facts(frame, rules, has_other_forces)
    sorting = _Sorting(replace(table, frame=frame.with_columns(rows["place"].alias(working.CASE))), rows)
    if _has_earthquake(rows, rules):
        sorting.add(seismic_detailing(table.name))
    sorting.skip(rows["is_ignored"], "that the setup ignores")
    if rows["place"].is_not_null().any():
        _combine(sorting, rules, options)
    else:
        _take_as_they_are(sorting, rules, options)
    if not sorting.stays.any():
        raise InputError(f"{table.name} has no load case left to check. {' '.join(sorting.notes)}")
    return replace(sorting.table, frame=sorting.table.frame.filter(sorting.stays), notes=table.notes + sorting.notes)


class AbsentCasesError(InputError):
    cases: list[str]


def require_every_case(frame: pl.DataFrame, rules: Combining, name: str) -> None:
    """A case that was left out of the export would otherwise count as nothing."""
    present = set(frame[working.CASE].drop_nulls().unique())
    if absent := [case for place, case in enumerate(rules.cases.values()) if place not in present]:
        error = AbsentCasesError(
            f"the setup combines {listed(absent)}, but {name} has no such load case for these joints. It has "
            f"{listed(frame['load_case'].drop_nulls().unique(maintain_order=True))}: export the case too, "
            "or take it out of the setup"
        )
        error.cases = absent
        raise error


class _Sorting:
    def __init__(self, table: Table, rows: pl.DataFrame) -> None:
        self.table, self.name, self.rows, self.notes = table, table.name, rows, list[str]()
        self.stays = pl.repeat(True, rows.height, eager=True)

    def add(self, caution: Caution) -> None:
        self.table = replace(self.table, cautions=[*self.table.cautions, caution])

    def of_members_with(self, rows: pl.Series) -> pl.Series:
        """All the rows of the members that have one of these."""
        members = self.table.frame.select(member=working.marks(self.table.frame), is_so=rows)
        return members.select(pl.col("is_so").any().over("member")).to_series()

    def of_kind(self, *kinds: str) -> pl.Series:
        """The loaded rows of these kinds that are still there, and that the setup does not combine."""
        return self.stays & self.rows["is_loaded"] & self.rows["place"].is_null() & self.rows["kind"].is_in(kinds)

    def names(self, rows: pl.Series) -> list[str]:
        return self.rows["case"].filter(rows).drop_nulls().unique(maintain_order=True).to_list()

    def skip(self, rows: pl.Series, reason: str) -> None:
        """For rows that are known not to be design forces."""
        if rows.any():
            names = self.names(rows)
            said = f"Skipped {counted(int(rows.sum()), 'row')} of {self.name} {reason}"
            self.notes.append(f"{said}: {listed(names)}." if names else f"{said}.")
            self.stays &= ~rows

    def skip_in_doubt(self, rows: pl.Series, entry: Callable[[str, int, list[str]], Caution]) -> None:
        if rows.any():
            caution = entry(self.name, int(rows.sum()), self.names(rows)).about(self.table.frame.filter(rows))
            self.table = with_concern(self.table, caution, self.of_members_with(rows))
            self.stays &= ~rows


def _family(name: str) -> str:
    match = _FAMILY.fullmatch(name)
    return (match[1] or match[2]).strip() if match else name


def _facts(frame: pl.DataFrame, rules: Combining, has_other_forces: bool) -> pl.DataFrame:
    """Beside a table of forces, a schedule's compression without a shear is no load case: it is the joint's own."""
    case = frame.select(working.optional(frame, "load_case")).to_series()
    places = {key: place for place, key in enumerate(rules.cases)}
    keys = {name: case_key(name) for name in case.drop_nulls().unique()}
    keys |= {
        name: case_key(_family(name)) for name, key in keys.items() if key not in places and key not in rules.ignored
    }
    named = {name: places[key] for name, key in keys.items() if key in places}
    is_loaded = pl.any_horizontal(working.optional(frame, shear).is_not_null() for shear in SHEARS)
    is_loaded |= working.has_moment(frame)
    if not has_other_forces:
        is_loaded |= case.is_not_null()
    # The cells of a row that could not be read may not be what they seem, so it is never skipped.
    is_sound = pl.col(PROBLEM).is_null()
    kind = working.optional(frame, working.KIND).fill_null(Kind.DESIGN)
    return frame.select(
        case=case,
        kind=kind,
        is_spectrum=working.flag(frame, working.IS_SPECTRUM),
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
    if rules.acting and (unnamed := sorting.of_kind(*_LOAD_CASES, Kind.DESIGN)).any():
        raise _unnamed(sorting, unnamed, rules)
    sorting.skip(sorting.of_kind(Kind.SERVICEABILITY), "with combinations for serviceability")
    sorting.skip_in_doubt(sorting.of_kind(*_LOAD_CASES), uncombined_cases)
    spectra = set(map(case_key, sorting.names(sorting.rows["is_spectrum"])))
    one_way = [action.name for action in rules.acting if action.kind == VARIABLE and not action.is_reversible]
    quakes = [name for name in one_way if nature_of(name) == Nature.EARTHQUAKE and case_key(name) not in spectra]
    if quakes := [name for name in quakes if not _ONE_OF_TWO_SENSES.search(name)]:
        sorting.add(earthquake_in_one_sense(quakes))


def _take_as_they_are(sorting: _Sorting, rules: Combining, options: ReadOptions) -> None:
    """The setup names none of the table's cases."""
    service, own = sorting.of_kind(Kind.SERVICEABILITY), sorting.of_kind(Kind.DESIGN)
    if has_combinations := sorting.of_kind(Kind.COMBINATION).any():
        _skip_beside_combinations(sorting, options)
    unfactored = sorting.of_kind(*_LOAD_CASES)
    if not options.factored:
        if rules.cases and (unfactored.any() or (sorting.names(own) and not has_combinations)):
            raise _unnamed(sorting, unfactored | own, rules)
        if unfactored.any():
            raise _unfactored(sorting, unfactored)
        if service.any() and not (has_combinations or own.any()):
            raise InputError(
                f"{sorting.name} has only combinations for serviceability or allowable stress, "
                f"{listed(sorting.names(service))}: export the ultimate ones or, if these are design forces, give the "
                "option factored (--factored)"
            )
        if rules.cases and (has_combinations or own.any()):
            sorting.add((actions_unused if has_combinations else unnamed_forces)(sorting.name))
    elif unfactored.any():
        sorting.notes.append(f"The load cases of {sorting.name} are taken as design forces, by the option factored.")
    if has_combinations or (unfactored | own).any():
        sorting.skip(service, "with combinations for serviceability")


def _skip_beside_combinations(sorting: _Sorting, options: ReadOptions) -> None:
    """The option factored keeps every load case, but for those that are plainly one action, such as Dead or Wind."""
    plain = sorting.of_kind(Kind.CASE)
    if options.factored:
        is_one_action = sorting.rows["case"].is_in(list(natures(sorting.rows["case"].filter(plain))))
        plain &= is_one_action.fill_null(False) | sorting.rows["is_spectrum"]
        plain &= sorting.of_members_with(sorting.of_kind(Kind.COMBINATION))
    sorting.skip(plain, "with plain load cases, since it has combinations")
    if not options.factored:
        sorting.skip_in_doubt(sorting.of_kind(Kind.DOUBTFUL), skipped_cases)


def _unfactored(sorting: _Sorting, rows: pl.Series) -> InputError:
    is_told = sorting.of_kind(Kind.CASE, Kind.DOUBTFUL).any()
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
    spectra = set(map(_family, sorting.names(sorting.rows["is_spectrum"])))
    return starter_table(list(dict.fromkeys(map(_family, sorting.names(rows))))[:_MOST_IN_STARTER], spectra)


def _has_earthquake(rows: pl.DataFrame, rules: Combining) -> bool:
    """Also where a spectrum is skipped, since the table's combinations then hold it."""
    places = [place for place, action in enumerate(rules.acting) if action.kind == SEISMIC]
    is_seismic = rows["is_spectrum"] | working.says(rows["case"], _SEISMIC) | rows["place"].is_in(places)
    return bool((is_seismic & ~rows["is_ignored"]).any())
