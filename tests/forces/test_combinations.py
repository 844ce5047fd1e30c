import random
import re
import tomllib
from itertools import product

import pytest

from keyjoint import InputError
from tests.forces.tables import DEAD_AND_LIVE, both_senses, cautions, forces, keys, piers, points, sample, worst
from tests.schedule.files import column, notes, read, results, text


def case(name, p, v2, v3=0, kind="LinStatic", step=None, at="Top", pier="P1"):
    return [pier, name, kind, step, at, p, v2, v3]


def combined(*rows, setup=DEAD_AND_LIVE, schedule=None, **options):
    return read(schedule or keys("P1"), text(piers(*rows)), setup=setup, **options)


def own(*rows, header="id,load_case,compression_kn,shear_kn"):
    return "\n".join([header, *rows])


def by_the_rule(actions, loads):
    """Equation 6.10 the slow way: every role for every case, less what the rule forbids."""
    roles = [
        [("permanent", 1.35), ("permanent", 1)]
        if action == "permanent"
        else [("absent", 0)]
        + [
            (role, sense * 1.5 * share)
            for role, share in (("leads", 1), ("accompanies", action["psi0"]))
            for sense in ((1, -1) if action.get("reversible") else (1,))
        ]
        for action in actions.values()
    ]
    for chosen in product(*roles):
        acting = [name for name, (role, _) in zip(actions, chosen, strict=True) if role in ("leads", "accompanies")]
        groups = [actions[name].get("group", name) for name in acting]
        if [role for role, _ in chosen].count("leads") == bool(acting) and len(set(groups)) == len(groups):
            yield tuple(
                round(sum(factor * loads[name][force] for name, (_, factor) in zip(actions, chosen, strict=True)), 6)
                for force in range(3)
            )


def random_job(seed, permanent, variable):
    rng = random.Random(seed)
    actions = {f"G{n}": "permanent" for n in range(permanent)}
    for n in range(variable):
        actions[f"Q{n}"] = {"kind": "variable", "psi0": rng.choice([0, 0.5, 0.7, 1]), "reversible": rng.random() < 0.4}
        actions[f"Q{n}"] |= {"group": "wind"} if rng.random() < 0.4 else {}
    loads = {name: [round(rng.uniform(-15, high), 1) for high in (90, 25, 15)] for name in actions}
    design = {"bars": ["2Ø8"], "steel": ["B500B"], "bar_level": [rng.choice([0.3, 0.8])]}
    rows = [case(name, -n, v, h) for name, (n, v, h) in loads.items()]
    return combined(*rows, setup={"actions": actions}, schedule=keys("P1", **design)), actions, loads, design


@pytest.mark.parametrize("seed", range(6))
def test_every_combination_of_the_rule_and_no_other(seed):
    schedule, actions, loads, _ = random_job(seed, permanent=1 + seed % 2, variable=2)
    assert forces(schedule) == both_senses(*by_the_rule(actions, loads))


@pytest.mark.parametrize("seed", range(3))
def test_hundreds_of_combinations_give_the_verdict_of_them_all(seed):
    schedule, actions, loads, design = random_job(seed, permanent=3, variable=5)
    every = both_senses(*by_the_rule(actions, loads))
    columns = dict(zip(("compression_kn", "shear_kn", "shear_horizontal_kn"), zip(*every, strict=True), strict=True))
    plain = keys(*["P1"] * len(every), **{name: cells * len(every) for name, cells in design.items()}, **columns)
    assert forces(schedule) < every
    assert worst(schedule) == pytest.approx(worst(read(plain)), rel=1e-9)


def test_dead_and_live_that_each_pass_fail_together():
    schedule = combined(case("Dead", 0, 200), case("Live", 0, 200))
    assert max(column(schedule, "shear_kn")) == 570
    assert set(column(schedule, "load_case")) == {
        "1.35 Dead",
        "1.0 Dead",
        "1.35 Dead + 1.5 Live",
        "1.0 Dead + 1.5 Live",
    }
    assert set(column(schedule, "forces_row")) == {"4, 5"}


