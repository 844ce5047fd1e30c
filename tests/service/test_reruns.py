"""Running a job again from its stored files."""

import json

import pytest

import keyjoint_client
from tests.design.buildings import SETUP, building
from tests.support.joints import SLAB, as_csv, slab
from tests.support.rest import problem_detail

CASES = "id,load_case,Case Type,shear_kn\nJ1,Wind,LinStatic,{}\n"
UNLOADED = [slab(shear_kn=None)]


def again(api, job, **request):
    answer = api.post(job["links"]["rerun"], **request)
    assert answer.status_code == 201, answer.text
    return api.finished(answer.json())


def shears(api, job):
    return [row["shear_kn"] for row in api.results(job)]


def test_a_failed_job_runs_with_another_option_file_or_without_one(api):
    failed = api.finished(api.submit(UNLOADED, files={"forces": ("f.csv", CASES.format(40))}, gamma_c=1.4))
    assert failed["status"] == "failed"
    factored = again(api, failed, json={"factored": True})
    assert (shears(api, factored), factored["options"]["gamma_c"], factored["inputs"]) == ([40], 1.4, failed["inputs"])
    replaced = again(api, factored, files={"forces": ("other.csv", CASES.format(55))})
    assert (shears(api, replaced), again(api, replaced)["options"]) == ([55], factored["options"])
    bare = again(api, replaced, json={"without": ["forces", "gamma_c"]})
    assert (bare["counts"]["no_load"], bare["options"]["gamma_c"]) == (1, 1.5)
    api.delete(failed["links"]["self"])
    assert shears(api, again(api, factored)) == [40]


def test_a_new_setups_options_count_but_for_those_given_beside_the_old_one(any_api):
    job = any_api.solve([SLAB], setup="gamma_c = 1.3\nalpha_cc = 0.9", alpha_cc=0.85, method="variational")
    options = again(any_api, job, json={"setup": "gamma_c = 1.6\nalpha_cc = 0.95"})["options"]
    assert [options[name] for name in ("gamma_c", "alpha_cc", "method")] == [1.6, 0.85, ["variational"]]


def test_of_several_files_the_one_of_that_name_is_replaced(any_api, tmp_path):
    paths = [tmp_path / f"{name}.csv" for name in "abc"]
    for shear, path in enumerate(paths, 1):
        path.write_text(as_csv([slab(id=path.stem, shear_kn=shear)]), encoding="utf-8")
    with keyjoint_client.Client(any_api.address) as client:
        job = client.submit(paths[:2]).wait()
        paths[0].write_text(as_csv([slab(id="a", shear_kn=9)]), encoding="utf-8")
        assert shears(any_api, client.rerun(job, schedule=[paths[0], paths[2]]).wait().data) == [9, 2, 3]
        assert shears(any_api, client.rerun(job.id, without="a.csv").wait().data) == [2]


def test_a_check_becomes_a_design_and_keeps_its_limits(any_api):
    check = any_api.solve(building(6), setup=SETUP)
    design = again(any_api, check, json={"kind": "design", "max_details": 1})
    assert again(any_api, design, json={"time_limit": 5})["design"] | {"time_limit": 60} == design["design"]
    assert (design["design"]["max_details"], again(any_api, design, json={"kind": "check"})["design"]) == (1, None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"without": "schedule"}, "no schedule"), ({"without": "x"}, "'x'"), ({"kind": 1}, "kind"), ([], "JSON object")],
)
def test_refusals(any_api, changes, words):
    job = any_api.solve([SLAB])
    answer = any_api.post(
        job["links"]["rerun"], content=json.dumps(changes), headers={"content-type": "application/json"}
    )
    assert words in problem_detail(answer, 422)
