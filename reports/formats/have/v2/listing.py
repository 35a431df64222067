"""Read the elements of 2.0 that only list others, such as `services`."""

from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import Filler, fill_fields
from reports.formats.have.names import ElementTable
from reports.formats.have.readings import add_remark
from reports.formats.markup import Element
from reports.formats.report import Value

from .types import make_reading_table


def _collect_member(element: Element, value: Value, builder: ReportBuilder) -> None:
    value.setdefault("members", []).append(element)


def make_list_table(member: str, **shared: Filler) -> ElementTable[Filler]:
    """Return the table of an element that lists `member` elements."""
    return make_reading_table({member: _collect_member, **shared})


def read_members(
    element: Element,
    names: ElementTable[Filler],
    about: str,
    builder: ReportBuilder,
    shared: Value | None = None,
) -> list[Element]:
    """Return the listed elements. What applies to them all goes to `shared`, or to the remarks."""
    value = fill_fields(element, names, {}, builder)
    listed: list[Element] = value.pop("members", [])
    add_remark(value.pop("comment", None), builder, element, about)
    for text in value.pop("translations", {}).get("comment", {}).values():
        add_remark(text, builder, element, about)
    if shared is not None and listed:
        shared.update(value)
    elif "extensions" in value:
        builder.facility.details.setdefault("extensions", []).extend(value["extensions"])
    return listed
