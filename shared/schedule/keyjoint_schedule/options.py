"""A job's options for reading its files. Light enough to import for --help."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any, Self

from keyjoint.errors import InputError
from keyjoint.options import VARIATIONAL, Options
from keyjoint_schedule.cells.spelling import listed, quoted, storable
from keyjoint_schedule.setup.column_map import ColumnMap, column_map, plain_mapping
from keyjoint_schedule.setup.sections import Setup, parse_setup

READ_OPTION_HELP = {
    "column_map": "Your own headers, units, constants and signs, as TOML or the same structure in JSON.",
    "sheet": "The workbook's sheet that holds the schedule.",
    "forces_sheet": "The sheet of the forces workbook that holds the forces.",
    "decimal": "The decimal separator, . or , where the file leaves it open.",
    "encoding": "The text encoding, such as cp1251, where the file leaves it open.",
    "setup": "A setup file in TOML or JSON: a column map, load combinations and options. An option given here wins.",
    "factored": "The forces are design forces, though the table calls them load cases or does not say.",
    "axial_positive": "Reads an axial force such as P or N_Ed, and says what is positive: tension or compression.",
}
FILE_OPTIONS = ("column_map", "setup")
_NOT_BINDING = ("project", "fixes", "type_methods")
AXIAL_SENSES = ("tension", "compression")


@dataclass(frozen=True)
class ReadOptions:
    """`column_map` and `setup` may also be TOML or JSON, in text or bytes. Empty text, as forms send, is no option."""

    column_map: Mapping[str, Any] | None = None
    sheet: str | None = None
    forces_sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    setup: Mapping[str, Any] | None = None
    factored: bool = False
    axial_positive: str | None = None

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if _is_empty(value):
                object.__setattr__(self, option.name, option.default)
            elif option.name == "column_map":
                object.__setattr__(self, option.name, plain_mapping(value))
            elif option.name == "setup":
                object.__setattr__(self, option.name, self.parsed_setup.document)
            elif option.name == "factored":
                if not isinstance(value, bool):
                    raise InputError(f"factored is {quoted(value)}: give true or false")
            elif not isinstance(value, str) or value != storable(value):
                raise InputError(f"{option.name} is {quoted(value)}: give it as text")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal is {quoted(self.decimal)}: use . or ,")
        if self.encoding is not None and not _is_encoding(self.encoding):
            raise InputError(f"encoding is {quoted(self.encoding)}: use a name such as utf-8, cp1251 or cp1252")
        if self.axial_positive not in (None, *AXIAL_SENSES):
            raise InputError(f"axial_positive is {quoted(self.axial_positive)}: use {' or '.join(AXIAL_SENSES)}")

    @cached_property
    def parsed_setup(self) -> Setup:
        return Setup() if self.setup is None else parse_setup(self.setup, SETUP_OPTIONS)

    @cached_property
    def whole_map(self) -> ColumnMap:
        """The setup's column map, where the option `column_map` has no entry of its own."""
        return self.parsed_setup.column_map.overridden_by(column_map(self.column_map or {}))


SETUP_OPTIONS = tuple(each.name for each in (*fields(Options), *fields(ReadOptions)) if each.name not in FILE_OPTIONS)


@dataclass(frozen=True)
class JobOptions:
    """All of a job's options. Users give them, and jobs record them, as one flat mapping."""

    solving: Options = field(default_factory=Options)
    reading: ReadOptions = field(default_factory=ReadOptions)

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> Self:
        """An option that is missing, None or empty text comes from the setup, or else has its default."""
        reading = ReadOptions(setup=given.get("setup"))
        given, in_setup = {**given, "setup": reading.setup}, reading.parsed_setup.options
        for name, value in in_setup.items():
            try:
                cls._of({name: value})
            except InputError as error:
                raise InputError(f"in setup, {error}") from None
        return cls._of({**given, **{name: value for name, value in in_setup.items() if _is_empty(given.get(name))}})

    @classmethod
    def _of(cls, given: Mapping[str, Any]) -> Self:
        reading_names = {option.name for option in fields(ReadOptions)}
        if not isinstance(given.get("project"), str | None):
            raise InputError(f"project is {quoted(given['project'])}: give it as text")
        solving = Options.from_mapping({name: value for name, value in given.items() if name not in reading_names})
        return cls(solving, ReadOptions(**{name: value for name, value in given.items() if name in reading_names}))

    def as_mapping(self) -> dict[str, Any]:
        return asdict(self.solving) | {"method": list(self.solving.method)} | asdict(self.reading)

    def beside_setup(self) -> dict[str, Any]:
        """The options that were given beside the setup, and so would win over another setup's too."""
        whole, of_setup = self.as_mapping(), self.from_mapping({"setup": self.reading.setup}).as_mapping()
        own = {name: value for name, value in whole.items() if value != of_setup[name]}
        return own | ({"type_methods": whole["type_methods"]} if "method" in own else {})

    def with_setup(self, setup: object) -> Self:
        return self.from_mapping(self.beside_setup() | {"setup": setup})

    def repeats(self, stored: Mapping[str, Any], has_own_method: bool) -> bool:
        """Whether these are a stored job's options. The first release knew fewer, and had another default method."""
        if "setup" not in stored and not has_own_method and stored.get("method") == [VARIATIONAL]:
            stored = {**stored, "method": None}
        return self.from_mapping({"type_methods": self.solving.type_methods, **stored}) == self

    def require_agreement(self, stated: Mapping[str, Any], file_name: str) -> None:
        """A file's own options are not applied. Raises InputError for one that could change a verdict."""
        if not stated:
            return
        own = self.as_mapping()
        binding = {name: value for name, value in stated.items() if name in own and name not in _NOT_BINDING}
        theirs = self.from_mapping(own | binding).as_mapping()
        if set(theirs["method"]) <= set(own["method"]):  # the lowest counts, so more methods pass nothing new
            theirs["method"] = own["method"]
        if differing := [name for name in binding if theirs[name] != own[name]]:
            raise InputError(
                f"{file_name} sets {listed(differing)} beside its joints, but options are not taken from a file: "
                "give the job the same options, or take them out of the file"
            )


def _is_empty(value: object) -> bool:
    return value is None or value == ""


def _is_encoding(name: str) -> bool:
    """Python also has codecs that are no character set, such as punycode and unicode_escape."""
    sample = "id,1"
    try:
        return sample.encode(name).decode(name) == sample and not re.search(
            "escape|idna|puny", codecs.lookup(name).name
        )
    except (LookupError, ValueError):
        return False
