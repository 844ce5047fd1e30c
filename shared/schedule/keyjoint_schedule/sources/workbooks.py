"""Telling a workbook by its content, and opening it."""

from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers.expat import ExpatError

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.archives import DAMAGED_ZIP, checked_archive
from keyjoint_schedule.sources.ods import CONTENT_PART, ods_sheets
from keyjoint_schedule.sources.sheets import Sheet
from keyjoint_schedule.sources.xlsx import WORKBOOK_PART, Xlsx

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DAMAGE = (*DAMAGED_ZIP, ExpatError, LookupError, ValueError, OSError)


def is_workbook(file: InputFile) -> bool:
    with file.open() as stream:
        return stream.read(8).startswith((_ZIP, _COMPOUND))


@contextmanager
def opened_workbook(file: InputFile, limits: ReadLimits) -> Iterator[tuple[str, list[Sheet]]]:
    """The format's name and the sheets. Damage shows only as rows are read, so that happens within this block."""
    with file.path.open("rb") as stream:
        is_zip = stream.read(4) == _ZIP
    try:
        if not is_zip:
            limits.require_room_for_whole(file.name, file.path.stat().st_size)
            yield "xls", _xls_sheets(file)
            return
        with checked_archive(file, limits) as archive:
            members = {member.lower().replace("\\", "/") for member in archive.namelist()}
            if WORKBOOK_PART in members:
                yield "xlsx", Xlsx(archive, file.name, limits).sheets()
            elif CONTENT_PART in members:
                yield "ods", ods_sheets(archive, file.name, limits)
            elif "xl/workbook.bin" in members:
                raise InputError(f"{file.name} is a binary workbook (.xlsb): save it as .xlsx")
            else:
                raise InputError(f"{file.name} is a zip file, but neither a workbook nor an IFC model: unpack it")
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{file.name} is damaged, or no workbook ({quoted(str(error))}): export it again") from error


def _xls_sheets(file: InputFile) -> list[Sheet]:
    from keyjoint_schedule.sources.xls import xls_sheets

    data = file.path.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{file.name} is protected by a password: save a copy without one")
    return xls_sheets(data)
