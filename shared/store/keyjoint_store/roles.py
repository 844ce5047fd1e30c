"""A job's files are kept by role: `schedule`, `forces` or `model`, and then `schedule.2` and so on."""

from collections.abc import Iterable, Mapping
from typing import Any

from keyjoint_schedule.ifc.detection import markable

Inputs = Mapping[str, Mapping[str, Any]]


def numbered(role: str, place: int) -> str:
    """For the file at that place, from 0, among those of its role."""
    return f"{role}.{place + 1}" if place else role


def of_role(keys: Iterable[str], role: str) -> list[str]:
    """In the order in which the files were given."""
    return sorted((key for key in keys if key.partition(".")[0] == role), key=lambda key: (len(key), key))


def digests(inputs: Inputs, role: str) -> dict[str, str]:
    """By the files' names."""
    return {inputs[key]["name"]: inputs[key]["sha256"] for key in of_role(inputs, role)}


def model_names(inputs: Inputs) -> list[str]:
    """Earlier releases did not note which files are models, so theirs go by name."""

    def is_model(key: str) -> bool:
        return inputs[key].get("is_model", inputs[key]["name"].lower().endswith((".ifc", ".ifczip", ".zip")))

    return [inputs[key]["name"] for key in markable(of_role(inputs, "schedule"), of_role(inputs, "model"), is_model)]
