"""Every public name of a release can still be imported from where it was, and called as it was."""

import json
import subprocess
import sys
from functools import reduce
from importlib import import_module

import pytest

import keyjoint
from tests.released.surface import arguments, flags
from tests.support.command import DATA

SURFACE = json.loads((DATA / "released" / "0006" / "surface.json").read_text())
MODULES = {name: names for name, names in SURFACE.items() if name.startswith("keyjoint")}

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def run(program, *options):
    return subprocess.run([sys.executable, *options, "-c", program], capture_output=True, text=True)


def takes(now, before):
    """Each earlier argument is where it was and no more needed than it was, and each new one may be left out."""
    in_order = [[name.rstrip("=") for name in each if not name.startswith("*")] for each in (now, before)]
    names = {name.strip("*=") for name in now}
    needed = [{name.strip("*") for name in each if not name.endswith("=")} for each in (now, before)]
    is_in_place = in_order[0][: len(in_order[1])] == in_order[1]
    return is_in_place and names >= {name.strip("*=") for name in before} and needed[0] <= needed[1]


def test_every_name_of_the_first_release_is_still_there():
    modules = [line.split() for line in (DATA / "released" / "0001" / "names.txt").read_text().splitlines()]
    assert len(modules) > 150
    gone = [f"{path}.{name}" for path, *names in modules for name in names if not hasattr(import_module(path), name)]
    assert gone == []


def test_every_name_of_the_second_release_is_still_there_with_its_arguments():
    broken = []
    for path, names in MODULES.items():
        for name, before in names.items():
            try:
                now = reduce(getattr, name.split("."), import_module(path))
            except (AttributeError, ImportError):
                broken.append(f"{path}.{name} is gone")
            else:
                if before is not None and not takes(arguments(now), before.split()):
                    broken.append(f"{path}.{name} took ({before}), and takes ({' '.join(arguments(now))})")
    assert len(MODULES) > 250
    assert broken == []


def test_columns_fields_warnings_and_flags_are_still_there():
    now = {"columns": keyjoint.COLUMNS, "fields": keyjoint.FIELDS, "warnings": keyjoint.WARNINGS, "flags": flags()}
    assert [name for kind, names in now.items() for name in SURFACE[kind] if name not in names] == []


def test_a_moved_module_is_an_attribute_of_the_package_as_before():
    program = "import keyjoint; print(keyjoint.codes.sp63.CODE.name, keyjoint.mechanics.modes.STEEL_CAP)"
    assert run(program).stdout == "sp63 0.01\n"


def test_a_moved_module_warns_at_the_line_that_imports_it():
    warning = run("import keyjoint\nimport keyjoint.bars").stderr
    assert "<string>:2: DeprecationWarning: keyjoint.bars is deprecated: use keyjoint.materials.bars" in warning


def test_a_real_module_is_never_hidden_but_a_folder_of_bytecode_is(tmp_path, monkeypatch):
    package = tmp_path / "keyjoint_sample"
    (package / "emptied" / "__pycache__").mkdir(parents=True)
    moves = dict.fromkeys(("reborn", "emptied"), ("home",))
    hook = "from keyjoint.deprecated.import_hook import keep_importable"
    (package / "__init__.py").write_text(f"{hook}\nkeep_importable(__name__, {moves})")
    (package / "home.py").write_text("BOTH = MOVED = 'home'")
    (package / "reborn.py").write_text("BOTH = 'real'")
    monkeypatch.syspath_prepend(tmp_path)

    reborn, emptied = (import_module(f"keyjoint_sample.{name}") for name in moves)
    assert (reborn.BOTH, emptied.BOTH) == ("real", "home")
    with pytest.warns(DeprecationWarning, match="reborn.MOVED is deprecated: use keyjoint_sample.home"):
        assert reborn.MOVED == "home"
    assert not hasattr(reborn, "NEVER")
