"""What programs can rely on: names with their arguments, flags and columns.

To record a release, run this in a checkout of it, with its Python: python PATH/surface.py FOLDER
"""

import ast
import inspect
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

PACKAGES = (
    "",
    "_api",
    "_checking",
    "_cli",
    "_client",
    "_examples",
    "_report",
    "_runtime",
    "_schedule",
    "_store",
    "_worker",
)


def arguments(function):
    """In order. One that may be left out ends in `=`, and `*` stands before those that need their name."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return [
        ("*" if each.kind == each.KEYWORD_ONLY else "") + each.name + ("" if each.default is each.empty else "=")
        for each in named
    ]


def flags():
    from typer.main import get_command

    from keyjoint_cli.main import app

    def walk(command, path):
        yield from (f"{path} {flag}" for each in command.params for flag in (*each.opts, *each.secondary_opts))
        for name, below in getattr(command, "commands", {}).items():
            yield from walk(below, f"{path} {name}")

    return sorted(walk(get_command(app), "keyjoint"))


def _defined(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                yield from ((each.id, None) for each in ast.walk(target) if isinstance(each, ast.Name))


def _names(module):
    found = dict.fromkeys(name for name in getattr(module, "__all__", ()) if not name.startswith("_"))
    for name, node in _defined(ast.parse(Path(module.__file__).read_text())):
        if name.startswith("_"):
            continue
        found[name] = None if node is None else " ".join(arguments(getattr(module, name)))
        for member, inner in _defined(node) if isinstance(node, ast.ClassDef) else ():
            if inner is not None and not member.startswith("_"):
                value = getattr(getattr(module, name), member)
                found[f"{name}.{member}"] = " ".join(arguments(value)) if callable(value) else None
    return found


def _modules():
    for package in (import_module(f"keyjoint{ending}") for ending in PACKAGES):
        yield package
        for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not each.name.endswith("__main__"):
                yield import_module(each.name)


def main(target):
    from keyjoint import COLUMNS, FIELDS, WARNINGS

    names = {module.__name__: _names(module) for module in _modules()}
    listed = {"columns": list(COLUMNS), "fields": list(FIELDS), "warnings": list(WARNINGS), "flags": flags()}
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in (listed | names).items() if value]
    (target / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
