"""Details that are meant for some joints, limits for each kind, locks and earlier designs, in the library."""

import itertools
import math

import numpy as np
import pytest

import keyjoint
from keyjoint import InputError
from keyjoint_report.design_wording import with_design
from tests.connections.joints import PLANK, WALL
from tests.design.test_optimiser import DETAILS, HEAVY, LIGHT, columns, joint, keeps, random_case, strength

BETWEEN = (strength(LIGHT) + strength(HEAVY)) / 2


def serving(joints, details, margin):
    """For each joint, its first row under each detail that serves it. A locked joint has only its own."""
    options = []
    for cases in joints:
        trials = [[row | columns(detail) | {"detail": name} for row in cases] for name, detail in details.items()]
        used = keyjoint.check([row for rows in trials for row in rows], fixes=False)["utilisation"].reshape(-1, 2)
        passing = [rows[0] for rows, each in zip(trials, used, strict=True) if (each <= margin).all()]
        options.append([cases[0]] if cases[0].get("locked") else passing)
    return [each for each in options if each]


def is_within(rows, most, ties):
    def count(kind):
        return len({row["detail"] for row in rows if kind in ("total", row["kind"])})

    return keeps(rows, ties) and all(count(kind) <= limit for kind, limit in most.items())


@pytest.mark.parametrize("seed", range(60))
def test_fewest_changes_then_least_cost_of_every_choice(seed):
    joints, details, ties, margin = random_case(seed)
    random = np.random.default_rng(seed + 1000)
    for place, kind in enumerate(("k0", "k1")):
        joints[place] = [row | {"kind": kind} for row in joints[place]]
    if seed % 3:
        cast = str(random.choice(list(details)))
        joints[0] = [row | columns(details[cast]) | {"detail": cast, "locked": True} for row in joints[0]]
    earlier = {f"J{number}": str(random.choice(list(details))) for number in range(1, 5)}
    since = [
        {"id": cases[0]["id"], "storey": cases[0]["storey"], "detail": earlier.get(cases[0]["id"])} for cases in joints
    ]
    most = [{"total": 2}, {"k0": 1}, {"k0": 2, "k1": 1}, {"k0": 2, "k1": 2, "total": 2}][seed % 4]
    outcomes = [
        (
            sum(earlier.get(row["id"], row["detail"]) != row["detail"] for row in rows),
            sum(details[row["detail"]]["cost"] * row["keys_across"] for row in rows),
        )
        for rows in itertools.product(*serving(joints, details, margin))
        if is_within(rows, most, ties)
    ]
    rows = [row for cases in joints for row in cases]
    limits = {"max_details": most, "same": ties, "max_utilisation": margin, "since": since, "fixes": False}
    if not outcomes:
        with pytest.raises(InputError, match=r"cannot"):
            keyjoint.design(rows, details, **limits)
        return
    design = keyjoint.design(rows, details, **limits)
    account, results = design.summary, design.results
    assert (account["since"]["changed_joints"], account["cost"]) == pytest.approx(min(outcomes))
    assert account["since"]["fresh_cost"] == pytest.approx(min(cost for _, cost in outcomes))
    assert account["since"]["extra_cost"] == pytest.approx(account["cost"] - account["since"]["fresh_cost"])
    designed = [dict(zip(results, row, strict=True)) for row in zip(*results.values(), strict=True)]
    assert is_within([row for row in designed if row["detail"]], most, ties)

    try:
        hurried = keyjoint.design(rows, details, **limits, time_limit=0).results
    except InputError:  # no quick design was found, which is allowed
        return
    designed = [dict(zip(hurried, row, strict=True)) for row in zip(*hurried.values(), strict=True)]
    assert is_within([row for row in designed if row["detail"]], most, ties)
    assert all(row["utilisation"] <= margin for row in designed if row["detail"] and not row.get("locked"))


