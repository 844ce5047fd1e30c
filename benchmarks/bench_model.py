"""Checking a model with its girders and walls, against meshing it; and how time and memory grow with its size."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Figure, best_over_best
from tests.ifc.floors import DEPTH, SETUP, WIDTH, Floor

PLANKS, _TURNS = 2_000, 3
_BAYS, _PLANKS_IN_A_BAY, _STOREY = 10, 20, 3_200
_SETUP = f"{SETUP}\n[[weights]]\nwhere = {{ name = 'Partition*' }}\nkn_m3 = 14\n"
_PEAK = """
import atexit, benchmarks.peaks
atexit.register(lambda: print(benchmarks.peaks.peak_megabytes(), flush=True))
"""
_CHECK = "import runpy; runpy.run_module('keyjoint_cli')"
_MESH = """
import sys, ifcopenshell, ifcopenshell.geom
model = ifcopenshell.open(sys.argv[1])
shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model)
shapes.initialize()
while shapes.get().geometry.verts_buffer and shapes.next():
    pass
"""


def figures(folder: Path) -> Iterator[Figure]:
    (folder / "setup.toml").write_text(_SETUP)
    for kind, has_voids in (("planks with voids", True), ("solid planks", False)):
        model = _written(folder / "model.ifc", PLANKS, has_voids)
        turns = [(_checked(model), _run(_MESH, model)) for _ in range(_TURNS)]
        times = [(ours[0], theirs[0]) for ours, theirs in turns]
        yield best_over_best(f"checking {PLANKS:,} {kind}, over meshing the model, in CPU time", times, at_most=4)

    seconds, megabytes = min(ours for ours, _ in turns)
    large = _written(folder / "large.ifc", 10 * PLANKS, has_voids=False)
    longer, more = _checked(large)
    yield Figure(
        "ten times the elements, time", longer / seconds, detail=f"{longer:.1f} s against {seconds:.1f} s", at_most=12
    )
    yield Figure(
        "ten times the elements, memory",
        more / megabytes,
        detail=f"{more:.0f} MB against {megabytes:.0f} MB",
        at_most=12,
    )
    added = (large.stat().st_size - model.stat().st_size) / 1e6
    yield Figure("memory for each byte more of the model", (more - megabytes) / added, "bytes", f"over {added:.0f} MB")


def _written(path: Path, planks: int, has_voids: bool) -> Path:
    """No two planks are alike, so that nothing is gained by remembering a shape."""
    floor = Floor(degrees=20)
    across = (0, _PLANKS_IN_A_BAY * WIDTH)
    for level in range(planks // (_BAYS * _PLANKS_IN_A_BAY)):
        floor.storey, z = floor.add_storey(f"S{level}"), level * _STOREY
        for bay in range(_BAYS + 1):
            x = bay * 6_400
            for y in range(0, across[1], 6_000):
                floor.girder(x - 400, (y + 200, y + 5_800) if bay % 2 else (y, y + 6_000), (z - 280, z + DEPTH))
                floor.wall((x - 300, x - 100), (y, y + 5_980), (z + DEPTH, z + _STOREY - 280))
            for place in range(_PLANKS_IN_A_BAY if bay < _BAYS else 0):
                gap = (level * 7 + bay * _PLANKS_IN_A_BAY + place) % 199 / 10
                make = floor.cored if has_voids else floor.slab
                make(x + gap, x + 6_000 - level / 10, place * WIDTH, z, "Plank", Tag=f"P{level}.{bay}.{place}")
            if bay < _BAYS:
                floor.wall((x + 2_000, x + 2_120), (0, 9_000), (z + DEPTH, z + _STOREY - 20), "Partition")
    path.write_bytes(floor.text())
    return path


def _checked(model: Path) -> tuple[float, float]:
    folder = model.parent
    return _run(_CHECK, "check", model, "--setup", folder / "setup.toml", "--out", folder / "results.csv")


def _run(program: str, *arguments: str | Path) -> tuple[float, float]:
    """A process's CPU time, and its peak memory in MB."""
    before = sum(os.times()[2:4])
    ended = subprocess.run([sys.executable, "-c", _PEAK + program, *arguments], capture_output=True, text=True)
    if ended.returncode not in (0, 1) or "Traceback" in ended.stderr:
        raise RuntimeError(ended.stderr)
    return sum(os.times()[2:4]) - before, float(ended.stdout.split()[-1])
