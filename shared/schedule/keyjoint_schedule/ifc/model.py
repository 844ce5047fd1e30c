"""Opening a model with ifcopenshell, which by itself passes over damage in silence."""

import codecs
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from keyjoint.arrays import Floats
from keyjoint.errors import InputError
from keyjoint_schedule.ifc.source import Source, read_source
from keyjoint_schedule.ifc.strings import legacy_strings, with_plain_strings
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from keyjoint_schedule.sources.decoding import as_utf8

# An ifcopenshell instance, whose attributes come from the file's schema.
Entity: TypeAlias = Any

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
# Each family of releases is parsed as its last member: the entities that we read are the same throughout.
_PARSED_AS = {"IFC2X3": "IFC2X3", "IFC4X3": "IFC4X3_ADD2", "IFC4": "IFC4"}
_UNKNOWN_WORD = re.compile(r"Entity with name '(.*)' not found", re.DOTALL)
_HARMLESS_WORD = re.compile(r"IFC\w+|-?NAN|-?INF", re.IGNORECASE)


@dataclass(frozen=True)
class Model:
    name: str
    source: Source
    ifc: Any  # ifcopenshell.file
    schema: str
    faults: dict[int, str]  # the parser's complaints, by the instance numbers that they name
    notes: list[str]
    shift: Floats | None = None  # a matrix into the coordinates of another model, in metres

    def placed(self, points: Floats) -> Floats:
        return points if self.shift is None else points @ self.shift[:3, :3].T + self.shift[:3, 3]

    def require_sound(self, entity: Entity) -> None:
        """For whatever a joint's values are read from. Real files have faults elsewhere, and are still read."""
        if entity.id() in self.faults:
            raise InputError(f"{self.name} is damaged at #{entity.id()} ({self.faults[entity.id()]}): export it again")


def open_model(file: InputFile, limits: ReadLimits, encoding: str | None = None) -> Model:
    """`encoding` is that of strings that are neither escaped, as IFC asks, nor UTF-8."""
    source = read_source(file, limits)
    data = source.data.removeprefix(codecs.BOM_UTF8)
    code_page = _code_page(data, file.name, encoding)
    notes = [f"Text in {file.name} that is neither escaped nor UTF-8 was read as {code_page}."] if code_page else []

    declared = _SCHEMA.search(data)
    schema = declared[1].decode("ascii", "replace").strip().upper() if declared else "no schema"
    family = next((name for name in _PARSED_AS if schema.startswith(name)), None)
    if declared is None or family is None:
        raise InputError(f"{file.name} declares {schema}: export it as IFC2X3, IFC4 or IFC4X3")
    data = data.replace(declared[0], f"FILE_SCHEMA(('{_PARSED_AS[family]}'".encode(), 1)
    ifc, complaints = _parsed(file.name, with_plain_strings(data, code_page or "utf-8"))
    if complaints:
        notes.append(
            f"{file.name} has faults that the parser passed over ({len(complaints):,}), such as: {complaints[0]}."
        )
    faults = {int(number): complaint for complaint in complaints for number in re.findall(r"#(\d+)", complaint)}
    return Model(file.name, source, ifc, schema, faults, notes)


def _code_page(data: bytes, name: str, chosen: str | None) -> str | None:
    if not (strings := legacy_strings(data)):
        return None
    try:
        return chosen or as_utf8(strings, name, None)[1]
    except InputError:
        # One letter in an author's name must not stop a model. No number depends on it, and the notes name the choice.
        return "cp1252"


def _parsed(name: str, data: bytes) -> tuple[Any, list[str]]:
    try:
        import ifcopenshell
    except ImportError as error:
        raise InputError(
            f"{name} is an IFC model, which needs ifcopenshell: install the extra ifc, with pip install 'keyjoint[ifc]'"
        ) from error

    log = new_log()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.ifc")
        path.write_bytes(data)
        try:
            ifc = ifcopenshell.open(path, logger=log)
        except (ifcopenshell.Error, RuntimeError) as error:
            cause = next(iter(_complaints(log)), error)
            raise InputError(f"{name} is damaged ({cause}): export it again") from error
    complaints = _complaints(log)
    for complaint in complaints:
        # After a lost quote or bracket the parser takes data for names, and whole instances vanish.
        if (word := _UNKNOWN_WORD.match(complaint)) and not _HARMLESS_WORD.fullmatch(word[1]):
            raise InputError(f"{name} is damaged, with a quote or a bracket that is not closed: export it again")
    return ifc, complaints


def new_log() -> Any:
    """A log of one's own: ifcopenshell's shared one grows for as long as a worker lives."""
    from ifcopenshell import ifcopenshell_wrapper

    log: Any = ifcopenshell_wrapper.logger()
    log.output_format(log.FMT_INMEMORY)
    return log


def _complaints(log: Any) -> list[str]:
    # Offsets are into our copy, not the user's file.
    messages = [each.message for each in log.log_messages() if each.severity >= log.LOG_WARNING]
    return [re.sub(r" at offset \d+", "", message)[:200] for message in messages]