def test_each_printed_sum_comes_to_its_force():
    schedule = read(sample("keys.csv"), sample("etabs-load-cases.csv"), setup=sample("actions.toml"))
    assert "shear_kn = 1.35 × 66.9 + 1.35 × 20 + 1.5 × 34.8 = 169.5" in " ".join(column(schedule, "load_sum"))
    for row in schedule.frame.to_dicts():
        parts = [part.split(" = ") for part in row["load_sum"].split("; ")]
        assert len(parts) == 3
        for name, arithmetic, total in parts:
            assert re.fullmatch(r"[-+×(). \d]+", arithmetic)
            assert eval(arithmetic.replace("×", "*")) == pytest.approx(row[name], abs=1e-6)
            assert float(total) == pytest.approx(row[name], abs=0.0051)


def test_factors_can_be_set_and_own_sums_stand_beside():
    setup = """
    [factors]
    gamma_g = 1.1
    gamma_q = 1.3
    [actions]
    dead = { kind = "permanent", gamma_inf = 0.9 }
    LIVE = "variable"
    Test = "ignore"
    [combinations]
    Lifting = { Dead = 2, Live = -1 }
    [forces]
    shear_kn = { sign = 1 }
    """
    schedule = combined(case("Dead", 0, 100), case("Live", 0, 10), case("Test", 0, 999), setup=setup)
    assert sorted(column(schedule, "shear_kn")) == [90, 103, 110, 123, 190]
    assert "Lifting" in column(schedule, "load_case")
    assert "that the setup ignores: 'Test'" in notes(schedule)


def test_stations_are_combined_apart():
    rows = [case("Dead", 0, 10), case("Live", 0, 2), case("Dead", 0, 20, at="Bottom"), case("Live", 0, 4, at="Bottom")]
    assert {shear for _, shear, _ in forces(combined(*rows)) if shear > 0} == {10, 13, 13.5, 16.5, 20, 26, 27, 33}


def test_a_spectrum_enters_a_sum_with_both_signs_of_each_force():
    rows = [case("Dead", -100, 10), case("EQ", 30, 4, kind="LinRespSpec", step="Max")]
    setup = "[combinations]\nE = { Dead = 1, EQ = 1 }\n[forces]\nshear_kn = { sign = 1 }"
    schedule = combined(*rows, setup=setup)
    assert forces(schedule) == {(70, 6, 0), (70, 14, 0), (130, 6, 0), (130, 14, 0)}
    assert "seismic detailing is not checked" in cautions(schedule)
    assert "shear_kn = 1.0 × 10 + 1.0 × (-4) = 6; compression_kn = 1.0 × 100 + 1.0 × 30 = 130" in column(
        schedule, "load_sum"
    )


def test_the_steps_of_a_case_count_as_its_range():
    steps = [case("Live", 0, shear, step="Step By Step") for shear in (5, -8, 2)]
    setup = "[combinations]\nC = { Dead = 1, Live = -2 }\n[forces]\nshear_kn = { sign = 1 }"
    assert forces(combined(case("Dead", 0, 50), *steps, setup=setup)) == {(0, 40, 0), (0, 66, 0)}


def test_the_files_own_combinations_stay_beside_those_of_the_setup():
    schedule = combined(case("Dead", 0, 10), case("Live", 0, 2), case("ULS", 0, 77, kind="Combination"))
    assert {16.5, 77} <= set(column(schedule, "shear_kn"))


