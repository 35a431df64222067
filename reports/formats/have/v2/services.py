"""Read services, their beds, and future services."""

from collections import defaultdict

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import quote
from reports.formats.have.fields import (
    Filler,
    GroupFiller,
    NumberFiller,
    TextFiller,
    add_text,
    fill_fields,
    fill_status,
)
from reports.formats.have.readings import finish_reading, make_custom_key
from reports.formats.limits import MAX_READINGS
from reports.formats.markup import Element, attribute, children_named, element_text, line_number
from reports.formats.report import Value
from reports.formats.spelling import normalise_key, snake
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import UNRECOGNIZED
from reports.formats.vocabulary import COLOURS, colour_of

from .listing import make_list_table, read_members
from .marks import OUR_SERVICES
from .types import (
    PERIOD,
    make_reading_table,
    read_external_code,
    read_service_extension,
    read_status,
    read_value_key,
)

BEDS_OF_SERVICE = {
    "service.intensive_care.adult": "beds.adult_icu",
    "service.intensive_care.pediatric": "beds.pediatric_icu",
    "service.intensive_care.neonatal": "beds.neonatal_icu",
    "service.burn_unit": "beds.burn",
    "service.psychiatric.adult_general": "beds.adult_psychiatric",
    "service.psychiatric.pediatric": "beds.pediatric_psychiatric",
    "service.airborne_infection_isolation": "beds.negative_flow_isolation",
}
"""These services' beds have a key of their own. Any other service's beds take its code."""

CODES = {
    "cardiology.stemi": "cardiologymi.STEMI",
    "cardiology.non_stemi": "cardiologymi.nonstemi",
    "hyperbaric_chamber": "hyperBaricChamber",
}
"""These are the standard's service codes that are not simply ours in camel case."""
TRAUMA_CODES = ("trauma.adult", "trauma.pediatric")
"""Haveboard writes a trauma reading that has no level as a service with its key as the code."""
_OUR_CODES = {theirs.lower(): ours for ours, theirs in CODES.items()}

BED_CAPACITY = make_reading_table(
    {
        "availableCount": NumberFiller("available", values.balance),
        "baselineCount": NumberFiller("baseline"),
    }
)
_CONDITION = ("ok", "colour", "stability", "description", UNRECOGNIZED)


def _read_beds(element: Element, value: Value, builder: ReportBuilder) -> None:
    fill_status(element, BED_CAPACITY, value.setdefault("beds", {}), builder)


def _read_amount(element: Element, value: Value, builder: ReportBuilder) -> None:
    try:
        if (amount := values.number(element_text(element))) is not None:
            value["capacity"] = amount
    except ValueError:  # The standard allows any text.
        add_text(value, "capacity_note", element_text(element), builder, element)
    add_text(value, "capacity_unit", attribute(element, "uom"), builder, element)


_CAPACITY = GroupFiller(
    make_reading_table({"capacity": _read_amount, "capacityURI": TextFiller("capacity_uri")})
)


def _read_capacity(element: Element, value: Value, builder: ReportBuilder) -> None:
    (_CAPACITY if len(element) else _read_amount)(element, value, builder)


_FIELDS: dict[str, Filler] = {
    "name": TextFiller("name"),
    "code": TextFiller("code"),
    "status": read_status,
    "externalCode": read_external_code,
    "bedCapacity": _read_beds,
    "capacity": _read_capacity,
}
SERVICE = make_reading_table({**_FIELDS, "extension": read_service_extension}, "code", "status")
FUTURE_SERVICE = make_reading_table({**_FIELDS, "reportingPeriod": PERIOD}, "code")
_SERVICES = make_list_table("service")
_FUTURE_SERVICES = make_list_table("service", reportingPeriod=PERIOD)


