"""A model as a schedule: a row for each element that carries our property set."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

import polars as pl

from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.fields import FIELDS
from keyjoint.inputs.names import unused_columns
from keyjoint_schedule.ifc import JOINT_SET
from keyjoint_schedule.ifc.elements import inherited_sets, is_named, own_sets, storey_name, text_of
from keyjoint_schedule.ifc.labels import element_labels
from keyjoint_schedule.ifc.model import Entity, Model
from keyjoint_schedule.ifc.placing import open_models
from keyjoint_schedule.ifc.properties import Cell, read_set
from keyjoint_schedule.ifc.units import Units
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.rules import carried_columns
from keyjoint_schedule.rules.parsing import Rules
from keyjoint_schedule.schedule import FILE, INDEX, PROBLEM, ROW, UNREADABLE, InputFile, Schedule
from keyjoint_schedule.tables.table import Table

_MOST_NEAR_NAMES = 5  # each costs a pass over the model


@dataclass
class _Joint:
    element: Entity
    cells: dict[str, Cell] = field(default_factory=dict)


def read_model(
    file: InputFile, limits: ReadLimits, encoding: str | None = None, rules: Rules | None = None
) -> Schedule:
    """The model's joints as they stand, before any rule, map or forces are applied. See `model_table`."""
    table = model_table(file, limits, encoding, rules)
    frame = table.frame.with_columns(pl.int_range(1, table.frame.height + 1, eager=True).alias(INDEX))
    schedule = Schedule(frame, table.notes, [each.text for each in table.cautions])
    if unused := [name for name in schedule.unused_columns if name not in carried_columns(frame.columns)]:
        schedule.notes.append(f"Columns not used: {', '.join(unused)}.")
    return schedule


def model_table(file: InputFile, limits: ReadLimits, encoding: str | None = None, rules: Rules | None = None) -> Table:
    return models_table([file], limits, encoding, rules)


def models_table(
    files: Sequence[InputFile], limits: ReadLimits, encoding: str | None = None, rules: Rules | None = None
) -> Table:
    """Of models that are each other's surroundings. With several, each row names its own in the column `file`.

    A joint's `row` is its element's instance number. `encoding` settles that of raw text, where it is not UTF-8.
    With a setup's rules, planks' ends are joints too, unless the models have their own and no rule is about planks.
    """
    models, rules = open_models(files, limits, encoding), rules or Rules()
    from keyjoint_schedule.ifc.building import read_building  # it needs the extra, whose lack is refused above
    from keyjoint_schedule.ifc.ends import building_table, required_rows

    name, near_names = " and ".join(file.name for file in files), list(map(_near_names, models))
    units = list(map(Units, models))
    joints = [_joints(model, own) for model, own in zip(models, units, strict=True)]
    if not any(joints) and rules and not any(near_names):
        return _within_limits(required_rows(read_building(models, rules), rules), limits)
    if not any(joints):
        raise InputError(
            f"{name} {'has' if len(files) == 1 else 'have'} no joints: "
            f"no element carries the property set {JOINT_SET}. "
            + "".join(f"{note} " for names in near_names for note in _near_misses(names))
            + "Add the set; or check the model's hollow-core planks with --setup and rules for them; "
            "or start a schedule from them with `keyjoint draft MODEL --out FILE`"
        )
    tables = [
        _own_table(*each, limits, bool(rules), len(models) > 1)
        for each in zip(models, joints, units, near_names, strict=True)
        if each[1] or each[3]
    ]
    if rules.are_about_planks:
        numbers = {place: {joint.element.id() for joint in own} for place, own in enumerate(joints)}
        tables.append(building_table(read_building(models, rules, numbers), rules))
    frame = pl.concat([each.frame for each in tables if each.frame.height], how="diagonal_relaxed")
    notes = list(dict.fromkeys(note for each in tables for note in each.notes))
    return _within_limits(Table(frame, notes, cautions=tables[-1].cautions, name=name), limits)


def _within_limits(table: Table, limits: ReadLimits) -> Table:
    if table.frame.height > limits.max_rows:
        raise limits.exceeded("max_rows", f"{table.name} has {table.frame.height:,} joints")
    return table


def _own_table(
    model: Model,
    joints: list[_Joint],
    units: Units,
    near_names: Counter[str],
    limits: ReadLimits,
    has_rules: bool,
    names_file: bool,
) -> Table:
    # Element by element: a slip in one is a slip even where another has the name right.
    for names, number in {tuple(joint.cells): joint.element.id() for joint in joints}.items():
        try:
            unused_columns(names)
        except InputError as error:
            raise InputError(f"{model.name}, {JOINT_SET} of #{number}: {error}") from error

    for joint in joints if has_rules else ():
        joint.cells = {name: Cell(text) for name, text in element_labels(joint.element).items()} | joint.cells
    frame = _frame(model.name, _with_misnamed(joints, model, near_names), limits)
    notes = [
        f"{model.name}: {model.schema} model; elements with {JOINT_SET}: {len(joints):,}. "
        "A result's row is its element's # number.",
        *model.notes,
        *_near_misses(near_names),
    ]
    if used := units.used():
        notes.append(f"Typed measures were read as the model declares them: {', '.join(used)}.")
    if frame.height and (repeats := int(frame["guid"].drop_nulls().is_duplicated().sum())):
        notes.append(f"{repeats:,} of those elements share their GlobalId with another.")
    return Table(frame.with_columns(pl.lit(model.name).alias(FILE)) if names_file else frame, notes, name=model.name)


