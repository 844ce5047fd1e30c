"""Which of a table's columns are read, where the header alone does not settle it."""

from dataclasses import dataclass, field, replace

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.inputs.words import word_meaning
from keyjoint_schedule.cautions import Caution
from keyjoint_schedule.cautions.catalogue.tables import unread_column
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.cells.units import unit_of
from keyjoint_schedule.load_cases.working_columns import MOMENT
from keyjoint_schedule.options import ReadOptions
from keyjoint_schedule.setup.column_map import Entry
from keyjoint_schedule.setup.values import nearest
from keyjoint_schedule.tables.aliases import BEYOND_KEYS, LENIENT_COLUMNS, idle_columns
from keyjoint_schedule.tables.headers import Rank, own_meaning
from keyjoint_schedule.tables.layout import Layout, Use
from keyjoint_schedule.tables.locating import Located
from keyjoint_schedule.tables.stray_forces import Stray, is_axial_header, stray_forces, units_in
from keyjoint_schedule.tables.unused import lenient_slips, misspellings, misspellings_by_item

_MOST_WORDS = 1_000
_LABELS = ("detail", "member")  # a column that is only like these cannot change a strength


@dataclass
class Choice:
    uses: dict[str, Use]
    strays: dict[int, Stray] = field(default_factory=dict)  # by place
    cautions: list[Caution] = field(default_factory=list)
    axial_sign: int | None = None  # of a column that the option axial_positive has made the compression

    def sign(self, column: str, layout: Layout) -> int:
        if column == "compression_kn" and self.axial_sign:
            return self.axial_sign
        return layout.vocabulary.entries[column].sign if self.uses[column].is_mapped else 1

    def used_up(self, layout: Layout) -> set[int]:
        """The places that are read for every joint. An export's moment is read for some, and stays for the others."""
        is_for_some = layout.vocabulary.entries.get(MOMENT, Entry()).is_preset
        return {use.place for column, use in self.uses.items() if not (column == MOMENT and is_for_some)}


def chosen_columns(located: Located, name: str, options: ReadOptions) -> Choice:
    """Raises InputError for a header that seems meant for a missing column."""
    layout, columns = located.layout, located.grid.columns
    uses = {column: use for column, use in layout.uses(name).items() if _fits(column, use, located)}
    idle = idle_columns(layout.vocabulary.with_supplied(uses))
    choice = Choice(
        {column: use for column, use in uses.items() if column not in idle or _is_named(column, use, layout)}
    )
    used = choice.used_up(layout)
    choice.strays = dict(stray_forces(layout, columns, used))
    if options.axial_positive and not layout.vocabulary.program:
        _read_axial(choice, located, name, options.axial_positive)
        used = choice.used_up(layout)
    if not layout.vocabulary.program:
        _refuse_slips(choice, located, name, used)
        choice.cautions = _unread_cautions(choice, located, name, used)
    return choice


def _is_named(column: str, use: Use, layout: Layout) -> bool:
    return use.is_mapped or layout.headers[use.place] == column


def _fits(column: str, use: Use, located: Located) -> bool:
    """Whether a column that may well be the user's own has what ours needs: a unit, or our words."""
    cells = located.grid.columns[use.place]
    is_symbol = use.rank == Rank.SYMBOL and not located.layout.vocabulary.is_forces
    if column == "joint_type" and _is_named(column, use, located.layout):
        return use.is_mapped or _may_name_our_types(cells, located.layout)
    if _is_named(column, use, located.layout):
        return True
    if not (is_symbol or column in LENIENT_COLUMNS):
        # Каркас often holds the cage's mark, not its kind.
        is_translated_word = use.rank >= Rank.TRANSLATED and COLUMNS[column].choices and not COLUMNS[column].required
        texts = cells.drop_nulls().unique().to_list() if is_translated_word else []
        return not texts or any(word_meaning(column, text) for text in texts)
    if COLUMNS[column].kind == "count":
        return bool(cells.cast(str).str.contains(r"^\s*(?:[\d.,]+|-?)\s*$").all())
    if COLUMNS[column].is_numeric:
        units = [use.unit, *map(unit_of, units_in(cells))]
        return cells.null_count() == len(cells) or any(unit and unit.suits(COLUMNS[column].unit) for unit in units)
    texts = cells.drop_nulls().unique().to_list() if COLUMNS[column].choices else []
    return all(word_meaning(column, text) or not text.strip() for text in texts)


