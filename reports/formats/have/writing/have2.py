"""Write HAVE 2.0, in the order of the standard's element reference."""

from collections.abc import Collection, Sequence

from reports.formats.have import v2
from reports.formats.have.v2.emergency import OFFLOAD_KINDS, TRAUMA_LEVELS
from reports.formats.have.v2.marks import NO_KIND, OUR_RESOURCES, WHOLE_EARTH
from reports.formats.have.v2.operations import OPERATION_KINDS, OPERATIONS_BY_NAME
from reports.formats.markup import Element
from reports.formats.report import Value
from reports.formats.spelling import clean, normalise_key, snake
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import KINDS, colour_of, name_for
from reports.formats.vocabulary.barriers import ED_KEYS, STOP_COLOURS
from reports.formats.vocabulary.fields import TRIAGE_COLOURS

from . import derived2, ids2, tree, types2
from .derived2 import DerivedStatus
from .organisation import format_position, write_contacts, write_names
from .outgoing import OutgoingFacility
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
_KIND_OF_OPERATION = {
    "operation.security": "security",
    "operation.staffing": "staffing",
    **{f"operation.{name}": "emergency" for name in ("clinical", "eoc", "plan", "decon")},
}
"""Any other operation is "plant": the equipment and capabilities that a facility needs to run."""
_ACTIVITY = ("admissions", "discharges", "deaths")


def write(facilities: Sequence[OutgoingFacility]) -> Element:
    """Return a `HAVE` element with the latest report of each facility."""
    sender = ids2.choose_sender_name([outgoing.facility for outgoing in facilities])
    latest, overall = _select_latest_by_id(facilities, sender), {}
    for id, outgoing in list(latest.items()):
        _leave_out_absent_ed(outgoing)
        if status := derived2.derive_overall_status(outgoing):
            overall[outgoing] = status
        else:
            outgoing.warn_left_out(
                _("HAVE 2.0 requires a status, and none follows from its readings")
            )
            del latest[id]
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
        _write_readings(element, outgoing, overall[outgoing])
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
                _("its time has no zone; add one, such as -05:00, or write HAVE 1.0")
            )
            continue
        id = ids2.make_stable_id(outgoing.facility, sender)
        if other := latest.get(id):
            outgoing.warn_not_carried(
                _("several reports of one facility, so only the latest was written")
            )
            if other.time and (outgoing.time is None or outgoing.time < other.time):
                continue
        latest[id] = outgoing
    return latest


def _leave_out_absent_ed(outgoing: OutgoingFacility) -> None:
    """Leave out what would show a working ED where there is none, since 2.0 cannot say "No ED"."""
    if outgoing.given.get("ed.traffic", {}).get("status") != "not_applicable":
        return
    for key in ED_KEYS:
        value = outgoing.given.get(key)
        if value and key != "ed.traffic" and colour_of(key, value) not in STOP_COLOURS:
            del outgoing.given[key], outgoing.readings[key]
            outgoing.warn_not_carried(
                _("%(reading)s of a facility that has no ED") % {"reading": name_for(key)}
            )


def _write_parent(
    element: Element, outgoing: OutgoingFacility, sender: str, ids: Collection[str]
) -> None:
    if not outgoing.facility.parent:
        return
    if (parent := ids2.make_xml_id(outgoing.facility.parent, outgoing.facility, sender)) in ids:
        element.set("parentID", parent)
    else:
        outgoing.warn_not_carried(_("a parent that is not in the document"))


def _write_description(element: Element, id: str, outgoing: OutgoingFacility) -> None:
    facility = outgoing.facility
    outgoing.details["name"] = facility.name
    types2.write_free_text(element, "name", outgoing.details, "name", outgoing)
    if not len(element):
        add_element(element, "name/defaultText")
        outgoing.note_not_known(_("a facility's name"), _("it is empty"))
    kind = facility.kind if facility.kind in KINDS else "other"
    add_value(element, "kind", types2.to_camel_case(kind))
    add_value(element, "lastUpdate", outgoing.time and types2.format_date_time(outgoing.time))
    information = add_element(element, "organizationInformation")
    # Ids beside an owner's name would be taken for the owner's.
    owner = None if facility.identifiers else outgoing.details.pop("organisation", None)
    write_names(information, owner or facility.name, facility.identifiers)
    write_contacts(information, facility)
    location = add_element(element, "geoLocation/wgs84Location")
    location.set("srsName", v2.WGS84)
    if place := format_position(facility):
        point = add_element(location, "gml:Point")
        point.set(tree.qualify_name(point, "gml:id"), f"_xP_{id}")
        add_value(point, "gml:pos", place)
    else:
        area = add_element(location, "gml:Envelope")
        for corner, text in zip(("gml:lowerCorner", "gml:upperCorner"), WHOLE_EARTH, strict=True):
            add_value(area, corner, text)
        outgoing.note_not_known(_("a facility's position"), _("its area is the whole earth"))