def test_a_schedule_with_its_own_load_cases():
    schedule = read(
        keys("A", "B", "A", load_case=["Dead", "Dead", "Live"], shear_kn=[10, 20, 2], note=list("xyx")),
        setup=DEAD_AND_LIVE,
    )
    assert forces(schedule, "A") == {(0, shear, 0) for shear in (10, 13, 13.5, 16.5)}
    assert column(schedule, "note") == ["x"] * 4 + ["y"] * 4
    assert "For 1 joint, such as 'B', a load case that the setup combines has no forces" in cautions(schedule)


@pytest.mark.parametrize("as_constant", [False, True])
def test_the_joints_own_compression_is_neither_factored_nor_summed(as_constant):
    setup = DEAD_AND_LIVE + "[forces]\ncompression_kn = { value = 50 }" * as_constant
    schedule = keys("A") if as_constant else keys("A", compression_kn=[50])
    assert set(column(read(schedule, own("A,Dead,,10", "A,Live,,2"), setup=setup), "compression_kn")) == {50}


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (own("A,Dead,0,10", "A,Live,0,#REF!"), "one of its rows cannot be read"),
        (own("A,Dead,0,10", "A,Live,0,2", "A,Dead,0,3"), "a case stands twice"),
        (
            own("A,Dead,5,10,0.2", "A,Live,5,2,", header="id,load_case,compression_kn,shear_kn,compression_level"),
            "differs",
        ),
        (
            text(piers(case("Dead", 0, 9, pier="A"), case("Dead", 0, 9, pier="B"), case("Live", 0, 9, pier="B"))),
            "lacks",
        ),
    ],
    ids=range(4),
)
def test_cases_that_cannot_be_summed_are_never_checked_unfactored(table, said):
    checked = [row for row in results(read(keys("A", "B"), table, setup=DEAD_AND_LIVE)) if row["id"] == "A"]
    assert {row["verdict"] for row in checked} == {"invalid"}
    assert all(said in row["message"] and "[as read]" in row["message"] for row in checked)


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        (own("A,Dead,0,1", "A,Live,0,1", "A,Snow,0,1"), {}, r"(?s)does not name: 'Snow'.*\[actions\]\nSnow = "),
        (own("A,Dead,0,1", "A,Lives,0,1"), {}, "Is 'Live' meant for 'Lives'"),
        (own("A,G,0,1", "A,Q,0,1"), {}, "does not name: 'G', 'Q'.*--factored"),
        (own("A,Dead,0,1", "A,Live,0,1", "A,,0,1"), {}, "no load_case"),
        (own("A,Dead,0,1"), {}, "combines 'Live', but forces has no such load case"),
        (own("A,Dead,0,1", "A,Live,0,1"), {"factored": True}, "drop one of the two"),
        (own("A,Dead,0,1", "A,Live,0,1"), {"limits": {"max_combinations": 3}}, "4 combinations.*MAX_COMBINATIONS"),
        (own("A,Dead,0,1", "A,Live,0,1", "B,Dead,0,1"), {"limits": {"max_combined_rows": 7}}, "make 8 rows"),
        (own("A,Dead,0,1", "A,Live,0,1"), {"limits": {"max_rows": 3}}, "KEYJOINT_MAX_ROWS"),
    ],
    ids=range(9),
)
def test_refusals(table, options, said):
    with pytest.raises(InputError, match=said):
        read(keys("A", "B"), table, setup=DEAD_AND_LIVE, **options)


def test_combinations_are_counted_before_any_is_made():
    cases = [f"G{number}" for number in range(300)]
    with pytest.raises(InputError, match="far too many combinations"):
        read(keys("A"), own(*(f"A,{name},0,1" for name in cases)), setup={"actions": dict.fromkeys(cases, "permanent")})


def test_pieces_give_the_same_as_one(monkeypatch):
    whole = read(sample("keys.csv"), sample("etabs-load-cases.csv"), setup=sample("actions.toml"))
    monkeypatch.setattr("keyjoint_schedule.load_cases.combining._ROWS_AT_ONCE", 10)
    assert read(sample("keys.csv"), sample("etabs-load-cases.csv"), setup=sample("actions.toml")).frame.equals(
        whole.frame
    )


