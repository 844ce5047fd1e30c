"""keyjoint.design against a search of every choice, in which only keyjoint.check judges."""

import itertools
import math
import time

import numpy as np
import psutil
import pytest

import keyjoint
from keyjoint import InputError
from keyjoint.detail_choice.search.child import solve_apart
from keyjoint.detail_choice.search.problem import Problem, Search
from keyjoint.detail_choice.search.programme import Question
from keyjoint.detail_choice.search.searcher import Clock, Searcher

SHAPE = {"section": "round", "key_height_mm": 150, "keys_across": 6, "steel": "B500B"}
LIGHT = {"cost": 3.0, "key_depth_mm": 60, "concrete": "C25/30"}
HEAVY = {"cost": 5.0, "key_depth_mm": 60, "concrete": "C25/30", "bars": "2Ø8"}
DETAILS = {"light": LIGHT, "heavy": HEAVY}


def columns(detail):
    return {name: value for name, value in detail.items() if name != "cost"}


def strength(detail, **own):
    return keyjoint.check([SHAPE | {"id": "J"} | own | columns(detail)])["strength_kn"][0]


def joint(mark, shear, **own):
    return SHAPE | {"id": mark, "shear_kn": shear} | own


def random_case(seed):
    random = np.random.default_rng(seed)
    details = {}
    for number in range(4):
        details[f"d{number}"] = {
            "key_depth_mm": int(random.choice([40, 60, 75])),
            "bars": str(random.choice(["none", "1Ø6", "1Ø8", "2Ø8"])),
            "cost": round(float(random.uniform(1, 6)), 1),
        }
        if random.random() < 0.8:
            details[f"d{number}"]["concrete"] = str(random.choice(["C20/25", "C35/45"]))
        if random.random() < 0.3:
            details[f"d{number}"]["keys_across"] = int(random.integers(3, 7))
    joints = []
    for number in range(6):
        own = {"storey": f"L{random.integers(2)}", "kind": f"k{random.integers(2)}"}
        own |= {"keys_across": int(random.integers(3, 7)), "concrete": str(random.choice(["C20/25", "C35/45"]))}
        joints.append(
            [
                joint(f"J{number}", random.uniform(3, 22) * own["keys_across"], **own)
                | {"compression_kn": random.uniform(-15, 60), "shear_horizontal_kn": random.choice([0, 20.0])}
                for _ in range(2)
            ]
        )
    ties = [[], [], ["concrete=storey"], ["concrete=storey", "key_depth_mm=kind"], ["detail=kind"]][seed % 5]
    return joints, details, ties, [1.0, 0.85][seed % 2]


def every_choice(joints, details, ties, margin):
    """The least cost for each number of details, and the marks of the joints that nothing serves."""
    trials = [
        (cases[0]["id"], [row | columns(detail) | {"detail": name} for row in cases])
        for cases in joints
        for name, detail in details.items()
    ]
    used = keyjoint.check([row for _, rows in trials for row in rows], fixes=False)["utilisation"].reshape(-1, 2)
    serving = {cases[0]["id"]: [] for cases in joints}
    for (mark, rows), each in zip(trials, used, strict=True):
        if (each <= margin).all():
            serving[mark].append(rows[0])
    least = dict.fromkeys(range(len(details) + 2), math.inf)
    for rows in itertools.product(*filter(None, serving.values())):
        if keeps(rows, ties):
            cost = sum(details[row["detail"]]["cost"] * row["keys_across"] for row in rows)
            for count in range(len({row["detail"] for row in rows}), len(least)):
                least[count] = min(least[count], cost)
    return least, {mark for mark, rows in serving.items() if not rows}


