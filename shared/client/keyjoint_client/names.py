"""The names of options and filters. Checked here, as a misspelt one with an empty value would never be sent."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from keyjoint_client.errors import InputError

FILES = ("forces", "model", "setup", "column_map")
OPTIONS = (
    *FILES,
    *("project", "method", "basis", "alpha_cc", "alpha_ct", "gamma_c", "gamma_model", "k_tc", "dynamic"),
    *("alpha_lcc", "alpha_lct", "type_methods"),
    *("coefficients", "fixes", "sheet", "forces_sheet", "decimal", "encoding", "factored", "axial_positive"),
    "callback_url",
)
DESIGN_LIMITS = ("max_details", "same", "max_utilisation", "time_limit")
FILTERS = (
    *("verdict", "failure_mode", "warning", "open_point", "storey", "kind", "id", "guid", "load_case"),
    *("min_utilisation", "max_utilisation", "joint_index", "governing", "joint_type", "detail", "id_contains"),
)


def require_known(given: Iterable[str], known: Sequence[str], noun: str) -> None:
    for name in given:
        if name not in known:
            close = get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]}?" if close else f"the {noun}s are {', '.join(known)}"
            raise InputError(f"there is no {noun} {name!r}: {hint}")