def _may_name_our_types(cells: pl.Series, layout: Layout) -> bool:
    """A file from before there were types may have its own under this very name, and none of ours or their columns."""
    texts, choices = cells.drop_nulls().unique().head(_MOST_WORDS).to_list(), COLUMNS["joint_type"].choices
    has_types_columns = any(name in BEYOND_KEYS and not COLUMNS[name].fits_any_type for name in layout.known)
    is_like_ours = (word_meaning("joint_type", text) or nearest(text, choices) or not text.strip() for text in texts)
    return has_types_columns or not texts or any(is_like_ours)


def _read_axial(choice: Choice, located: Located, name: str, positive: str) -> None:
    """A compression column with nothing in it, as a template has, gives way."""
    own = choice.uses.get("compression_kn")
    if own and located.grid.columns[own.place].drop_nulls().cast(str).str.contains(r"\S").any():
        return
    axial = {place: stray for place, stray in choice.strays.items() if stray.kind == "axial"}
    axial = axial or {place: stray for place, stray in choice.strays.items() if is_axial_header(stray.header)}
    if len(axial) > 1:
        raise InputError(
            f"{name} has several axial forces, {listed(stray.header for stray in axial.values())}: "
            "name one as compression_kn in a column map, or list the others under ignore"
        )
    for place, stray in axial.items():
        uses = choice.uses | {"compression_kn": Use(place, stray.unit, is_mapped=False, rank=Rank.SYMBOL)}
        choice.uses = dict(sorted(uses.items(), key=lambda item: item[1].place))
        choice.axial_sign = -1 if positive == "tension" else 1
        del choice.strays[place]


def _refuse_slips(choice: Choice, located: Located, name: str, used: set[int]) -> None:
    """An axial force is judged later, once it is known whether the other table gives a compression."""
    layout = located.layout
    settled = used | {place for place, stray in choice.strays.items() if stray.kind == "axial"}
    headers = [header for place, header in enumerate(layout.headers) if place not in settled]
    slips = misspellings(headers, choice.uses, layout.vocabulary)
    if located.has_rows_only and not layout.is_result:
        unread = replace(layout, headers=["" if place in used else each for place, each in enumerate(layout.headers)])
        slips = slips or misspellings_by_item(located.grid.columns, unread, choice.uses)
    if slips:
        raise InputError(
            f"{name} has an unknown column {slips} Correct the name or, if the column is your own, "
            "make it differ more or list it under ignore in a column map"
        )


def _unread_cautions(choice: Choice, located: Located, name: str, used: set[int]) -> list[Caution]:
    cautions, layout = [], located.layout
    idle = idle_columns(layout.vocabulary.with_supplied(choice.uses))
    missing = [column for column in layout.vocabulary.columns if column not in choice.uses and column not in idle]
    for place, header in enumerate(layout.headers):
        if place in used or layout.vocabulary.is_ignored(header):
            continue
        meaning = own_meaning(header)
        meant = meaning.column if meaning and meaning.column in missing else lenient_slips(header, missing)
        is_stray = meant == MOMENT and place in choice.strays  # and an open point already
        if (
            meant
            and not (is_stray or (header != meant and _has_other_types(meant, located.grid.columns[place])))
            and meant not in _LABELS
            and (meant in LENIENT_COLUMNS or (meaning and meaning.rank >= Rank.TRANSLATED))
        ):
            cautions.append(unread_column(name, header, meant, is_misspelt=meaning is None))
    return cautions


def _has_other_types(column: str, cells: pl.Series) -> bool:
    """Many an office has a Joint Type of its own, such as A or B."""
    return column == "joint_type" and not any(word_meaning(column, text) for text in cells.drop_nulls().unique())
