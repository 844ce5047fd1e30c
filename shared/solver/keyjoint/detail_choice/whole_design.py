"""A design in one call, for the library."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from keyjoint.checking import Results, check_both_senses
from keyjoint.detail_choice.choosing import choose
from keyjoint.detail_choice.details import details_of
from keyjoint.detail_choice.earlier import beside_earlier
from keyjoint.detail_choice.limits import Limits
from keyjoint.detail_choice.pairs import judge_pairs, require_designable
from keyjoint.detail_choice.replacing import COST, DETAIL, EARLIER, cells_of, changed_columns
from keyjoint.errors import InputError
from keyjoint.fields import FIELDS
from keyjoint.inputs.both_senses import in_both_senses
from keyjoint.inputs.names import unused_columns
from keyjoint.inputs.tables import JointsInput, as_table
from keyjoint.options import Options


@dataclass(frozen=True)
class Design:
    results: Results  # as `check` gives them, with `detail`, `cost` and `nearest_detail`
    summary: dict[str, Any]


def design(
    joints: JointsInput,
    details: Mapping[str, Mapping[str, Any]],
    *,
    max_details: int | Mapping[str, int] | None = None,
    same: str | Sequence[str] | Mapping[str, str] | None = None,
    max_utilisation: float | None = None,
    time_limit: float | None = None,
    plain_keys: bool = False,
    since: Design | JointsInput | None = None,
    **options: Any,
) -> Design:
    """Gives each joint one of the details, so that all its load cases pass at the least total cost, and checks it.

    `details` maps names to design columns and a `cost` for one key. `joints` and `options` are those of `check`.
    A hung plank gets a detail with no anchored bars only with `plain_keys`. `max_details` may map each `kind` to
    its own limit. `since` is an earlier design, or its results: as few joints as possible then change their details.
    InputError means that nothing could be designed, or that the limits cannot be met.
    """
    limits = Limits.from_mapping(
        {"max_details": max_details, "same": same, "max_utilisation": max_utilisation, "time_limit": time_limit}
        | {"plain_keys": plain_keys}
    )
    chosen, catalogue = Options.from_mapping(options), details_of(details)
    given, count = as_table(joints)
    if not count:
        raise InputError("there are no joints to design")
    table = {name: cells for name, cells in given.items() if name not in FIELDS and name != EARLIER}
    unused_columns(table)
    require_designable(table, catalogue, limits, chosen, cells_of(table, "kind", count))
    if since is not None:
        earlier = as_table(since.results if isinstance(since, Design) else since)[0]
        table |= beside_earlier(table, count, earlier, catalogue).columns
    signed, origin = in_both_senses(table, count)
    pairs = judge_pairs(signed, origin + 1, catalogue, limits, chosen)
    choice, summary = choose(pairs, catalogue, limits)
    choice = choice[:count]
    table |= changed_columns(table, catalogue, choice.replacing) | choice.labels(
        catalogue, cells_of(table, DETAIL, count)
    )
    table[COST] = choice.cost
    return Design(table | check_both_senses(table, count, chosen), summary)
