"""Write the services of HAVE 2.0, which hold its beds, and its future services."""

from reports.formats.have.v2.codes import SERVICE_CODES
from reports.formats.have.v2.emergency import TRAUMA_LEVELS
from reports.formats.have.v2.marks import OUR_SERVICES
from reports.formats.have.v2.services import BEDS_OF_SERVICE, CODES, TRAUMA_CODES, read_service_beds
from reports.formats.markup import Element
from reports.formats.report import Value
from reports.formats.spelling import clean, normalise_key, one_line
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import colour_of, term_for

from . import derived2, types2
from .derived2 import DerivedStatus
from .outgoing import OutgoingFacility
from .tree import add_element, add_value, is_uri, optional_element

_SERVICE_OF_BEDS = {beds: service for service, beds in BEDS_OF_SERVICE.items()}
_COUNTS = ("available", "baseline")


def write_services(parent: Element, outgoing: OutgoingFacility, overall: DerivedStatus) -> None:
    """Write the facility's services with their beds, and then its future services."""
    element = add_element(parent, "services")
    beds = _assign_beds(outgoing)
    services = [key for key in outgoing.readings if key.startswith("service.")]
    # The standard's own place for a trauma center needs a level, and a diversion may have none.
    services += [
        key
        for key in TRAUMA_CODES
        if colour_of(key, value := outgoing.get_unwritten(key))
        and value.get("level") not in TRAUMA_LEVELS.values()
    ]
    for key in sorted({*beds, *services}):
        value, beds_key = outgoing.get_unwritten(key), beds.get(key, "")
        if beds_key or colour_of(key, value) or "capacity" in value:
            derived = derived2.derive_service_status(outgoing, key, beds_key)
            _write_service(element, key, value, outgoing.get_unwritten(beds_key), derived, outgoing)
    if not len(element):  # The standard requires a service.
        if derived := derived2.derive_ed_status(outgoing):
            _write_service(element, "service.emergency_department", {}, {}, derived, outgoing)
        else:
            whole = {"name": "The facility as a whole"}
            _write_service(element, "service.facility", whole, {}, overall, outgoing)
    with optional_element(parent, "futureServices") as element:
        for key in sorted(key for key in outgoing.readings if key.startswith("future.")):
            _write_future_service(element, key, outgoing)


def _assign_beds(outgoing: OutgoingFacility) -> dict[str, str]:
    """Return the key of each service's beds, for those that have a free count."""
    holders = {read_service_beds(k): k for k in outgoing.readings if k.startswith("service.")}
    beds = {}
    for key, value in outgoing.readings.items():
        if key.startswith("beds.") and ("available" in value or value.get("accepting") is False):
            own = key.replace("beds", "service", 1)
            service = _SERVICE_OF_BEDS.get(key) or holders.get(key, own)
            if read_service_beds(service) == key:
                outgoing.withhold_barred_beds(key)
                if value.get("accepting") is False:
                    del value["accepting"]
                beds[service] = key
    return beds


def _write_future_service(parent: Element, key: str, outgoing: OutgoingFacility) -> None:
    value = outgoing.get_unwritten(key)
    derived = derived2.derive_plan_status(key, outgoing.report.readings[key] or {})
    if not types2.read_period(value):
        outgoing.warn_incomplete(key, _("its start and end, with a time zone"))
    elif not (derived or colour_of(key, value)):
        outgoing.warn_incomplete(key, _("a status"))
    else:
        counted = _COUNTS if "available" in value else ()
        counts = {name: value.pop(name) for name in counted if name in value}
        code, _separator, number = key.rpartition(".")
        repeated = number.isdecimal() and code in outgoing.readings
        _write_service(parent, code if repeated else key, value, counts, derived, outgoing)


def _get_service_code(key: str) -> str:
    if key in TRAUMA_CODES:
        return key
    family, _separator, ours = key.partition(".")
    code = types2.to_camel_case(ours)
    # Camel case would lose the break in "ward_7".
    return CODES.get(ours) or (code if normalise_key(f"{family}.{code}") == key else ours)


def _write_service(
    parent: Element,
    key: str,
    value: Value,
    beds: Value,
    derived: DerivedStatus | None,
    outgoing: OutgoingFacility,
) -> None:
    element, code = add_element(parent, "service"), _get_service_code(key)
    if not clean(value.get("name", "")):
        value["name"] = term.label if (term := term_for(key)) else code
    types2.write_free_text(element, "name", value, "name", outgoing)
    add_value(element, "code", code)
    types2.write_status(element, key, value, outgoing, derived)
    if code not in SERVICE_CODES:
        types2.write_value_key(element, "externalCode", OUR_SERVICES, code)
    types2.write_external_codes(element, value)
    if beds:
        capacity = add_element(element, "bedCapacity")
        add_value(capacity, "availableCount", beds.pop("available"))
        add_value(capacity, "baselineCount", beds.pop("baseline", None))
        types2.write_remarks(capacity, beds, outgoing)
    with optional_element(element, "capacity") as capacity:
        field = "capacity" if "capacity" in value else "capacity_note"
        amount = add_value(capacity, "capacity", value.pop(field, None))
        if amount is not None and "capacity_unit" in value:
            amount.set("uom", one_line(value.pop("capacity_unit")))
        if is_uri(value.get("capacity_uri")):
            add_value(capacity, "capacityURI", value.pop("capacity_uri"))
    types2.write_remarks(element, value, outgoing)
    types2.write_extensions(element, value)
    if key.startswith("future."):
        types2.write_period(element, value)
    else:
        types2.write_until(element, value)
