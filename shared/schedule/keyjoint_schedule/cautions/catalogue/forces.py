"""Cautions about a table's forces."""

from collections.abc import Sequence

from keyjoint_schedule.cautions.record import caution, open_point
from keyjoint_schedule.cells.spelling import counted, listed, quoted


@open_point("headers")
def unused_force(file: str, headers: Sequence[str]) -> str:
    """A table has a force that no check uses."""
    return (
        f"{file} has forces that are not used: {listed(headers)}. The verdicts leave them out. "
        "Name each in the column map, or list it under ignore."
    )


@open_point("headers")
def unused_moment(file: str, headers: Sequence[str]) -> str:
    """A table has a moment that no check uses."""
    return (
        f"{file} has moments that are not 0: {listed(headers)}. No check uses them. A bending moment at the joint "
        "goes in moment_knm, and an export gives it to a girder_end or a plank_end that has a member_end."
    )


@open_point()
def pier_direction_unknown(file: str) -> str:
    """A joint takes a pier's forces, and does not say whether it is vertical or horizontal."""
    return (
        f"The pier forces of {file} are taken as on a horizontal joint. On a vertical one the axial force clamps "
        "nothing, and the shear differs. Give joint_type wall or proprietary, with joint_runs."
    )


@open_point()
def no_axial_force(file: str) -> str:
    """An export lacks its axial force."""
    return f"{file} is read without an axial force, so any tension in it is left out."


@open_point()
def axial_option_unused(sense: str) -> str:
    """The option `axial_positive` contradicts the sign with which a table is read."""
    return (
        f"The option axial_positive, {sense}, is not applied: it serves only a column such as P or N_Ed of your own. "
        "To reverse any other, give compression_kn a sign in the setup."
    )


@open_point()
def unused_compression(file: str, count: int, row: int) -> str:
    """The forces replace a compression or a tie force that the schedule gives."""
    return (
        f"The schedule's compression_kn is not used where {file} gives its own: "
        f"for {counted(count, 'joint')}, such as that of row {row}."
    )


@open_point()
def end_node_sign(file: str, program: str) -> str:
    """A column map gives one sign to an axial force whose sign depends on the member's end."""
    return (
        f"{file} has the headers of {program}, whose axial force changes its sign at a member's end node, but the "
        "column map gives it one sign. Tension may be taken for compression: take id out of the map."
    )


@caution()
def assumed_sense(file: str, header: str) -> str:
    """A column map reads an analysis program's shear, and does not state its sign."""
    return (
        f"{quoted(header)} of {file} is assumed to act downward where it is positive, though an analysis program's "
        "sign does not tell. State its sign in the column map, or add both_senses = true to its entry."
    )


@open_point()
def assumed_uplift(file: str, header: str) -> str:
    """A shear is negative under a header such as `V_Ed`, and is only assumed to act upward."""
    return (
        f"{quoted(header)} of {file} is assumed to act downward where it is positive, and upward where it is "
        "negative. State its sign in the setup. If it may act either way, write ± before it, or give shear_kn "
        "both_senses = true under [forces]."
    )


@open_point()
def shear_reverses(file: str, header: str) -> str:
    """The setup gives the shear one sign, though it reverses along the member."""
    return (
        f"{quoted(header)} of {file} changes its sign along a member, so the sign in the setup may take a downward "
        "shear at one end for an upward one. Take that sign out to have both senses checked."
    )


@caution()
def edge_axes(file: str) -> str:
    """Forces on an edge follow the member's own axes."""
    return (
        f"{file} gives the forces on an edge in its member's axes, and the edge is taken to run along one of them. "
        "Unless the setup names the one that crosses it, the joint is checked under nx with vx, and under ny with vy."
    )


@caution()
def other_members(file: str, marks: Sequence[str], count: int, rows: int) -> str:
    """An export has members that the schedule lacks."""
    more = f" and {count - len(marks):,} more" if count > len(marks) else ""
    return (
        f"{file} has forces for {counted(count, 'member')} that the schedule does not have: {', '.join(marks)}{more}. "
        f"Nothing is checked for {counted(rows, 'row')} of theirs."
    )


@open_point()
def matched_by_unique_name(file: str) -> str:
    """Some joints are matched by an export's labels, and these by its unique names."""
    return f"Some joints are matched by label and others by unique name in {file}: see that this is meant."


@open_point()
def member_not_found(file: str, header: str) -> str:
    """The forces lack a joint's member, and the joint takes the forces under its own mark."""
    return (
        f"{file} lacks members that the schedule's column {quoted(header)} names, so their joints take the forces "
        "under their own id. If that column is your own, list it under ignore."
    )


@open_point()
def unread_table(file: str, table: str, marks: Sequence[str]) -> str:
    """A joint has no forces, and its mark stands in a table that was not read."""
    return f"{file} has {listed(marks)} in its table {quoted(table)}, which was not read, so they have no forces."
