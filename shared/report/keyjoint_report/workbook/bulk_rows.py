"""Long tables in a workbook. XlsxWriter makes all else; their rows are written a column at a time, and spliced in."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO
from xml.sax.saxutils import escape

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

LONGEST_TEXT = 32_767

# Office Open XML writes as _x0001_ a character that XML cannot hold, and the underscore of text that looks so.
_CODED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_NEEDS_ESCAPING = re.compile(f"[&<>]|{_CODED.pattern}")
_FASTEST = 1
_ROW = "row"


class BulkWorkbook(Workbook):  # type: ignore[misc]
    def __init__(self, path: Path) -> None:
        self._path, self._scratch = path, tempfile.TemporaryDirectory(prefix="keyjoint-")
        self._bodies: dict[Worksheet, tuple[IO[bytes], int]] = {}
        self._frame_path = Path(self._scratch.name, "frame.xlsx")
        super().__init__(self._frame_path, {"constant_memory": True, "tmpdir": self._scratch.name})

    def append_rows(self, sheet: Worksheet, rows: range, cells: Sequence[pl.Expr]) -> None:
        """Under all that the sheet has. `rows` count from 0, and `cells` come from `cell`."""
        if sheet not in self._bodies:
            self._bodies[sheet] = Path(self._scratch.name, f"rows-{len(self._bodies)}").open("w+b"), 0  # noqa: SIM115
        body = self._bodies[sheet][0]
        numbers = pl.int_range(rows.start + 1, rows.stop + 1, eager=True).cast(pl.String).to_frame(_ROW)
        parts = [pl.format('<row r="{}">', _ROW), *cells, pl.repeat("</row>", pl.len())]
        written = numbers.select(part.alias(str(place)) for place, part in enumerate(parts))
        body.write(written.select(pl.concat_str(pl.all(), ignore_nulls=True).str.join("").cast(pl.Binary)).item())
        self._bodies[sheet] = body, rows.stop

    def close(self) -> None:
        try:
            super().close()
            self._splice()
        finally:
            for body, _ in self._bodies.values():
                body.close()
            self._scratch.cleanup()

    def _splice(self) -> None:
        bodies = {f"xl/worksheets/sheet{sheet.index + 1}.xml": body for sheet, body in self._bodies.items()}
        with (
            zipfile.ZipFile(self._frame_path) as source,
            zipfile.ZipFile(self._path, "w", zipfile.ZIP_DEFLATED, compresslevel=_FASTEST) as target,
        ):
            for name in source.namelist():
                if name not in bodies:
                    target.writestr(name, source.read(name))
                    continue
                (body, last_row), (head, end, tail) = bodies[name], source.read(name).partition(b"</sheetData>")
                head = re.sub(rb'(<dimension ref="A1:[A-Z]+)1"', rb'\g<1>%d"' % last_row, head, count=1)
                is_huge = body.tell() + len(head) + len(tail) > zipfile.ZIP64_LIMIT * 0.9
                body.seek(0)
                with target.open(name, "w", force_zip64=is_huge) as member:
                    member.write(head)
                    shutil.copyfileobj(body, member)
                    member.write(end + tail)


def style_number(look: Format | None) -> int:
    """Asking for it is what gives a format its place in the workbook."""
    return 0 if look is None else look._get_xf_index()


def cell(place: int, values: pl.Series, style: pl.Expr) -> pl.Expr:
    """A column's cells as XML; null where a value is."""
    if values.dtype == pl.String:
        start, shown, end = '" t="inlineStr"><is><t xml:space="preserve">', _escaped(values), "</t></is></c>"
    elif values.dtype == pl.Boolean:
        start, shown, end = '" t="b"><v>', values.cast(pl.Int8), "</v></c>"
    else:
        start, shown, end = '"><v>', values, "</v></c>"
    parts = f'<c r="{xl_col_to_name(place)}', pl.col(_ROW), '" s="', style, start, pl.lit(shown).cast(pl.String), end
    return pl.concat_str([pl.lit(part) if isinstance(part, str) else part for part in parts])


def _escaped(texts: pl.Series) -> pl.Series:
    """Few texts need it, and finding them among the distinct ones is quicker than escaping all."""
    texts = texts.alias("text")
    distinct = texts.drop_nulls().unique().to_list()
    odd = [text for text in distinct if len(text) > LONGEST_TEXT or _NEEDS_ESCAPING.search(text)]
    coded = {text: _CODED.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:LONGEST_TEXT]) for text in odd}
    return texts.replace({text: escape(each) for text, each in coded.items()}) if odd else texts