def test_a_detail_goes_only_where_it_is_meant():
    details = {"recess": LIGHT | {"cost": 1, "where": {"kind": "col*"}}, "core": LIGHT | {"where": {"kind": "plank"}}}
    design = keyjoint.design([joint(kind, 5, kind=kind) for kind in ("Column", "plank", "stair")], details)
    assert design.results["detail"].tolist() == ["recess", "core", None]
    assert design.results["nearest_detail"].tolist() == [None] * 3
    assert design.results["key_depth_mm"].tolist() == [60, 60, None]
    assert "no detail is meant for it" in with_design({}, design.summary)["design"]["unserved"][0]["words"]


def test_a_detail_with_a_type_serves_only_joints_that_are_checked_as_that():
    cage = {"bars": "1Ø8", "core_fill_mm": 400}
    details = {
        "bare": {"cost": 0.1, "joint_type": "key", "bars": "2Ø10"},
        "cage": {"cost": 1, "joint_type": "plank", **cage},
        "loops": {"cost": 9, "joint_type": "wall", "loops": "Ø8@300"},
    }
    results = keyjoint.design([PLANK | {"joint_type": None}, WALL], details).results
    assert results["detail"].tolist() == ["cage", "loops"]
    assert results["checked_as"].tolist() == ["plank_end", "wall"]


def test_a_locked_joint_keeps_what_it_has_though_it_fails_and_its_detail_counts():
    cast = joint("cast", BETWEEN, **columns(LIGHT), detail="light", locked="yes")
    design = keyjoint.design([cast, joint("free", 5)], DETAILS, max_details=1)
    assert design.results["verdict"].tolist() == ["fail", "pass"]
    assert design.results["detail"].tolist() == ["light", "light"]
    assert (design.summary["cost"], design.summary["unserved_joints"]) == (36, 0)
    assert "Locked joints that do not pass: cast at 1." in with_design({}, design.summary)["design"]["alternatives"][1]
    with pytest.raises(InputError, match="beside those of the locked joints: 2 are the fewest"):
        keyjoint.design([cast, joint("free", BETWEEN)], DETAILS, max_details=1)


def test_a_locked_joint_keeps_its_bars_and_a_name_that_the_setup_has_lost():
    named = joint("A", 5, **columns(HEAVY), detail="retired", locked=True)
    unnamed = joint("B", 5, **columns(HEAVY), locked=1)
    design = keyjoint.design([named, unnamed, joint("C", 5, locked=False)], DETAILS, max_details=2)
    assert design.results["detail"].tolist() == ["retired", "heavy", "heavy"]
    assert design.results["bars"].tolist() == ["2Ø8"] * 3
    assert math.isnan(design.results["cost"][0])
    with pytest.raises(InputError, match="the locked joints alone have 2 details: retired, heavy"):
        keyjoint.design([named, unnamed], DETAILS, max_details=1)


def test_a_joint_that_is_locked_later_has_what_the_earlier_design_gave_it():
    first = keyjoint.design([joint("A", BETWEEN), joint("B", BETWEEN)], DETAILS)
    deeper = {"light": LIGHT, "heavy": HEAVY | {"key_depth_mm": 70}}
    results = keyjoint.design([joint("A", 5, locked=True), joint("B", 5)], deeper, since=first).results
    assert results["detail"].tolist() == results["earlier_detail"].tolist() == ["heavy", "heavy"]
    assert results["key_depth_mm"].tolist() == [60, 70]


def test_repeated_marks_are_told_apart_or_left_unmatched():
    rows = [joint("P", 5, guid="a"), joint("P", BETWEEN, guid="b")]
    first = keyjoint.design(rows, DETAILS)
    later = [joint("P", 5, guid=guid) for guid in "bac"]
    assert keyjoint.design(later, DETAILS, since=first).results["earlier_detail"].tolist() == ["heavy", "light", None]
    with pytest.raises(InputError, match="since has none of these joints"):
        keyjoint.design([joint("P", 5, guid="renewed")], DETAILS, since=first)


