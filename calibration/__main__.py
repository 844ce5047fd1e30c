"""python -m calibration TESTS: prints the fitted constants beside those in use. It changes nothing."""

import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np

from calibration.fitting import fit, held_out_ratios, least_model_factor, ratios
from keyjoint.arrays import Floats
from keyjoint.errors import InputError
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.methods.calibrated.modes import FITTED
from keyjoint.specimens import Specimens
from keyjoint_report.validation.reading import read_tests
from keyjoint_schedule.limits import load_limits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.schedule import InputFile


def main(path: Path) -> None:
    file = InputFile(path.name, path)
    read = read_tests(file, JobOptions(), load_limits())
    if not isinstance(read.specimens, Specimens) or read.specimens.joint_type is not DEFAULT_TYPE:
        raise InputError("the constants are fitted to tests of keys alone: leave out the other joint types")
    specimens, joints = read.specimens, read.specimens.on_basis("mean")
    series = len(set(specimens.labels["series"]))
    print(f"{file.name}, SHA-256 {file.sha256()}: {len(joints)} tests in {series} series", *read.problems, sep="\n")
    if np.isfinite(ratios(joints, FITTED)).sum() <= len(asdict(FITTED)):
        raise InputError("a fit needs more tests with a strength than there are constants")

    fitted = fit(joints)
    print(f"\n{'constant':16}{'in use':>10}{'fitted':>10}")
    for name, value in asdict(fitted).items():
        print(f"{name:16}{getattr(FITTED, name):10.3g}{value:10.3g}")
    print(
        f"{'gamma_model':16}", *(f"{least_model_factor(specimens, each) or 'over 3':>9}" for each in (FITTED, fitted))
    )
    print("(the least with which every test clears its design strength by 5%)")

    print(f"\n{'mean basis':36}{'mean':>8}{'CoV':>8}{'RMS of ln':>12}")
    _show("in use", ratios(joints, FITTED))
    _show("fitted to all", ratios(joints, fitted))
    if series > 1:
        _show("fitted without the test's series", held_out_ratios(specimens))
    else:
        print("Give a column series, to see how the fit does on tests that it has not seen.")


def _show(name: str, found: Floats) -> None:
    found = found[~np.isnan(found)]
    error = np.sqrt(np.mean(np.log(found) ** 2))
    print(f"{name:36}{found.mean():8.3f}{found.std(ddof=1) / found.mean():8.3f}{error:12.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]))
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")
