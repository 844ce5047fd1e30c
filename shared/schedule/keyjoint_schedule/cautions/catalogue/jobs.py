"""Cautions about a job's options and its design, and those that an earlier release stored."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import counted, listed


@open_point()
def lowered_model_factor(given: float, supported: float) -> str:
    """`gamma_model` is lower than tests support."""
    return f"gamma_model is {given:g}. Laboratory tests support the calibrated method only with {supported:g} or more."


@open_point()
def unserved_joints(joints: int) -> str:
    """No detail serves a joint within the design's limits."""
    count = counted(joints, "joint")
    return f"No detail serves {count}. Such a joint is checked with its nearest detail, if it has one, and has no cost."


@open_point()
def locked_unlike_earlier(rows: int) -> str:
    """A locked joint names a detail or has cells that the earlier design did not give it."""
    return (
        f"Locked rows that are checked with their own detail or cells, which are not the earlier design's: {rows:,}. "
        "If they were cast to that design, empty those cells."
    )


@open_point()
def locked_not_in_earlier(rows: int) -> str:
    """A locked joint has no detail in the earlier design, and only a general rule says what it has."""
    return (
        f"Locked rows that have no detail in the earlier design, and are checked as the rules fill them: {rows:,}. "
        "Name their detail in the row, or in the rule that locks them."
    )


@open_point()
def locked_detail_unknown(names: Sequence[str]) -> str:
    """A locked joint names a detail that the setup lacks."""
    return (
        f"The setup has no detail {listed(names)}. The locked joints that name one are checked with the cells that "
        "they have, and have no cost."
    )


@caution()
def detail_redefined(names: Sequence[str]) -> str:
    """A detail of the earlier design has other cells in the setup now."""
    return (
        f"The setup has changed {listed(names)} since the earlier design. A joint that keeps such a detail gets its "
        "new cells, unless it is locked."
    )


@caution()
def unmatched_detail(names: Sequence[str]) -> str:
    """A detail's `where` matches no joint, so the design could not choose it."""
    return f"The where of {listed(names)} matches none of the joints, so the design did not try that."


@open_point()
def replaced_voids(columns: Sequence[str]) -> str:
    """A design's details change the voids that the model gives its planks."""
    return f"Details replace the planks' own {', '.join(columns)}. Make sure that each plank has such voids."


@caution()
def assumed_precast_concrete() -> str:
    """A design chooses among concretes, and takes each member to be as strong as its infill."""
    return "No precast_concrete is given, so each member is taken to be as strong as the infill chosen for it."


@open_point()
def earlier_caution(text: str) -> str:
    """An earlier release stored a caution that could overturn a pass. Submit the job again."""
    return text


@caution()
def earlier_remark(text: str) -> str:
    """An earlier release stored a caution that cannot overturn a pass."""
    return text
