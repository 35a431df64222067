"""Write the types that many elements of HAVE 2.0 share."""

from datetime import datetime

from reports.formats.have.v2 import LONGEST_TEXT
from reports.formats.have.v2.marks import (
    DERIVED,
    OUR_COMMUNITY,
    STANDARD_COLOURS,
    UNTIL,
    mark_colour,
)
from reports.formats.markup import Element
from reports.formats.report import Value
from reports.formats.spelling import clean, one_line
from reports.formats.times import format_time, parse_time
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import colour_of, name_for, status_of
from reports.formats.vocabulary.barriers import STOP_COLOURS

from .derived2 import DerivedStatus
from .outgoing import OutgoingFacility
from .tree import add_element, add_value, is_uri, optional_element


def format_date_time(time: datetime) -> str:
    return format_time(time).replace("Z", "+00:00")


def to_camel_case(words: str) -> str:
    first, *rest = words.split("_")
    return first + "".join(map(str.capitalize, rest))


def _add_text(
    parent: Element, name: str, text: str | None, outgoing: OutgoingFacility
) -> Element | None:
    """Add an element as `add_value` does, with its text cut to the standard's limit."""
    if text and len(text) > LONGEST_TEXT:
        what = _("more than the first %(limit)s characters of a text")
        outgoing.warn_not_carried(what % {"limit": f"{LONGEST_TEXT:,}"})
    return add_value(parent, name, text and text[:LONGEST_TEXT])


def write_free_text(
    parent: Element, name: str, value: Value, field: str, outgoing: OutgoingFacility
) -> None:
    with optional_element(parent, name) as element:
        if _add_text(element, "defaultText", value.pop(field, None), outgoing) is None:
            return
        translations = value.get("translations")
        if not isinstance(translations, dict) or not isinstance(translations.get(field), dict):
            return
        for language, text in translations[field].items():
            if (other := _add_text(element, "alternateText", str(text), outgoing)) is not None:
                other.set("language", one_line(language))
        value["translations"] = {key: rest for key, rest in translations.items() if key != field}
        if not value["translations"]:
            del value["translations"]


def write_remarks(
    parent: Element, value: Value, outgoing: OutgoingFacility, field: str = "comment"
) -> None:
    _add_text(parent, "remarks", value.pop(field, None), outgoing)


def write_colour_status(
    parent: Element, name: str, value: Value, outgoing: OutgoingFacility
) -> None:
    if "colour" in value:
        element = add_element(parent, name)
        colour = value.pop("colour")
        add_value(element, "colourCode", STANDARD_COLOURS.get(colour, colour))
        if colour in STANDARD_COLOURS:
            value["description"] = f"{mark_colour(colour)} {value.get('description', '')}"
        write_free_text(element, "statusDescription", value, "description", outgoing)


def write_status(
    parent: Element,
    key: str,
    value: Value,
    outgoing: OutgoingFacility,
    derived: DerivedStatus | None = None,
) -> bool:
    """Write a reading's status, or else the derived one, and return whether it has its own.

    2.0 has no statuses such as "lockdown", so they become the colour that the board shows.
    """
    colour = colour_of(key, value)
    if colour is None:
        if derived:
            _write_derived_status(parent, derived, outgoing)
        return False
    if choice := status_of(key, value):
        outgoing.warn_not_carried(
            _("the status of %(reading)s, except as a colour and a description")
            % {"reading": name_for(key)}
        )
        del value["status"]
        value["colour"] = colour
        value.setdefault("description", choice.label)
    elif "description" in value:
        value.setdefault("colour", colour)
    element = add_element(parent, "status")
    add_value(element, "isOK", value.pop("ok", colour not in STOP_COLOURS))
    write_colour_status(element, "colourStatus", value, outgoing)
    add_value(element, "stability", value.pop("stability", None))
    return True


def _write_derived_status(
    parent: Element, derived: DerivedStatus, outgoing: OutgoingFacility
) -> None:
    element = add_element(parent, "status")
    add_value(element, "isOK", derived.is_ok)
    add_value(element, "colourStatus/colourCode", derived.colour)
    add_value(element, "remarks", f"{DERIVED} {derived.explanation}")
    outgoing.note_not_known(_("a status"), _("it was derived from the readings, and says so"))


def read_period(value: Value) -> list[datetime]:
    """Return the start and end of a reading's period, if it has both and each has an offset."""
    ends = [parse_time(value[end]) for end in ("period_start", "period_end") if end in value]
    return ends if len(ends) == 2 and all(end.tzinfo for end in ends) else []


def write_period(parent: Element, value: Value) -> None:
    if ends := read_period(value):
        element = add_element(parent, "reportingPeriod")
        add_value(element, "ct:fromDateTime", format_date_time(ends[0]))
        add_value(element, "ct:toDateTime", format_date_time(ends[1]))
        del value["period_start"], value["period_end"]


def write_value_key(parent: Element, name: str, code_list: object, code: object) -> None:
    element = add_element(parent, name)
    add_value(element, "ct:ValueListURI", code_list)
    add_value(element, "ct:Value", code)


def write_external_codes(parent: Element, value: Value) -> None:
    codes = value.get("external_codes")
    if _are_records(codes, {"list", "value"}) and all(
        is_uri(code["list"]) and _are_texts([code["value"]]) for code in value["external_codes"]
    ):
        for code in value.pop("external_codes"):
            write_value_key(parent, "externalCode", code["list"], code["value"])


def write_extensions(parent: Element, value: Value) -> None:
    """Write the extensions if they have the standard's shape. They are stored as they were sent."""
    if not _are_records(value.get("extensions"), {"community", "id", "parameters"}) or not all(
        map(_is_standard_extension, value["extensions"])
    ):
        return
    for extension in value.pop("extensions"):
        element = add_element(parent, "ext:extension")
        add_value(element, "ext:community", extension["community"])
        add_value(element, "ext:id", extension["id"])
        for parameter in extension["parameters"]:
            child = add_element(element, "ext:parameter")
            add_value(child, "ext:nameURI", parameter["name"])
            for text in parameter["values"]:
                add_value(child, "ext:value", text)


def write_until(parent: Element, value: Value) -> None:
    """Write the end of a specialty diversion, as an extension that other systems may ignore."""
    if "until" in value:
        parameters = [{"name": UNTIL, "values": [value.pop("until")]}]
        extension = {"community": OUR_COMMUNITY, "id": UNTIL, "parameters": parameters}
        write_extensions(parent, {"extensions": [extension]})


def _is_standard_extension(extension: Value) -> bool:
    parameters = extension["parameters"]
    return (
        _are_texts([extension["community"], extension["id"]])
        and _are_records(parameters, {"name", "values"})
        and bool(parameters)
        and all(_are_texts([each["name"]]) and _are_texts(each["values"]) for each in parameters)
    )


def _are_records(items: object, names: set[str]) -> bool:
    return isinstance(items, list) and all(
        isinstance(item, dict) and item.keys() == names for item in items
    )


def _are_texts(items: object) -> bool:
    """Return whether this is a list of one or more texts, none of them blank."""
    if not isinstance(items, list) or not items:
        return False
    return all(isinstance(item, str) and clean(item) for item in items)
