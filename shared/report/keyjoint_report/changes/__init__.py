"""What changed between two revisions, as a PDF or a workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from keyjoint.errors import InputError
from keyjoint_checking.changed_inputs import own_sums
from keyjoint_checking.revisions import Comparison, Fetch, compare
from keyjoint_report.report import Report

_WRITERS = {"pdf": "pdf", "xlsx": "workbook"}
_JOINTS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Changes:
    """Each report is of a whole job, and its `Fetch` gives results by their indexes."""

    old: Report
    new: Report
    fetch_old: Fetch
    fetch_new: Fetch

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.old.batches(), self.new.batches())

    def described(self, offset: int = 0, limit: int | None = None) -> dict[str, Any]:
        sums = [own_sums(each.options.reading.parsed_setup.combining) for each in (self.old, self.new)]
        points = {"old": self.old.summary["open_points"], "new": self.new.summary["open_points"]}
        return self.comparison.described(self.fetch_old, self.fetch_new, offset, limit, sums) | {"open_points": points}

    def pages(self, most: int) -> Iterator[dict[str, Any]]:
        """`described`, some joints of each list at a time."""
        longest = min(max(joints.height for joints in self.comparison.joints.values()), most)
        return (
            self.described(start, min(_JOINTS_AT_ONCE, most - start)) for start in range(0, longest, _JOINTS_AT_ONCE)
        )


def require_format(name: str) -> None:
    if name not in _WRITERS:
        raise InputError(f"the changes cannot be given as {name[:20]}: ask for {' or '.join(_WRITERS)}")


def write_changes(changes: Changes, format_name: str, path: Path) -> list[str]:
    """Gives notes for the user on what was left out."""
    require_format(format_name)
    return import_module(f"{__name__}.{_WRITERS[format_name]}").write(changes, path)
