"""The parts of a setup, and the checks on the whole of it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from keyjoint.errors import InputError
from keyjoint_schedule.cells.spelling import quoted
from keyjoint_schedule.rules.parsing import Rules, parse_rules
from keyjoint_schedule.setup import values
from keyjoint_schedule.setup.accepted import ACCEPTED, Acceptance, parse_accepted
from keyjoint_schedule.setup.actions import Combining, combining
from keyjoint_schedule.setup.column_map import MAP_SECTIONS, ColumnMap, column_map
from keyjoint_schedule.setup.construction import CONSTRUCTION, Construction, parse_construction
from keyjoint_schedule.setup.documents import as_plain, parsed
from keyjoint_schedule.setup.title_block import TITLE_BLOCK, parse_title_block

OPTIONS = "options"
SECTIONS = (
    OPTIONS,
    *MAP_SECTIONS,
    "actions",
    "factors",
    "combinations",
    "details",
    "assign",
    "loads",
    "weights",
    "line_loads",
    "point_loads",
    "area_loads",
    "joints",
    "design",
    CONSTRUCTION,
    TITLE_BLOCK,
    ACCEPTED,
)


@dataclass(frozen=True)
class Setup:
    """`document` is all of it, as JSON can hold it."""

    document: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    column_map: ColumnMap = field(default_factory=ColumnMap)
    combining: Combining = field(default_factory=Combining)
    rules: Rules = field(default_factory=Rules)
    accepted: tuple[Acceptance, ...] = ()
    title_block: Mapping[str, str] = field(default_factory=dict)
    construction: Construction | None = None


def parse_setup(given: object, option_names: Collection[str]) -> Setup:
    """From a file's content, its text or a mapping. An option may stand in [options], or above the first section."""
    document = parsed(given, "setup")
    if not isinstance(document, Mapping):
        raise InputError(f"setup is {quoted(document)}: give TOML or JSON, as `keyjoint template` writes it")
    document = values.table("", as_plain(document), (*SECTIONS, *option_names))
    options = dict(values.table(OPTIONS, document.get(OPTIONS, {}), option_names))
    for name in (name for name in option_names if name in document):
        if name in options:
            raise InputError(f"setup has {name} both in [options] and above it: keep one")
        options[name] = document[name]
    _refuse_misplaced(document, option_names)
    as_map = {name: document[name] for name in MAP_SECTIONS if name in document}
    parts = column_map(as_map, "setup"), combining(document), parse_rules(document), parse_accepted(document)
    return Setup(document, options, *parts, parse_title_block(document), parse_construction(document))


def _refuse_misplaced(document: Mapping[str, Any], option_names: Collection[str]) -> None:
    """TOML gives a line at the end of the file to the last section."""
    for section in ("columns", "forces", "actions", "factors", "combinations", ACCEPTED):
        for name in values.table(section, document.get(section, {})):
            if name in (*option_names, "ignore") and (section != "actions" or name not in ("dynamic", "project")):
                raise InputError(f"setup has {name} in [{section}]: move it to the top, above the first section")
