"""What a file in programs/ says about an analysis program's export."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib import resources
from typing import Any, Literal

Headers = tuple[str, ...]


@dataclass(frozen=True)
class Program:
    """Headers are given without units, and match whatever their capitals and punctuation. Patterns ignore case."""

    name: str
    marks: Headers = ()
    unique_marks: Headers = ()  # tried for the joints that `marks` does not name
    mark_parts: str = ""  # a pattern with the groups mark, node and case, where one cell holds all three
    case: Headers = ()  # a row's case is the first of these that it fills
    fills_down: bool = False  # an empty mark, case or node is that of the row above
    stations: Headers = ()  # a distance from the start, or a word such as Top or I-End
    nodes: Headers = ()  # the start node's row comes first

    axial: Headers = ()
    axial_positive: Literal["tension", "compression"] = "tension"
    axial_reverses_at_end_node: bool = False  # and so does the moment
    vertical: Headers = ()
    horizontal: Headers = ()

    kind: Headers = ()  # the column that tells load cases from combinations
    kind_in_case: bool = False  # the case's name does so
    combination: str = ""  # a pattern for that cell;
    spectrum: str = ""
    step: Headers = ()  # the column that says Max or Min
    envelope_in_case: str = ""  # a pattern with the groups case, max and min, for a table without `kind` and `step`
    mode_in_case: str = ""
    combinations_sheet: str = ""  # lists each combination by Name
    limit_state: Headers = ()  # the columns there that may say SLS

    mark_suffix: Headers = ()  # a part of the member, such as its edge. "mark/part" is then the unique mark
    has_ends: bool = True  # the first and last stations are those that `member_end` means
    places: Headers = ()  # other columns that tell apart the rows of one case at one station
    summary_label: str = ""  # a pattern for a cell that marks a table of extremes, which is refused
    axes: Headers = ()  # forces of which only the setup can say which is axial and which a shear
    faces: tuple[Headers, ...] = ()  # pairs of an axial force and a horizontal shear, of which either may be meant
    is_per_length: bool = False
    plain_case: str = ""  # a pattern for the `kind` of a load case that is surely unfactored
    doubtful_case: str = ""  # a pattern for what `combination` fits, and yet may be a load case
    units_sheet: str = ""  # says whether the System of units is Metric or Imperial

    bending: Headers = ()  # the moment in the plane of the vertical shear
    cross_bending: Headers = ()  # that in the plane of the horizontal one
    sagging_marks: Headers = ()  # the marks of members whose positive `bending` is known to sag them; * is any
    piers: Headers = ()  # the marks of members that are whole walls

    @property
    def shears(self) -> Headers:
        return self.vertical + self.horizontal + self.axes

    def turned(self) -> "Program":
        """With the two planes swapped. No source then gives the moment's sign."""
        shears = replace(self, vertical=self.horizontal, horizontal=self.vertical)
        return replace(shears, bending=self.cross_bending, cross_bending=self.bending, sagging_marks=())


# What a user's own table, or an export read through a column map, may say about its rows.
OWN_TABLE = Program(
    "",
    stations=("Station", "Location", "Section at"),
    kind=("Case Type", "Load Case Type", "Result for"),
    combination="comb",
    plain_case=r"^(?:lin|static|(?:load )?case$|load pattern|dead|live|wind|snow|permanent|variable|imposed"
    r"|characteristic|unfactored)|spec",
    spectrum="spec",
    step=("Step Type", "Envelope", "Max/Min", "Min/Max", "Огибающая", "Обвідна"),
)
# A table of forces that a column map reads may be any program's, such as Midas's or LIRA's.
MAPPED_TABLE = replace(
    OWN_TABLE,
    stations=(*OWN_TABLE.stations, "Part", "Сечение", "№ сечения", "№ сечен", "Переріз", "№ перерізу"),
    places=("Node", "Joint", "Point", "Section", "Dist", "Distance", "Position", "x", "dx", "Step", "Step Number",
            "Element", "Elem Station", "Узел", "Вузол"),
)  # fmt: skip


@cache
def programs() -> tuple[Program, ...]:
    files = sorted(resources.files(__package__).joinpath("programs").iterdir(), key=lambda file: file.name)
    documents = [tomllib.loads(file.read_text(encoding="utf-8")) for file in files if file.name.endswith(".toml")]
    return tuple(_program(document) for document in documents)


def _program(document: dict[str, object]) -> Program:
    return Program(**{key: _frozen(value) for key, value in document.items()})


def _frozen(value: object) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
