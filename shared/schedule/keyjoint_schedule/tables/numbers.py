"""Numbers as any locale writes them, in any unit, as numbers in ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import listed, quoted
from keyjoint_schedule.cells.units import EXAMPLES, MM_PER_INCH, PER_METRE, Unit, unit_of
from keyjoint_schedule.load_cases.working_columns import FORCES
from keyjoint_schedule.tables.imperial import imperial_mm

_PLAIN_SIGNS = dict.fromkeys("−–—‒‑－", "-") | dict.fromkeys("\xa0\u202f\u2009\u2007", " ")
_PLAIN_SIGNS |= {"’": "'", "′": "'", "″": '"', "”": '"'}
_PARTS = r"^(?<digits>[+-]? ?(?:[0-9]+(?:[., '][0-9]+)*[.,]?|[.,][0-9]+))(?<power>[eE][+-]?[0-9]+)?\s*(?<unit>.*)$"
_EITHER_SIGN = r"^(?:±|∓|\+/?-|-/\+)\s*([0-9.,])"
_TRAILING_MINUS = r"^([0-9.,][0-9., ']*?[0-9]|[0-9]) ?-(\s*\p{L}.*)?$"
_SEPARATOR_NAMES = {".": "point", ",": "comma"}
_SIGNIFICANT = 12  # so that 15.9 cm is 159 mm to the last bit
_GROUPING = ".,"  # stands among the separators that a file shows, for a number such as 1.250,5


class OpenNumberError(InputError):
    """A cell such as 1,250 has two readings, and `shown`, what the other numbers show, does not settle it."""

    def __init__(self, message: str, shown: frozenset[str]) -> None:
        super().__init__(message)
        self.shown = shown


@dataclass(frozen=True)
class NumberColumn:
    header: str
    cells: pl.Series
    unit: Unit | None
    numerals: pl.Series | None = None  # the cells that the file holds as numbers


@dataclass
class Numbers:
    columns: dict[str, pl.Series] = field(default_factory=dict)
    problems: list[pl.Series] = field(default_factory=list)
    units: dict[str, list[str]] = field(default_factory=dict)
    decimal: str | None = None  # in words, where the file's text showed it
    is_per_metre: dict[str, pl.Series] = field(default_factory=dict)  # only for the forces that have such cells
    has_either_sign: dict[str, pl.Series] = field(default_factory=dict)  # likewise
    shown: frozenset[str] = frozenset()  # the evidence on the decimal separator


def read_numbers(
    columns: Mapping[str, NumberColumn],
    trusted_rows: pl.Series,
    chosen: str | None,
    point_is_usual: bool,
    name: str,
    shown_elsewhere: frozenset[str] = frozenset(),
) -> Numbers:
    """`trusted_rows` has each row's number, or null where the row is already known to be broken.

    `shown_elsewhere` is the `shown` of the file's other pieces.
    """
    plain = {column: found for column, given in columns.items() if (found := _plain(given, chosen))}
    parsed = {
        column: _parsed(given, trusted_rows, column in FORCES)
        for column, given in columns.items()
        if column not in plain
    }
    shown = {mark for cells in parsed.values() for mark in cells["shows"].drop_nulls().unique()}
    shown |= {mark for _, mark in plain.values() if mark}
    shown |= {_GROUPING for cells in parsed.values() if cells["shows_both"].any()}
    decimal = _Decimal(shown_elsewhere | shown, chosen, point_is_usual)

    numbers, unitless = Numbers(decimal=decimal.described, shown=decimal.evidence), []
    for column, given in columns.items():
        stated = [given.unit.name] if given.unit else []
        factor = given.unit.factor if given.unit else None if _needs_unit(column) else 1.0
        is_per_metre = given.unit is not None and _is_spread(given.unit, column)
        if column in plain:
            values = plain[column][0]
            if factor is None and (values != 0).any():
                unitless.append(given.header)
            numbers.columns[column] = values if factor in (1, None) else (values * factor).round_sig_figs(_SIGNIFICANT)
            numbers.is_per_metre |= {column: values.is_not_null()} if is_per_metre else {}
        else:
            cells = _valued(decimal.applied(parsed[column], column, name), column, factor, is_per_metre)
            own_units = cells.filter(pl.col("value").is_not_null())["own_unit"].drop_nulls().unique().sort()
            stated += own_units.to_list()
            if factor is None and own_units.is_empty() and cells["lacks_unit"].any():
                unitless.append(given.header)
            rows = _spread(cells, given, column)
            numbers.columns[column] = rows["value"]
            numbers.problems += [rows["problem"]] if "problem" in rows else []
            numbers.is_per_metre |= {column: rows["is_per_metre"]} if "is_per_metre" in rows else {}
            numbers.has_either_sign |= {column: rows["has_either_sign"]} if "has_either_sign" in rows else {}
        numbers.units[column] = list(dict.fromkeys(stated))
    if unitless:
        raise InputError(
            f"{name} gives no unit for {listed(unitless)}: put it in the header, as in 'Key Height (mm)', "
            "in a row of units under the header, in the cells, or in a column map (--column-map)"
        )
    return numbers


def negated(cells: pl.Series) -> pl.Series:
    """Text that is no number stays as typed, and zero keeps its sign."""
    number = pl.first().cast(pl.Float64, strict=False)
    flipped = pl.when(number.is_finite() & (number != 0)).then((-number).cast(cells.dtype)).otherwise(pl.first())
    return cells.to_frame().select(flipped).to_series()


@dataclass(frozen=True)
class _Decimal:
    """Settles cells such as 1,250 by the option, or by the other numbers of the file."""

    evidence: frozenset[str]
    chosen: str | None
    point_is_usual: bool

    @property
    def shown(self) -> frozenset[str]:
        return self.evidence - {_GROUPING}

    @property
    def described(self) -> str | None:
        marks = self.shown or ({self.chosen} if self.chosen else set())
        return " and ".join(f"decimal {_SEPARATOR_NAMES[mark]}" for mark in sorted(marks)) or None

    def applied(self, cells: pl.DataFrame, column: str, name: str) -> pl.DataFrame:
        """Adds `number`, and `against` where a cell goes against the chosen separator."""
        is_open = pl.col("by_point") != pl.col("by_comma")
        number = pl.when(is_open).then(None).otherwise(pl.coalesce("by_point", "by_comma"))
        for mark in _SEPARATOR_NAMES:
            has_mark = is_open & pl.col("digits").str.contains(mark, literal=True)
            if decimal := self._for_open(mark):
                number = pl.when(has_mark).then(f"by_{_SEPARATOR_NAMES[decimal]}").otherwise(number)
            elif not (open_cells := cells.filter(has_mark & pl.col("row").is_not_null()).sort("row")).is_empty():
                cell = open_cells.row(0, named=True)
                low, high = sorted([cell["by_point"], cell["by_comma"]], key=abs)
                raise OpenNumberError(
                    f"{name} has {quoted(cell['text'])} for {column} in row {cell['row']}, which may be {low:g} or "
                    f"{high:g}: {self._cause()}",
                    self.evidence,
                )
        against = pl.col("shows") != self.chosen if self.chosen in self.shown else pl.lit(False)
        return cells.with_columns(number=number, against=against.fill_null(False))

    def _for_open(self, mark: str) -> str | None:
        if self.chosen:
            return self.chosen if self.chosen in self.shown or not self.shown else None
        if mark == "." and self.point_is_usual:
            return "." if "," not in self.shown else "," if self.shown == {","} and _GROUPING in self.evidence else None
        return next(iter(self.shown)) if len(self.shown) == 1 else None

    def _cause(self) -> str:
        if self.chosen:
            return f"the option decimal is {self.chosen!r}, but the other numbers have a {self.described}"
        others = "the other numbers disagree on" if self.shown else "no other number shows"
        return f"{others} the decimal separator. Give the option decimal (--decimal . or --decimal ,)"


def _is_spread(unit: Unit, column: str) -> bool:
    """Whether a force on the whole joint is given for each metre of it."""
    return unit.base == PER_METRE != COLUMNS[column].unit


def _needs_unit(column: str) -> bool:
    return COLUMNS[column].unit not in ("", "deg")


def _plain(given: NumberColumn, chosen: str | None) -> tuple[pl.Series, str | None] | None:
    """The numbers and their decimal separator, if all cells are bare numbers and the column leaves no doubt."""
    cells = given.cells
    if cells.dtype == pl.Float64 or cells.null_count() == len(cells):
        return cells.cast(pl.Float64), None
    is_typed = given.numerals is None or given.numerals.sum() < len(cells) - cells.null_count()
    typed = cells if given.numerals is None else cells.filter(~given.numerals)
    marks = [mark for mark in _SEPARATOR_NAMES if is_typed and typed.str.contains(mark, literal=True).any()]
    if len(marks) > 1 or (marks and (chosen not in (None, marks[0]) or not _settles(typed, marks[0]))):
        return None
    values = (cells.str.replace(",", ".", literal=True) if "," in marks else cells).cast(pl.Float64, strict=False)
    if values.null_count() != cells.null_count() or not values.is_finite().all():
        return None
    return values, marks[0] if marks else None


def _settles(cells: pl.Series, mark: str) -> bool:
    """Whether some cell has the mark where it cannot be grouping thousands."""
    pattern = rf"[{mark}](?:[0-9]{{0,2}}|[0-9]{{4,}})$|^[+-]?(?:0?|[0-9]{{4,}})[{mark}]"
    return cells.head(1_000).str.contains(pattern).any() or cells.str.contains(pattern).any()


def _keys(given: NumberColumn) -> pl.DataFrame:
    is_numeral = pl.lit(False) if given.numerals is None else given.numerals
    return given.cells.to_frame("text").with_columns(is_numeral=is_numeral)


def _parsed(given: NumberColumn, trusted_rows: pl.Series, is_force: bool) -> pl.DataFrame:
    """Each distinct cell with its value under a decimal point and under a decimal comma, where it has one."""
    distinct = _keys(given).with_columns(row=trusted_rows).lazy().drop_nulls("text")
    tidy = pl.col("text").str.replace_many(_PLAIN_SIGNS).str.strip_chars().str.replace(r"^\(([0-9][^()]*)\)$", "-$1")
    has_either_sign = tidy.str.contains(_EITHER_SIGN) & is_force
    tidy = tidy.str.replace(_TRAILING_MINUS, "-$1$2")
    if is_force:  # Robot marks an envelope's extremes with >> and <<
        tidy = tidy.str.replace(_EITHER_SIGN, "$1").str.replace(r"\s*(?:>>|<<)$", "")
    cells = (
        distinct.group_by("text", "is_numeral")
        .agg(pl.col("row").min())
        .with_columns(tidy=tidy, has_either_sign=has_either_sign)
        .with_columns(parts=pl.col("tidy").str.extract_groups(_PARTS))
        .unnest("parts")
        .with_columns(by_point=_number(".", ","), by_comma=pl.when(~pl.col("is_numeral")).then(_number(",", ".")))
    )
    is_evidence = ~pl.col("is_numeral") & pl.col("row").is_not_null() & ~pl.col("unit").str.contains("[0-9]$|^[.,/-]")
    is_evidence |= ~pl.col("is_numeral") & pl.col("row").is_not_null() & pl.col("unit").str.contains("^[^0-9]+2$")
    has_point, has_comma = pl.col("by_point").is_not_null(), pl.col("by_comma").is_not_null()
    shows = pl.when(is_evidence & (has_point != has_comma)).then(
        pl.when(has_point).then(pl.lit(".")).otherwise(pl.lit(","))
    )
    return cells.with_columns(shows=shows, shows_both=is_evidence & pl.col("digits").str.contains(r"\..*,")).collect()


def _number(decimal: str, grouping: str) -> pl.Expr:
    groups = "|".join(f"(?:[{mark}][0-9]{{3}})+" for mark in (grouping, " ", "'"))
    lakhs = "|(?:,[0-9]{2})+,[0-9]{3}" if grouping == "," else ""
    digits, has_power = pl.col("digits"), pl.col("power").is_not_null()
    is_valid = digits.str.contains(f"^[+-]? ?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{groups}{lakhs}))(?:[{decimal}][0-9]*)?$")
    is_valid &= ~(has_power & digits.str.contains(grouping, literal=True))
    bare = digits.str.replace_many({grouping: "", " ": "", "'": "", decimal: "."})
    return pl.when(is_valid).then((bare + pl.col("power").fill_null("")).cast(pl.Float64, strict=False))


def _valued(cells: pl.DataFrame, column: str, factor: float | None, is_per_metre: bool) -> pl.DataFrame:
    """Adds `value` in our unit. A unit in the cell wins over the column's."""
    base = COLUMNS[column].unit
    written = cells["unit"].drop_nulls().unique()
    units = {text: unit for text in written if len(text) < 40 and (unit := unit_of(text)) and unit.suits(base)}
    own = pl.col("unit").replace_strict({k: v.factor for k, v in units.items()}, default=None, return_dtype=pl.Float64)
    is_bare = pl.col("unit") == ""
    scale = pl.when(is_bare).then(pl.lit(factor, pl.Float64)).otherwise(own)
    number = pl.when(~pl.col("against") & pl.col("number").is_finite()).then("number")
    converted = (number * scale).round_sig_figs(_SIGNIFICANT)
    per_metre = [text for text, unit in units.items() if _is_spread(unit, column)]
    cells = cells.with_columns(
        is_per_metre=pl.when(is_bare).then(is_per_metre).otherwise(pl.col("unit").is_in(per_metre)),
        value=pl.when((scale == 1) | (is_bare & (number == 0)))
        .then(number)
        .when(converted.is_finite())
        .then(converted),
        own_unit=pl.when(own.is_not_null()).then("unit"),
        lacks_unit=(is_bare & (number != 0) & scale.is_null()).fill_null(False),
    )
    if base != "mm":
        return cells
    unread = cells.filter(pl.col("value").is_null() & (pl.col("tidy").str.len_chars() < 40))["tidy"].unique()
    lengths = {text: mm for text in unread if (mm := imperial_mm(text, factor == MM_PER_INCH)) is not None}
    length = pl.col("tidy").replace_strict(lengths, default=None, return_dtype=pl.Float64).round_sig_figs(_SIGNIFICANT)
    return cells.with_columns(
        value=pl.coalesce(length, "value"),
        own_unit=pl.when(length.is_not_null()).then(pl.lit("feet and inches")).otherwise("own_unit"),
    )


