"""A force written with ±, which acts in either sense."""

import re

import numpy as np

from keyjoint.arrays import Integers
from keyjoint.inputs.tables import Table

_FORCES = ("compression_kn", "shear_kn", "shear_horizontal_kn", "moment_knm")
_EITHER = re.compile(r"\s*(?:±|\+/?[-−])\s*(?=[0-9.])")


def in_both_senses(table: Table, count: int) -> tuple[Table, Integers]:
    """The table with more rows at its end, one for each further sense, and the row that each comes from."""
    origin = np.arange(count)
    for name in _FORCES:
        cells = table.get(name)
        if cells is None or cells.dtype.kind not in "OU" or str not in set(map(type, listed := cells.tolist())):
            continue
        signs = {
            row: sign for row, cell in enumerate(listed) if isinstance(cell, str) and (sign := _EITHER.match(cell))
        }
        if not signs:
            continue
        rows = np.concatenate([np.arange(len(origin)), list(signs)])
        sizes = [sign.string[sign.end() :] for sign in signs.values()]
        signed = cells.astype(object)[rows]
        signed[list(signs)], signed[len(origin) :] = sizes, [f"-{size}" for size in sizes]
        table, origin = {other: column[rows] for other, column in table.items()} | {name: signed}, origin[rows]
    return table, origin
