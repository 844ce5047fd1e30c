"""The methods and the defaults that living classes have lost. They are put back on those classes here."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from keyjoint.arrays import Rows
from keyjoint.deprecated.import_hook import warn
from keyjoint.deprecated.searches import seek_first_passing, try_values
from keyjoint.fixes.cases import Cases
from keyjoint.joints import Joints

# The fields of Joints that the first release lacked, and what each is when it is left out.
_LATER_FIELDS: dict[str, Any] = {
    **dict.fromkeys(("is_per_metre", "is_hooked", "is_plain_bar", "is_short", "is_ductile"), False),
    "moment": 0.0,
    **dict.fromkeys(("density", "precast_density"), 2200.0),
    **dict.fromkeys(("pitch", "anchorage", "upper_diameter", "lower_diameter", "bond_fctd_limit"), np.nan),
    **dict.fromkeys(("precast_fck", "precast_fctd")),
}


def restore_members() -> None:
    _restore(Rows, "having", Rows.replace, "use replace")
    _restore(Joints, "settled", lambda self: self, "leave the call out")
    _restore(Cases, "try_values", try_values, "use utilisation")
    _restore(Cases, "seek_first_passing", seek_first_passing, "use first_passing")
    _allow_fewer_fields()


def _restore(owner: type, name: str, method: Callable[..., Any], advice: str) -> None:
    @wraps(method)
    def warning(*args: Any, **kwargs: Any) -> Any:
        warn(f"{owner.__name__}.{name}", advice)
        return method(*args, **kwargs)

    setattr(owner, name, warning)


def _allow_fewer_fields() -> None:
    with_all = Joints.__init__
    whole = inspect.signature(with_all)
    optional = [
        each.replace(default=None) if name in _LATER_FIELDS else each for name, each in whole.parameters.items()
    ]
    signature = whole.replace(parameters=optional)

    def with_fewer(*args: Any, **kwargs: Any) -> None:
        given = signature.bind(*args, **kwargs).arguments
        if missing := [name for name in _LATER_FIELDS if given.get(name) is None]:
            warn(f"Joints without {', '.join(missing)}", "give every field")
            weaker = np.minimum(given["precast_fcd"] / given["fcd"], 1)
            usual = _LATER_FIELDS | {"precast_fck": weaker * given["fck"], "precast_fctd": weaker * given["fctd"]}
            given |= {name: np.full(len(weaker), usual[name]) for name in missing}
        with_all(**given)

    vars(with_fewer)["__signature__"] = signature
    Joints.__init__ = with_fewer  # type: ignore[method-assign]
