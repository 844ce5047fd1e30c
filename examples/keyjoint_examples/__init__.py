"""Example schedules, as CSV text, and one example model."""

from importlib.resources import files

from keyjoint.errors import InputError

TOWER_ROWS = 2_000
FLOOR = "floor"
FLOOR_DESCRIPTION = "A small IFC model of two floors of planks, and its setup: floor.ifc and floor.toml."

EXAMPLES = {
    "tower": "A seeded building with every kind of joint under four load cases; about 5% of its rows fail.",
    "paper": "The papers' table, with their printed strengths. It has no loads, and two keys are not covered.",
    "arcos": "A hollow-core slab on a cast girder by round keys, with thrust; and the keys between slabs.",
    "sochi": "Plain keys at a slab's ends and on its side faces.",
    "prydniprovsk": "Round keys with flat frames of two 6 mm bars.",
    "gurov": "Anchor keys with bars at the top and at mid-height.",
    "spatial-cage": "Square and pyramid cages that make a key equally strong both ways, under seismic shear.",
    "column-girder": "Three keys in line between a column and a girder, trapezoid and triangular.",
    "wall": "Storey-high joints between wall panels, with overlapping loops or wire loops, and forces for each metre.",
}


def example_csv(name: str, rows: int | None = None) -> str:
    """`rows` sets the size of the tower; the other examples are fixed."""
    if name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}; the examples are {', '.join(EXAMPLES)}, and the model {FLOOR}")
    if name == "tower":
        from keyjoint_examples.tower import tower  # loads polars

        return tower(rows or TOWER_ROWS).write_csv()
    if rows is not None:
        raise InputError(f"the example {name} has a fixed size; only tower takes a number of rows")
    return files(__name__).joinpath("schedules", f"{name}.csv").read_text(encoding="utf-8")
