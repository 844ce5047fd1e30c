"""Cautions about a model's elements. Each gets their count, the first few names, and how many names are left out."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import caution, open_point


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
def unchecked_overhanging_plank(count: int, names: Sequence[str], more: int) -> str:
    """A plank runs on past its supports at both ends, so it has no joint and nothing of it is checked."""
    return with_elements("Planks whose ends both overhang, and which get no row", count, names, more)


@open_point()
def unreadable_geometry(count: int, names: Sequence[str], more: int) -> str:
    """An element may be a plank, but its geometry could not be read."""
    return with_elements("Elements whose geometry could not be read, and which may be planks", count, names, more)


@open_point()
def unreadable_surroundings(count: int, names: Sequence[str], more: int) -> str:
    """A wall or another element may hold or load a plank, but its geometry could not be read."""
    finding = "Elements whose geometry could not be read, and which may hold or load planks"
    return with_elements(finding, count, names, more)


@open_point()
def assumed_span(count: int, names: Sequence[str], more: int) -> str:
    """Neither its shape, its supports nor a rule show which way a solid plank spans."""
    finding = (
        "Solid planks that are nearly square or are held both ways, and are taken to span the longer way "
        "unless a rule has spans"
    )
    return with_elements(finding, count, names, more)


@open_point()
def plank_with_opening(count: int, names: Sequence[str], more: int) -> str:
    """A plank has a large opening or notch, or one near its end. Its section there is not checked."""
    finding = (
        "Planks with an opening or a notch, whose section there is not checked, and whose reactions leave out"
        " any trimmer that is not modelled"
    )
    return with_elements(finding, count, names, more)


@open_point()
def uneven_cores(count: int, names: Sequence[str], more: int) -> str:
    """Some of a plank's cores are wider than its keys, so `web_shear` takes its webs as too thick."""
    finding = (
        "Planks with cores that are wider than their keys, whose webs are thinner than web_shear takes them; "
        "give plank_shear_kn"
    )
    return with_elements(finding, count, names, more)


@open_point()
def no_supports(count: int, names: Sequence[str], more: int) -> str:
    """The model has no supports, so both ends of each plank are taken as hung."""
    finding = (
        "The model has no supports. Add the model of the frame, or give the rules a support. Planks that are "
        "taken to hang at both ends"
    )
    return with_elements(finding, count, names, more)


@open_point()
def support_by_rule(count: int, names: Sequence[str], more: int) -> str:
    """A rule gives a support to an end that touches nothing, in a model that has supports."""
    finding = "Planks with an end that touches nothing, and is held only because a rule gives it a support"
    return with_elements(finding, count, names, more)


@open_point()
def joined_planks(count: int, names: Sequence[str], more: int) -> str:
    """Separate elements meet end to end with nothing under them, and are taken as one plank."""
    finding = "Planks that are made of separate elements, which meet end to end with nothing under them"
    return with_elements(finding, count, names, more)


@open_point()
def assumed_bearing_wall(count: int, names: Sequence[str], more: int) -> str:
    """A wall holds a plank though it is modelled as not load-bearing, or shortens its span and is not modelled as
    load-bearing."""
    finding = "Planks that are taken to be held by a wall whose property LoadBearing is not true"
    return with_elements(finding, count, names, more)


@open_point()
def loose_support(count: int, names: Sequence[str], more: int) -> str:
    """A plank hangs on a beam or a wall, and the model does not show what holds that."""
    finding = "Planks that hang on a beam or a wall which the model leaves loose, and which is taken to be held"
    return with_elements(finding, count, names, more)


@open_point()
def crossed_plank(count: int, names: Sequence[str], more: int) -> str:
    """A beam or a wall runs through a plank, and no joint is checked there."""
    finding = "Planks that a beam or a wall runs through, with no joint there; model them as two"
    return with_elements(finding, count, names, more)


@open_point()
def trimmer_not_found(count: int, names: Sequence[str], more: int) -> str:
    """An end is on a trimmer, but the model does not show which planks take its load."""
    finding = "Planks with an end on a trimmer, whose load is passed to no other plank"
    return with_elements(finding, count, names, more)


@caution()
def several_supports(count: int, names: Sequence[str], more: int) -> str:
    """A plank has more than two supports, and each end takes the worse of a continuous and a hinged plank."""
    finding = (
        "Planks over more than two supports, where each end takes what is safe for it: the worse of a "
        "continuous plank and one that is hinged over its supports"
    )
    return with_elements(finding, count, names, more)
