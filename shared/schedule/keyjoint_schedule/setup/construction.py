"""[construction]: the load that the joints carry once their props are struck. Light enough to import for --help."""

from collections.abc import Mapping
from dataclasses import dataclass

from keyjoint.errors import InputError
from keyjoint_schedule.setup import values

CONSTRUCTION = "construction"
_RANGES = {"variable_kpa": (0, 100), "permanent_kpa": (0, 100), "self_weight_kpa": (0, 100), "share": (0.01, 1)}


@dataclass(frozen=True)
class Construction:
    """The pressures act on planks, as those of [[loads]] do. Any other joint takes `share` of its design forces."""

    variable_kpa: float | None = None
    permanent_kpa: float | None = None
    self_weight_kpa: float | None = None
    share: float = 1.0

    @property
    def loads_planks(self) -> bool:
        return self.variable_kpa is not None


def parse_construction(setup: Mapping[str, object]) -> Construction | None:
    """From a whole setup."""
    if CONSTRUCTION not in setup:
        return None
    given = values.table(CONSTRUCTION, setup[CONSTRUCTION], _RANGES)
    if "variable_kpa" not in given and given.keys() != {"share"}:
        raise InputError(
            f"in setup, [{CONSTRUCTION}] has no variable_kpa: give the working load on the planks, or 0. "
            "Where there are no planks, give only share, the part of the design forces that acts"
        )
    return Construction(**{key: values.number(f"{CONSTRUCTION}.{key}", given[key], *_RANGES[key]) for key in given})
