"""The notes that say how a table was read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from keyjoint.columns import COLUMNS
from keyjoint_schedule.cells.spelling import counted, listed, quoted, storable
from keyjoint_schedule.tables.choosing import Choice
from keyjoint_schedule.tables.headers import Rank, own_meaning
from keyjoint_schedule.tables.layout import Layout


@dataclass(frozen=True)
class Findings:
    """What was found in reading a table, or a piece of one."""

    name: str
    layout: Layout
    format: str
    has_rows_only: bool
    choice: Choice
    units: Mapping[str, Sequence[str]]
    decimal: str | None
    shown: frozenset[str]  # the evidence on the decimal separator
    skipped: Counter[str]
    replaced: Sequence[str]
    held_rows: int

    def followed_by(self, later: "Findings") -> "Findings":
        return replace(
            self,
            units={column: list(dict.fromkeys([*own, *later.units[column]])) for column, own in self.units.items()},
            decimal=later.decimal,
            shown=later.shown,
            skipped=self.skipped + later.skipped,
            held_rows=self.held_rows + later.held_rows,
        )


def reading_notes(findings: Findings) -> list[str]:
    layout, choice, name, skipped = findings.layout, findings.choice, findings.name, findings.skipped
    found = [findings.format]
    found += [] if findings.has_rows_only else [f"header row {layout.header_row}"]
    found += [f"units row {layout.units_row.number}"] if layout.units_row else []
    found += [findings.decimal] if findings.decimal else []
    notes = [f"Read {storable(name)} as {', '.join(found)}."]

    by_unit: dict[str, list[str]] = {}
    for column, units in findings.units.items():
        if units:
            by_unit.setdefault(" and ".join(units), []).append(column)
    if all(units in ([], [COLUMNS[column].unit]) for column, units in findings.units.items()):
        notes += [f"Units: {', '.join(by_unit)}; none converted."] if by_unit else []
    else:
        notes.append(f"Units: {'; '.join(f'{unit} for ' + ', '.join(columns) for unit, columns in by_unit.items())}.")

    renamed = [
        f"{quoted(layout.headers[use.place])} as {column}"
        + (" with its sign reversed" if choice.sign(column, layout) < 0 else "")
        for column, use in choice.uses.items()
        if use.is_mapped or getattr(own_meaning(layout.headers[use.place]), "rank", None) != Rank.OWN
    ]
    notes += [f"Columns taken: {', '.join(renamed)}."] if renamed else []
    if skipped:
        kinds = [counted(count, kind) for kind, count in skipped.items()]
        notes.append(f"Skipped {counted(skipped.total(), 'row')} of {storable(name)}: {', '.join(kinds)}.")
    if layout.is_result:
        notes.append(f"{name} is a result file: its results are replaced, and no column map is applied to it.")
    elif findings.replaced:
        notes.append(f"Columns replaced by results of the same name: {listed(findings.replaced)}.")
    if findings.held_rows:
        count = counted(findings.held_rows, "row")
        notes.append(f"Still invalid as first read: {count}. Once a row is mended, clear its message.")
    return notes
