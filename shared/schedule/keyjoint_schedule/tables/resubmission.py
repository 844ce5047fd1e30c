"""A result file of ours, submitted again."""

import re
from collections.abc import Sequence

import polars as pl

from keyjoint.fields import FIELDS
from keyjoint_schedule.cells.formula_guard import unguarded
from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.rules import CARRIED
from keyjoint_schedule.schedule import ACCEPTED_POINTS, OPEN_POINTS

# Ends what a reader found wrong with a row. Its cells, as a result file has them, may no longer show the fault.
_AS_READ = " [as read]"
_OUTCOME = {"verdict", "utilisation", "strength_kn"}
# An office's own sheet may well have an outcome under the same names, but none of these.
_OURS_ALONE = {"variational_kn", "governing_method", "governing_case", "joint_index"}
_WRITTEN = {squashed(name): name for name in (*FIELDS, *CARRIED, OPEN_POINTS, ACCEPTED_POINTS)}


def is_result_header(headers: Sequence[str]) -> bool:
    names = {header.strip().lower().replace(" ", "_") for header in headers}
    return names >= _OUTCOME and not names.isdisjoint(_OURS_ALONE)


def as_written(headers: Sequence[str]) -> list[str]:
    """A result file's headers as we wrote them, where they have all been retyped, as `Fix Compression Kn`."""
    names = list(map(unguarded_header, headers))
    if _OUTCOME.issubset(names):
        return names
    keys = list(map(squashed, names))
    return [_WRITTEN.get(key, name) if keys.count(key) == 1 else name for name, key in zip(names, keys, strict=True)]


def unguarded_header(header: str) -> str:
    return pl.select(unguarded(pl.lit(header))).item() if header.startswith("'") else header


def marked(problems: pl.Series) -> pl.Series:
    return problems + _AS_READ if problems.null_count() < len(problems) else problems


def still_invalid(messages: pl.Series, marks: pl.Series | None) -> pl.Series:
    """The reader's part of each message, unless all that was wrong is a mark that has been typed again since."""
    held = messages.cast(pl.String).str.extract(f"(?s)^(.*){re.escape(_AS_READ)}")
    if marks is None:
        return held
    faulted = held.str.extract(r"^id is '([^']*)': the spreadsheet turned [^;]*$")
    return pl.select(pl.when(faulted.is_null() | (faulted == marks)).then(held)).to_series()
