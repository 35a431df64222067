"""Write HAVE 1.0 by walking the reader's tables, which are in the schema's order."""

from collections import Counter
from collections.abc import Sequence

from reports.formats.beds import COUNTS
from reports.formats.have import v1
from reports.formats.have.fields import ChoiceFiller, Filler, NumberFiller, TextFiller
from reports.formats.have.names import ElementTable
from reports.formats.have.v1.beds import BED_TYPES, CAPACITY
from reports.formats.have.v1.parts import CompoundPart, SectionPart, SimplePart
from reports.formats.have.v1.services import SERVICES, TRAUMA
from reports.formats.have.v1.status import EMERGENCY_DEPARTMENT, FACILITY, RESOURCES
from reports.formats.markup import Element
from reports.formats.report import Identifier, Value
from reports.formats.times import format_time
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import colour_of, is_service, name_for
from reports.formats.vocabulary.barriers import FACILITY_KEYS, STOP_COLOURS
from reports.formats.vocabulary.fields import TRIAGE_COLOURS

from . import tree
from .organisation import format_position, write_contacts, write_names
from .outgoing import OutgoingFacility
from .tree import add_element, add_value, optional_element

_NAMESPACES: dict[str | None, str] = {
    None: v1.NAMESPACE,
    **{prefix: f"urn:oasis:names:tc:ciq:{prefix}:3" for prefix in ("xnl", "xpil", "xal")},
    "gml": "http://www.opengis.net/gml",
}
_TRIAGE_LIST = "oasis:names:tc:emergency:have:1.0:triagecolorcode"
_COMMENT = "CommentText"
_ED_OFFERS = ("ed.traffic", "ed.triage_capacity", "service.emergency_department")


def write(facilities: Sequence[OutgoingFacility]) -> Element:
    """Return a `HospitalStatus` element with a `Hospital` for each dated report."""
    root = tree.make_root("HospitalStatus", _NAMESPACES)
    owners = {(e.facility.id, id) for e in facilities for id in e.facility.identifiers}
    shared = {id for id, count in Counter(id for _, id in owners).items() if count > 1}
    for outgoing in facilities:
        if outgoing.time is None:
            outgoing.warn_left_out(_("HAVE 1.0 needs the time of a report, and it has none"))
            continue
        _convert_colours_to_availability(outgoing)
        _omit_overruled_readings(outgoing)
        hospital = add_element(root, "Hospital")
        _write_organisation(add_element(hospital, "Organization"), outgoing, shared)
        _write_section(hospital, "EmergencyDepartmentStatus", EMERGENCY_DEPARTMENT, outgoing)
        with optional_element(hospital, "HospitalBedCapacityStatus") as beds:
            for bed_type, key in BED_TYPES.items():
                _write_beds(beds, bed_type, key, outgoing)
        _write_section(hospital, "ServiceCoverageStatus", SERVICES, outgoing)
        _write_section(hospital, "HospitalFacilityStatus", FACILITY, outgoing)
        _write_section(hospital, "HospitalResourcesStatus", RESOURCES, outgoing)
        add_value(hospital, "LastUpdateTime", format_time(outgoing.time))
        outgoing.warn_of_unwritten()
    return root


def _convert_colours_to_availability(outgoing: OutgoingFacility) -> None:
    """Mark red or black services as unavailable, since 1.0 has no colours.

    A service with no capacity left is unavailable too, and an ED with red or black traffic is
    closed.
    """
    for key, value in outgoing.readings.items():
        colour = colour_of(key, value)
        is_barred = colour in STOP_COLOURS
        if is_service(key) and (is_barred or value.get("capacity", 1) <= 0):
            outgoing.override_fields(key, {"ok": False})
        elif is_service(key) and colour == "green":
            outgoing.override_fields(key, {"ok": True})
        elif key == "ed.traffic" and is_barred and value.get("status") != "not_applicable":
            outgoing.override_fields(key, {"status": "closed"})


def _omit_overruled_readings(outgoing: OutgoingFacility) -> None:
    """Leave out the good news that is overruled by a reading for which 1.0 has no word."""
    for barrier in (*FACILITY_KEYS, "ed.status"):
        if not _is_unwritable_barrier(barrier, outgoing.get_unwritten(barrier)):
            continue
        for key, value in list(outgoing.readings.items()):
            is_covered = barrier in FACILITY_KEYS or key in _ED_OFFERS
            if is_covered and _is_offer(key, value):
                outgoing.warn_incomplete(
                    key, _("a word for %(reading)s, which bars it") % {"reading": name_for(barrier)}
                )


def _is_unwritable_barrier(key: str, value: Value) -> bool:
    """Return whether a reading bars, though its `status`, which is all that 1.0 has, does not."""
    status = {"status": value["status"]} if "status" in value else {}
    is_barred = value.get("ok") is False or colour_of(key, value) in STOP_COLOURS
    return is_barred and colour_of(key, status) not in STOP_COLOURS


