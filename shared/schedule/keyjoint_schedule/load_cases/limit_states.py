"""The words by which a combination's name tells whether it holds design forces."""

import polars as pl

from keyjoint_schedule.load_cases.working_columns import says


def _words(words: str) -> str:
    return f"(?:^|[^a-z])(?:{'|'.join(words.split())})(?:$|[^a-z])"


SERVICEABILITY_WORDS = _words("sls els gzg sgu sle bgt serviceability unfactored") + r"|^service(?:$|[^a-z])"
ULTIMATE_WORDS = _words("uls elu gzt sgn slu ugt ultimate strength factored lrfd")
ENVELOPE_WORDS = r"(?:^|[^a-z])env|hüll|obwied|invilupp|огиба|обвід|обвод|\((?:cb.?|mv|sm|th)[:)]"
# Allowable-stress design has its own "ultimate" and "strength" combinations, which are not factored.
_ALLOWABLE = _words(r"asd wsd allow(?:able|\.) working.stress permissible") + "|допускаем|допустим"
_LIMIT_STATE = _words("uls elu gzt sgn slu ugt factored lrfd")
_FACTOR = r"(?:^|[^\d.,])1[.,]0?[1-9]\d?\s*[*x×·(]?\s*\p{L}"
_FACTORED_SUM = rf"{_FACTOR}.*\+|\+\s*1[.,]0?[1-9]"
_COMBINATION = r"comb|komb|комб|сочет|сполуч|рс[нуз]|(?:^|[^a-z])co\s*\d|lcb\s*\d|\(cb.?[:)]"
_TERM = (
    r"(?:(?:0?[.,][1-8]\d?|1(?:[.,]0+)?)\s*[*x×]?\s*)?(?:s?dl?|gk?|dead|l[lr]?|qk?|live|s|snow|w[lxy]?|wind[xy]?)\d?"
)
_UNFACTORED_SUM = rf"^(?:[^+]*[\s:])?{_TERM}(?:\s*[+-]\s*{_TERM})+$"


def is_serviceability(text: str) -> bool:
    """One that names both limit states, as an envelope of all combinations may, is not."""
    return bool(are_serviceability(pl.Series([text], dtype=pl.String)).item())


def are_serviceability(names: pl.Series) -> pl.Series:
    """The names that are surely of combinations for serviceability or for allowable stress."""
    is_service = says(names, SERVICEABILITY_WORDS) & ~says(names, ULTIMATE_WORDS)
    is_allowable = says(names, _ALLOWABLE) & ~says(names, _LIMIT_STATE)
    return (is_service | is_allowable) & ~says(names, _FACTORED_SUM)


def are_combinations(names: pl.Series) -> pl.Series:
    """The names that speak of a combination, of an ultimate limit state or of a factor above 1."""
    return says(names, f"{ULTIMATE_WORDS}|{_COMBINATION}|{_FACTOR}")


def seem_unfactored(names: pl.Series, with_sums: bool) -> pl.Series:
    """Less surely than `are_serviceability`. `with_sums`: also a sum with no factor above 1, such as D+L."""
    is_sum = says(names, _UNFACTORED_SUM if with_sums else "") & ~says(names, _FACTOR)
    is_service = (says(names, SERVICEABILITY_WORDS) | is_sum) & ~says(names, ULTIMATE_WORDS)
    return is_service | (says(names, _ALLOWABLE) & ~says(names, _words("lrfd")))
