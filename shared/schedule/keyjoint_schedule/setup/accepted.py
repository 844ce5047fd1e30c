"""[accepted]: the open points that the engineer has closed, each with a reason. Light enough to import for --help."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from keyjoint.errors import InputError
from keyjoint_schedule.cautions.record import kinds, open_meanings
from keyjoint_schedule.cells.spelling import quoted, storable
from keyjoint_schedule.rules.parsing import Rule, parse_where
from keyjoint_schedule.setup import values

ACCEPTED = "accepted"
_MOST_ACCEPTANCES, _LONGEST_REASON = 200, 1_000


@dataclass(frozen=True)
class Acceptance(Rule):
    """Closes the point `code` for the joints that match `where`, which may be empty."""

    code: str
    reason: str


def parse_accepted(setup: Mapping[str, Any]) -> tuple[Acceptance, ...]:
    """From a whole setup. A code maps to a reason, to a table with `reason` and `where`, or to a list of those."""
    accepted: list[Acceptance] = []
    for code, given in values.table(ACCEPTED, setup.get(ACCEPTED, {})).items():
        _require_known(code)
        place = f"{ACCEPTED}.{code}"
        if isinstance(given, list) and given:
            accepted += [_acceptance(f"{place}[{number}]", code, each) for number, each in enumerate(given, start=1)]
        else:
            accepted.append(_acceptance(place, code, given))
    if len(accepted) > _MOST_ACCEPTANCES:
        raise InputError(
            f"setup has {len(accepted):,} entries in [{ACCEPTED}]: give at most {_MOST_ACCEPTANCES}. "
            "One where may list many marks"
        )
    return tuple(accepted)


def _require_known(code: str) -> None:
    known = open_meanings()
    if code not in known and code not in kinds():
        meant = values.nearest(code, known)
        hint = f" Did you mean {meant}?" if meant else ""
        raise InputError(
            f"setup has {quoted(code)} in [{ACCEPTED}], which is no open point.{hint} "
            f"The codes are {', '.join(sorted(known))}"
        )


def _acceptance(place: str, code: str, given: object) -> Acceptance:
    entry = values.table(place, given, ("reason", "where")) if isinstance(given, Mapping) else {"reason": given}
    reason = entry.get("reason")
    if not isinstance(reason, str) or not any(map(str.isalnum, reason)):
        raise InputError(
            f"in setup, {place} has no reason: say in quotes why the point cannot overturn a pass, as in "
            f'{code} = "..." or {code} = {{ reason = "...", where = {{ id = "G*" }} }}'
        )
    if len(reason) > _LONGEST_REASON:
        values.refuse(place, reason, f"give at most {_LONGEST_REASON:,} characters, which the signed page can hold")
    try:
        return Acceptance(place, parse_where(place, entry), code, " ".join(reason.split()))
    except InputError as error:
        raise InputError(storable(f"in setup, {error}")) from None
