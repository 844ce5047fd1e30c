"""What this package keeps only for programs written for an earlier release. Using any of it warns."""

from typing import Any

from keyjoint.deprecated.import_hook import keep_importable

# A released module, and the modules that now hold its names.
_MOVES = {
    "archives": ("sources.archives",),
    "chunks": ("keyjoint_checking.chunks",),
    "column_map": ("setup.column_map",),
    "forces": ("load_cases.plain_join",),
    "formula_guard": ("cells.formula_guard",),
    "guids": ("cells.guids",),
    **dict.fromkeys(("ifc.ends", "ifc.findings", "ifc.measures", "ifc.outlines", "ifc.planks"), ("deprecated.models",)),
    "pieces.setbacks": ("pieces.retries",),
    "rules.matching": ("deprecated",),
    "resubmission": ("tables.resubmission",),
    "results": ("keyjoint_checking.results", "keyjoint_checking.checks"),
    "revisions": ("keyjoint_checking.revisions",),
    "spelling": ("cells.spelling",),
    "units": ("cells.units",),
}
keep_importable("keyjoint_schedule", _MOVES)


def unmatched_caution(rule: Any, frame: Any) -> str:
    from keyjoint_schedule.rules.matching import unmatched

    return unmatched(rule, frame).text
