"""The words by which a combination's name tells whether it holds design forces."""

import polars as pl

from keyjoint_schedule.load_cases.working_columns import says
from keyjoint_schedule.setup.case_names import Nature, nature_of


def _words(words: str) -> str:
    return f"(?:^|[^a-z])(?:{'|'.join(words.split())})(?:$|[^a-z])"


SERVICEABILITY_WORDS = _words("sls els gzg sgu bgt serviceability unfactored") + r"|^service(?:$|[^a-z])"
ULTIMATE_WORDS = _words("uls elu gzt sgn slu ugt ultimate strength factored lrfd")
ENVELOPE_WORDS = r"(?:^|[^a-z])env|hüll|obwied|invilupp|огиба|обвід|обвод|\((?:cb.?|mv|sm|th)[:)]"
# Allowable-stress design has its own "ultimate" and "strength" combinations, which are not factored.
_ALLOWABLE = _words(r"asd wsd allow(?:able|\.) working.stress permissible") + "|допускаем|допустим"
_LIKELY_SERVICE = _words("sle serv characteristic quasi") + "|нормативн"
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
    """The names that speak of a combination or of an ultimate limit state, or are a sum with a factor above 1."""
    return says(names, f"{ULTIMATE_WORDS}|{_COMBINATION}|{_FACTORED_SUM}")


def may_be_factored(names: pl.Series) -> pl.Series:
    """Also a name such as "1.1 Dead", whose number may be a factor or a heading's."""
    return are_combinations(names) | says(names, rf"{_FACTOR}|[*x×]\s*1[.,]0?[1-9]")


def natures(names: pl.Series) -> dict[str, Nature]:
    """Of those names that are plainly one unfactored action, such as Dead or Wind X."""
    names = names.drop_nulls().unique()
    single = names.filter(~may_be_factored(names) & ~says(names, r"\+.|\d[.,]\d"))
    return {name: nature for name in single if (nature := nature_of(name))}


def seem_unfactored(names: pl.Series, with_sums: bool) -> pl.Series:
    """Less surely than `are_serviceability`. `with_sums`: also a sum with no factor above 1, such as D+L."""
    is_sum = says(names, _UNFACTORED_SUM if with_sums else "") & ~says(names, _FACTOR)
    is_service = (says(names, f"{SERVICEABILITY_WORDS}|{_LIKELY_SERVICE}") | is_sum) & ~says(names, ULTIMATE_WORDS)
    return is_service | (says(names, _ALLOWABLE) & ~says(names, _words("lrfd")))
