"""Load combinations against checking them all, how their time grows, and finding an export's sheet among a hundred."""

import os
import subprocess
import sys
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import xlsxwriter

import keyjoint
from benchmarks.timing import Figure, seconds
from keyjoint_checking.checks import check_schedule
from keyjoint_examples.tower import tower
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.load_cases.factors import combinations
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import InputFile, Schedule

JOINTS, SHEETS, PIERS = 2_000, 100, 170
FEW, MANY, TOO_MANY = 3_000, 30_000, 20_000
_JOINTS_AT_ONCE = 100
FORCES = ("compression_kn", "shear_kn", "shear_horizontal_kn")
# Each case's size, against the joint's own design shear: across the joint, vertical and horizontal.
_PERMANENT = {"Dead": (0.5, 0.25, 0.01), "Finishes": (0.1, 0.08, 0.005), "Cladding": (0.05, 0.03, 0.01)}
_VARIABLE = {
    "Live": (0.15, 0.12, 0.005),
    "Roof": (0.05, 0.02, 0.005),
    "Snow": (0.05, 0.02, 0.005),
    "WindX": (-0.1, -0.05, 0.02),
    "WindY": (-0.05, 0.02, -0.05),
    "Thermal": (-0.08, 0.01, 0.01),
}
SETUP = {
    "actions": dict.fromkeys(_PERMANENT, "permanent") | {case: {"kind": "variable", "psi0": 0.7} for case in _VARIABLE}
}


def figures(folder: Path) -> Iterator[Figure]:
    yield from _combining(folder)
    yield _growth(folder)
    yield _refusal(folder)
    yield _finding_the_sheet(folder)


def read(schedule: Path, forces: Path, **options: Any) -> Schedule:
    files = (InputFile(path.name, path) for path in (schedule, forces))
    return read_schedule(*files, JobOptions.from_mapping(options), ReadLimits())


def check_export(folder: Path) -> int:
    """All that `keyjoint check` does but for writing. Gives the number of results."""
    schedule = read(folder / "keys.csv", folder / "piers.csv", setup=SETUP)
    return check_schedule(schedule.frame, JobOptions().solving).height


def _combining(folder: Path) -> Iterator[Figure]:
    designs, cases = _building()
    designs.write_csv(folder / "keys.csv")
    _as_export(designs, cases).write_csv(folder / "piers.csv")
    factors = combinations(JobOptions.from_mapping({"setup": SETUP}).reading.parsed_setup.combining).factors

    # A few joints at a time, and in one sense only, which both favour the plain check.
    plain = 0.0
    for start in range(0, JOINTS, _JOINTS_AT_ONCE):
        forces = (factors @ cases[start : start + _JOINTS_AT_ONCE]).reshape(-1, len(FORCES))
        rows = designs[np.repeat(np.arange(start, start + _JOINTS_AT_ONCE), len(factors))]
        table = {cells.name: cells.to_numpy() for cells in rows} | dict(zip(FORCES, forces.T, strict=True))
        plain += seconds(partial(keyjoint.check, table), repeats=1)
    kept: list[int] = []
    ours = seconds(lambda: kept.append(check_export(folder)), repeats=1)
    detail = (
        f"{JOINTS:,} joints of {len(factors):,} combinations: {ours:.1f} s against {plain:.1f} s; "
        f"{kept[0] / JOINTS:.0f} rows kept for each, both senses included"
    )
    yield Figure(
        "combining and checking, against keyjoint.check on every combination", ours / plain, detail=detail, at_most=1
    )
    if sys.platform == "linux":
        yield Figure("peak memory of that", _peak_megabytes(folder), "MB", at_most=1_000)


def _growth(folder: Path) -> Figure:
    cases = {name: kind for name, kind in SETUP["actions"].items() if name not in ("WindX", "WindY", "Thermal")}
    few, many = (partial(read, *_repeated(folder, count, cases), setup={"actions": cases}) for count in (FEW, MANY))
    before, long, after = (seconds(work, repeats) for work, repeats in ((few, 2), (many, 1), (few, 2)))
    short = (before + after) / 2
    name = f"combining {len(cases)} cases of {MANY:,} joints, against {FEW:,}"
    return Figure(name, long / short, detail=f"{long:.1f} s against {short:.2f} s", at_most=12)


