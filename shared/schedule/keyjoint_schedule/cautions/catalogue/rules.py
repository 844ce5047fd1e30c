"""Cautions about a setup's rules and acceptances."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.catalogue.models import with_elements
from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.rules import AREA, WIDTH

# A label, the first few of the values that the joints have for it, and how many others there are.
Hint = tuple[str, Sequence[str], int]


@open_point()
def unmatched_rule(rule: str, hints: Sequence[Hint], others: int = 0) -> str:
    """A rule of the setup matches no joint."""
    rest = f" Neither do {others:,} later rules." if others else ""
    return f"The rule {rule} matches none of the joints: {'; '.join(_hint(*each) for each in hints)}.{rest}"


@open_point()
def detail_overridden(columns: Sequence[str], rows: int) -> str:
    """A row names a detail, and is checked with other values of its own."""
    return (
        f"Rows that are checked with their own {', '.join(columns)}, and not with their detail's: {rows:,}. "
        "Empty those cells to check the detail."
    )


@open_point()
def lower_own_shear(rows: int) -> str:
    """A row's own shear or moment is less than `[[loads]]` gives it."""
    return (
        f"Rows that are checked with their own shear_kn or moment_knm, which is less than [[loads]] gives: {rows:,}. "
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


@open_point()
def no_joint_found(rule: str, first: int, second: int, gap_mm: float) -> str:
    """A `[[joints]]` rule finds no joint."""
    return (
        f"The rule {rule} finds no joint: its sides match {first:,} and {second:,} elements, "
        f"and none of them meet in that way within {gap_mm:g} mm."
    )


@open_point()
def narrower_seam(rows: int) -> str:
    """A joint is checked with a seam that is narrower than the gap in the model."""
    return f"Joints whose seam_width_mm is less than the gap between their elements in the model: {rows:,}."


@open_point()
def unweighed_element(count: int, names: Sequence[str], more: int) -> str:
    """An element stands within a plank's span, and no `[[weights]]` rule gives its weight."""
    return with_elements("Elements that stand within a plank's span, and have no [[weights]] rule", count, names, more)


@open_point()
def unweighed_trimmer(count: int, names: Sequence[str], more: int) -> str:
    """A trimmer hangs on planks, and no `[[weights]]` rule gives its own weight."""
    return with_elements("Trimmers whose own weight is left out, for want of a rule", count, names, more)


@open_point()
def idle_weight(rule: str) -> str:
    """A `[[weights]]` rule matches nothing that stands on a plank."""
    return f"The rule {rule} matches none of the elements that stand on planks."


@open_point()
def load_off_the_planks(rule: str, share: float) -> str:
    """A line, point or area load lies on no plank, or much of it does."""
    part = "lies on no plank of its storeys" if share > 0.999 else f"has {share:.0%} of its load on no plank"
    return f"The rule {rule} {part}, and that load is not used. Its coordinates are the model's, in metres."


@open_point()
def loads_not_used(ends: int) -> str:
    """A wall, a trimmer or a load on the plan is on a plank that no `[[loads]]` rule matches, so it is not used."""
    return f"Ends with weights or loads on their plank that are not used, since no [[loads]] rule matches: {ends:,}."


@open_point()
def forces_not_passed_on(ends: int) -> str:
    """An end on a trimmer has forces of its own, and only its floor's loads are passed on."""
    return f"Ends on trimmers whose own forces are not passed to the planks that hold them: {ends:,}."


@open_point()
def assumed_moment(rows: int) -> str:
    """A cantilever is given a shear and no moment, so its load is taken to be even."""
    return f"Rows of cantilevers with no moment_knm, which get that of their shear as an even load: {rows:,}."


@caution()
def keys_in_open_cores(ends: int) -> str:
    """Some of an end's cores are open within the keys' depth, and hold no key."""
    return f"Ends with fewer keys, since an opening cuts some cores within the keys' depth: {ends:,}."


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
