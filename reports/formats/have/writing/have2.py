"""Writes HAVE 2.0, in the order of the standard's element reference."""

from collections.abc import Collection, Sequence

from reports.formats.have import v2
from reports.formats.have.v2.emergency import OFFLOAD_KINDS, TRAUMA_LEVELS
from reports.formats.have.v2.operations import OPERATIONS_BY_NAME
from reports.formats.markup import Element
from reports.formats.report import Value
from reports.formats.spelling import normalise_key, snake
from reports.formats.vocabulary import colour_of, name_for
from reports.formats.vocabulary.fields import TRIAGE_COLOURS

from . import ids2, tree, types2
from .entry import OutgoingFacility
from .organisation import format_position, write_contacts, write_names
from .services2 import write_services
from .tree import add_element, add_value, optional_element

_EDXL = "urn:oasis:names:tc:emergency:edxl"
_NAMESPACES: dict[str | None, str] = {
    None: v2.NAMESPACE,
    **{prefix: f"{_EDXL}:ciq:1.0:{prefix}" for prefix in ("xnl", "xpil", "xal")},
    "ct": f"{_EDXL}:ct:1.0",
    "ext": f"{_EDXL}:extension:1.0",
    "gml": "http://www.opengis.net/gml/3.2",
}
_LEVELS = {level: word for word, level in TRAUMA_LEVELS.items()}
_OPERATION_KINDS = ("plant", "security", "staffing", "emergency")
_KIND_OF_OPERATION = {"operation.facility": "plant", "operation.security": "security"}
_ACTIVITY = ("admissions", "discharges", "deaths")


def write(facilities: Sequence[OutgoingFacility]) -> Element:
    """Return a `HAVE` element with the latest report of each facility."""
    sender = ids2.choose_sender_name([outgoing.facility for outgoing in facilities])
    latest = _select_latest_by_id(facilities, sender)
    root = tree.make_root("HAVE", _NAMESPACES)
    # If the reports' languages differ, use English, in which Haveboard writes its own names.
    languages = {str(outgoing.facility.details.get("language", "en")) for outgoing in facilities}
    root.set("defaultLanguage", languages.pop() if len(languages) == 1 else "en")
    if latest:
        write_names(add_element(root, "organizationInformation"), sender, [])
    for id, outgoing in latest.items():
        element = add_element(root, "facility")
        element.set("ID", id)
        _write_parent(element, outgoing, sender, latest)
        _write_description(element, id, outgoing)
        _write_readings(element, outgoing)
        outgoing.warn_of_unwritten()
    return root


def _select_latest_by_id(
    facilities: Sequence[OutgoingFacility], sender: str
) -> dict[str, OutgoingFacility]:
    """Return each facility's latest report by its ID, which a document may use only once."""
    latest: dict[str, OutgoingFacility] = {}
    for outgoing in facilities:
        if outgoing.time and not outgoing.time.tzinfo:
            outgoing.warn_left_out(
                "its time has no zone; add one, such as -05:00, or write HAVE 1.0"
            )
            continue
        id = ids2.make_stable_id(outgoing.facility, sender)
        if other := latest.get(id):
            outgoing.warn_not_carried(
                "several reports of one facility, so only the latest was written"
            )
            if other.time and (outgoing.time is None or outgoing.time < other.time):
                continue
        latest[id] = outgoing
    return latest


def _write_parent(
    element: Element, outgoing: OutgoingFacility, sender: str, ids: Collection[str]
) -> None:
    if not outgoing.facility.parent:
        return
    if (parent := ids2.make_xml_id(outgoing.facility.parent, outgoing.facility, sender)) in ids:
        element.set("parentID", parent)
    else:
        outgoing.warn_not_carried("a parent that is not in the document")


def _write_description(element: Element, id: str, outgoing: OutgoingFacility) -> None:
    facility = outgoing.facility
    outgoing.details["name"] = facility.name
    types2.write_free_text(element, "name", outgoing.details, "name", outgoing)
    add_value(element, "kind", types2.to_camel_case(facility.kind))
    add_value(element, "lastUpdate", outgoing.time and types2.format_date_time(outgoing.time))
    information = add_element(element, "organizationInformation")
    # Ids beside an owner's name would be taken for the owner's.
    owner = None if facility.identifiers else outgoing.details.pop("organisation", None)
    write_names(information, owner or facility.name, facility.identifiers)
    write_contacts(information, facility)
    if place := format_position(facility):
        location = add_element(element, "geoLocation/wgs84Location")
        location.set("srsName", v2.WGS84)
        point = add_element(location, "gml:Point")
        point.set(tree.qualify_name(point, "gml:id"), f"_xP_{id}")
        add_value(point, "gml:pos", place)
    for fact, known in (("name", facility.name), ("kind", facility.kind), ("position", place)):
        if not known:
            outgoing.note_not_known(f"a facility's {fact}")


def _write_readings(element: Element, outgoing: OutgoingFacility) -> None:
    if not _write_condition(element, "facility.status", outgoing):
        outgoing.note_not_known("a facility's overall status")
    write_services(element, outgoing)
    _write_activity(element, outgoing.get_unwritten("activity"), outgoing)
    with optional_element(element, "operations") as operations:
        for key, value in sorted(outgoing.readings.items()):
            if key.startswith("operation.") and key.count(".") == 1 and colour_of(key, value):
                _write_operation(add_element(operations, "operation"), key, value, outgoing)
    _write_resources(element, "resourceInformation", "resource.general", outgoing)
    _write_resources(element, "staffing", "resource.staffing", outgoing)
    with optional_element(element, "emergencyDepartment") as department:
        _write_emergency_department(department, outgoing)
    with optional_element(element, "traumaCenter") as center:
        for age in ("adult", "pediatric"):
            _write_trauma(center, age, outgoing)
    types2.write_remarks(element, outgoing.get_unwritten("remarks"), outgoing, "text")


