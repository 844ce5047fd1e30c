"""Python values as the files and fields of a submission."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

from keyjoint_client.errors import InputError
from keyjoint_client.names import FILES

_MAY_REPEAT = ("schedule", "forces", "model")
_JOB_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


class NamedFile(NamedTuple):
    """A file that the job should know by another name than its own."""

    name: str
    path: str | os.PathLike[str]


File: TypeAlias = str | os.PathLike[str] | NamedFile
Files: TypeAlias = File | Sequence[File]


@contextmanager
def form(schedule: Files | None, options: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """As arguments for httpx. An option that is None is not given."""
    with ExitStack() as stack:
        files: list[tuple[str, tuple[str, IO[bytes] | bytes]]] = []
        fields = {}
        for name, value in {"schedule": schedule, **options}.items():
            if value is None:
                continue
            if name in ("setup", "column_map") and isinstance(value, Mapping):
                files.append((name, (f"{name}.json", _as_json(name, value))))
            elif name in _MAY_REPEAT and isinstance(value, list | tuple) and not isinstance(value, NamedFile):
                files += [(name, _opened(name, each, stack)) for each in value]
            elif name in (*FILES, "schedule") or (
                name == "since" and not (isinstance(value, str) and _JOB_ID.fullmatch(value))
            ):
                files.append((name, _opened(name, value, stack)))
            else:
                fields[name] = _texts(name, value)
        # With no file, httpx would not send the fields as a multipart form.
        yield {"files": files or [("schedule", ("", b""))], "data": fields}


def _opened(role: str, file: object, stack: ExitStack) -> tuple[str, IO[bytes]]:
    if isinstance(file, str | os.PathLike):
        file = NamedFile(Path(file).name, file)
    if not isinstance(file, NamedFile):
        raise InputError(f"{role} must be the path of a file")
    try:
        # Not a pipe, of which a repeated upload would send only the rest.
        if Path(file.path).is_file():
            return file.name, stack.enter_context(Path(file.path).open("rb"))
    except OSError as error:
        raise InputError(f"{role} cannot be read: {error}") from error
    raise InputError(f"there is no file {file.path}, which is given as the {role}")


def _as_json(name: str, document: Mapping[str, Any]) -> bytes:
    try:
        return json.dumps(dict(document), allow_nan=False).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} cannot be sent as JSON: {error}") from error


def _texts(name: str, value: object) -> list[str]:
    if isinstance(value, Mapping) and name in ("coefficients", "same", "max_details"):
        return [f"{key}={each}" for key, each in value.items()]
    values = list(value) if isinstance(value, list | tuple) else [value]
    if name == "method" and not values:
        raise InputError("method is an empty list: name one, or leave it out for the default")
    if not all(isinstance(each, str) or hasattr(each, "__float__") for each in values):
        raise InputError(f"{name} must be text, a number, True or False")
    return [str(each).lower() if isinstance(each, bool) else str(each) for each in values]
