"""Columns that are not ours: kept under a name that is safe everywhere, unless they look like a slip."""

import re
from collections.abc import Collection, Mapping, Sequence

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.fields import FIELDS
from keyjoint.inputs.names import closest_column, suggestion
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.schedule import UNREADABLE
from keyjoint_schedule.tables.aliases import BEYOND_KEYS, LENIENT_COLUMNS
from keyjoint_schedule.tables.headers import NOT_USED, Rank, Vocabulary, own_meaning, without_unit
from keyjoint_schedule.tables.layout import Layout, Use

_LONGEST_SLIP = 60


def misspellings(headers: Collection[str], present: Collection[str], vocabulary: Vocabulary) -> str:
    """A suggestion for each header that is close to a missing column; empty if there is none."""
    missing = [name for name in vocabulary.columns if name not in present]
    # A table that names its joint types is no older than their columns, so a slip in one of those is refused.
    strict = BEYOND_KEYS if "joint_type" in present and "checked_as" not in headers else set()
    unknown = [header for header in headers if not vocabulary.meanings(header) and not vocabulary.is_ignored(header)]
    slips = {header: _advice(header, missing, strict) for header in unknown if header not in FIELDS}
    return " ".join(f"{quoted(header)}: {advice}" for header, advice in slips.items() if advice)


def misspellings_by_item(columns: Sequence[pl.Series], layout: Layout, uses: Mapping[str, Use]) -> str:
    """The same where each item names its own keys, so that one may have a slip and the next have it right."""
    for header, cells in zip(layout.headers, columns, strict=False):
        if not misspellings([header], (), layout.vocabulary):
            continue
        for name, use in uses.items():
            if (cells.is_not_null() & columns[use.place].is_null()).any():
                others = set(layout.vocabulary.columns) - {name}
                if slip := misspellings([header], others, layout.vocabulary):
                    return slip
    return ""


def lenient_slips(header: str, missing: Collection[str]) -> str | None:
    """The missing lenient column that the header is close to, if any."""
    if not 0 < len(header) <= _LONGEST_SLIP or header.endswith(NOT_USED) or header in FIELDS:
        return None
    return closest_column(
        re.sub(r"[(\[,].*", "", without_unit(header)), [*filter(missing.__contains__, LENIENT_COLUMNS)]
    )


def kept_name(header: str, place: int, taken: Collection[str], is_set_aside: bool) -> str:
    """Differs from the names `taken` by more than case, since SQL and Excel's tables ignore case.

    A column that was set aside is marked so, or a result file would bring it back as one of ours.
    """
    name = header or f"column {place + 1}"
    meaning = own_meaning(name)
    is_ours = meaning is not None and (meaning.rank == Rank.OWN or (is_set_aside and meaning.rank == Rank.WRONG_UNIT))
    if meaning and meaning.column in (*BEYOND_KEYS, "joint_type", "moment_knm") and not is_set_aside:
        is_ours = name in COLUMNS or meaning.column in taken  # otherwise it is passed over again, as it was now
    if is_ours or name == UNREADABLE or (is_set_aside and _advice(name, COLUMNS)):
        name += NOT_USED
    return distinct_name(f"{name} (own)" if name in FIELDS else name, taken)


def distinct_name(name: str, taken: Collection[str]) -> str:
    folded = {each.casefold() for each in taken}
    stem, mark = (name.removesuffix(NOT_USED), NOT_USED) if name.endswith(NOT_USED) else (name, "")
    names = [name, *(f"{stem} ({number}){mark}" for number in range(2, len(taken) + 2))]
    return next(each for each in names if each.casefold() not in folded)


def _advice(header: str, missing: Collection[str], strict: Collection[str] = ()) -> str | None:
    if not 0 < len(header) <= _LONGEST_SLIP or header.endswith(NOT_USED):
        return None
    bare, missing = without_unit(header), [name for name in missing if name in strict or name not in LENIENT_COLUMNS]
    return suggestion(header, missing) or (suggestion(bare, missing) if bare != header else None)
