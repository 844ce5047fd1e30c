"""Whether each row is a load case or a combination, as far as its table tells."""

from dataclasses import replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint_schedule.exports.program import Program
from keyjoint_schedule.exports.recognition import found
from keyjoint_schedule.load_cases import working_columns as working
from keyjoint_schedule.load_cases.limit_states import (
    ULTIMATE_WORDS,
    are_combinations,
    are_serviceability,
    may_be_factored,
)
from keyjoint_schedule.load_cases.working_columns import Kind, says
from keyjoint_schedule.tables.table import Table

# In these languages a combination has another word.
CYRILLIC_CASE_HEADERS = (
    "Загружение", "Загружения", "№ загружения", "Номер загружения", "№ загруж", "Нагружение", "Завантаження",
    "№ завантаження", "Номер завантаження", "№ завантаж", "Навантаження",
)  # fmt: skip
_CASE_HEADERS = (
    "Load Case", "Load Cases", "Load Case Name", "Load Case No", "Load Pattern", "L/C", "Lastfall", "Cas de charge",
    "Przypadek obciążenia", "Caso de carga", "Belastinggeval", *CYRILLIC_CASE_HEADERS,
)  # fmt: skip
_OTHER_CASE_HEADERS = ("Load", "Case", "Combo", "Load Name", "Case Name", "РСН", "№ РСН")
_CASE_WORDS = "load ?case|load pattern|lastfall|загружение|нагружение|завантаження"
_COMBINATION_WORDS = "(?:load )?combination|lastkombination|сочетание|сполучення|комбинация|комбінація|рсн|рсу|рсз"
# A column of types that is the user's own may hold anything, so only these are taken for load cases.
_NONLINEAR = r"^non\W?(?:lin|stat|dir|mod)"
# Midas ends each name with its kind.
_TAGGED_CASE, _TAGGED_STAGE = r"\((?:st|rs|mv|sm)(?::\w+)?\)$", r"\((?:cs|th)(?::\w+)?\)$"
_TAGGED_COMBINATION, _TAGGED_SPECTRUM = r"\(cb.?(?::\w+)?\)$", r"\(rs\)$"


def with_kinds(table: Table, program: Program) -> Table:
    """Adds KIND and IS_SPECTRUM, unless the table is the user's own and says nothing of them."""
    frame = table.frame
    case = frame.select(working.optional(frame, "load_case")).to_series()
    told = case if program.kind_in_case else table.cells(program.kind)
    if told is None and table.is_mapped:
        told = _column_of_types(table)
    if told is None and not table.program:
        return _with_kinds_by_name(table, case)
    told = case.clear(len(case)) if told is None else told

    is_combination = says(told, program.combination) & ~says(told, program.doubtful_case)
    is_combination |= says(told, f"^(?:{_COMBINATION_WORDS})$|{ULTIMATE_WORDS}")
    is_plain = ~is_combination & (says(told, program.plain_case) | says(told, f"^(?:{_CASE_WORDS})$"))
    if program.kind_in_case:  # 4+ has lost its sign by now, and may be the envelope of a combination
        is_plain &= frame.select(working.optional(frame, working.STEP).is_null()).to_series()
    is_case = is_plain | (~is_combination & (told.is_not_null() if table.program else says(told, _NONLINEAR)))
    is_service = are_serviceability(case) | case.is_in(list(table.serviceability_cases)).fill_null(False)
    kinds = (
        pl.when(is_plain & ~may_be_factored(case))
        .then(pl.lit(Kind.CASE))
        .when(are_serviceability(told) | (is_service & (is_combination | is_case | bool(table.program))))
        .then(pl.lit(Kind.SERVICEABILITY))
        .when(is_case)
        .then(pl.lit(Kind.DOUBTFUL))
        .when(is_combination)
        .then(pl.lit(Kind.COMBINATION))
        .otherwise(pl.lit(Kind.UNTOLD if table.program else Kind.DESIGN))
    )
    is_spectrum = says(told, program.spectrum) & is_plain
    return replace(table, frame=frame.with_columns(kinds.alias(working.KIND), is_spectrum.alias(working.IS_SPECTRUM)))


def with_case_column(table: Table) -> Table:
    """A map that leaves out the column of cases does not hide its load cases or its envelopes."""
    if "load_case" in table.frame.columns or not table.is_mapped:
        return table
    taken = {*COLUMNS, *(stray.column for stray in table.stray_forces)}
    free = [header for header, name in table.columns_by_header.items() if name not in taken]
    for header in found(_CASE_HEADERS + (_OTHER_CASE_HEADERS if table.is_forces else ()), free)[:1]:
        frame = table.frame.with_columns(load_case=table.cells([header]))
        return replace(table, frame=frame, columns_by_header={**table.columns_by_header, header: "load_case"})
    return table


def _column_of_types(table: Table) -> pl.Series | None:
    """Under any header: the cells that are just a word for a load case or for a combination."""
    words = f"^(?:{_CASE_WORDS}|{_COMBINATION_WORDS})$"
    names = [name for name in table.columns_by_header.values() if name != "load_case"]
    texts = [table.frame[name].alias("") for name in names if table.frame.schema[name] == pl.String]
    types = [pl.when(flags).then(cells) for cells in texts if (flags := says(cells, words)).any()]
    return pl.select(pl.coalesce(types)).to_series() if types else None


def _with_kinds_by_name(table: Table, case: pl.Series) -> Table:
    """Beside a combination, a member's other rows do no harm, so only a member without one is held back."""
    names = case.unique()
    header = table.header_of("load_case") or ""
    is_called_so = table.is_mapped and header != "load_case" and bool(found(_CASE_HEADERS, [header]))
    is_tagged = says(names, f"{_TAGGED_CASE}|{_TAGGED_STAGE}").any()
    numbered = rf"^(?:{_CASE_WORDS})\W*\d" if table.is_mapped else ""
    if not (is_tagged or is_called_so or says(names, numbered).any() or (table.is_mapped and _has_service(names))):
        return table
    is_service = are_serviceability(case) & table.is_mapped
    is_combination = (are_combinations(case) | says(case, _TAGGED_COMBINATION)) & ~is_service
    is_called_case = ~is_combination & (says(case, numbered) | is_called_so)
    is_plain, is_stage = says(case, _TAGGED_CASE), says(case, _TAGGED_STAGE)
    rows = table.frame.select(
        member=working.marks(table.frame), is_design=~(is_service | is_called_case | is_plain | is_stage)
    )
    has_design = rows.select(pl.col("is_design").any().over("member")).to_series()
    kinds = (
        pl.when(is_plain & ~may_be_factored(case))
        .then(pl.lit(Kind.CASE))
        .when(is_plain | is_stage)
        .then(pl.lit(Kind.DOUBTFUL))
        .when(is_service & ~has_design)
        .then(pl.lit(Kind.SERVICEABILITY))
        .when(is_called_case & ~has_design)
        .then(pl.lit(Kind.DOUBTFUL))
        .when(says(case, _TAGGED_COMBINATION) | (is_combination & is_called_so))
        .then(pl.lit(Kind.COMBINATION))
        .otherwise(pl.lit(Kind.DESIGN))
    )
    frame = table.frame.with_columns(kinds.alias(working.KIND), says(case, _TAGGED_SPECTRUM).alias(working.IS_SPECTRUM))
    is_all_design = frame[working.KIND].is_in([Kind.DESIGN, Kind.COMBINATION]).all()
    return table if is_all_design else replace(table, frame=frame)


def _has_service(names: pl.Series) -> bool:
    return bool(are_serviceability(names).any())