def _write_readings(element: Element, outgoing: OutgoingFacility, overall: DerivedStatus) -> None:
    _write_condition(element, "facility.status", outgoing, overall)
    if not outgoing.facility.kind:
        comment = f"{NO_KIND} The kind of this facility is not known."
        add_value(element[-1], "comments/defaultText", comment)
        outgoing.note_not_known(_("a facility's kind"), _('it is "other"'))
    write_services(element, outgoing, overall)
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


def _write_condition(
    parent: Element, key: str, outgoing: OutgoingFacility, derived: DerivedStatus | None
) -> None:
    """Write a reading that is only a status, with its comment inside."""
    if types2.write_status(parent, key, outgoing.get_unwritten(key), outgoing, derived):
        types2.write_remarks(parent[-1], outgoing.get_unwritten(key), outgoing)


def _write_activity(parent: Element, value: Value, outgoing: OutgoingFacility) -> None:
    if not value.keys() >= set(_ACTIVITY):
        outgoing.warn_incomplete("activity", _("admissions, discharges and deaths together"))
        return
    element = add_element(parent, "activityInPeriod")
    types2.write_period(element, value)
    for name in _ACTIVITY:
        add_value(element, name, value.pop(name))
    types2.write_remarks(element, value, outgoing)


def _write_operation(element: Element, key: str, value: Value, outgoing: OutgoingFacility) -> None:
    kind = value.pop("kind") if value.get("kind") in OPERATION_KINDS else None
    add_value(element, "kind", kind or _KIND_OF_OPERATION.get(key, "plant"))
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
    derived = (
        derived2.derive_resource_status(key, outgoing.report.readings[key] or {}) if value else None
    )
    if not (derived or colour_of(key, value)):
        return
    element = add_element(parent, name)
    types2.write_status(element, key, value, outgoing, derived)
    for field, member in (("needs", "resourceNeed"), ("offers", "resourceOffer")):
        with optional_element(element, field) as items:
            for item in value.pop(field, ()):
                if clean(item["name"]):
                    _write_supply(add_element(items, member), item, outgoing)
    types2.write_remarks(element, value, outgoing)
    types2.write_extensions(element, value)


def _write_supply(element: Element, item: Value, outgoing: OutgoingFacility) -> None:
    if not tree.is_uri(code_list := item.get("list", OUR_RESOURCES)):
        outgoing.warn_not_carried(_("a list of resources whose name is not a URI"))
        code_list = OUR_RESOURCES
    types2.write_value_key(element, "resourceKind", code_list, item["name"])
    add_value(element, "quantity", item.get("quantity"))
    if add_value(element, "resourceSize", item.get("unit")) is None:
        add_element(element, "resourceSize")
    types2.write_remarks(element, dict(item), outgoing)


def _write_emergency_department(element: Element, outgoing: OutgoingFacility) -> None:
    _write_condition(element, "ed.status", outgoing, derived2.derive_ed_status(outgoing))
    if not len(element):
        for key in ("ed.triage_capacity", *(f"ed.offload.{kind}" for kind in OFFLOAD_KINDS)):
            outgoing.warn_incomplete(key, _("the status of the emergency department with it"))
        return
    with optional_element(element, "offloadInfo") as info:
        for kind in OFFLOAD_KINDS:
            _write_offload(info, kind, outgoing)
    value = outgoing.get_unwritten("ed.traffic")
    if colour_of("ed.traffic", value) in STOP_COLOURS:
        value.setdefault("status", "closed")  # The board takes the colour alone for a diversion.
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


def _write_offload(parent: Element, kind: str, outgoing: OutgoingFacility) -> None:
    value = outgoing.get_unwritten(f"ed.offload.{kind}")
    if "minutes" not in value:
        outgoing.warn_incomplete(f"ed.offload.{kind}", _("its minutes"))
        return
    element = add_element(parent, "offload")
    add_value(element, "kind", kind)
    add_value(element, "offloadMinutes", value.pop("minutes"))
    add_value(element, "offloadState", value.pop("status", None))
    types2.write_colour_status(element, "offloadColourCode", value, outgoing)
    types2.write_remarks(element, value, outgoing)


def _write_trauma(parent: Element, age: str, outgoing: OutgoingFacility) -> None:
    key = f"trauma.{age}"
    value = outgoing.get_unwritten(key)
    if value.get("level") not in _LEVELS:
        return
    element = add_element(parent, age)
    add_value(element, "serviceLevel", _LEVELS[value.pop("level")])
    types2.write_status(
        element, key, value, outgoing, derived2.derive_service_status(outgoing, key)
    )
    types2.write_remarks(element, value, outgoing)
    types2.write_extensions(element, value)
    types2.write_until(element, value)
