"""The job options as flags, for every command that solves joints."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from keyjoint.errors import InputError
from keyjoint.options import FACTOR_RANGES, METHOD_FACTOR_RANGES, OPTION_HELP
from keyjoint_schedule.options import FILE_OPTIONS, READ_OPTION_HELP, JobOptions

_HELP = OPTION_HELP | READ_OPTION_HELP
_DEFAULTS = JobOptions().as_mapping()

# An option's type, and its flags where they don't follow from its name.
_FLAGS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "setup": (Path, ()),
    "project": (str, ()),
    "method": (list[str], ()),
    "type_methods": (bool, ()),
    "basis": (str, ()),
    **dict.fromkeys((*FACTOR_RANGES, *METHOD_FACTOR_RANGES), (float, ())),
    "dynamic": (bool, ()),
    "coefficients": (list[str], ()),
    "fixes": (bool, ()),
    "factored": (bool, ()),
    "column_map": (Path, ("--column-map", "--map")),
    **dict.fromkeys(("axial_positive", "sheet", "forces_sheet", "decimal", "encoding"), (str, ())),
}


class EachFlagOnce(TyperCommand):
    """Left alone, the parser keeps the last of two --setup, and the first one's rules would vanish."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        *_, given = self.make_parser(ctx).parse_args(args=list(args))
        for flag in given:
            if given.count(flag) > 1 and not flag.multiple:
                ctx.fail(f"{flag.opts[0]} is given {given.count(flag)} times: give it once")
        return super().parse_args(ctx, args)


def with_job_options(command: Callable[..., None]) -> Callable[..., None]:
    """Turns a command's parameter `options` into one flag for each job option."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in _FLAGS}
        given |= {name: content_of(given[name]) for name in FILE_OPTIONS if given[name] is not None}
        command(options=JobOptions.from_mapping(given), **arguments)

    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "options"]
    # No flag has a default of its own, so that one which is not given leaves the option to the setup.
    flags = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, _option(name, names)]
        )
        for name, (kind, names) in _FLAGS.items()
    ]
    run.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *flags)}
    return run


def _option(name: str, flags: tuple[str, ...]) -> Any:
    default = _DEFAULTS[name]
    shown = ", ".join(default) if isinstance(default, list) else "on" if default is True else str(default or "")
    described = _HELP[name] + (f" Default: {shown}." if shown else "")
    return typer.Option(*flags, help=described, show_default=False, rich_help_panel="Job options")


def content_of(path: Path) -> bytes:
    if path.is_dir() or not path.exists():
        raise InputError(f"there is no file {path}")
    return path.read_bytes()
