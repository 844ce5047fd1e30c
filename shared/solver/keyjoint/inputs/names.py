"""Column names that are not ours: kept as they are, unless they look like a slip."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.fields import FIELDS
from keyjoint.joint_types import DEFAULT_TYPE, JOINT_TYPES

_SIMILAR = 0.82
_UNIT_SUFFIX = re.compile(r"_(mm2|mm|kn|knm|kn_m|mpa|deg)$")
# One letter from a column of ours, yet quantities in their own right.
_OTHER_QUANTITIES = {"fck", "fcm", "fcu", "fctk", "fctm", "fyk", "uid", "uuid"}
# Forces under other names. Left unread, they would count as zero.
_HORIZONTAL = re.compile(r"(?:shear|v)_(?:h|hor|horz|horiz|lateral)|shear_[xy]|(?:h|horiz|lateral)_shear")
_ACROSS_JOINT = re.compile(r"(?:tension|tensile|axial|thrust)(?:_force)?|normal_force")
_AXIAL_SYMBOL = re.compile(r"n_?(?:ed|sd|u)(?:_kn)?|(?:[np]|pu|tie|tie_force)_kn|tie_force")


def unused_columns(names: Collection[str]) -> list[str]:
    """The names that are neither input nor result. Raises InputError for a misspelling of a missing column."""
    unused = [name for name in names if name not in COLUMNS and name not in FIELDS]
    missing = missing_columns(names)
    slips = [f"{name!r}: {advice}" for name in unused if (advice := suggestion(name, missing) or _force(name, missing))]
    if "verdict" not in names:  # so these are no earlier results, and would be replaced by ours in silence
        slips += [f"{name!r}: {advice}" for name in names if name in FIELDS and (advice := _load(name, missing))]
    if slips:
        raise InputError(f"unknown column {' '.join(slips)} Correct the name, or make it differ more if it is your own")
    return unused


def missing_columns(names: Collection[str]) -> list[str]:
    """Those that one of the names could be a slip for. A type's own count only in a table that can have that type."""
    types = [each for each in JOINT_TYPES.values() if "joint_type" in names or each.implied_by in names]
    in_use = {column.name for each in (DEFAULT_TYPE, *types) for column in each.columns}
    of_types = {column.name for each in JOINT_TYPES.values() for column in each.columns}
    return [
        name
        for name, column in COLUMNS.items()
        if name not in names and not column.is_safe_to_miss and (name in in_use or name not in of_types)
    ]


def suggestion(name: str, missing: Collection[str]) -> str | None:
    """A sentence, where the name seems meant for one of the missing columns."""
    stem = name_without_unit(_as_ours(name))
    if "compression_kn" in missing and _ACROSS_JOINT.fullmatch(stem):
        return "the force across the joint goes in compression_kn, where tension is negative."
    is_horizontal = "shear_horizontal_kn" in missing and _HORIZONTAL.fullmatch(stem)
    meant = "shear_horizontal_kn" if is_horizontal else closest_column(name, missing)
    return meant and f"did you mean {meant}?"


def closest_column(name: str, candidates: Collection[str]) -> str | None:
    typed = _as_ours(name)
    stem = name_without_unit(typed)
    if stem in _OTHER_QUANTITIES:
        return None
    near = (known for known in candidates if _may_be_like(typed, known) or _may_be_like(stem, name_without_unit(known)))
    scores = {known: max(_likeness(typed, known), _likeness(stem, name_without_unit(known))) for known in near}
    best = max(scores, key=lambda known: (scores[known], _likeness(typed, known)), default=None)
    return best if best is not None and scores[best] >= _SIMILAR else None


def name_without_unit(name: str) -> str:
    return _UNIT_SUFFIX.sub("", name)


def _force(name: str, missing: Collection[str]) -> str | None:
    """A file's reader has an option for the sign of such a column. The library has none."""
    is_axial = "compression_kn" in missing and _AXIAL_SYMBOL.fullmatch(_as_ours(name))
    return suggestion("axial", missing) if is_axial else None


def _load(name: str, missing: Collection[str]) -> str | None:
    """For a result field whose name a load may well have."""
    is_moment = "moment_knm" in missing and FIELDS[name].unit == "kNm"
    return "a moment goes in moment_knm." if is_moment else _force(name, missing)


def _as_ours(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_")


def _may_be_like(typed: str, known: str) -> bool:
    """A quick bound on `_likeness`, which is twice the letters that match over all the letters."""
    most_matches = min(sum(map(known.__contains__, typed)), sum(map(typed.__contains__, known)))
    return 2 * most_matches / (len(typed) + len(known)) >= _SIMILAR


def _likeness(typed: str, known: str) -> float:
    if sorted(typed) == sorted(known):  # swapped letters cost a short name too much below
        return 1.0
    return SequenceMatcher(None, typed, known).ratio()
