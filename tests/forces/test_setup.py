import json
import random
import re
import tomllib

import pytest

from keyjoint import InputError
from keyjoint_report.starters.template import template_bytes
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.setup.printing import as_toml
from tests.forces.tables import SAMPLES, keys, sample
from tests.schedule.files import column, read
from tests.support.command import csv_records, keyjoint

TEMPLATE = template_bytes("toml").decode()
FILLED_IN = re.sub(r'(?m)^# (?=\[|("[^"]*"|\w+) = )', "", TEMPLATE)
ODD_VALUES = [
    None,
    True,
    0,
    -1,
    2.5,
    1e308,
    10**400,
    float("nan"),
    "",
    " ",
    "x",
    "\0",
    "\ud800",
    [],
    [[]],
    ["a", 1],
    {},
    {"a": {}},
]


def options(setup, **given):
    return JobOptions.from_mapping({"setup": setup, **given})


def test_the_template_changes_nothing_until_it_is_filled_in():
    assert options(TEMPLATE).solving == JobOptions().solving
    filled = options(FILLED_IN)
    assert (filled.solving.project, filled.reading.axial_positive) == ("Block A", "tension")
    assert list(filled.reading.parsed_setup.combining.cases.values()) == [
        "Dead",
        "Live",
        "Wind X",
        "Wind Y",
        "Quake",
        "Impact",
    ]


@pytest.mark.parametrize("setup", ["gamma_c = 1.2\ndynamic = true", "[options]\ngamma_c = 1.2\ndynamic = true"])
def test_an_option_wins_over_the_setup_even_with_its_default(setup):
    solving = options(setup, gamma_c=1.5, sheet="").solving
    assert (solving.gamma_c, solving.dynamic) == (1.5, True)
    assert options(setup, dynamic=False).solving.dynamic is False


def test_flags_win_in_the_command(tmp_path):
    (tmp_path / "setup.toml").write_text('method = "aci318"\nfactored = true\nfixes = false')
    arguments = ["check", "keys.csv", "--forces", "staad.csv", "--setup", tmp_path / "setup.toml", "--out", "-"]
    run = keyjoint(*arguments, "--method", "sp63", cwd=SAMPLES)
    assert {row["governing_method"] for row in csv_records(run.stdout)} == {"sp63"}


def test_a_column_map_is_a_setup_and_wins_over_one_entry_by_entry():
    setup = "[columns]\nseam_width_mm = { value = 20 }\nkeys_along = { value = 2 }"
    schedule = read(keys("J"), setup=setup, column_map="[columns]\nkeys_along = { value = 3 }")
    assert (column(schedule, "seam_width_mm"), column(schedule, "keys_along")) == ([20], [3])


def test_options_survive_being_stored_and_printed():
    job = options(FILLED_IN.encode("utf-16"))
    assert JobOptions.from_mapping(json.loads(json.dumps(job.as_mapping()))) == job
    assert tomllib.loads(as_toml(job.reading.setup)) == tomllib.loads(FILLED_IN)
    odd = {
        "ignore": ['a"b\\\n\x7f😀'],
        "actions": {"Вітер 1.x": {"kind": "variable", "group": "g" * 120}},
        "loads": [{"a": []}],
    }
    assert tomllib.loads(as_toml(odd)) == odd


@pytest.mark.parametrize(
    ("setup", "said"),
    [
        ("[action]", "'action': did you mean actions?"),
        ("gama_c = 1.2", "did you mean gamma_c?"),
        ("[options]\nmethods = 'sp63'", "'methods' in options: did you mean method?"),
        ("gamma_c = 9", "in setup, gamma_c is 9"),
        ("project = 5", "in setup, project is 5"),
        ("factored = 'yes'", "in setup, factored is 'yes': give true or false"),
        ("[actions]\nDead = 'permanant'", "actions.Dead is 'permanant': did you mean \"permanent\"?"),
        ("[actions]\nLive = { kind = 'variable', psi_0 = 0.7 }", "'psi_0' in actions.Live: did you mean psi0?"),
        ("[actions]\nLive = { kind = 'variable', psi0 = 7 }", "actions.Live.psi0 is 7: give a number from 0 to 1"),
        ("[actions]\nLive = { psi0 = 0.7 }", "no kind in actions.Live"),
        ("[actions]\nDead = { kind = 'permanent', psi0 = 0.7 }", "the kind permanent takes kind, gamma, gamma_inf"),
        ("[actions]\nDead = 'permanent'\nDEAD = 'ignore'", "both 'Dead' and 'DEAD'"),
        ("[actions]\nDead = 'permanent'\ngamma_c = 1.2", "gamma_c in [actions]: move it to the top"),
        ("[actions]\ngamma_g = 1.2", "put it in [factors]"),
        ("[actions]\nWind X = 'variable'", "line 2"),
        ("[actions]\nQ = { kind = 'variable', psi1 = 0.3, psi2 = 0.5 }", "psi2 is 0.5: give a number from 0 to 0.3"),
        ("[actions]\nE = { kind = 'seismic', reversible = false }", "the kind seismic takes kind, gamma"),
        ("[factors]\nequation = '6.10b'", 'use "6.10" or "6.10ab"'),
        ("[factors]\nxi = 0.9", 'it serves only equation = "6.10ab"'),
        ("[factors]\ngamma_Q = 1.2", "did you mean gamma_q?"),
        ("[combinations]\nC = 'Dead + Live'", "combinations.C is 'Dead + Live': give each case with its factor"),
        ("[combinations]\nC = { Dead = '1,2' }", "combinations.C.Dead is '1,2': give a number"),
        ("[actions]\nT = 'ignore'\n[combinations]\nC = { T = 1 }", '"ignore" for it'),
        ("[columns]\nsheer_kn = 'V'", "setup has 'sheer_kn' in [columns]: did you mean shear_kn?"),
        ("project = 2026-01-01", "give text in quotes"),
    ],
    ids=range(25),
)
def test_a_mistake_is_refused_with_its_key(setup, said):
    with pytest.raises(InputError, match=re.escape(said)):
        options(setup)


def places(value, path=()):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield (*path, key)
        yield from places(inner, (*path, key))


def test_any_value_anywhere_gives_options_or_a_message():
    rng, refused = random.Random(1), 0
    every, whole = list(places(tomllib.loads(FILLED_IN))), json.dumps(tomllib.loads(FILLED_IN))
    for _ in range(1200):
        document = parent = json.loads(whole)
        *path, last = rng.choice(every)
        for key in path:
            parent = parent[key]
        if rng.random() < 0.2 and isinstance(parent, dict):
            parent[rng.choice(["", " ", "\0", "kind", last[:-1], 5])] = parent.pop(last)
        else:
            parent[last] = rng.choice(ODD_VALUES)
        try:
            json.dumps(options(document).as_mapping(), allow_nan=False, ensure_ascii=False).encode()
        except InputError as error:
            refused += bool(str(error).encode())
    assert 600 < refused < 1200


def test_any_damage_to_the_text_gives_a_schedule_or_a_message():
    rng, whole, outcomes = random.Random(2), sample("actions.toml") + sample("combinations.toml"), set()
    for _ in range(150):
        letters = list(whole)
        for _ in range(rng.randint(1, 2)):
            letters[rng.randrange(len(letters))] = rng.choice(["", *'01.-"=[]{},# \nяe'])
        try:
            outcomes.add(
                read(sample("keys.csv"), sample("etabs-load-cases.csv"), setup="".join(letters)).frame.height > 0
            )
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
