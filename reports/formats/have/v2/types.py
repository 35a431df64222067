"""Read the types that many elements of 2.0 share: status, period, codes and extensions."""

from collections.abc import Mapping
from typing import TypeVar

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import (
    ChoiceFiller,
    Filler,
    GroupFiller,
    TextFiller,
    fill_status,
    make_boolean_filler,
)
from reports.formats.have.names import ElementTable
from reports.formats.markup import (
    Element,
    attribute,
    child_named,
    element_name,
    element_text,
    element_to_json,
    line_number,
)
from reports.formats.report import Value
from reports.formats.vocabulary import Field
from reports.formats.vocabulary.fields import COLOUR, STABILITY

from .marks import DERIVED, OUR_SERVICES, STANDARD_COLOURS, UNTIL, mark_colour

T = TypeVar("T")

COMMENT_NAMES = ("remarks", "comment", "comments")
"""The standard uses all three."""


def make_table(known: Mapping[str, T], *required: str) -> ElementTable[T]:
    return ElementTable(known, required=required, any_case=True)


def make_reading_table(fields: Mapping[str, Filler], *required: str) -> ElementTable[Filler]:
    """Return the table of a type that gives one reading. Any may have remarks and extensions."""
    comments = dict.fromkeys(COMMENT_NAMES, TextFiller("comment"))
    extension = fields.get("extension", read_extension)
    return make_table({**fields, **comments, "extension": extension}, *required)


def make_choice_filler(field: Field, others: Mapping[str, str] | None = None) -> ChoiceFiller:
    words = {choice.value: choice.value for choice in field.choices}
    return ChoiceFiller(field.name, words, others, exact=False)


def read_value_key(element: Element) -> Value:
    """Return a value with the name of its list, or a plain text value."""
    value = child_named(element, "Value")
    found = {
        "list": element_text(child_named(element, "ValueListURI")),
        "value": element_text(value if len(element) else element),
    }
    return {name: text for name, text in found.items() if text}


def read_external_code(element: Element, value: Value, builder: ReportBuilder) -> None:
    if (code := read_value_key(element)) and code.get("list") != OUR_SERVICES:
        value.setdefault("external_codes", []).append(code)


def read_extension(element: Element, value: Value, builder: ReportBuilder) -> None:
    """Keep an extension as it was sent."""
    kept: Value = {}
    for child in element:
        name = element_name(child).lower()
        if name == "parameter":
            kept.setdefault("parameters", []).append(_read_parameter(child))
        elif name in ("community", "id"):
            kept[name] = element_text(child)
        else:
            kept.setdefault("other", []).append({element_name(child): element_to_json(child)})
    if kept or element_text(element):
        value.setdefault("extensions", []).append(kept or {"text": element_text(element)})


def read_service_extension(element: Element, value: Value, builder: ReportBuilder) -> None:
    """Read the end of a specialty diversion, or keep any other extension as it was sent."""
    parameter = child_named(element, "parameter")
    if parameter is None or element_text(child_named(parameter, "nameURI")) != UNTIL:
        read_extension(element, value, builder)
    elif (time := child_named(parameter, "value")) is not None:
        _TimeFiller("until")(time, value, builder)


def _read_parameter(element: Element) -> Value:
    name = child_named(element, "nameURI")
    parameter = {
        "name": element_text(name),
        "values": [element_to_json(child) for child in element if child is not name],
    }
    xpath = "" if name is None else attribute(name, "xPath")
    return parameter | {"xpath": xpath} if xpath else parameter


class _TimeFiller:
    def __init__(self, field: str) -> None:
        self.field = field

    def __call__(self, element: Element, value: Value, builder: ReportBuilder) -> None:
        name, line = element_name(element), line_number(element)
        if time := builder.parse(values.time, element_text(element), name, line):
            value[self.field] = time
            if not time.endswith("Z"):
                builder.note("no-time-zone", name, line=line)


PERIOD = GroupFiller(
    make_table(
        {"fromDateTime": _TimeFiller("period_start"), "toDateTime": _TimeFiller("period_end")}
    )
)

_COLOUR = make_choice_filler(COLOUR)
_COLOUR_STATUS = make_reading_table(
    {"colourCode": _COLOUR, "statusDescription": TextFiller("description")}
)


def read_colour_status(element: Element, value: Value, builder: ReportBuilder) -> None:
    if len(element) or not element_text(element):
        fill_status(element, _COLOUR_STATUS, value, builder)
        _restore_colour(value)
    else:
        builder.note("bare-value", element_name(element), line=line_number(element))
        _COLOUR(element, value, builder)


def _restore_colour(value: Value) -> None:
    """Give back the orange or black that a Haveboard wrote as one of the standard's colours."""
    description = value.get("description", "")
    for ours, standard in STANDARD_COLOURS.items():
        if value.get("colour") == standard and description.startswith(mark_colour(ours)):
            value["colour"] = ours
            if rest := value.pop("description").removeprefix(mark_colour(ours)).strip():
                value["description"] = rest


_STATUS = make_reading_table(
    {
        "isOK": make_boolean_filler("ok"),
        "colourStatus": read_colour_status,
        "stability": make_choice_filler(STABILITY),
    },
    "isOK",
)


def read_status(element: Element, value: Value, builder: ReportBuilder) -> None:
    """Read a status element, or mark the status as unknown if its text says so.

    A status that a Haveboard derived is skipped, since the readings that it follows from are here.
    """
    if element_text(child_named(element, "remarks")).startswith(DERIVED):
        return
    if not len(element) and (text := element_text(element)) and values.is_unknown(text):
        value["status"] = None
    else:
        fill_status(element, _STATUS, value, builder)