def _refusal(folder: Path) -> Figure:
    """The same files are read to the end where their cases are taken as design forces."""
    files = _repeated(folder, TOO_MANY, SETUP["actions"])

    def refuse() -> None:
        try:
            read(*files, setup=SETUP)
        except keyjoint.InputError as error:
            if "KEYJOINT_MAX_COMBINED_ROWS" in str(error):
                return
        raise AssertionError("the job was not refused for its combinations")

    refused, plain = seconds(refuse), seconds(partial(read, *files, factored=True))
    name = f"refusing {TOO_MANY:,} joints of too many combinations, against reading them"
    return Figure(name, refused / plain, detail=f"{refused:.2f} s against {plain:.2f} s", at_most=1)


def _repeated(folder: Path, count: int, cases: Collection[str]) -> tuple[Path, Path]:
    """The building's joints over and over under new marks, as a schedule and an export of these cases."""
    designs, forces = _building()
    places = np.arange(count) % JOINTS
    designs = designs[places].with_columns(id=pl.format("P{}", pl.int_range(count)))
    export = _as_export(designs, forces[places]).filter(pl.col("Output Case").is_in(list(cases)))
    paths = folder / f"keys-{count}.csv", folder / f"piers-{count}.csv"
    designs.write_csv(paths[0])
    export.write_csv(paths[1])
    return paths


def _building() -> tuple[pl.DataFrame, np.ndarray]:
    """The tower's designs but for its walls, and their forces by joint, case and direction."""
    rows = tower(20 * JOINTS).filter(~pl.col("joint_type").is_in(["wall", "proprietary"]).fill_null(False))
    joints = rows.unique(["id", "storey"], keep="first", maintain_order=True).head(JOINTS)
    designs = joints.drop(name for name in joints.columns if keyjoint.COLUMNS[name].role == "load")
    shares = np.array([*_PERMANENT.values(), *_VARIABLE.values()])
    scatter = np.random.default_rng(1).normal(1, 0.4, (JOINTS, *shares.shape))
    sizes = joints["shear_kn"].fill_null(20).abs().to_numpy()
    return designs, np.round(sizes[:, None, None] * shares * scatter, 2)


def _as_export(designs: pl.DataFrame, cases: np.ndarray) -> pl.DataFrame:
    names = [*_PERMANENT, *_VARIABLE]
    rows, forces = designs[np.repeat(np.arange(len(cases)), len(names))], cases.reshape(-1, len(FORCES))
    columns = {"Story": rows["storey"], "Pier": rows["id"], "Output Case": names * len(cases)}
    columns |= {"Case Type": ["LinStatic"] * len(forces), "Location": ["Top"] * len(forces)}
    return pl.DataFrame(columns | {"P (kN)": -forces[:, 0], "V2 (kN)": forces[:, 1], "V3 (kN)": forces[:, 2]})


def _peak_megabytes(folder: Path) -> float:
    """In a process of its own."""
    script = (
        "import pathlib, sys; from benchmarks.bench_combinations import check_export as check;"
        "check(pathlib.Path(sys.argv[1]));"
        "from benchmarks.peaks import peak_megabytes; print(peak_megabytes())"
    )
    return float(subprocess.check_output([sys.executable, "-c", script, folder], env=os.environ))


def _finding_the_sheet(folder: Path) -> Figure:
    """Beside the piers' forces, the workbook has the larger forces of beams and columns, and 97 other tables."""
    designs, cases = _building()
    designs.head(PIERS).write_csv(folder / "few.csv")
    export = _as_export(designs, cases).with_columns(pl.lit("Combination").alias("Case Type"))
    tables = {f"Table {number}": pl.DataFrame(np.full((300, 12), number + 0.5)) for number in range(SHEETS - 3)}
    tables["Pier Forces"] = export.head(9 * PIERS)
    for member in ("Beam", "Column"):
        frames = export.head(27 * PIERS).with_columns(Pier=member[0] + pl.col("Pier")).rename({"Pier": member})
        tables[f"Element Forces - {member}s"] = frames
    with xlsxwriter.Workbook(folder / "model.xlsx") as book:
        for name, table in sorted(tables.items(), key=lambda item: item[0][::-1]):
            sheet = book.add_worksheet(name)
            for number, cells in enumerate([[f"TABLE:  {name}"], table.columns, *table.rows()]):
                sheet.write_row(number, 0, cells)
    find = partial(read, folder / "few.csv", folder / "model.xlsx")
    works = (find, partial(find, forces_sheet="Pier Forces"))
    found, named = np.median([[seconds(work, repeats=1) for work in works] for _ in range(9)], axis=0)
    detail = f"{9 * PIERS:,} rows of forces: {found:.3f} s against {named:.3f} s"
    return Figure(
        f"finding the sheet among {SHEETS}, against reading it by name", found / named, detail=detail, at_most=2
    )
