"""One schedule row, solved again with its working kept."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from keyjoint.columns import COLUMNS
from keyjoint.inputs.one_joint import read_joint
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joint_types.links import Check, Keys, Outcome
from keyjoint.joint_types.protocol import JointType, OneJoint
from keyjoint.joint_types.weakest_link import KEYS_GOVERN, Weakest, weakest
from keyjoint.judging.directions import HORIZONTAL, VERTICAL, Direction
from keyjoint.judging.verdicts import Strengths, lowest, utilisation, where_loaded
from keyjoint.methods import BY_NAME
from keyjoint.options import Options
from keyjoint.working.sources import DIRECTIONS, VERDICTS
from keyjoint.working.steps import Section, Working


@dataclass(frozen=True)
class Calculation:
    """`directions` and `by_method` are the keys', and are empty for a joint that has none."""

    cells: dict[str, Any]
    options: Options
    joint: Any  # the type's record as given, before anchorage takes anything off its bars
    directions: list[Direction]
    by_method: dict[str, Strengths]
    joint_type: JointType[Any] = DEFAULT_TYPE

    @property
    def strengths(self) -> Strengths:
        """The keys', by the methods that decide."""
        return lowest([self.by_method[name] for name in self.options.method])

    @cached_property
    def counted(self) -> Any:
        return self.joint_type.as_counted(self.joint)

    @cached_property
    def checks(self) -> list[tuple[Check[Any], Outcome]]:
        """Those that apply to this joint."""
        solved = ((check, check.solve(self.counted)) for check in self.joint_type.checks)
        return [(check, outcome) for check, outcome in solved if outcome.applies.item()]

    @cached_property
    def weakest(self) -> Weakest:
        return weakest(self.keys(), [check for check, _ in self.checks], [outcome for _, outcome in self.checks])

    @property
    def governing_check(self) -> Check[Any] | None:
        """None where the keys govern."""
        link = self.weakest.link.item()
        return None if link == KEYS_GOVERN else self.checks[link][0]

    @property
    def solved(self) -> OneJoint[Any]:
        name = self.governing_check.name if self.governing_check else None
        return OneJoint(self.cells, self.options, self.joint, self.counted, self.directions, name)

    def keys(self, method: str | None = None) -> Keys:
        """By one method, or by those that decide."""
        if not self.directions:
            return Keys.absent(1)
        takes_vertical = np.array([all(direction.is_loaded for direction in self.directions)])
        strengths = where_loaded(self.by_method[method] if method else self.strengths, takes_vertical)
        return Keys(utilisation(self.counted, strengths), strengths.vertical)

    def utilisation(self, method: str | None = None) -> float:
        """The whole connection's, or the keys' by one method. Infinite with no strength; NaN with no value or load."""
        used = (self.keys(method) if method else self.weakest).utilisation.item()
        return used if self.joint.has_load.item() or used > 1 else np.nan


def calculate(row: Mapping[str, Any], options: Options) -> Calculation:
    """`row` may hold results and other columns too. Raises InputError if it is invalid."""
    cells = {name: row[name] for name in COLUMNS if row.get(name) is not None and str(row[name]).strip()}
    group = read_joint(cells, options)
    directions = group.joint_type.directions(group.joint_type.as_counted(group.joints), group.options)
    solved = {direction.name: direction.solutions for direction in directions}
    by_method = {
        method: Strengths(
            *(
                solved[name][method].strength if name in solved else np.array([np.nan])
                for name in (VERTICAL, HORIZONTAL)
            )
        )
        for method in (BY_NAME if directions else ())
    }
    return Calculation(cells, group.options, group.joints, directions, by_method, group.joint_type)


def sections(calculation: Calculation) -> list[Section]:
    """The whole working. The first section is the inputs."""
    working, joint_type, solved = Working(), calculation.joint_type, calculation.solved
    joint_type.write_inputs(working, solved)
    links = []
    if (formula := joint_type.write_keys(working, solved)) is not None:
        links.append(("Keys", "η_keys", formula, calculation.keys().utilisation.item(), DIRECTIONS))
    for number, (check, outcome) in enumerate(calculation.checks, start=1):
        working.section(check.title)
        formula = check.write(working, calculation.counted)
        links.append((check.title, f"η_c{number}", formula, outcome.utilisation.item(), check.source))

    used = calculation.utilisation()
    if np.isnan(used):
        return working.sections
    working.section("Utilisation")
    if np.isinf(used):
        working.remark("The joint has no strength against this load, so it fails and has no utilisation.")
        return working.sections
    if len(links) == 1:
        name, formula = ("Load over strength", links[0][2]) if used else ("The load is 0", "")
        working.step(name, "η", formula, used, "", links[0][4])
    else:
        for name, symbol, formula, own, source in links:
            working.step(name, symbol, formula if own else "", own, "", source)
        working.step("The weakest link", "η", f"max({', '.join(link[1] for link in links)})", used, "", VERDICTS)
    working.condition("Does the joint pass", "η ≤ 1", used <= 1, VERDICTS)
    return working.sections
