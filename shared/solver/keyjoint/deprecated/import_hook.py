"""Keeps released modules and names importable from where they were, with a warning."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A released module, and the modules that now hold its names.
_HOMES: dict[str, list[str]] = {}
_RENAMED = {"CODE": "METHOD"}


def keep_importable(package: str, moves: Mapping[str, Sequence[str]]) -> None:
    """`moves` gives, for each released module, the modules in which to look for the names that it no longer has.

    Names are relative to the package, unless they start with another of keyjoint's packages. A module that still
    exists is imported as it is, and only a name that it lacks is looked for elsewhere.
    """
    for old, homes in moves.items():
        name = f"{package}.{old}".rstrip(".")
        _HOMES[name] = [new if new.startswith("keyjoint") else f"{package}.{new}" for new in homes]
        if name in sys.modules:
            _add_released_names(sys.modules[name])
    if _FINDER not in sys.meta_path:
        # First, or a folder that an upgrade left behind with only its bytecode would be taken for the package.
        sys.meta_path.insert(0, _FINDER)


def warn(old: str, advice: str, stacklevel: int = 3) -> None:
    """Blames the line that called the caller."""
    warnings.warn(f"{old} is deprecated: {advice}", DeprecationWarning, stacklevel=stacklevel)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _HOMES:
            return None
        real = PathFinder.find_spec(name, path)
        if real is None or real.origin is None:
            return ModuleSpec(name, _GoneLoader(), is_package=any(other.startswith(f"{name}.") for other in _HOMES))
        if isinstance(real.loader, SourceFileLoader):
            real.loader = _LivingLoader(name, real.origin)
        return real


class _LivingLoader(SourceFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module = ModuleType(spec.name)
        _add_released_names(module)
        return module


class _GoneLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        warn(module.__name__, _advice(_HOMES[module.__name__]), stacklevel=3)
        for home in reversed(_HOMES[module.__name__]):
            names = {
                name: value
                for name, value in vars(import_module(home)).items()
                if not name.startswith("__") and f"{module.__name__}.{name}" not in _HOMES
            }
            vars(module).update(names | {old: names[new] for old, new in _RENAMED.items() if new in names})
        _add_released_names(module)


def _add_released_names(module: ModuleType) -> None:
    def released(name: str) -> Any:
        old = f"{module.__name__}.{name}"
        if old in _HOMES:  # importing a package used to make its modules its attributes
            return import_module(old)
        if not name.startswith("_"):
            for home in _HOMES[module.__name__]:
                if name in (names := vars(import_module(home))):
                    warn(old, _advice([home]))
                    return names[name]
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = released


def _advice(homes: Sequence[str]) -> str:
    living = [home for home in homes if "deprecated" not in home.split(".")]
    return f"use {' and '.join(living)}" if living else "it is kept only for programs written for an earlier release"


_FINDER = _Finder()
