"""When all of a wall joint's keys count: the Danish condition for a ductile joint, which we have second hand."""

from keyjoint.arrays import Flags
from keyjoint.joint_types.wall.walls import Walls
from keyjoint.working.sources import WALLS
from keyjoint.working.steps import Working

LEAST_CLAMPING = 0.02


def is_ductile(walls: Walls) -> Flags:
    """The bars' force is at least 0.02 fcd L b. `walls` have their bars or loops as the methods count them."""
    needed = LEAST_CLAMPING * walls.fcd * walls.length * walls.width * walls.keys_across
    return walls.keys * walls.bar_area * walls.fyd >= needed


def write_ductility(working: Working, wall: Walls) -> None:
    """Goes on with the section Areas."""
    force = "n·A_s·f_yd" if wall.bar_area.item() else "0"
    formula = f"{force} ≥ {LEAST_CLAMPING}·f_cd·L_j·b·n_across"
    working.condition("Ductile, so that all the keys count", formula, wall.is_ductile, WALLS)