def test_a_case_that_no_own_sum_has_is_a_caution():
    schedule = combined(case("Dead", 0, 10), case("Snow", 0, 9), setup="[combinations]\nC = { Dead = 1.4 }")
    assert forces(schedule) == both_senses((0, 14, 0))
    assert "cases that no combination has: 'Snow'" in cautions(schedule)


def factors_of(setup, *names):
    """Each combination as the factors of these cases, read from shears that are powers of 10,000."""
    rows = [f"A,{name},0,{10_000**place}" for place, name in enumerate(names)]
    schedule = read(keys("A"), own(*rows), setup=setup)
    terms = (re.findall(r"(-? ?[\d.]+) (\w+)", name) for name in column(schedule, "load_case"))
    by_name = [{name: float(factor.replace(" ", "")) for factor, name in each} for each in terms]
    for factors, shear in zip(by_name, column(schedule, "shear_kn"), strict=True):
        assert shear == pytest.approx(sum(factors.get(name, 0) * 10_000**place for place, name in enumerate(names)))
    return {tuple(factors.get(name, 0) for name in names) for factors in by_name}


TWO_VARIABLE = """
[actions]
G = "permanent"
Q = { kind = "variable", psi0 = 0.7, psi1 = 0.5, psi2 = 0.3 }
S = { kind = "variable", psi0 = 0.5, psi1 = 0.2, psi2 = 0 }
"""


@pytest.mark.parametrize(
    ("kind", "senses", "variable"),
    [("seismic", (1, -1), [(0, 0), (0.3, 0)]), ("accidental", (1,), [(0, 0), (0.5, 0), (0, 0.2), (0.3, 0.2)])],
)
def test_situations_come_beside_the_usual_combinations(kind, senses, variable):
    usual = {(*factors, 0) for factors in factors_of(TWO_VARIABLE, "G", "Q", "S")}
    found = factors_of(f'{TWO_VARIABLE}E = "{kind}"', "G", "Q", "S", "E")
    assert found == usual | {(1, *factors, sense) for factors in variable for sense in senses}


def test_equations_a_and_b():
    a = product((1.35, 1), (0, 1.05), (0, 0.75))
    b = [(g, *variable) for g in (1.215, 1) for variable in [(0, 0), (1.5, 0), (1.5, 0.75), (0, 1.5), (1.05, 1.5)]]
    assert factors_of(TWO_VARIABLE + '[factors]\nequation = "6.10ab"\nxi = 0.9', "G", "Q", "S") == {*a, *b}


def test_the_starter_table_knows_earthquakes_and_storage():
    names = ["Dead", "EQX", "Ey", "Sismo X", "Сейсмика 1", "Storage", "Склад", "Storey live", "Equipment", "Impact"]
    rows = [case(name, 0, 1) for name in names] + [case("RX", 0, 1, kind="LinRespSpec")]
    with pytest.raises(InputError) as refusal:
        combined(*rows, setup=None)
    starter = str(refusal.value).partition("\n\n")[2]
    actions = tomllib.loads(starter)["actions"]
    assert [name for name, kind in actions.items() if kind == "seismic"] == [*names[1:5], "RX"]
    assert [actions[name]["psi0"] for name in names[5:9]] == [1, 1, 0.7, 0.7]
    assert actions["Impact"]["kind"] == "accidental"
    assert "one seismic case at a time" in notes(combined(*rows, setup=starter))


def test_an_earthquake_in_one_sense_is_open():
    table = own("A,Dead,0,1", "A,EQX,0,1")
    assert points(keys("A"), table, setup={"actions": {"Dead": "permanent", "EQX": "variable"}}) == {
        "earthquake_in_one_sense": ["A"]
    }
    assert points(keys("A"), table, setup={"actions": {"Dead": "permanent", "EQX": "seismic"}}) == {}