def _near_misses(near_names: Counter[str]) -> list[str]:
    listed = ", ".join(f"{name} ({count:,})" for name, count in near_names.most_common(_MOST_NEAR_NAMES))
    return [f"Property sets not read, because their name is not {JOINT_SET}: {listed}."] if listed else []


def _joints(model: Model, units: Units) -> list[_Joint]:
    """In the file's order. An element's own property wins over its type's, even if it is empty, as IFC has it."""
    joints: dict[int, _Joint] = {}
    read: dict[int, list[tuple[str, Cell]]] = {}
    for pairs in (inherited_sets(model, JOINT_SET), own_sets(model, JOINT_SET)):
        given: dict[int, list[tuple[str, Cell]]] = {}
        for element, definition in pairs:
            if element.is_a("IfcObject"):
                if definition.id() not in read:
                    read[definition.id()] = read_set(model, definition, units)
                joints.setdefault(element.id(), _Joint(element))
                given.setdefault(element.id(), []).extend(read[definition.id()])
        for number, cells in given.items():
            joints[number].cells |= _merged(cells)
    for joint in joints.values():
        _label(joint)
    return [joints[number] for number in sorted(joints)]


def _merged(cells: Iterable[tuple[str, Cell]]) -> dict[str, Cell]:
    merged: dict[str, Cell] = {}
    for name, cell in cells:
        earlier = merged.setdefault(name, cell)
        if earlier == Cell(None):
            merged[name] = cell
        elif cell not in (earlier, Cell(None)) and name in COLUMNS and not earlier.problem:
            problem = f"{name} is given twice, as {earlier.value} and as {cell.value}: an element holds one joint"
            merged[name] = Cell(earlier.value, problem)
    return merged


def _label(joint: _Joint) -> None:
    element, cells = joint.element, joint.cells
    # A guid among the properties is copied with its element, so it cannot be trusted to name this one.
    cells["guid"] = Cell(text_of(element.GlobalId))
    if cells.get("id", Cell(None)) == Cell(None):
        cells["id"] = Cell(text_of(element.Name) or text_of(getattr(element, "Tag", None)))
    if cells.get("storey", Cell(None)) == Cell(None):
        cells["storey"] = Cell(storey_name(element))


def _near_names(model: Model) -> Counter[str]:
    """Of the sets that suggest a joint which is not being checked."""
    return Counter(
        text_of(definition.Name) or ""
        for definition in model.ifc.by_type("IfcPropertySetDefinition")
        if "keyjointjoint" in "".join(filter(str.isalpha, (text_of(definition.Name) or "").lower()))
        and not is_named(definition, JOINT_SET)
    )


def _with_misnamed(joints: list[_Joint], model: Model, names: Counter[str]) -> list[_Joint]:
    """An element that has only such a set becomes an invalid row."""
    found = {joint.element.id(): joint for joint in joints}
    for name, _ in names.most_common(_MOST_NEAR_NAMES):
        for element, _ in chain(inherited_sets(model, name), own_sets(model, name)):
            if element.is_a("IfcObject") and element.id() not in found:
                problem = f"the element's property set is named {name}: name it {JOINT_SET}"
                found[element.id()] = _Joint(element, {"section": Cell(None, problem)})
                _label(found[element.id()])
    return [found[number] for number in sorted(found)]


def _frame(name: str, joints: list[_Joint], limits: ReadLimits) -> pl.DataFrame:
    given = dict.fromkeys(column for joint in joints for column in joint.cells)
    others = [column for column in given if column not in (*COLUMNS, *FIELDS, UNREADABLE)]
    names = [column for column in COLUMNS if column in given] + others
    values = {column: [joint.cells.get(column, Cell(None)).value for joint in joints] for column in names}
    longest = max((len(value) for column in values.values() for value in column if isinstance(value, str)), default=0)
    for limit, count, what in (
        ("max_rows", len(joints), "joints"),
        ("max_columns", len(names), "different properties"),
        ("max_cell_length", longest, "characters in one property"),
    ):
        if count > getattr(limits, limit):
            raise limits.exceeded(limit, f"{name} has {count:,} {what}")

    problems = ["; ".join(cell.problem for cell in joint.cells.values() if cell.problem) or None for joint in joints]
    return pl.DataFrame(
        [
            *(_series(column, cells) for column, cells in values.items()),
            pl.Series(ROW, [joint.element.id() for joint in joints], dtype=pl.Int64),
            pl.Series(PROBLEM, problems, dtype=pl.String),
        ]
    )


def _series(name: str, values: list[float | str | None]) -> pl.Series:
    texts = pl.Series(name, [None if value is None else str(value) for value in values], dtype=pl.String)
    if name not in COLUMNS or not COLUMNS[name].is_numeric:
        return texts
    numbers = texts.str.strip_chars().cast(pl.Float64, strict=False)
    return numbers if numbers.null_count() == texts.null_count() and numbers.is_finite().all() else texts
