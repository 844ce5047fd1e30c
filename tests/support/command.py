"""Running the installed command, as a user would."""

import csv
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.forking import THREAD_LIMITS, can_fork, fork_keyjoint
from tests.support.programs import search_path

KEYJOINT = str(Path(sys.executable).with_name("keyjoint"))
DATA = Path(__file__).parents[1] / "data"


def environment(**settings):
    """The developer's own keyjoint settings must not reach a test."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("KEYJOINT_")}
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process compiles the whole project again
    for name in THREAD_LIMITS:  # the command runs with all its threads, as it does for a user
        inherited.pop(name, None)
    return inherited | {"PATH": search_path()} | settings


def keyjoint(*arguments, stdin=None, settings=None, cwd=None):
    if can_fork(settings):
        return _forked(arguments, stdin, environment(**settings or {}), cwd)
    return subprocess.run(
        [KEYJOINT, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=environment(**settings or {}),
        cwd=cwd,
        timeout=300,
    )


def _forked(arguments, stdin, variables, cwd):
    with tempfile.TemporaryDirectory() as folder:
        given, *printed = streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
        given.write_text(stdin or "", encoding="utf-8")
        process = fork_keyjoint(arguments, variables, streams, cwd)
        try:
            code = process.wait(300)
        finally:
            process.kill()
        return subprocess.CompletedProcess(arguments, code, *(path.read_text(encoding="utf-8") for path in printed))


def csv_records(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))