def _is_offer(key: str, value: Value) -> bool:
    if key == "ed.traffic":
        return value.get("status") in ("normal", "advisory")
    return key == "ed.triage_capacity" or (is_service(key) and value.get("ok") is not False)


def _write_organisation(
    element: Element, outgoing: OutgoingFacility, shared: set[Identifier]
) -> None:
    facility = outgoing.facility
    ids = list(facility.identifiers)
    # 1.0 names no sender, so a local id may clash with another's: it is a last resort.
    if shared.issuperset(ids) and (local := facility.id or facility.local_id):
        ids.append(Identifier("", local))
    information = add_element(element, "OrganizationInformation")
    write_names(information, facility.name, ids)
    write_contacts(information, facility)
    if facility.kind:
        info = add_element(information, "xpil:OrganisationInfo")
        info.set(tree.qualify_name(info, "xpil:Type"), facility.kind.title().replace("_", ""))
    add_value(element, "OrganizationGeoLocation/gml:Point/gml:pos", format_position(facility))
    add_value(element, _COMMENT, outgoing.get_unwritten("remarks").pop("text", None))
    if facility.parent:
        outgoing.warn_not_carried(_("the facility that another belongs to"))


def _write_section(
    parent: Element, name: str, section: SectionPart, outgoing: OutgoingFacility
) -> None:
    """Write a section. A comment may stand only at its end, and applies to the last reading."""
    with optional_element(parent, name) as element:
        if keys := _write_parts(element, section, outgoing):
            comments = {outgoing.get_unwritten(key).get("comment") for key in keys}
            if len(comments) == 1 and add_value(element, _COMMENT, comments.pop()) is not None:
                for key in keys:
                    del outgoing.readings[key]["comment"]


def _write_parts(element: Element, section: SectionPart, outgoing: OutgoingFacility) -> list[str]:
    """Write a section's parts, and return the keys that the last one holds."""
    last: list[str] = []
    for name, part in section.names.known.items():
        keys = []
        if isinstance(part, SimplePart):
            keys = _write_simple(element, name, part, outgoing)
        elif isinstance(part, CompoundPart):
            keys = _write_compound(element, name, part, outgoing)
        elif isinstance(part, SectionPart):
            keys = _write_indicator(element, name, part, outgoing)
        elif name == "TraumaCenterServicesIndicator":
            keys = _write_trauma(element, name, outgoing)
        elif name == "ResourcesInformationText":
            text = outgoing.get_unwritten("resource.general").pop("comment", None)
            keys = [] if add_value(element, name, text) is None else ["resource.general"]
        last = keys or last
    return last


def _write_simple(
    parent: Element, name: str, part: SimplePart, outgoing: OutgoingFacility
) -> list[str]:
    is_written = _write_field(parent, name, part.filler, outgoing.get_unwritten(part.key))
    return [part.key] if is_written else []


def _write_indicator(
    parent: Element, name: str, section: SectionPart, outgoing: OutgoingFacility
) -> list[str]:
    """Write a service or its sub-types, since the schema does not allow both.

    An available service must not hide a sub-type that is unavailable or unrecognized.
    """
    whole_name = name.removesuffix("Indicator")
    whole, sub_types = (section.names.known[whole_name + end] for end in ("", "SubType"))
    if not (isinstance(whole, SimplePart) and isinstance(sub_types, SectionPart)):
        raise TypeError(f"{name} is not a service with sub-types")
    value, keys = outgoing.get_unwritten(whole.key), []
    with optional_element(parent, name) as element:
        if value.get("ok") is not False:
            with optional_element(element, f"{whole_name}SubType") as subs:
                for sub_name, sub in sub_types.names.known.items():
                    if isinstance(sub, SimplePart):
                        keys += _write_simple(subs, sub_name, sub, outgoing)
        hides_unrecognized = value.get("ok") and any(
            k.startswith(f"{whole.key}.") for k in outgoing.unread
        )
        if not keys and not hides_unrecognized:
            keys = _write_simple(element, whole_name, whole, outgoing)
    return keys


def _write_trauma(parent: Element, name: str, outgoing: OutgoingFacility) -> list[str]:
    service = outgoing.get_unwritten("service.trauma_center")
    trauma = outgoing.get_unwritten(TRAUMA.key)
    # One element holds both readings, so it cannot be true while either is unrecognized.
    is_unrecognized = not outgoing.unread.keys().isdisjoint(("service.trauma_center", TRAUMA.key))
    if is_unrecognized and trauma.get("ok", service.get("ok")) is not False:
        return []
    keys = [TRAUMA.key] if trauma else []
    with optional_element(parent, name) as element:
        if "ok" in service and (trauma.get("ok", True) or not service["ok"]):  # The worse stands.
            keys.append("service.trauma_center")
            trauma["ok"] = service.pop("ok")
        _write_fields(element, TRAUMA.names, trauma)
    return keys if len(element) else []


