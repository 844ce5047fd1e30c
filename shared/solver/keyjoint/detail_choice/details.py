"""Details: named sets of design columns, each with a cost for one key."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, TypeAlias

from keyjoint.arrays import objects
from keyjoint.cells import Cells
from keyjoint.columns import COLUMNS
from keyjoint.detail_choice.picking import WHERE_COLUMNS, Where, parse_where
from keyjoint.detail_choice.refusing import LONGEST_TEXT, is_number, is_text
from keyjoint.detail_choice.refusing import nearest_of as nearest_of
from keyjoint.detail_choice.refusing import number_of as number_of
from keyjoint.detail_choice.refusing import refuse as refuse
from keyjoint.detail_choice.refusing import require_known as require_known
from keyjoint.errors import InputError
from keyjoint.materials import concrete_class, steel_strength
from keyjoint.materials.bars import bar_set
from keyjoint.options import Options

Cell: TypeAlias = str | float

DESIGN_COLUMNS = tuple(name for name, column in COLUMNS.items() if column.role == "design")
MOST_DETAILS = 1_000
_HIGHEST_COST = 1e12


@dataclass(frozen=True)
class Detail:
    name: str
    cells: Mapping[str, Cell]
    cost: float | None  # of one key
    family: str  # the name in the setup, which is shorter where that lists values
    where: Where = field(default_factory=dict)  # a design gives it only to the joints that this picks

    @property
    def joint_type(self) -> str | None:
        """The only type of joint that it serves."""
        return COLUMNS["joint_type"].meaning(str(self.cells.get("joint_type", "")))


def details_of(given: object) -> tuple[Detail, ...]:
    """From a mapping of names to columns. A detail that lists values gives one for each of their combinations."""
    if not isinstance(given, Mapping):
        refuse("details", given, "give each detail a table of its own, such as [details.light]")
    details: list[Detail] = []
    for name, columns in given.items():
        if not is_text(name):
            refuse("a detail's name", name, f"give up to {LONGEST_TEXT} printable characters")
        details += _family(name.strip(), columns, MOST_DETAILS - len(details))
    seen: set[str] = set()
    for detail in details:
        if detail.name.casefold() in seen:
            raise InputError(f"two details are named {detail.name!r}: rename one, or list each value once")
        seen.add(detail.name.casefold())
    return tuple(details)


def cell_of(place: str, name: str, value: object) -> Cell:
    """One column's value, checked as far as it can be without the job's options."""
    column = COLUMNS[name]
    if column.is_numeric and not is_number(value):
        refuse(place, value, f"give a number{f' in {column.unit}' if column.unit else ''}, without quotes")
    if not column.is_numeric and not is_text(value):
        refuse(place, value, "give text in quotes")
    cell: Any = value
    if column.is_numeric or column.choices:
        _require_valid(place, name, cell, lambda cells: (cells.numbers if column.is_numeric else cells.choice)(name))
    return float(cell) if column.is_numeric else cell.strip()


def require_details(details: Sequence[Detail], options: Options) -> None:
    """That a design can choose from."""
    if not details:
        raise InputError("there are no details to choose from: give the setup some, such as [details.light]")
    for detail in details:
        if detail.cost is None:
            raise InputError(f"details.{detail.family} has no cost: give the cost of one key, such as cost = 3.0")
        require_known_materials(f"details.{detail.family}", detail.cells, options)


def require_known_materials(place: str, given: Mapping[str, Cell], options: Options) -> None:
    """A slip in a class or a bar set would otherwise only make its detail look useless."""
    readers: dict[str, Callable[[str], object]] = {"steel": steel_strength}
    readers |= {name: bar_set for name, column in COLUMNS.items() if column.holds_bars}
    readers |= dict.fromkeys(("concrete", "precast_concrete"), lambda text: concrete_class(text, options))
    for name in given.keys() & readers.keys():
        try:
            readers[name](str(given[name]))
        except ValueError as error:
            refuse(f"{place}.{name}", given[name], str(error))


def cell_in_words(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.10g}"


def _family(name: str, given: object, room: int) -> list[Detail]:
    place = f"details.{name}"
    if not isinstance(given, Mapping):
        refuse(place, given, f"give a table of design columns, under [{place}]")
    values: dict[str, list[Cell]] = {}
    for column, value in given.items():
        if column in WHERE_COLUMNS:
            raise InputError(f'{place} has {column}, which picks joints: write where = {{ {column} = "..." }}')
        if column == "key_spacing_mm" or (column in COLUMNS and column not in DESIGN_COLUMNS):
            raise InputError(f"{place} has {column}, which is no design column: give it in an [[assign]] rule")
        require_known(place, column, ("cost", "where", *DESIGN_COLUMNS))
        if column not in ("cost", "where"):
            listed = value if isinstance(value, list | tuple) else [value]
            values[column] = [cell_of(f"{place}.{column}", column, each) for each in listed]
            if not listed:
                refuse(f"{place}.{column}", value, "list at least one value")
    if math.prod(map(len, values.values())) > room:
        raise InputError(f"with {place} there are more than {MOST_DETAILS:,} details: list fewer values")
    lists = {column: cells for column, cells in values.items() if isinstance(given[column], list | tuple)}
    fixed = {column: cells[0] for column, cells in values.items()}
    costs = _costs(f"{place}.cost", given.get("cost"), {column: len(cells) for column, cells in lists.items()})
    family, where = [], parse_where(place, given)
    for chosen, cost in zip(product(*lists.values()), costs, strict=True):
        suffix = f" ({', '.join(map(cell_in_words, chosen))})" if chosen else ""
        family.append(Detail(name + suffix, fixed | dict(zip(lists, chosen, strict=True)), cost, name, where))
    return family


def _costs(place: str, given: object, lengths: Mapping[str, int]) -> list[float | None]:
    """For each combination, with the last listed column changing fastest."""
    count = math.prod(lengths.values())
    if given is None:
        return [None] * count
    if isinstance(given, list | tuple) and len(lengths) > 1:
        # A flat list would depend on the order of the columns, which a reader of the setup cannot be sure of.
        parts = ", ".join(f"{column} = [...]" for column in lengths)
        refuse(place, given, f"several columns list values, so give each its costs: {{ base = 1.0, {parts} }}")
    if isinstance(given, list | tuple):
        return list(_cost_list(place, given, count))
    if not isinstance(given, Mapping):
        return [number_of(place, given, 0, _HIGHEST_COST)] * count
    for key in given:
        require_known(place, key, ("base", *lengths))
    base = number_of(f"{place}.base", given.get("base", 0), 0, _HIGHEST_COST)
    extras = [_cost_list(f"{place}.{column}", given.get(column), length) for column, length in lengths.items()]
    return [float(f"{base + sum(chosen):.12g}") for chosen in product(*extras)]


def _cost_list(place: str, given: object, count: int) -> list[float]:
    if not isinstance(given, list | tuple) or len(given) != count:
        refuse(place, given, f"give a list with one cost for each listed value, {count} in all")
    return [number_of(place, each, 0, _HIGHEST_COST) for each in given]


def _require_valid(place: str, name: str, cell: Cell, read: Callable[[Cells], object]) -> None:
    cells = Cells({name: objects([cell])}, 1, {}, COLUMNS)
    read(cells)
    if message := cells.messages()[0]:
        raise InputError(place + message.removeprefix(name))
