"""Writes the services of HAVE 2.0, which hold its beds, and its future services."""

from reports.formats.have.v2.services import BEDS_OF_SERVICE, CODES, read_service_beds
from reports.formats.markup import Element
from reports.formats.report import Value
from reports.formats.spelling import normalise_key, one_line
from reports.formats.vocabulary import colour_of, term_for

from . import types2
from .entry import OutgoingFacility
from .tree import add_element, add_value, optional_element

_SERVICE_OF_BEDS = {beds: service for service, beds in BEDS_OF_SERVICE.items()}
_COUNTS = ("available", "baseline")


def write_services(parent: Element, outgoing: OutgoingFacility) -> None:
    """Write the facility's services with their beds, and then its future services."""
    services = [key for key in outgoing.readings if key.startswith("service.")]
    holders = {read_service_beds(key): key for key in services}
    beds: dict[str, Value] = {}
    for key, value in outgoing.readings.items():
        if key.startswith("beds.") and not value.keys().isdisjoint(_COUNTS):
            own = key.replace("beds", "service", 1)
            service = _SERVICE_OF_BEDS.get(key) or holders.get(key, own)
            if read_service_beds(service) == key:
                beds[service] = value
    with optional_element(parent, "services") as element:
        for key in sorted({*beds, *services}):
            value = outgoing.get_unwritten(key)
            if key in beds or colour_of(key, value) or "capacity" in value:
                _write_service(
                    add_element(element, "service"), key, value, beds.get(key, {}), outgoing
                )
    if not len(element):
        outgoing.note_not_known("a facility's services")
    with optional_element(parent, "futureServices") as element:
        for key in sorted(key for key in outgoing.readings if key.startswith("future.")):
            value = outgoing.get_unwritten(key)
            counts = {name: value.pop(name) for name in _COUNTS if name in value}
            code, _, number = key.rpartition(".")
            repeated = number.isdecimal() and code in outgoing.readings
            _write_service(
                add_element(element, "service"), code if repeated else key, value, counts, outgoing
            )


def _get_service_code(key: str) -> str:
    family, _, ours = key.partition(".")
    code = types2.to_camel_case(ours)
    # Camel case would lose the break in "ward_7".
    return CODES.get(ours) or (code if normalise_key(f"{family}.{code}") == key else ours)


def _write_service(
    element: Element, key: str, value: Value, beds: Value, outgoing: OutgoingFacility
) -> None:
    if term := term_for(key):
        value.setdefault("name", term.label)
    types2.write_free_text(element, "name", value, "name", outgoing)
    add_value(element, "code", _get_service_code(key))
    if not types2.write_status(element, key, value, outgoing):
        outgoing.note_not_known("the status of a service")
    types2.write_external_codes(element, value)
    if beds:
        if "available" not in beds:
            outgoing.note_not_known("the number of free beds")
        capacity = add_element(element, "bedCapacity")
        add_value(capacity, "availableCount", beds.pop("available", None))
        add_value(capacity, "baselineCount", beds.pop("baseline", None))
        types2.write_remarks(capacity, beds, outgoing)
    with optional_element(element, "capacity") as capacity:
        field = "capacity" if "capacity" in value else "capacity_note"
        amount = add_value(capacity, "capacity", value.pop(field, None))
        if amount is not None and "capacity_unit" in value:
            amount.set("uom", one_line(value.pop("capacity_unit")))
        add_value(capacity, "capacityURI", value.pop("capacity_uri", None))
    types2.write_remarks(element, value, outgoing)
    types2.write_extensions(element, value)
    if key.startswith("service."):
        types2.write_until(element, value)
    types2.write_period(element, value)
