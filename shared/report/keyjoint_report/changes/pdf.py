"""The changes as a PDF."""

from collections.abc import Mapping
from itertools import permutations
from pathlib import Path
from typing import Any

from keyjoint_report.appearance import phrases
from keyjoint_report.changes import Changes, wording
from keyjoint_report.changes.plans import plans_of
from keyjoint_report.pdf.typesetting import FONT, front_matter, typed, typeset

MOST_JOINTS, _MOST_INPUTS, _LONGEST = 500, 12, 2_000


def write(changes: Changes, path: Path) -> list[str]:
    described, (pictures, notes) = changes.described(limit=MOST_JOINTS), plans_of(changes, FONT)
    counts = described["counts"]
    if any(counts[change] > MOST_JOINTS for change in wording.TITLES):
        notes.append(f"The PDF has the first {MOST_JOINTS} joints of each list. The workbook has them all.")
    remarks = [*wording.options_in_words(changes.old, changes.new), *wording.points_in_words(described), *notes]
    locked = wording.locked_in_words(described, MOST_JOINTS)
    content = {
        **front_matter(changes.new),
        "revisions": [
            typed(wording.revision_in_words(*each), _LONGEST) for each in permutations((changes.old, changes.new))
        ],
        "outcome": changes.new.summary["outcome"],
        "tone": phrases.tone_of_outcome(changes.new.summary),
        "counts": wording.counts_in_words(counts),
        "locked": locked and typed(locked, len(locked)),
        "remarks": [typed(remark, _LONGEST) for remark in remarks],
        "lists": [
            (f"{title}: {phrases.counted(counts[change], 'joint')}", list(map(_joint, described[change])))
            for change, title in wording.TITLES.items()
            if counts[change]
        ],
        "plans": pictures,
    }
    return notes + typeset("changes.typ", content, path)


def _joint(joint: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "name": typed(wording.name_of(joint), 100),
        "is_locked": joint["locked"],
        "sides": [joint[side] and _side(joint[side]) for side in ("old", "new")],
        "inputs": [typed(words, _LONGEST) for words in wording.inputs_in_words(joint, "→", _MOST_INPUTS)],
    }


def _side(side: Mapping[str, Any]) -> dict[str, str]:
    return {
        "tone": side["verdict"],
        "verdict": wording.verdict_in_words(side).replace("_", " ").capitalize(),
        "detail": typed(side["detail"], 120),
        "forces": typed(wording.forces_in_words(side), _LONGEST),
        "load_case": typed(side["load_case"], _LONGEST),
    }
