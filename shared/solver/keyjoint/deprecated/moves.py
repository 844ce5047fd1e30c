"""Each released module of the solver that has moved or lost names, and where those are now."""

_CODES = ("en1992_2004", "en1992_2023", "mc2010", "aci318", "sp63")
_VARIATIONAL = ("clamping", "key", "minimum", "searches")
_DESIGNING = (
    "choosing", "details", "limits", "pairs", "problem", "programme", "quantities", "replacing", "searching",
    "whole_design",
)  # fmt: skip
_CALLS, _SEARCHES, _KEY = "deprecated.key_calls", "deprecated.searches", "joint_types.key"

SOLVER_MOVES: dict[str, tuple[str, ...]] = {
    "": (),
    "bars": ("materials.bars",),
    "codes": ("methods",),
    "codes.base": ("methods.protocol", "methods.design_code"),
    **{f"codes.{code}": (f"methods.{code}",) for code in _CODES},
    "designing": (),
    **{f"designing.{name}": (f"detail_choice.{name}",) for name in _DESIGNING},
    "designing.quantities": ("detail_choice.quantities", f"{_KEY}.quantities"),
    "fixes": (_CALLS,),
    "fixes.compression": (f"{_KEY}.compression_fix", _SEARCHES),
    "fixes.design": (f"{_KEY}.fixes", _SEARCHES),
    "fixes.trials": (_SEARCHES, "fixes.cases"),
    "inputs.cells": (_CALLS, "cells"),
    "inputs.concretes": (f"{_KEY}.concretes",),
    "inputs.letters": ("letters",),
    "inputs.reinforcement": (_CALLS, f"{_KEY}.reinforcement"),
    "inputs.validation": (_CALLS, f"{_KEY}.concretes"),
    "joints": (_CALLS,),
    "judging.result_fields": (_CALLS, "arrays"),
    "judging.specimens": ("specimens",),
    "judging.verdicts": (_CALLS,),
    "judging.warning_rules": ("joint_types",),
    "judging.whole_schedule": ("checking",),
    "load_cases": ("judging.governing_cases",),
    "mechanics": (),
    **{f"mechanics.{name}": (f"methods.variational.{name}",) for name in _VARIATIONAL},
    "mechanics.directions": ("methods.variational.modes", "statics.directions"),
    "mechanics.modes": ("methods.variational.modes", "statics.failure_modes", "joint_types"),
    "methods.variational.confirmation": ("confirmation",),
    "released_names": ("deprecated.import_hook", "deprecated.moves"),
    "single": ("confirmation", "inputs.one_joint"),
    "solving": (_CALLS, "arrays"),
    "statics.failure_modes": ("joint_types",),
    "verdicts": ("judging.verdicts", _CALLS),
    "warning_rules": ("judging.warning_rules", "joint_types"),
    "working.calculation": ("calculation", "judging.directions"),
    "working.codes": ("methods.design_code",),
    "working.key": ("methods.variational.key_working",),
    "working.inputs": (_CALLS,),
    "working.materials": (f"{_KEY}.materials_working",),
    "working.modes": ("methods.variational.modes_working",),
    "working.shared_modes": ("methods.shared_working",),
}
