"""The product as it is installed, away from the checkout and without the extra `ifc`."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tests.support.command import environment
from tests.support.processes import Process
from tests.support.rest import Api

ROOT = Path(__file__).parents[2]
UV = Path(sys.executable).with_name("uv")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment(), **options)


def lend_bytecode(folder):
    """Compiling the libraries again would take half of this test. Python ignores what does not match its source."""
    ours, theirs = (Path(sysconfig.get_path("purelib", vars={"base": base})) for base in (sys.prefix, folder))
    for cache in ours.rglob("__pycache__"):
        if (copy := theirs / cache.relative_to(ours)).parent.is_dir():
            shutil.copytree(cache, copy, dirs_exist_ok=True)


def test_the_wheel_checks_and_serves(tmp_path):
    run(UV, "build", "--wheel", "--out-dir", tmp_path, ROOT, check=True)
    venv.create(tmp_path / "venv")
    python, keyjoint = (tmp_path / "venv" / "bin" / name for name in ("python", "keyjoint"))
    wheel = next(tmp_path.glob("*.whl"))
    run(UV, "pip", "install", "--python", python, "--constraint", ROOT / "constraints.txt", wheel, check=True)
    lend_bytecode(tmp_path / "venv")

    (tmp_path / "arcos.csv").write_text(run(keyjoint, "example", "arcos", check=True).stdout, encoding="utf-8")
    checked = run(keyjoint, "check", "arcos.csv", "--out", "r.pdf", "--out", "r.xlsx", "--out", "r.bcf", cwd=tmp_path)
    assert checked.returncode in (0, 1), checked.stderr
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")

    (tmp_path / "m.ifc").write_text(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n"
    )
    refused = run(keyjoint, "check", "m.ifc", cwd=tmp_path)
    assert (refused.returncode, "[ifc]" in refused.stderr) == (2, True)

    serve = [keyjoint, "serve", "--port", 0, "--workers", 1]
    with Process(serve, tmp_path / "log", cwd=tmp_path) as served, Api(served.address) as api:
        assert api.solve((tmp_path / "arcos.csv").read_bytes())["counts"]["invalid"] == 0
        assert [api.get(path).status_code for path in ("/", "/docs/swagger-ui.css", "/v1/template.ids")] == [200] * 3
    shutil.rmtree(tmp_path / "venv")
