"""Cautions about a job's options and its design, and those that an earlier release stored."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import counted


@open_point()
def lowered_model_factor(given: float, supported: float) -> str:
    """`gamma_model` is lower than tests support."""
    return f"gamma_model is {given:g}. Laboratory tests support the calibrated method only with {supported:g} or more."


@open_point()
def unserved_joints(joints: int) -> str:
    """No detail serves a joint within the design's limits."""
    count = counted(joints, "joint")
    return f"No detail serves {count}. Such a joint is checked with its nearest detail, and has no cost."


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
