"""Cautions about a model's elements. Each gets their count, the first few names, and how many names are left out."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import open_point


def with_elements(finding: str, count: int, names: Sequence[str], more: int) -> str:
    others = f", and {more:,} more" if more else ""
    return f"{finding}: {count:,} ({', '.join(names)}{others})."


@open_point()
def unchecked_solid_plank(count: int, names: Sequence[str], more: int) -> str:
    """A plank is hollow-core by name but modelled solid, and no rule gives it voids."""
    return with_elements("Planks that are hollow-core by name but modelled solid, and get no row", count, names, more)


@open_point()
def unchecked_named_element(count: int, names: Sequence[str], more: int) -> str:
    """An element is hollow-core by name, but is not shaped like a plank."""
    finding = "Elements that are hollow-core by name but not shaped like a plank, and get no row"
    return with_elements(finding, count, names, more)


@open_point()
def unchecked_picked_element(count: int, names: Sequence[str], more: int) -> str:
    """A rule gives voids to an element that is not shaped like a plank."""
    finding = "Elements that a rule gives voids, but are not shaped like a plank, and get no row"
    return with_elements(finding, count, names, more)


@open_point()
def unreadable_geometry(count: int, names: Sequence[str], more: int) -> str:
    """An element may be a plank, but its geometry could not be read."""
    return with_elements("Elements whose geometry could not be read, and which may be planks", count, names, more)


@open_point()
def assumed_span(count: int, names: Sequence[str], more: int) -> str:
    """A solid plank is nearly square, and no rule says which way it spans."""
    finding = "Solid planks that are nearly square, and are taken to span the longer way unless a rule has spans"
    return with_elements(finding, count, names, more)


@open_point()
def plank_with_opening(count: int, names: Sequence[str], more: int) -> str:
    """A plank has an opening or a large notch, and its reactions leave out any trimmer."""
    finding = "Planks with an opening or a large notch, whose reactions leave out any trimmer that bears on them"
    return with_elements(finding, count, names, more)
