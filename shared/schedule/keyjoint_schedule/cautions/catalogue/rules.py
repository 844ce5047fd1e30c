"""Cautions about a setup's rules and acceptances."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.rules import AREA, WIDTH

# A label, the first few of the values that the joints have for it, and how many others there are.
Hint = tuple[str, Sequence[str], int]


@open_point()
def unmatched_rule(rule: str, hints: Sequence[Hint]) -> str:
    """A rule of the setup matches no joint."""
    return f"The rule {rule} matches none of the joints: {'; '.join(_hint(*each) for each in hints)}."


@open_point()
def detail_overridden(columns: Sequence[str], rows: int) -> str:
    """A row names a detail, and is checked with other values of its own."""
    return (
        f"Rows that are checked with their own {', '.join(columns)}, and not with their detail's: {rows:,}. "
        "Empty those cells to check the detail."
    )


@open_point()
def lower_own_shear(rows: int) -> str:
    """A row's own shear is less than `[[loads]]` gives it."""
    return (
        f"Rows that are checked with their own shear_kn, which is less than [[loads]] gives: {rows:,}. "
        "Empty those cells to check the rule's loads."
    )


@open_point()
def load_not_given(rule: str, load: str) -> str:
    """A `[[loads]]` rule lacks its permanent or its variable load. Write 0 where there is none."""
    return f"The rule {rule} has no {load}, so that is 0."


@open_point()
def load_without_area(rows: int) -> str:
    """A `[[loads]]` rule matches a row that has no area, so its loads are not used there."""
    return f"Rows that [[loads]] matches, but that have no {AREA} to put the loads on: {rows:,}."


@caution()
def weighed_as_solid(ends: int) -> str:
    """A plank that is modelled solid is weighed as solid."""
    return f"Ends of planks that are modelled solid, and so are weighed as solid for want of self_weight_kpa: {ends:,}."


@caution()
def keys_not_counted(rows: int) -> str:
    """A row has no width to count keys in, and is checked with one."""
    return f"Rows with no {WIDTH} to count keys in, so that key_spacing_mm does nothing and they have 1: {rows:,}."


@caution()
def idle_acceptance(acceptance: str) -> str:
    """An entry of `[accepted]` closes nothing."""
    return f"The setup's {acceptance} closes nothing: no joint that it matches has that point."


def _hint(label: str, values: Sequence[str], more: int) -> str:
    if not values:
        return f"they have no {label}"
    return f"for {label} they have {listed(values)}" + (f" and {more:,} more" if more else "")