def _write_condition(parent: Element, key: str, outgoing: OutgoingFacility) -> bool:
    """Write a reading that is only a status, with its comment inside, and return whether it was."""
    written = types2.write_status(parent, key, outgoing.get_unwritten(key), outgoing)
    if written:
        types2.write_remarks(parent[-1], outgoing.get_unwritten(key), outgoing)
    return written


def _write_activity(parent: Element, value: Value, outgoing: OutgoingFacility) -> None:
    if value.keys().isdisjoint(_ACTIVITY):
        return
    element = add_element(parent, "activityInPeriod")
    types2.write_period(element, value)
    for name in _ACTIVITY:
        if add_value(element, name, value.pop(name, None)) is None:
            outgoing.note_not_known(f"the number of {name}")
    types2.write_remarks(element, value, outgoing)


def _write_operation(element: Element, key: str, value: Value, outgoing: OutgoingFacility) -> None:
    kind = value.pop("kind") if value.get("kind") in _OPERATION_KINDS else None
    if add_value(element, "kind", kind or _KIND_OF_OPERATION.get(key)) is None:
        outgoing.note_not_known("the kind of an operation")
    given = snake(value.get("name", ""))
    named = (OPERATIONS_BY_NAME.get(given) or normalise_key(f"operation.{given}")) == key
    types2.write_free_text(
        element, "name", value if named else {"name": name_for(key)}, "name", outgoing
    )
    types2.write_status(element, key, value, outgoing)
    types2.write_remarks(element, value, outgoing)
    types2.write_extensions(element, value)


def _write_resources(parent: Element, name: str, key: str, outgoing: OutgoingFacility) -> None:
    value = outgoing.get_unwritten(key)
    with optional_element(parent, name) as element:
        has_status = types2.write_status(element, key, value, outgoing)
        for field, member in (("needs", "resourceNeed"), ("offers", "resourceOffer")):
            with optional_element(element, field) as items:
                for item in value.pop(field, ()):
                    child = add_element(items, member)
                    types2.write_value_key(child, "resourceKind", item.get("list"), item["name"])
                    add_value(child, "quantity", item.get("quantity"))
                    add_value(child, "resourceSize", item.get("unit"))
                    types2.write_remarks(child, dict(item), outgoing)
        if len(element):
            types2.write_remarks(element, value, outgoing)
            types2.write_extensions(element, value)
            if not has_status:
                outgoing.note_not_known("the status of resources")


def _write_emergency_department(element: Element, outgoing: OutgoingFacility) -> None:
    has_status = _write_condition(element, "ed.status", outgoing)
    with optional_element(element, "offloadInfo") as info:
        for kind in OFFLOAD_KINDS:
            _write_offload(info, kind, outgoing)
    value = outgoing.get_unwritten("ed.traffic")
    if value.get("status") not in (None, "not_applicable"):  # 2.0 has no word for "No ED".
        value.setdefault("colour", colour_of("ed.traffic", value))
        traffic = add_element(element, "traffic")
        add_value(traffic, "status", value.pop("status"))
        types2.write_colour_status(traffic, "colourStatus", value, outgoing)
        types2.write_free_text(traffic, "reason", value, "reason", outgoing)
        types2.write_remarks(traffic, value, outgoing)
    with optional_element(element, "triageCapacity") as capacity:
        counts = outgoing.get_unwritten("ed.triage_capacity")
        for code in TRIAGE_COLOURS:
            if code in counts:
                count = add_element(capacity, "triageCount")
                add_value(count, "code", code)
                add_value(count, "count", counts.pop(code))
    if len(element) and not has_status:
        outgoing.note_not_known("an emergency department's condition")


def _write_offload(parent: Element, kind: str, outgoing: OutgoingFacility) -> None:
    value = outgoing.get_unwritten(f"ed.offload.{kind}")
    if value.keys().isdisjoint(("minutes", "status", "colour")):
        return
    element = add_element(parent, "offload")
    add_value(element, "kind", kind)
    if add_value(element, "offloadMinutes", value.pop("minutes", None)) is None:
        outgoing.note_not_known("the minutes that an offload takes")
    add_value(element, "offloadState", value.pop("status", None))
    types2.write_colour_status(element, "offloadColourCode", value, outgoing)
    types2.write_remarks(element, value, outgoing)


def _write_trauma(parent: Element, age: str, outgoing: OutgoingFacility) -> None:
    key = f"trauma.{age}"
    value = outgoing.get_unwritten(key)
    with optional_element(parent, age) as element:
        if value.get("level") in _LEVELS:
            add_value(element, "serviceLevel", _LEVELS[value.pop("level")])
        types2.write_status(element, key, value, outgoing)
        if len(element) == 1:
            outgoing.note_not_known("both the level and the status of a trauma center")
        if len(element):
            types2.write_remarks(element, value, outgoing)
            types2.write_extensions(element, value)
            types2.write_until(element, value)