def keeps(rows, ties):
    pairs = [tie.split("=") for tie in ties]
    return all(
        len({(row[label], row[column]) for row in rows}) == len({row[label] for row in rows}) for column, label in pairs
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_design_is_the_cheapest_of_every_choice(seed):
    joints, details, ties, margin = random_case(seed)
    least, unserved = every_choice(joints, details, ties, margin)
    rows = [row for cases in zip(*joints, strict=True) for row in cases]
    for most in (1, 2, None):
        limits = {"max_details": most, "same": ties, "max_utilisation": margin, "fixes": False}
        if math.isinf(least[most or 4]):
            fewest = next((count for count, cost in least.items() if cost < math.inf), None)
            with pytest.raises(InputError, match=f"{fewest} are the fewest" if fewest else r"same .* cannot"):
                keyjoint.design(rows, details, **limits)
            continue
        design = keyjoint.design(rows, details, **limits)
        summary = design.summary
        results = [dict(zip(design.results, row, strict=True)) for row in zip(*design.results.values(), strict=True)]
        served = [row for row in results if row["detail"]]
        count = len({row["detail"] for row in served})
        assert summary["cost"] == pytest.approx(least[most or 4])
        assert sum(row["cost"] for row in served if row["governing_case"]) == pytest.approx(summary["cost"])
        assert count <= (most or 4)
        assert keeps(served, ties)
        assert all(row["verdict"] == "pass" and row["utilisation"] <= margin for row in served)
        assert {each["id"] for each in summary["unserved"]} == unserved
        assert {row["id"] for row in results if row["nearest_detail"]} == unserved
        for name, number in (("one_more", count + 1), ("one_fewer", count - 1)):
            if count and number:
                assert (summary[name]["cost"] or math.inf) == pytest.approx(least[number])


def hard_problem(seed, joints, details):
    """Any detail may serve any joint, which is far less orderly than strength ever is."""
    random = np.random.default_rng(seed)
    serves = random.random((details, joints)) < 0.5
    serves[-1] = True
    prices = np.sort(random.uniform(1, 9, details))[:, None]
    costs = np.where(serves, random.integers(1, 9, (details, joints)) * prices, np.inf)
    no_ties = np.zeros((joints, 0), int)
    return Problem(
        costs, np.zeros(joints, int), no_ties, no_ties, np.zeros((details, 0), int), np.full((1, details), False)
    )


@pytest.mark.parametrize("seed", range(5))
def test_larger_problems_against_every_set_of_details(seed):
    problem, three = hard_problem(seed, 60, 10), np.array([3.0])
    least = min(problem.costs[list(chosen)].min(axis=0).sum() for chosen in itertools.combinations(range(10), 3))
    searcher = Searcher(problem, Clock(60))
    found = searcher.proved(searcher.quick(three), three, 1)
    assert found.is_proved
    assert problem.cost(found.chosen) == pytest.approx(least)

    searcher = Searcher(problem, Clock(0))
    hurried = searcher.proved(searcher.quick(three), three, 1)
    assert not hurried.is_proved
    assert len(set(hurried.chosen)) <= 3
    assert 0 < hurried.bound <= least <= problem.cost(hurried.chosen) * (1 + 1e-12) < math.inf


def test_a_child_process_gives_the_same_answer():
    problem = hard_problem(0, 60, 10)
    least = min(problem.costs[list(chosen)].min(axis=0).sum() for chosen in itertools.combinations(range(10), 3))
    found = solve_apart(Question(problem, np.array([3.0]), 1e-3), time.monotonic() + 60, lambda: None)
    assert (found.is_proved, problem.cost(found.chosen)) == (True, pytest.approx(least))


def test_a_search_that_is_stopped_from_outside_leaves_no_process():
    before, seen = set(psutil.Process().children()), set()

    def stop_once_it_runs():
        seen.update(set(psutil.Process().children()) - before)
        if seen:
            raise KeyboardInterrupt

    searcher, limit = Searcher(hard_problem(0, 400, 60), Clock(3600, stop_once_it_runs)), np.array([6.0])
    with pytest.raises(KeyboardInterrupt):
        searcher.proved(Search(None), limit, 1)
    assert not any(child.is_running() for child in seen)


def test_at_the_time_limit_the_best_found_comes_with_its_gap():
    details = {"d": LIGHT | {"bars": ["none", "1Ø6", "1Ø8", "2Ø8"], "cost": [1, 2, 3, 4]}}
    rows = [joint(f"J{n}", shear) for n, shear in enumerate(np.linspace(5, strength(HEAVY) - 1, 40))]
    exact = keyjoint.design(rows, details, max_details=2).summary
    hurried = keyjoint.design(rows, details, max_details=2, time_limit=0)
    assert (exact["is_optimal"], exact["gap"], hurried.summary["is_optimal"]) == (True, 0, False)
    assert hurried.summary["cost"] * (1 - hurried.summary["gap"]) <= exact["cost"] <= hurried.summary["cost"]
    assert set(hurried.results["verdict"]) == {"pass"}


@pytest.mark.parametrize(
    ("own", "given"),
    [
        ({"fcd_mpa": 60, "fctd_mpa": 4}, {}),
        ({"concrete": "C50/60", "fctd_mpa": 4}, {}),
        ({"fck_mpa": 80}, {}),
        ({"bars_mm2": 400}, {"bars": "1Ø6"}),
        ({"bars": "4Ø12"}, {"bars_mm2": 28}),
        ({"fyd_mpa": 700}, {"bars": "1Ø6", "steel": "A240C"}),
        ({"fyk_mpa": 800}, {"bars": "1Ø6", "steel": "A240C"}),
        ({"fyd_mpa": 700}, {"bars": "1Ø6 A240C"}),
        ({"precast_fcd_mpa": 90}, {"precast_concrete": "C8/10"}),
        ({"section": "rectangular", "key_width_mm": 400}, {"section": "round"}),
    ],
)
def test_a_detail_replaces_every_spelling_of_its_quantities(own, given):
    detail = LIGHT | given
    expected = strength(detail, steel=None if "A240C" in given.get("bars", "") else "B500B")
    design = keyjoint.design(
        [joint("under", 0.99 * expected, **own), joint("over", 1.01 * expected, **own)], {"d": detail}
    )
    assert design.results["strength_kn"] == pytest.approx([expected] * 2)
    assert design.results["verdict"].tolist() == ["pass", "fail"]
    assert design.results["detail"].tolist() == ["d", None]


def test_joints_that_nothing_serves_get_their_nearest_and_the_rest_are_designed():
    rows = [joint("easy", 5), joint("hard", 2 * strength(HEAVY)), joint("idle", None), joint("slip", "x")]
    design = keyjoint.design(rows, DETAILS)
    assert design.results["verdict"].tolist() == ["pass", "fail", "no_load", "invalid"]
    assert design.results["detail"].tolist() == ["light", None, None, None]
    assert [
        (each["id"], each["reason"], each["nearest"], each["utilisation"]) for each in design.summary["unserved"]
    ] == [
        ("slip", "invalid", "light", None),
        ("hard", "too_weak", "heavy", pytest.approx(2)),
        ("idle", "no_load", "light", None),
    ]
    assert (design.summary["cost"], design.summary["unserved_joints"]) == (18, 3)
    assert keyjoint.design(rows[1:], DETAILS).summary["details"] == []


def test_a_design_that_is_designed_again_does_not_keep_its_bars_for_nothing():
    first = keyjoint.design([joint("J", (strength(LIGHT) + strength(HEAVY)) / 2)], DETAILS).results
    assert keyjoint.design(first, DETAILS).results["detail"].tolist() == first["detail"].tolist() == ["heavy"]
    eased = keyjoint.design(first | {"shear_kn": 5}, DETAILS).results
    assert (eased["detail"][0], eased["bars"][0]) == ("light", None)


def test_quantities():
    seam = {"section": "rectangular", "key_height_mm": 100, "key_width_mm": 200, "seam_width_mm": 30}
    seam |= {"keys_across": 2, "joint_area_mm2": 100_000, "bar_anchorage_mm": 400}
    summary = keyjoint.design([joint("A", 1), joint("B", 1, **seam)], {"heavy": HEAVY}).summary
    bars = 2 * math.pi * 4**2
    assert (summary["keys"], summary["cost"]) == (8, 40)
    assert summary["steel_mm2"] == pytest.approx(8 * bars)
    # With no anchorage given, Ø8 yields in 8 × 434.8/(4 × 2.25 × 1.197) = 323 mm of C25/30, which is cut as 330.
    assert summary["steel_kg"] == pytest.approx(7850 * bars * 1e-6 * (6 * 0.66 + 2 * 0.83), rel=1e-5)
    assert summary["infill_m3"] == pytest.approx(6 * math.pi * 0.075**2 * 0.06 + 4 * 0.02 * 0.06 + 0.1 * 0.03, rel=1e-4)


def test_listed_values_stand_for_all_their_combinations():
    from keyjoint.detail_choice.details import details_of

    cost = {"base": 1, "bars": [0.1, 0.2], "key_depth_mm": [0, 2]}
    listed = details_of({"d": {"bars": ["1Ø6", "1Ø8"], "key_depth_mm": [50, 60], "concrete": "C25/30", "cost": cost}})
    assert [(each.name, each.cost) for each in listed] == [
        ("d (1Ø6, 50)", 1.1), ("d (1Ø6, 60)", 3.1), ("d (1Ø8, 50)", 1.2), ("d (1Ø8, 60)", 3.2),
    ]  # fmt: skip
    assert listed[2].cells == {"bars": "1Ø8", "key_depth_mm": 50, "concrete": "C25/30"}


@pytest.mark.parametrize(
    ("details", "limits", "words"),
    [
        ({}, {}, "no details"),
        ({"d": columns(LIGHT)}, {}, r"details\.d has no cost"),
        ({"d": LIGHT | {"concrete": "C26"}}, {}, r"details\.d\.concrete is 'C26'"),
        ({"d": LIGHT | {"bars": ["1Ø6", "1Ø8"], "cost": [1]}}, {}, "one cost for each listed value, 2 in all"),
        (DETAILS, {"max_details": 0}, "max_details is 0"),
        (DETAILS, {"max_utilisation": 1.2}, "max_utilisation is 1.2"),
        (DETAILS, {"same": "concret=storey"}, "did you mean concrete"),
        (DETAILS, {"same": "concrete"}, "COLUMN=LABEL"),
        (DETAILS, {"same": {"concrete": "story"}}, "no label 'story': did you mean storey"),
        (
            DETAILS,
            {"same": "key_height_mm=storey"},
            "no one value of key_height_mm serves all the joints of storey 'L1'",
        ),
    ],
)
def test_what_cannot_be_designed_is_explained(details, limits, words):
    with pytest.raises(InputError, match=words):
        keyjoint.design([joint("A", 5, storey="L1"), joint("B", 5, storey="L1", key_height_mm=160)], details, **limits)
