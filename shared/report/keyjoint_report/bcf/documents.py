"""The XML files of a BCF 2.1 archive."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self
from uuid import UUID
from xml.etree.ElementTree import Element, SubElement, tostring

from keyjoint_report.bcf.cameras import FIELD_OF_VIEW, Camera
from keyjoint_report.bcf.wording import description, title
from keyjoint_report.report import Report
from keyjoint_schedule.cells.guids import GLOBAL_ID
from keyjoint_schedule.ifc.model import Model

# Viewers look for these very names.
VIEWPOINT, SNAPSHOT = "viewpoint.bcfv", "snapshot.png"
_AUTHOR = "keyjoint"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Context:
    """What all topics share."""

    date: str
    schedule_name: str
    model_name: str | None
    project_guid: str | None

    @classmethod
    def of(cls, report: Report, model: Model | None) -> Self:
        guids = [str(project.GlobalId) for project in model.ifc.by_type("IfcProject")] if model else []
        return cls(
            report.checked_at.isoformat(timespec="seconds"),
            report.schedule_name,
            model.name if model else None,
            next((guid for guid in guids if re.fullmatch(GLOBAL_ID, guid)), None),
        )


@dataclass(frozen=True)
class Topic:
    title: str
    kind: str
    label: str
    description: str


def version() -> bytes:
    root = Element("Version", VersionId="2.1")
    _add(root, "DetailedVersion", "2.1")
    return _as_bytes(root)


def markup(joint: Mapping[str, Any], topic_id: UUID, view_id: UUID | None, place: int, context: Context) -> bytes:
    """The markup of a joint's topic."""
    kind = "Warning" if joint["verdict"] in ("pass", "no_load") else "Error"
    said = Topic(title(joint), kind, joint["verdict"], description(joint, context.schedule_name))
    return topic_markup(said, topic_id, view_id, place, context)


def topic_markup(said: Topic, topic_id: UUID, view_id: UUID | None, place: int, context: Context) -> bytes:
    root = Element("Markup")
    if context.model_name:
        file = SubElement(SubElement(root, "Header"), "File", isExternal="true")
        if context.project_guid:
            file.set("IfcProject", context.project_guid)
        _add(file, "Filename", context.model_name)
    topic = SubElement(root, "Topic", Guid=str(topic_id), TopicType=said.kind, TopicStatus="Open")
    _add(topic, "Title", said.title)
    _add(topic, "Index", str(place))
    _add(topic, "Labels", said.label)
    _add(topic, "CreationDate", context.date)
    _add(topic, "CreationAuthor", _AUTHOR)
    _add(topic, "ModifiedDate", context.date)
    _add(topic, "ModifiedAuthor", _AUTHOR)
    _add(topic, "Description", said.description)
    if view_id:
        view = SubElement(root, "Viewpoints", Guid=str(view_id))
        _add(view, "Viewpoint", VIEWPOINT)
        _add(view, "Snapshot", SNAPSHOT)
    return _as_bytes(root)


def viewpoint(view_id: UUID, guid: str, camera: Camera | None, others: Sequence[str] = ()) -> bytes:
    """It selects the element `guid` and the `others`."""
    root = Element("VisualizationInfo", Guid=str(view_id))
    components = SubElement(root, "Components")
    selection = SubElement(components, "Selection")
    for each in (guid, *others):
        SubElement(selection, "Component", IfcGuid=each)
    SubElement(components, "Visibility", DefaultVisibility="true")
    if camera:
        lens = SubElement(root, "PerspectiveCamera")
        vectors = {"CameraViewPoint": camera.position, "CameraDirection": camera.direction, "CameraUpVector": camera.up}
        for tag, vector in vectors.items():
            element = SubElement(lens, tag)
            for axis, value in zip("XYZ", vector, strict=True):
                _add(element, axis, f"{value:.6f}")
        _add(lens, "FieldOfView", f"{FIELD_OF_VIEW:g}")
    return _as_bytes(root)


def _add(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def _as_bytes(root: Element) -> bytes:
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode").encode()
