"""Telling a model from a table by its first bytes."""

import zipfile
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath
from typing import IO, TypeVar

from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.archives import DAMAGED_ZIP

HEAD_BYTES = 4_096
ZIP_MAGIC = b"PK\x03\x04"
STEP_MAGIC = b"ISO-10303-21"
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_MEMBERS_TRIED = 50
_File = TypeVar("_File")


def is_model(file: InputFile) -> bool:
    """Also true of a model that cannot be read (cut short, or ifcXML), so that it is refused as a model."""
    with file.open() as stream:
        return holds_model(stream, file.name)


def holds_model(stream: IO[bytes], name: str) -> bool:
    stream.seek(0)
    head = stream.read(HEAD_BYTES)
    if not head.startswith(ZIP_MAGIC):
        return is_step(head) or is_ifc_xml(head)
    try:
        with zipfile.ZipFile(stream) as archive:
            return not _WORKBOOK_PARTS.intersection(archive.namelist()) and bool(model_members(archive))
    except (*DAMAGED_ZIP, ValueError):
        first_name = head[30 : 30 + int.from_bytes(head[26:28], "little")]
        return first_name.lower().endswith(b".ifc") or name.lower().endswith(".ifczip")


def markable(schedules: Sequence[_File], beside: Sequence[_File], test: Callable[[_File], bool]) -> list[_File]:
    """A job's models: those beside its schedules, and the schedules that are, unless one alone has one beside it."""
    return [*beside] if beside and len(schedules) == 1 else [*beside, *filter(test, schedules)]


def is_step(head: bytes) -> bool:
    # Without its zero bytes, UTF-16 looks like ASCII.
    text = head.replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS).lstrip()
    while text.startswith(b"/*"):
        text = text.partition(b"*/")[2].lstrip()
    return text.upper().startswith(STEP_MAGIC)


def is_ifc_xml(head: bytes) -> bool:
    text = head.lstrip(_BYTE_ORDER_MARKS).lstrip().lower()
    return text.startswith(b"<") and (b"ifcxml" in text or b"iso_10303_28" in text)


def model_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """By name or, failing that, by content. macOS adds a hidden twin of each file, which is no model."""
    files = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith("._")
    ]
    named = [member for member in files if member.filename.lower().endswith((".ifc", ".ifcxml"))]
    return named or [member for member in files[:_MEMBERS_TRIED] if is_step(_head(archive, member))]


def _head(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(HEAD_BYTES)