def read_services(element: Element, builder: ReportBuilder) -> None:
    """Add a reading for each service, and another for its beds."""
    by_key: defaultdict[str, list[tuple[Value, Element]]] = defaultdict(list)
    for child in read_members(element, _SERVICES, "Services", builder):
        value = fill_status(child, SERVICE, {}, builder)
        if value.get("code") in TRAUMA_CODES and _has_our_code(child):
            value.pop("name", None)
            finish_reading(value.pop("code"), value, builder, child)
        elif key := _pop_service_key(value, builder, child):
            by_key[key].append((value, child))
    for key, units in by_key.items():
        beds_key = read_service_beds(key)
        if len(units) > 1 and len({snake(value.get("name", "")) for value, _ in units}) > 1:
            _add_units(key, beds_key, units, builder)
        else:
            for value, child in units:
                _add_service(key, beds_key, value, builder, child)


def _has_our_code(service: Element) -> bool:
    codes = map(read_value_key, children_named(service, "externalCode"))
    return any(code.get("list") == OUR_SERVICES for code in codes)


def _pop_service_key(value: Value, builder: ReportBuilder, source: Element) -> str:
    code = value.pop("code", "")
    if not code:
        return make_custom_key("service", value.get("name", ""), builder, source)
    if key := normalise_key(f"service.{_OUR_CODES.get(code.lower(), code)}"):
        return key
    message = _("the service with the code %(code)s was left out; use a few words.") % {
        "code": quote(code)
    }
    builder.warn("unknown-key", message, line_number(source))
    return ""


def read_service_beds(service: str) -> str:
    """Return the key of a service's beds."""
    # Dots are replaced, or the beds of surgery.hand would be summed as a sub-category of surgery.
    own = "beds." + service.removeprefix("service.").replace(".", "_")
    return BEDS_OF_SERVICE.get(service) or normalise_key(own)


def _add_service(
    key: str, beds_key: str, value: Value, builder: ReportBuilder, source: Element
) -> None:
    if beds := value.pop("beds", None):
        finish_reading(beds_key, beds, builder, source)
    finish_reading(key, value, builder, source)


def _add_units(
    key: str, beds_key: str, units: list[tuple[Value, Element]], builder: ReportBuilder
) -> None:
    """Add the units that share a code, each by name. The best gives the service's status."""
    for value, source in units:
        name = value.get("name") or "unnamed"
        unit_key = make_custom_key(key, name, builder, source)
        if unit_key and (unit_beds_key := make_custom_key(beds_key, name, builder, source)):
            _add_service(unit_key, unit_beds_key, value, builder, source)
    best, source = min(units, key=lambda unit: _rank_unit(key, unit[0]))
    finish_reading(key, {name: best[name] for name in _CONDITION if name in best}, builder, source)


def _rank_unit(key: str, unit: Value) -> tuple[int, bool]:
    """Return a sort key. A unit that was not understood is no better than one that is down."""
    colour = "black" if UNRECOGNIZED in unit else colour_of(key, unit)
    return COLOURS.index(colour or "black"), colour is None


def read_future_services(element: Element, builder: ReportBuilder) -> None:
    """Add a reading for each planned service, with its period."""
    # The standard's prose can be read as putting the period beside the services.
    period: Value = {}
    for child in read_members(element, _FUTURE_SERVICES, "Planned services", builder, period):
        value = period | fill_fields(child, FUTURE_SERVICE, {}, builder)
        beds = value.pop("beds", {})
        add_text(value, "comment", beds.pop("comment", None), builder, child)
        if service := _pop_service_key(value, builder, child):
            key = _find_unused_key(service.replace("service", "future", 1), builder)
            finish_reading(key, beds | value, builder, child)


def _find_unused_key(key: str, builder: ReportBuilder) -> str:
    """Return a free key. A service may be planned for several periods: the second is `<key>.2`."""
    if key not in builder.readings:
        return key
    numbered = (normalise_key(f"{key}.{number}") for number in range(2, MAX_READINGS + 2))
    return next((other for other in numbered if other and other not in builder.readings), key)