def _write_compound(
    parent: Element, name: str, part: CompoundPart, outgoing: OutgoingFacility
) -> list[str]:
    value = outgoing.get_unwritten(part.key)
    if not value or (name == "Activity24Hr" and value.get("period_hours") != 24):
        return []
    with optional_element(parent, name) as element:
        if "TriageCode" in part.names.known:
            _write_triage(element, value)
        else:
            _write_fields(element, part.names, value)
        if name == "EMSTraffic" and len(element):
            add_value(element, _COMMENT, value.pop("comment", None))
        if name == "Activity24Hr" and len(element):
            del value["period_hours"]
    return [part.key] if len(element) else []


def _write_triage(element: Element, value: Value) -> None:
    if value.keys().isdisjoint(TRIAGE_COLOURS):
        return
    if tree.is_uri(value.get("code_list", _TRIAGE_LIST)):
        add_value(element, "TriageCodeListURN", value.pop("code_list", _TRIAGE_LIST))
    for colour in TRIAGE_COLOURS:
        if colour in value:
            code = add_element(element, "TriageCode")
            add_value(code, "TriageCodeValue", colour.title())
            add_value(code, "TriageCountQuantity", value.pop(colour))


def _write_beds(parent: Element, bed_type: str, key: str, outgoing: OutgoingFacility) -> None:
    """Write a bed type and its sub-categories in one block, starting another after a comment."""
    counted = _choose_beds(key, outgoing)
    while counted:
        commented = (n for n, k in enumerate(counted, 1) if "comment" in outgoing.get_unwritten(k))
        size = next(commented, len(counted))
        keys, counted = counted[:size], counted[size:]
        block = add_element(parent, "BedCapacity")
        add_value(block, "BedType", bed_type)
        for sub in keys:
            if sub != key:
                add_value(block, "SubCategoryBedType", sub.rpartition(".")[2].replace("_", " "))
        for each in keys:
            _write_fields(add_element(block, "Capacity"), CAPACITY, outgoing.get_unwritten(each))
        add_value(block, _COMMENT, outgoing.get_unwritten(keys[-1]).pop("comment", None))


def _choose_beds(key: str, outgoing: OutgoingFacility) -> list[str]:
    """Return the keys to write for a bed type, which has no count beside sub-categories (§3.2.4).

    The type is written alone if its parts do not add up to it, or would hide that it is barred.
    """

    def has_fields(each: str) -> bool:
        return not outgoing.get_unwritten(each).keys().isdisjoint(_BED_FIELDS)

    subs = sorted(k for k in outgoing.readings if k.rpartition(".")[0] == key and has_fields(k))
    for sub in subs:
        if "available" in outgoing.get_unwritten(sub):
            outgoing.withhold_barred_beds(sub)
    whole = outgoing.get_unwritten(key)
    parts = [outgoing.get_unwritten(sub) for sub in subs]
    sums = {
        name: sum(counts) for name in COUNTS if (counts := [p[name] for p in parts if name in p])
    }
    if whole.get("accepting") is False and sums.get("available", 1) <= 0:
        # The parts say it all, and a receiver lifts the bar when they next report.
        del whole["accepting"]
        whole.pop("available", None)
    adds_up = "available" not in whole or whole["available"] == sums.get("available")
    if not subs or not adds_up or whole.get("accepting") is False:
        if "available" in whole:
            outgoing.withhold_barred_beds(key)
        return [key] if has_fields(key) else []
    if lost := [name for name in COUNTS if whole.pop(name, sums.get(name)) != sums.get(name)]:
        outgoing.warn_not_carried(
            _("%(reading)s beside its sub-categories") % {"reading": name_for(key, lost)}
        )
    return [key, *subs] if has_fields(key) else subs


_BED_FIELDS = {
    each.field for each in CAPACITY.known.values() if isinstance(each, ChoiceFiller | NumberFiller)
}


def _write_fields(element: Element, names: ElementTable[Filler], value: Value) -> None:
    for name, filler in names.known.items():
        if name != _COMMENT:
            _write_field(element, name, filler, value)


def _write_field(parent: Element, name: str, filler: Filler, value: Value) -> bool:
    """Write the field that `filler` reads, if it is known and the schema has a word for it."""
    if (
        not isinstance(filler, ChoiceFiller | NumberFiller | TextFiller)
        or filler.field not in value
    ):
        return False
    text = value[filler.field]
    if isinstance(filler, ChoiceFiller):
        text = next((word for word, meaning in filler.words.items() if meaning == text), None)
    if add_value(parent, name, text) is None:
        return False
    del value[filler.field]
    return True
