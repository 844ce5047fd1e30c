"""Taking the result sets of an earlier run out of a model's text, also after another program has rewritten it."""

import re

from keyjoint_report.marked_model.statements import END_SET
from keyjoint_schedule.ifc import RESULT_SET
from keyjoint_schedule.ifc.elements import entities, is_named, members
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.ifc.strings import COMMENT, STRING

_TEXT = STRING + b"|" + COMMENT
_STATEMENT = re.compile(
    _TEXT + rb"|#(?P<number>\d+)\s*=(?:[^;'/]++|" + _TEXT + rb"|/)*+;[ \t]*(?:\r?\n)?",
    re.DOTALL,
)
_LIST = re.compile(_TEXT + rb"|\((?P<references>\s*#\d+\s*(?:,\s*#\d+\s*)*)\)", re.DOTALL)


def without_results(model: Model) -> bytes:
    """The text up to the end of its data. All earlier sets go: a pass must not outlive its joint's row."""
    body = model.source.data[: model.source.end_of_data]
    removed, referring = _affected(model)
    if not removed:
        return body

    def shortened(match: re.Match[bytes]) -> bytes:
        if match["references"] is None:
            return match[0]
        kept = [each for each in match["references"].split(b",") if int(each.strip()[1:]) not in removed]
        return b"(" + b",".join(kept) + b")" if kept else b"$"

    pieces, done = [], 0
    for match in _STATEMENT.finditer(body):
        number = int(match["number"] or -1)
        if number in removed or number in referring:
            pieces += [body[done : match.start()], b"" if number in removed else _LIST.sub(shortened, match[0])]
            done = match.end()
    return b"".join([*pieces, body[done:]])


def _is_ours(definition: Entity) -> bool:
    name = definition.Name if isinstance(definition.Name, str) else ""
    return is_named(definition, RESULT_SET) or name.casefold().startswith(END_SET.casefold())


def _affected(model: Model) -> tuple[set[int], set[int]]:
    """The instances that go, and those that stay but list one of them."""
    sets = [each for each in model.ifc.by_type("IfcPropertySet") if _is_ours(each)]
    set_numbers = {each.id() for each in sets}
    removed, referring = set(set_numbers), set[int]()
    # An exporter may have merged one of our properties with an equal one of the user's.
    for member in {member.id(): member for definition in sets for member in members(definition)}.values():
        if all(user.id() in set_numbers for user in model.ifc.get_inverse(member)):
            removed.add(member.id())
    for relation in model.ifc.by_type("IfcRelDefinesByProperties") if sets else ():
        are_ours = [each.id() in set_numbers for each in entities(relation.RelatingPropertyDefinition)]
        if any(are_ours):
            (removed if all(are_ours) else referring).add(relation.id())
    for definition in sets:
        for user in model.ifc.get_inverse(definition):
            lists = [entities(value) for value in user if isinstance(value, tuple)]
            is_emptied = any(each and all(item.id() in set_numbers for item in each) for each in lists)
            (removed if is_emptied and user.is_a("IfcRelationship") else referring).add(user.id())
    return removed, referring - removed
