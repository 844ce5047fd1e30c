"""A large sheet is cut up as text. That must give what parsing it gives."""

import datetime
import io
import re
import zipfile

import numpy as np
import pytest
import xlsxwriter

from keyjoint import InputError
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources import xlsx_bulk
from keyjoint_schedule.sources.grid import gather
from keyjoint_schedule.sources.workbooks import opened_workbook
from tests.schedule.files import HEADER, TYPED_ROWS, read, workbook

CELLS = [
    0, 159, -0.1, 1 / 3, 3e-14, 1e21, "C25/30", " a <b> & 'c' ", "2Ø6", "_x0041_", "line\r\nbreak", "1,250", "007",
    True, None, None, datetime.date(2026, 1, 2), ("=A1", 5), ("=A1", "text"), ("=A1", "#REF!"), ("=A1", ""), "padded",
    "unit",
]  # fmt: skip


def varied(**options):
    saved, random = io.BytesIO(), np.random.default_rng(3)
    with xlsxwriter.Workbook(saved, options) as book:
        sheet = book.add_worksheet()
        looks = {name: book.add_format({"num_format": code}) for name, code in (("padded", "000"), ("unit", '0 "kN"'))}
        date, bold = book.add_format({"num_format": 14}), book.add_format({"bold": True})
        for row in (row for row in range(900) if row % 50 != 7):
            for place, choice in enumerate(random.integers(len(CELLS), size=9 if row < 500 else 12)):
                if isinstance(cell := CELLS[choice], tuple):
                    sheet.write_formula(row, place, cell[0], None, cell[1])
                elif cell in looks:
                    sheet.write_number(row, place, row, looks[cell])
                else:
                    sheet.write(
                        row, place, cell, date if isinstance(cell, datetime.date) else bold if row % 2 else None
                    )
    return saved.getvalue()


def changed(content, part, change):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if part in name else old.read(name))
    return saved.getvalue()


def calculated(content):
    return changed(content, "workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))


def respelt(pattern, replacement):
    return changed(calculated(varied()), "sheet1", lambda xml: re.sub(pattern, replacement, xml))


def in_both_ways(content, tmp_path):
    (tmp_path / "book").write_bytes(content)
    with opened_workbook(InputFile("book", tmp_path / "book"), ReadLimits()) as (_, (sheet,)):
        grids = sheet.body(3), gather((row for row in sheet.rows() if row.number > 3), 3, "book", ReadLimits())
    return [
        grid and (
            [cells.to_list() for cells in (grid.numbers, *grid.columns)],
            {place: flags.to_list() for place, flags in grid.numerals.items()},
            {(place, row): (type(cell), cell) for place, cells in grid.spoilt.items() for row, cell in cells.items()},
            grid.gaps,
        )
        for grid in grids
    ]  # fmt: skip


@pytest.mark.parametrize(
    "make",
    [
        varied,
        lambda: calculated(varied()),
        lambda: calculated(varied(constant_memory=True)),
        lambda: respelt(r'<c r="\w+"', "<c"),
    ],
)
def test_it_gives_what_the_parser_gives(make, tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_bulk, "_BLOCK", 60_000)
    in_bulk, parsed = in_both_ways(make(), tmp_path)
    assert in_bulk == parsed


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r'<c r="(B\d+)"', r"<c r='\1'"),
        (r'<row r="\d+"', "<row"),
        ("</row>", "<!-- <c/> --></row>"),
        (r'<c r="B(\d+)"', r'<c r="Z\1"'),
        ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="A9:A20"/></mergeCells>'),
    ],
)
def test_unusual_xml_is_left_to_the_parser(pattern, replacement, tmp_path):
    in_bulk, parsed = in_both_ways(respelt(pattern, replacement), tmp_path)
    assert (in_bulk, len(parsed[0][0]) > 800) == (None, True)


@pytest.mark.parametrize(
    ("limit", "words"),
    [({"max_cells": 2_000}, "cells"), ({"max_rows": 100}, "rows"), ({"max_cell_length": 25}, "in row 1502")],
)
def test_the_limits_hold(limit, words):
    content = workbook({"Joints": [HEADER, *TYPED_ROWS * 300, ["x" * 26]]})
    with pytest.raises(InputError, match=f"{words}.*over the limit"):
        read(content, limits=limit)