@pytest.mark.parametrize(
    ("own", "limits", "words"),
    [
        ({"locked": "maybe"}, {}, "locked is 'maybe' for A: give true or false"),
        ({"kind": "plank"}, {"max_details": {"planks": 1}}, "no joint is of that kind: did you mean plank"),
        ({}, {"max_details": {"wall": 0}}, "max_details for wall is 0"),
        ({}, {"max_details": ["2", "3"]}, "given twice"),
        ({}, {"since": [{"id": "A"}]}, "since names no joint's detail"),
    ],
)
def test_refusals(own, limits, words):
    with pytest.raises(InputError, match=words):
        keyjoint.design([joint("A", 5, **own)], DETAILS, **limits)


def test_what_was_not_proved_is_not_stated():
    details = {"d": LIGHT | {"bars": ["none", "1Ø6", "1Ø8", "2Ø8"], "cost": [1, 2, 3, 4]}}
    rows = [joint(f"J{n}", shear) for n, shear in enumerate(np.linspace(5, strength(HEAVY) - 1, 40))]
    account = keyjoint.design(rows, details, max_details=2, time_limit=0).summary
    exact = keyjoint.design(rows, details, max_details=3).summary
    assert account["one_more"]["cost"] == exact["cost"]
    unsure = account | {"one_more": account["one_more"] | {"difference": 0, "is_proved": False}}
    words = with_design({}, unsure)["design"]["alternatives"]
    assert words[0] == "With one detail more, no cheaper design was found within the time limit, but there may be one."
    assert "would" not in words[1]


def test_an_earlier_design_that_served_no_joint_may_be_revised():
    first = keyjoint.design([joint("A", 10 * strength(HEAVY))], DETAILS)
    results = keyjoint.design([joint("A", 5)], DETAILS, since=first).results
    assert (results["earlier_detail"].tolist(), results["detail"].tolist()) == ([None], ["light"])


def test_a_locked_joint_that_cannot_be_read_is_not_free():
    rows = [joint("A", "n/a", locked=True, detail="light", **{k: v for k, v in LIGHT.items() if k != "cost"})]
    results = keyjoint.design([*rows, joint("B", 5)], DETAILS).results
    assert (results["verdict"][0], results["detail"][0]) == ("invalid", "light")
    assert np.isnan(results["cost"][0])


def test_an_end_that_needed_no_detail_is_locked_with_none():
    end = PLANK | {"support": "bearing", "key_depth_mm": None, "concrete": None, "bars": None, "core_fill_mm": None}
    details = {"tied": {"cost": 1, "key_depth_mm": 75, "concrete": "C25/30", "bars": "1Ø8", "core_fill_mm": 400}}
    first = keyjoint.design([end], details)
    again = keyjoint.design([end | {"locked": True}], details, since=first).summary
    assert (again["joints_needing_none"], again["locked_joints"], again["locked_unnamed_joints"]) == (1, 1, 0)


def test_the_account_of_what_is_kept_in_words():
    def words(joints, **limits):
        return with_design({}, keyjoint.design(joints, DETAILS, **limits).summary)["design"]

    retired = joint("A", 5, **columns(HEAVY), detail="retired", locked=True)
    unnamed = joint("B", 5, **columns(HEAVY) | {"key_depth_mm": 71}, locked=True)
    told = words([retired, unnamed, joint("C", 5)])
    assert f"uses 1 of {len(DETAILS)} details, and 1 that the setup lacks, for 2 joints" in told["outcome"]
    assert "the quantities leave out 1 whose cells are no detail's" in told["alternatives"][0]
    told = words([joint("C", 5)], since=keyjoint.design([joint("C", 5)], DETAILS), max_details=1)
    assert told["outcome"].endswith("as few joints as it can with at most 1 detail, and is the cheapest that does.")


def test_a_joint_that_no_detail_serves_any_longer_is_counted():
    first = keyjoint.design([joint("A", 5), joint("B", 5)], DETAILS)
    account = keyjoint.design([joint("A", 5), joint("B", 10 * strength(HEAVY))], DETAILS, since=first).summary
    words = with_design({}, account)["design"]["alternatives"][0]
    assert words.endswith("1 joint kept and 0 changed; 1 lost a detail and got none.")
