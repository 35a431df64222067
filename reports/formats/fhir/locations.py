"""Resolve a reference to a Location, and read a facility's description from either."""

import re
from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import unquote

from reports.formats.builders import ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.translation import gettext as _

from . import codes
from .elements import Element, get_child, get_children, get_string, list_codes

_REFERENCE = re.compile(
    r"(?P<server>https?://.+/)?(?P<type>[A-Z][A-Za-z]+)/(?P<id>[^/]+)(/_history/[^/]+)?"
)
_TYPES = {name.lower(): name for name in ("Bundle", "Location", "MeasureReport")}
_SCHEMES = {system.lower(): scheme for scheme, system in codes.SYSTEMS.items()}


@dataclass(eq=False)
class BundleEntry:
    """Holds a resource, and the `fullUrl` under which a bundle lists it."""

    resource: Element
    url: str = ""

    @property
    def type(self) -> str:
        given = get_string(self.resource, "resourceType")
        return _TYPES.get(given.lower(), given)

    @property
    def server(self) -> str:
        match = _REFERENCE.fullmatch(self.url)
        return (match and match["server"]) or ""


class LocationIndex:
    """Looks up a document's Locations by URL, id or identifier."""

    def __init__(self, entries: list[BundleEntry]) -> None:
        self._by_url = {entry.url: entry for entry in entries if entry.url}
        self._by_id: defaultdict[str, list[BundleEntry]] = defaultdict(list)
        self._by_identifier: defaultdict[tuple[str, str], list[BundleEntry]] = defaultdict(list)
        for entry in entries:
            try:
                self._by_id[get_string(entry.resource, "id")].append(entry)
                for identifier in get_children(entry.resource, "identifier"):
                    self._by_identifier[_get_identifier_key(identifier)].append(entry)
            except UnreadableError:
                continue  # It is refused when it is read, and must not affect the others.

    def describe_subject(self, report: BundleEntry, draft: ReportBuilder) -> BundleEntry | None:
        """Describe the facility that a MeasureReport is about, and return its Location if any."""
        subject = get_child(report.resource, "subject") or get_child(report.resource, "reporter")
        target = get_string(subject, "reference")
        match = _REFERENCE.fullmatch(target)
        kind = match["type"] if match else get_string(subject, "type")
        if kind not in ("", "Location", "Organization"):
            message = _("it is about a %(kind)s; give a facility's Location as its subject.") % {
                "kind": quote(kind)
            }
            raise UnreadableError("not-a-facility", message)
        draft.describe("name", subject.get("display"), "subject.display")
        server = (match and match["server"]) or report.server
        identifier = get_child(subject, "identifier")
        location = None
        if target.startswith("#"):
            location = _find_contained(report, target)
        elif target in self._by_url:
            location = self._by_url[target]
        elif match and kind == "Location":
            namesakes = self._by_id[match["id"]]
            location = _get_unique([e for e in namesakes if not server or e.server in ("", server)])
        if location is None and identifier.get("value"):
            location = _get_unique(self._by_identifier[_get_identifier_key(identifier)])
        if location:
            describe_location(location, draft)
        elif match:
            _read_id(draft, match["id"] if kind == "Location" else f"{kind}/{match['id']}", server)
        if identifier:
            _read_identifier(identifier, draft)
        return location


def describe_location(entry: BundleEntry, draft: ReportBuilder) -> None:
    """Copy a Location's name, identifiers, address, phone and position to the draft."""
    location = entry.resource
    draft.describe("name", location.get("name"), "Location.name")
    for identifier in get_children(location, "identifier"):
        _read_identifier(identifier, draft)
    match = _REFERENCE.fullmatch(entry.url)
    _read_id(draft, get_string(location, "id") or (match["id"] if match else ""), entry.server)
    if any(codes.HOSPITAL["code"] in list_codes(kind) for kind in get_children(location, "type")):
        draft.facility.kind = "hospital"
    for address in get_children(location, "address")[:1]:
        lines = address.get("line")
        if isinstance(lines, list):
            lines = ", ".join(line for line in lines if isinstance(line, str))
        draft.describe("address", lines, "address.line")
        for our_name, fhir_name in codes.ADDRESS.items():
            draft.describe(our_name, address.get(fhir_name), f"address.{fhir_name}")
    phones = [
        contact for contact in get_children(location, "telecom") if contact.get("system") == "phone"
    ]
    if phones:
        draft.describe("phone", phones[0].get("value"), "telecom.value")
    position = get_child(location, "position")
    draft.locate(position.get("latitude"), position.get("longitude"), "Location.position")


def _find_contained(report: BundleEntry, target: str) -> BundleEntry:
    for resource in get_children(report.resource, "contained"):
        if f"#{get_string(resource, 'id')}" == target:
            # Its id holds only inside the report: every hospital's may be "#location".
            location = BundleEntry(resource | {"id": None})
            if location.type in ("Location", "Organization"):
                return location
    message = _("its subject is %(target)s, but it contains no such Location; add it.") % {
        "target": quote(target)
    }
    raise UnreadableError("not-a-facility", message)


def _get_unique(found: list[BundleEntry]) -> BundleEntry | None:
    """Return the one Location that matches, if any. Several different ones reject the report."""
    if any((e.server, e.resource) != (found[0].server, found[0].resource) for e in found):
        message = _("its subject fits several Locations; refer to one by its fullUrl.")
        raise UnreadableError("ambiguous-subject", message)
    return found[0] if found else None


def _get_identifier_key(identifier: Element) -> tuple[str, str]:
    return get_string(identifier, "system"), get_string(identifier, "value")


def _read_id(draft: ReportBuilder, id: str, server: str) -> None:
    if id and not draft.facility.id and not id.startswith(codes.STAND_IN):
        draft.describe("local_id", id, "Location.id")
        draft.describe("sender", server, _("the server's address"))


def _read_identifier(identifier: Element, draft: ReportBuilder) -> None:
    system, value = _get_identifier_key(identifier)
    if system == codes.BOARD_ID:
        draft.describe("id", value, "identifier")
    elif system.startswith(codes.OTHER_SCHEME):
        draft.identify(unquote(system.removeprefix(codes.OTHER_SCHEME)), value, _("an identifier"))
    elif system:
        draft.identify(_SCHEMES.get(system.lower(), system), value, _("an identifier"))
    elif not draft.facility.local_id:
        # Without a system, it holds only for its sender.
        draft.describe("local_id", value, "identifier")
