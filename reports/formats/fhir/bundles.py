"""Build the Bundle, Locations and periods that the SANER and SAFR writers share."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, time
from typing import Any
from urllib.parse import quote
from uuid import NAMESPACE_URL, uuid5

import msgspec

from reports.formats.report import Description, FacilityReport
from reports.formats.times import format_time
from reports.formats.translation import gettext as _

from . import codes
from .elements import Element

_ID = re.compile(r"[A-Za-z0-9.-]{1,64}")
_URI = re.compile(r"(https?://|urn:)\S+")

Note = Callable[[str], None]


class BundleBuilder:
    """Collects the resources of a `collection` Bundle, with one Location for each facility."""

    def __init__(self) -> None:
        self._entries: dict[str, Element] = {}
        self._ids: set[str] = set()

    def add_location(self, report: FacilityReport, note: Note) -> Element:
        """Add the report's facility, and return a reference to it, or nothing if it has none."""
        facility = report.facility
        if facility == Description():
            return {}
        uuid = _make_uuid(facility)
        if uuid not in self._entries:
            id = facility.id or facility.local_id
            id = id if _ID.fullmatch(id) and id not in self._ids else codes.STAND_IN + uuid
            self._ids.add(id)
            self._entries[uuid] = _build_location(report, id, note)
        identifier = next(iter(_build_identifiers(facility)), None)
        return {"reference": f"urn:uuid:{uuid}", "display": facility.name, "identifier": identifier}

    def add_organization(self, report: FacilityReport) -> Element:
        """Add the report's facility as the Organization that reports, and return a reference."""
        facility = report.facility
        if facility == Description():
            return {}
        uuid = _make_uuid(["Organization", facility])
        self._entries[uuid] = {
            "resourceType": "Organization",
            "id": codes.STAND_IN + uuid,
            "meta": build_meta(report),
            "identifier": _build_identifiers(facility),
            "active": not facility.closed,
            "name": facility.label,
        }
        return {"reference": f"urn:uuid:{uuid}", "display": facility.name}

    def add_measure_report(self, resource: Element) -> None:
        content = [resource[name] for name in ("subject", "period", "group")]
        uuid = _make_uuid([len(self._entries), *content])
        self._entries[uuid] = resource | {"id": uuid}

    def encode(self, reports: Sequence[FacilityReport], now: datetime) -> bytes:
        """Return the Bundle as JSON, marked as an exercise if all of its reports are."""
        is_exercise = reports and all(report.exercise for report in reports)
        bundle = {
            "resourceType": "Bundle",
            "meta": build_meta(reports[0]) if is_exercise else None,
            "type": "collection",
            "timestamp": format_instant(now),
            "entry": [
                {"fullUrl": f"urn:uuid:{uuid}", "resource": resource}
                for uuid, resource in self._entries.items()
            ],
        }
        return msgspec.json.encode(_strip_blanks(bundle)) + b"\n"


def format_instant(at: datetime) -> str:
    """Return a time in the 25 characters that SANER requires: with `+00:00`, never `Z`."""
    return format_time(at).replace("Z", "+00:00")


def build_period(at: datetime | None, note: Note) -> Element | None:
    """Return the period of counts that were true at one moment, or `None` if that is unknown."""
    if at is None:
        note(_("its counts have no time, which a MeasureReport must have, so they are left out."))
        return None
    if at.tzinfo is None and at.time() != time.min:
        note(_("its time has no zone, which FHIR requires of a time of day, so the date is given."))
    when = format_instant(at) if at.tzinfo else at.date().isoformat()
    return {"start": when, "end": when}


def _make_uuid(content: object) -> str:
    """Return the same UUID for the same content, so that two exports can be compared."""
    return str(uuid5(NAMESPACE_URL, msgspec.json.encode(content).decode()))


def _build_location(report: FacilityReport, id: str, note: Note) -> Element:
    facility = report.facility
    identifiers = _build_identifiers(facility)
    if facility.local_id not in ("", id):
        identifiers.append({"value": facility.local_id})
    left_out = {
        "kind": facility.kind not in ("", "hospital"),
        "parent": facility.parent,
        "sender": facility.sender,
        _("further details"): facility.details,
    }
    for fact in filter(left_out.get, left_out):
        note(_("FHIR does not carry the facility's %(fact)s.") % {"fact": fact})
    address = {
        fhir_name: getattr(facility, our_name) for our_name, fhir_name in codes.ADDRESS.items()
    }
    return {
        "resourceType": "Location",
        "id": id,
        "meta": build_meta(report),
        "identifier": identifiers,
        "status": "inactive" if facility.closed else None,
        "name": facility.name,
        "type": [{"coding": [codes.HOSPITAL]}] if facility.kind == "hospital" else None,
        "telecom": [{"system": "phone", "value": facility.phone}] if facility.phone else None,
        "address": {"line": [facility.address], **address},
        "position": {"longitude": facility.lon, "latitude": facility.lat},
    }


def _build_identifiers(facility: Description) -> list[Element]:
    """Return the facility's identifiers that are valid everywhere."""
    found = [{"system": _get_system(i.scheme), "value": i.value} for i in facility.identifiers]
    if facility.id:
        found.append({"system": codes.BOARD_ID, "value": facility.id})
    return found


def _get_system(scheme: str) -> str:
    if _URI.fullmatch(scheme):
        return scheme
    return codes.SYSTEMS.get(scheme) or codes.OTHER_SCHEME + quote(scheme, safe="")


def build_meta(report: FacilityReport) -> Element:
    """Return the `meta` that marks an exercise, which is empty for a real report."""
    return {"security": [codes.TEST_DATA], "tag": [codes.EXERCISE]} if report.exercise else {}


def _strip_blanks(node: Any) -> Any:
    """Remove nulls and empty strings, lists and objects, which FHIR's JSON does not allow."""
    blanks: tuple[object, ...] = (None, "", [], {})
    if isinstance(node, dict):
        pairs = ((name, _strip_blanks(item)) for name, item in node.items())
        return {name: item for name, item in pairs if item not in blanks}
    if isinstance(node, list):
        return [item for item in map(_strip_blanks, node) if item not in blanks]
    return node
