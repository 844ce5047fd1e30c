import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.ifc.jobs import result_sets, saved
from tests.ifc.models import Building
from tests.support.command import KEYJOINT, environment
from tests.support.joints import slab

PAGE = Path(__file__).parents[2] / "docs" / "guides" / "pipeline.md"


@pytest.mark.skipif(not shutil.which("sh"), reason="the step is a shell script")
@pytest.mark.parametrize(
    ("cells", "code", "status"), [({}, 0, "pass"), ({"shear_kn": 900}, 1, "fail"), ({"T (kNm)": 9}, 1, "open")]
)
def test_the_documented_step_ends_with_the_verdict_and_keeps_the_results(tmp_path, cells, code, status):
    building = Building()
    guid = building.element("plank").GlobalId
    saved(tmp_path, building)
    saved(tmp_path, [slab(guid=guid, section="rectangular", key_width_mm=159, **cells)])
    (script,) = re.findall(r"```sh\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    settings = environment(PATH=f"{Path(KEYJOINT).parent}{os.pathsep}{os.environ['PATH']}")
    step = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert step.returncode == code, step.stderr
    assert result_sets(tmp_path / "results" / "marked.ifc")[guid]["status"] == status
