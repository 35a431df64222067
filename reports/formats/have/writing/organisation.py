"""Write a name, ids, address and telephone number in CIQ, which both versions use."""

from collections.abc import Sequence

from reports.formats.markup import Element
from reports.formats.report import Description, Identifier
from reports.formats.spelling import one_line

from .tree import add_element, add_value, optional_element, qualify_name

_ADDRESS = {
    "address": "xal:FreeTextAddress/xal:AddressLine",
    "country": "xal:Country/xal:NameElement",
    "state": "xal:AdministrativeArea/xal:NameElement",
    "city": "xal:Locality/xal:NameElement",
    "postcode": "xal:PostCode/xal:Identifier",
}


def write_names(parent: Element, name: str, identifiers: Sequence[Identifier]) -> None:
    """Write the name once for each identifier, since it can hold only one.

    A local id has no scheme.
    """
    for identifier in identifiers or [Identifier("", "")]:
        element = add_element(parent, "xnl:OrganisationName")
        add_value(element, "xnl:NameElement", name)
        for attribute, text in (("ID", identifier.value), ("IDType", identifier.scheme)):
            if text:
                element.set(qualify_name(element, f"xnl:Organisation{attribute}"), one_line(text))


def write_contacts(parent: Element, facility: Description) -> None:
    with (
        optional_element(parent, "xpil:Addresses") as all_,
        optional_element(all_, "xpil:Address") as address,
    ):
        for fact, path in _ADDRESS.items():
            add_value(address, path, getattr(facility, fact))
    number = "xpil:ContactNumbers/xpil:ContactNumber/xpil:ContactNumberElement"
    add_value(parent, number, facility.phone)


def format_position(facility: Description) -> str | None:
    if facility.lat is None or facility.lon is None:
        return None
    return f"{facility.lat} {facility.lon}"