def _spread(cells: pl.DataFrame, given: NumberColumn, column: str) -> pl.DataFrame:
    """Back to one value for each row: text if some cell is unreadable, so that validation can quote it."""
    cause = (
        pl.when("against")
        .then(pl.lit("its decimal separator is not the one in the option decimal"))
        .when(pl.col("tidy").str.contains(r"[0-9][.,] ?-$"))
        .then(pl.lit("the dash may be a minus, or stand for no decimals as in a price"))
        .when("lacks_unit")
        .then(
            pl.lit(
                f"other cells of the column have a unit, so give it one too, such as {EXAMPLES[COLUMNS[column].unit]}"
            )
        )
    )
    is_unread = pl.col("value").is_null() & ~pl.col("tidy").is_in(["", "-"])
    cells = cells.with_columns(problem=pl.format(f"{column} is '{{}}': {{}}", pl.col("text").str.head(60), cause))
    if cells.select(is_unread.any()).item():
        cells = cells.with_columns(value=pl.when(is_unread).then("text").otherwise(pl.col("value").cast(pl.String)))
    has_problems = cells["problem"].is_not_null().any()
    flags = [flag for flag in ("is_per_metre", "has_either_sign") if cells[flag].any()]
    wanted = cells.select("text", "is_numeral", "value", *(["problem"] if has_problems else []), *flags)
    return _keys(given).join(wanted, on=["text", "is_numeral"], how="left", maintain_order="left")
