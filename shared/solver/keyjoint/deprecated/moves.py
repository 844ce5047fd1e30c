"""Each released module of the solver that has moved or lost names, and where those are now."""

_CODES = ("en1992_2004", "en1992_2023", "mc2010", "aci318", "sp63")
_VARIATIONAL = ("clamping", "key", "minimum", "searches")
_DESIGNING = (
    "choosing", "details", "limits", "pairs", "problem", "programme", "quantities", "replacing", "searching",
    "whole_design",
)  # fmt: skip

SOLVER_MOVES: dict[str, tuple[str, ...]] = {
    "": (),
    "bars": ("materials.bars",),
    "codes": ("methods",),
    "codes.base": ("methods.protocol", "methods.design_code"),
    **{f"codes.{code}": (f"methods.{code}",) for code in _CODES},
    "designing": (),
    **{f"designing.{name}": (f"detail_choice.{name}",) for name in _DESIGNING},
    "inputs.letters": ("letters",),
    "judging.specimens": ("specimens",),
    "judging.whole_schedule": ("checking",),
    "load_cases": ("judging.governing_cases",),
    "mechanics": (),
    **{f"mechanics.{name}": (f"methods.variational.{name}",) for name in _VARIATIONAL},
    "mechanics.directions": ("methods.variational.modes", "statics.directions"),
    "mechanics.modes": ("methods.variational.modes", "statics.failure_modes"),
    "methods.variational.confirmation": ("confirmation",),
    "released_names": ("deprecated.import_hook", "deprecated.moves"),
    "single": ("confirmation", "inputs.one_joint"),
    "solving": ("judging.result_fields",),
    "verdicts": ("judging.verdicts",),
    "warning_rules": ("judging.warning_rules",),
    "working.codes": ("methods.design_code",),
    "working.key": ("methods.variational.key_working",),
    "working.modes": ("methods.variational.modes_working",),
}
