"""Answers that are not checked models: files, and JSON that is already plain."""

import re
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

import msgspec
from fastapi.responses import Response

from keyjoint_store.jobs import Job
from keyjoint_store.selection import Selection

_LONGEST_FILTERS = 60


class PlainJson(Response):
    media_type = "application/json"

    def render(self, content: Any) -> bytes:
        return msgspec.json.encode(content)


def attachment(name: str) -> dict[str, str]:
    """The name as typed, with a plain one for clients that know no better (RFC 6266)."""
    plain = re.sub(r"[^A-Za-z0-9._-]+", "_", name)
    return {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"}


def named_after(
    job: Job, extension: str, selection: Selection | None = None, file: str | None = None, content: str = "results"
) -> dict[str, str]:
    """A selection is named for its filters, so that nobody takes it for the whole job."""
    stem = PurePosixPath((file or job.inputs["schedule"]["name"]).replace("\\", "/")).stem
    filters = re.sub(r"[^\w.]+", "-", selection.in_words or "").strip("-")[:_LONGEST_FILTERS] if selection else ""
    return attachment(f"{stem}-selection-{filters}.{extension}" if filters else f"{stem}-{content}.{extension}")


def documented_file(*media_types: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"description": "The file.", "content": {each.partition(";")[0]: {} for each in media_types}}}
