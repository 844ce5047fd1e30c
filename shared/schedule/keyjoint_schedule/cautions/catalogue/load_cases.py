"""Cautions about load cases, envelopes and their combinations."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import counted, listed, quoted


@open_point()
def skipped_cases(file: str, rows: int, cases: Sequence[str]) -> str:
    """Rows were skipped beside combinations, though they may be design forces."""
    return (
        f"Skipped {counted(rows, 'row')} of {file} that may be design forces: {listed(cases)}. If they are, give the "
        'option factored (--factored). If not, give each the kind "ignore" in [actions].'
    )


@open_point()
def uncombined_cases(file: str, rows: int, cases: Sequence[str]) -> str:
    """A load case is in none of the setup's own sums."""
    return f"Skipped {counted(rows, 'row')} of {file} with cases that no combination has: {listed(cases)}."


@open_point()
def missing_case(count: int, example: str | None) -> str:
    """A joint of your own table lacks a load case that the setup combines."""
    named = f", such as {quoted(example)}," if example else ""
    return f"For {counted(count, 'joint')}{named} a load case that the setup combines has no forces, and counts as 0."


@caution()
def actions_unused(file: str) -> str:
    """The setup combines load cases, but the table has only its own combinations."""
    return f"The setup names no load case of {file}, so its forces are checked as they stand."


@open_point()
def unnamed_forces(file: str) -> str:
    """The setup combines load cases, but the table's forces name none."""
    return f"The setup names no load case of {file}, so its forces are checked as they stand, with no factors."


@open_point("cases")
def unfactored_forces(file: str, cases: Sequence[str]) -> str:
    """All of a joint's forces are named as load cases, such as Dead, or as combinations for service."""
    return (
        f"{file} gives some joints only forces that seem to be unfactored: {listed(cases)}. They are checked as they "
        "stand. Give design forces, or say that these are with the option factored (--factored)."
    )


@open_point()
def earthquake_in_one_sense(cases: Sequence[str]) -> str:
    """A case that is named as an earthquake is combined as a variable case in one sense."""
    return f'The setup combines {listed(cases)} in one sense only. Give an earthquake the kind "seismic".'


@caution()
def seismic_detailing(file: str) -> str:
    """The forces hold an earthquake."""
    return f"{file} has earthquake forces. Only strength is checked under them: seismic detailing is not checked."


@caution()
def envelope_paired() -> str:
    """The bounds of an envelope are checked in every pairing."""
    return (
        "The forces have envelopes, whose Max and Min need not act together, so every pairing of their axial forces "
        "and shears is checked. If they hold an earthquake, seismic detailing is not checked."
    )


@caution()
def repeats_paired() -> str:
    """Rows that repeat a case at one station are taken for an envelope."""
    return (
        "The forces repeat a case at one station, as an envelope's Max and Min do, so every pairing of their axial "
        "forces and shears is checked. If each row's forces act together, give the rows different cases."
    )


@caution()
def spectrum_unsigned() -> str:
    """A spectrum's forces are taken with both signs."""
    return "A spectrum's forces have no sign, so each is taken with both. Seismic detailing is not checked."


@open_point()
def half_envelope() -> str:
    """An envelope has its Max but no Min, or the reverse."""
    return "The forces have envelopes with a Max but no Min, or the reverse, and the missing half may govern."
