"""The report's pages for the checker, the factory and the site, as plain data."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from keyjoint.options import Options
from keyjoint_report.appearance import phrases
from keyjoint_report.making.alike import Group, alike
from keyjoint_report.making.documents import Documents
from keyjoint_report.making.drawings import drawings
from keyjoint_report.making.picture import drawing_svg
from keyjoint_report.making.planks import NOTES
from keyjoint_report.making.tables import Table, listed
from keyjoint_report.pdf.typesetting import FONT, LONGEST_LOAD_CASE, LONGEST_NAME, LONGEST_ON_THE_FIRST_PAGE, typed
from keyjoint_schedule.rules import AREA, SPAN

MOST_MARKS, MOST_LINES, MOST_DRAWINGS = 3_000, 400, 24
_MARKS_ON_THE_FIRST_PAGE, _LETTERS_IN_A_LINE = 3, 136


def factory_pages(documents: Documents, options: Options) -> dict[str, Any]:
    found = documents.found
    groups = alike(found, MOST_MARKS)
    # Designs that have no name are drawn only while they are few. The DXF has them all.
    is_drawn = bool(found.letters) or found.cells.height <= MOST_DRAWINGS
    drawn, left_out = drawings(found, documents.bars, MOST_DRAWINGS) if is_drawn else ([], [])
    return {
        "scope": documents.scope,
        "groups": [_group(group, options) for group in groups.groups],
        "groups_note": groups.note,
        "factory": [each for each in (_planks(documents.planks), _table(documents.bar_schedule)) if each["rows"]],
        "site": list(map(_table, documents.site)),
        "drawings": [
            {
                "title": typed(each.title, 2 * LONGEST_NAME),
                "captions": [typed(caption, 4 * LONGEST_NAME) for caption in each.captions],
                "svg": drawing_svg(each, FONT),
            }
            for each in drawn
        ],
        "drawings_notes": [f"{note} The DXF has more." for note in left_out],
    }


def in_lines(pieces: Iterable[str], first: str = "") -> list[str]:
    """Left to itself, the typesetter would break a mark at its hyphens."""
    lines = [first]
    for piece in pieces:
        if len(lines[-1]) + len(piece) > _LETTERS_IN_A_LINE:
            lines.append(piece)
        else:
            lines[-1] = f"{lines[-1]} {piece}".lstrip()
    return lines


def _group(group: Group, options: Options) -> dict[str, Any]:
    worst = group.worst
    used = [phrases.utilisation_in_digits(each) for each in (group.least, worst["utilisation"]) if each is not None]
    marks = [(typed(mark), storey and typed(storey)) for mark, storey in group.marks]
    shown = Group(worst, group.count, group.least, group.letter, group.design, marks)
    return {
        "count": f"{group.count:,}",
        "letter": group.letter,
        "design": typed(group.design, 2 * LONGEST_NAME),
        "load_case": typed(worst["load_case"], LONGEST_LOAD_CASE),
        "tone": worst["tone"],
        "label": phrases.tone_labels(options)[worst["tone"]],
        "utilisation": " to ".join(dict.fromkeys(used)) or "–",
        "strength": "–" if worst["strength_kn"] is None else f"{worst['strength_kn']:,.1f}",
        "mode": phrases.mode_title(worst["failure_mode"] or "–"),
        "marks": in_lines(shown.marks_in_words(MOST_MARKS)),
        "on_the_first_page": {
            "marks": in_lines(shown.marks_in_words(_MARKS_ON_THE_FIRST_PAGE)),
            "load_case": typed(worst["load_case"], LONGEST_ON_THE_FIRST_PAGE),
        },
    }


def _table(table: Table) -> dict[str, Any]:
    def words(heading: str, cell: object) -> str:
        if isinstance(cell, int | float):
            return f"{cell:,.{table.decimals[heading]}f}" if heading in table.decimals else f"{round(cell, 1):,.10g}"
        return typed("" if cell is None else str(cell), 2 * LONGEST_NAME)

    headings, more = table.rows.columns, table.rows.height - MOST_LINES
    rows = [list(map(words, headings, row)) for row in table.rows.head(MOST_LINES).iter_rows()]
    return {
        "title": table.title,
        "headings": headings,
        "is_number": [kind.is_numeric() for kind in table.rows.dtypes],
        "rows": rows,
        "total": list(map(words, headings, table.total)),
        "notes": [
            *table.notes,
            *([f"The workbook has {more:,} more lines, which the total includes."] if more > 0 else []),
        ],
    }


def _planks(lines: pl.DataFrame) -> dict[str, Any]:
    """A line's ends stand below each other. Where lines are too many, marks whose planks are alike share one."""
    firsts, notes = lines.filter(pl.col("place") == 0), list(NOTES)
    if firsts.height > MOST_LINES:
        merged = firsts.group_by("likeness", maintain_order=True).agg(
            pl.col("line").first(), pl.col("count").sum(), stem=listed("stem", 2), storeys=listed("storeys", 2)
        )
        lines = lines.drop("stem", "count", "storeys").join(merged.drop("likeness"), on="line", maintain_order="left")
        notes.append("Marks whose planks are alike share a line here. The workbook has a line for each.")
    rows, is_first = lines.head(2 * MOST_LINES + 1).to_dicts(), pl.col("place") == 0
    if len(rows) > 2 * MOST_LINES:
        rows = [row for row in rows if row["line"] != rows[-1]["line"]]
        notes.append("The workbook has more lines, which the total includes.")
    headings = [
        "Mark",
        "Number",
        "Storeys",
        "Size, mm",
        "End",
        "Detail",
        "Cores filled",
        "Stopper, mm",
        "Bars",
        "Bar marks",
        "Infill",
    ]
    total = f"{lines.filter(is_first)['count'].sum():,}"
    return {
        "title": "Planks",
        "headings": headings,
        "is_number": [heading in ("Number", "Cores filled", "Stopper, mm") for heading in headings],
        "rows": [[typed(cell, 2 * LONGEST_NAME) for cell in _end(row)] for row in rows],
        "total": ["Total", total, *[""] * (len(headings) - 2)],
        "notes": notes,
    }


def _end(end: Mapping[str, Any]) -> list[str | None]:
    span, width, area = end[SPAN], end["width"], end[AREA]
    size = " × ".join(f"{each:,g}" for each in (span, width, end["thickness"]) if each)
    is_cut = span and width and area and abs(span * width / 1e6 - area) > 0.005 * area
    plank = [end["stem"], f"{end['count']:,}", end["storeys"], f"{size}, {area:.2f} m²" if is_cut else size]
    in_core = end["in_core"] and f"{end['in_core']} a core"
    return [
        *(plank if end["place"] == 0 else [""] * len(plank)),
        end["end"],
        " ".join(filter(None, (end["letter"], end["remark"] and end["remark"].upper()))),
        end["filled"] and f"{end['filled']:g} of {end['cores']:g}",
        end["stopper"] and f"{end['stopper']:,g}",
        ", ".join(filter(None, (in_core, end["others"]))),
        end["marks"],
        end["concrete"],
    ]
