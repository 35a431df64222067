"""Read an organisation's name, ids, address and contacts, which both versions take from CIQ."""

from collections.abc import Callable
from functools import partial

from reports.formats.builders import ReportBuilder, parse_facility_kind
from reports.formats.markup import (
    Element,
    attribute,
    child_named,
    children_named,
    element_name,
    element_text,
    element_to_json,
    line_number,
    local_name,
)
from reports.formats.spelling import snake

from .position import read_position
from .readings import add_comment

_ADDRESS = {
    "freetextaddress": "address",
    "thoroughfare": "address",
    "locality": "city",
    "administrativearea": "state",
    "postcode": "postcode",
    "country": "country",
    # The review draft of 1.0
    "streetfulltext": "address",
    "locationcityname": "city",
    "locationstatename": "state",
    "locationpostalcodeid": "postcode",
    "locationcountryname": "country",
}


def read_organisation(element: Element, builder: ReportBuilder) -> None:
    """Read a CIQ organisation into the facility's description.

    CIQ is large, so whatever has no field in a description is kept in its details.
    """
    for child in element:
        _PARTS.get(element_name(child).lower(), keep_in_details)(child, builder)
    if not builder.facility.name and not len(element):
        builder.describe("name", element_text(element), element_name(element), line_number(element))


def keep_in_details(element: Element, builder: ReportBuilder) -> None:
    """Keep an element that has no field of its own in the facility's details, as JSON."""
    if kept := element_to_json(element):
        builder.facility.details.setdefault("other", []).append({element_name(element): kept})


def _read_name(element: Element, builder: ReportBuilder) -> None:
    value = attribute(element, "OrganisationID") or attribute(element, "ID")
    _add_identifier(attribute(element, "OrganisationIDType"), value, element, builder)
    if builder.facility.name:
        keep_in_details(element, builder)
        return
    name, division = (
        " ".join(map(element_text, children_named(element, part))).strip()
        for part in ("NameElement", "SubDivisionName")
    )
    if name and division:
        # The status is the sub-division's, but "North Campus" alone would name nothing.
        builder.facility.details["organisation"] = name
        name = division if name.lower() in division.lower() else f"{name}, {division}"
    name = name or division or element_text(element)
    builder.describe("name", name, element_name(element), line_number(element))


def _add_identifier(scheme: str, value: str, element: Element, builder: ReportBuilder) -> None:
    if scheme and value:
        builder.identify(scheme, value, element_name(element), line_number(element))
    elif value:
        builder.describe("local_id", value, element_name(element), line_number(element))


def _read_review_draft_id(element: Element, builder: ReportBuilder) -> None:
    parent = element.getparent()
    provider = None if parent is None else child_named(parent, "OrganizationIDProviderName")
    _add_identifier(element_text(provider), element_text(element), element, builder)


def _read_addresses(element: Element, builder: ReportBuilder) -> None:
    for number, address in enumerate(element):
        (keep_in_details if number else _read_address)(address, builder)


def _read_address(element: Element, builder: ReportBuilder) -> None:
    for part in element:
        name = element_name(part).lower()
        field = _ADDRESS.get(name)
        if not field or getattr(builder.facility, field):
            (read_position if name == "organizationgeolocation" else keep_in_details)(part, builder)
            continue
        pieces = [] if len(part) else [element_text(part)]
        for piece in part:
            if element_name(piece).lower().startswith("sub"):
                keep_in_details(piece, builder)
            else:
                pieces.append(element_text(piece))
        text = (", " if name == "freetextaddress" else " ").join(filter(None, pieces))
        builder.describe(field, text, element_name(part), line_number(part))


def _read_contacts(element: Element, builder: ReportBuilder) -> None:
    for contact in element:
        medium = attribute(contact, "CommunicationMediaType").lower()
        is_phone = not builder.facility.phone and medium not in ("fax", "pager")
        if is_phone:
            builder.describe(
                "phone", element_text(contact), element_name(contact), line_number(contact)
            )
        if not is_phone or contact.keys():
            found = {snake(local_name(name)): text for name, text in contact.items()}
            contacts = builder.facility.details.setdefault("contacts", [])
            contacts.append({"number": element_text(contact)} | found)


def _read_info(element: Element, builder: ReportBuilder) -> None:
    # The schema has attributes where the prose has elements.
    fields = {local_name(name).lower(): text for name, text in element.items()}
    fields |= {element_name(child).lower(): element_text(child) for child in element}
    _set_kind(fields.pop("type", ""), builder)
    hours = [fields.pop(f"operatinghour{end}time", "") for end in ("start", "end")]
    if any(hours):
        builder.facility.details["hours"] = "–".join(hours)
    if fields:
        keep_in_details(element, builder)


def _set_kind(text: str, builder: ReportBuilder) -> None:
    if kind := parse_facility_kind(text):
        builder.facility.kind = builder.facility.kind or kind
    elif text:
        builder.facility.details["type"] = text


def _read_review_draft_element(
    read: Callable[[Element, ReportBuilder], None], element: Element, builder: ReportBuilder
) -> None:
    builder.note(
        "misplaced", element_name(element), "OrganizationInformation", line=line_number(element)
    )
    read(element, builder)


_PARTS: dict[str, Callable[[Element, ReportBuilder], None]] = {
    "organisationname": _read_name,
    "addresses": _read_addresses,
    "contactnumbers": _read_contacts,
    "organisationinfo": _read_info,
    "commenttext": partial(add_comment, ()),
    # The review draft of 1.0
    "organizationname": partial(_read_review_draft_element, _read_name),
    "organizationid": partial(_read_review_draft_element, _read_review_draft_id),
    "organizationidprovidername": lambda element, builder: None,
    "organizationtypetext": lambda element, builder: _set_kind(element_text(element), builder),
    "organizationlocation": partial(_read_review_draft_element, _read_address),
    "organizationgeolocation": partial(_read_review_draft_element, read_position),
}
