"""STAAD's printed output (.anl): its tables of member end forces, as ordinary tables."""

import re
from dataclasses import dataclass, field

from keyjoint.errors import InputError
from keyjoint_schedule.exports.text_tables import TextTable

TITLE = "MEMBER END FORCES"
_HEADER = re.compile(r"\s*MEMB(?:ER)?\s+LOAD\s+JT\s+(AXIAL|FX)\s", re.IGNORECASE)
_HEADERS = ("MEMBER", "L/C", "Node", "AXIAL FORCE", "SHEAR-Y", "SHEAR-Z", "TORSION", "MOM-Y", "MOM-Z")
_LABELS, _FORCES = 3, 6
_UNITS = re.compile(r"\s*ALL\s+UNITS\s+ARE\W+(\w+)\s+(\w+)", re.IGNORECASE)
# STAAD prints at most four letters of a unit.
_FORCE_UNITS = {"KN": "kN", "KNS": "kN", "KIP": "kip", "KIPS": "kip", "POUN": "lbf", "KG": "kgf", "MTON": "tf"}
_FORCE_UNITS |= {"NEWT": "N", "MN": "MN", "MNS": "MN", "DN": "daN", "DNS": "daN"}
_LENGTH_UNITS = {"METE": "m", "FEET": "ft", "INCH": "in", "CM": "cm", "MMS": "mm", "DME": "dm"}
_PAGE = re.compile(r"PAGE\s+NO", re.IGNORECASE)
_ECHO = re.compile(r"\s*\d+\.\s+(.*)")  # a line of the input, under its number
_OTHER_TABLE = re.compile(r"END OF LATEST|^\s*(?:JOINT|MEMB|ELEMENT|NODE|SUPPORT)(?!.*END FORCES)", re.IGNORECASE)
_ROW = re.compile(r"\s*\d+(?:\s|-|$)(?!.*[a-df-z]{2})|\s*\d+\s.*(?:NaN|Inf)", re.IGNORECASE)  # and no page's title
_CELL_END = re.compile(r"\s+|(?<=\d)(?=-)")  # a wide number leaves no space before its sign
_LOAD = re.compile(r"LOAD\w*\s+(\d+)?", re.IGNORECASE)
_SPECTRUM = re.compile(r"SPEC\w*\s+(?:SRSS|CQC|ABS|ASCE|TEN|CSM|GRP)", re.IGNORECASE)
_Z_UP = re.compile(rb"(?im)^[ \t]*(?:\d+\.[ \t]+)?SET[ \t]+Z[ \t]+UP")


@dataclass
class _Run:
    """Tables that follow each other in the same units. Each row is kept under its line's number."""

    units: list[str]
    first_line: int
    rows: dict[int, list[str]] = field(default_factory=dict)

    def as_table(self) -> TextTable:
        """The units go on the line above the header, so that each row keeps its number."""
        head = {self.first_line: list(_HEADERS)} | ({self.first_line - 1: self.units} if self.units else {})
        lines = head | self.rows
        text = "\n".join("\t".join(lines.get(number, ())) for number in range(min(lines), max(lines) + 1))
        return TextTable(TITLE, min(lines) - 1, text.encode())


def has_z_up(data: bytes) -> bool:
    return bool(_Z_UP.search(data))


def printed_tables(data: bytes, name: str) -> list[TextTable]:
    """None for any other file. Forces in the global axes are refused, unless the local ones are printed too."""
    if not re.search(rb"LOAD\s+JT\s", data):
        return []
    runs: list[_Run] = []
    units: list[str] = []
    spectra: set[str] = set()
    is_reading, has_global, load = False, False, ""
    for number, line in enumerate(data.decode().split("\n"), start=1):
        if _PAGE.search(line):
            continue
        if stated := _UNITS.match(line):
            units = _units_row(stated[1], stated[2])
        elif header := _HEADER.match(line):
            is_reading = header[1].upper() == "AXIAL"
            has_global |= not is_reading
            if is_reading and not (runs and runs[-1].units == units):
                runs.append(_Run(units, number))
        elif echo := _ECHO.match(line):
            is_reading = False
            load = (begun[1] or "") if (begun := _LOAD.match(echo[1])) else load
            spectra |= {load} if _SPECTRUM.match(echo[1]) else set()
        elif _OTHER_TABLE.search(line):
            is_reading = False
        elif is_reading and _ROW.match(line):
            runs[-1].rows[number] = _cells(line)
    if has_global and not runs:
        raise InputError(f"{name} has its member forces in the global axes: print them without the word GLOBAL")
    _mark_spectra(runs, spectra)
    return [run.as_table() for run in runs]


def _units_row(force: str, length: str) -> list[str]:
    """A unit that we do not know stays as it is, to be refused by name."""
    force, length = _FORCE_UNITS.get(force.upper()[:4], force), _LENGTH_UNITS.get(length.upper()[:4], "m")
    return [""] * _LABELS + [force] * 3 + [f"{force}-{length}"] * 3


def _cells(line: str) -> list[str]:
    """The member and the load stand only where they change. Numbers that have run together make the row invalid."""
    cells = _CELL_END.split(line.strip())
    whole = next((place for place, cell in enumerate(cells) if not cell.isdigit()), len(cells))
    count = len(cells) - _FORCES
    if 1 <= count <= min(whole, _LABELS) and (whole == count or "." not in line or len(cells) == _LABELS + _FORCES):
        return [""] * (_LABELS - count) + cells
    labels = cells[: min(whole, _LABELS)]
    return [""] * (_LABELS - len(labels)) + labels + [f"unreadable: {' '.join(cells[len(labels) :])}"] * 3


def _mark_spectra(runs: list[_Run], spectra: set[str]) -> None:
    """A spectrum's forces are printed without their signs."""
    load = ""
    for cells in (cells for run in runs for cells in run.rows.values()) if spectra else ():
        load = cells[1] or load
        if load and load in spectra:
            cells[_LABELS : _LABELS + 3] = [f"±{cell.lstrip('-')}" for cell in cells[_LABELS : _LABELS + 3]]
