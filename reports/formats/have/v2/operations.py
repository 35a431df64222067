"""Read operations, and resources with their needs and offers."""

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import (
    Filler,
    NumberFiller,
    TextFiller,
    add_text,
    fill_fields,
    fill_status,
)
from reports.formats.have.readings import finish_reading, make_custom_key
from reports.formats.limits import MAX_ITEMS
from reports.formats.markup import Element, element_name, line_number
from reports.formats.report import Value
from reports.formats.spelling import snake
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import COLOURS, TERMS, colour_of

from .listing import make_list_table, read_members
from .marks import OUR_RESOURCES
from .types import make_reading_table, read_status, read_value_key

OPERATION = make_reading_table(
    {"kind": TextFiller("kind"), "name": TextFiller("name"), "status": read_status},
    "name",
    "status",
)
OPERATION_KINDS = ("plant", "security", "staffing", "emergency")
_OPERATIONS = make_list_table("operation")
OPERATIONS_BY_NAME = {
    snake(term.label): key for key, term in TERMS.items() if term.family == "operation"
}
"""An operation has no code, so it is identified by its name."""
_LISTS = ("needs", "offers", "extensions")


def read_operations(element: Element, builder: ReportBuilder) -> None:
    for child in read_members(element, _OPERATIONS, "Operations", builder):
        value = fill_status(child, OPERATION, {}, builder)
        if "kind" in value:
            value["kind"] = value["kind"].lower()
        name = value.get("name") or value.get("kind", "")
        if key := OPERATIONS_BY_NAME.get(snake(name)) or make_custom_key(
            "operation", name, builder, child
        ):
            finish_reading(key, value, builder, child)


def _read_resource_kind(element: Element, value: Value, builder: ReportBuilder) -> None:
    kind = read_value_key(element)
    add_text(value, "name", kind.get("value"), builder, element)
    if kind.get("list") != OUR_RESOURCES:
        add_text(value, "list", kind.get("list"), builder, element)


QUANTITY = make_reading_table(
    {
        "resourceKind": _read_resource_kind,
        "quantity": NumberFiller("quantity", values.number),
        "resourceSize": TextFiller("unit"),
    }
)


def _make_supplies_filler(field: str, member: str) -> Filler:
    names = make_list_table(member)

    def read(element: Element, value: Value, builder: ReportBuilder) -> None:
        for child in read_members(element, names, field.capitalize(), builder):
            item = fill_fields(child, QUANTITY, {}, builder)
            for text in item.pop("translations", {}).get("comment", {}).values():
                add_text(item, "comment", text, builder, child)
            if "extensions" in item:
                value.setdefault("extensions", []).extend(item.pop("extensions"))
            if checked := builder.parse(
                values.supplies, [item], element_name(child), line_number(child)
            ):
                value.setdefault(field, []).extend(checked)

    return read


RESOURCE = make_reading_table(
    {
        "status": read_status,
        "needs": _make_supplies_filler("needs", "resourceNeed"),
        "offers": _make_supplies_filler("offers", "resourceOffer"),
    }
)


def read_resources(key: str, element: Element, builder: ReportBuilder) -> None:
    value = fill_fields(element, RESOURCE, {}, builder)
    if earlier := builder.readings.pop(key, None):
        value = _merge_resources(key, earlier, value, builder, element)
    for field in ("needs", "offers"):
        if len(value.get(field, ())) > MAX_ITEMS:
            message = _(
                "only the first %(limit)s %(field)s in %(element)s were kept; send fewer."
            ) % {"limit": MAX_ITEMS, "field": field, "element": element_name(element)}
            builder.warn("too-many", message, line_number(element))
            del value[field][MAX_ITEMS:]
    finish_reading(key, value, builder, element)


def _merge_resources(
    key: str, earlier: Value, later: Value, builder: ReportBuilder, source: Element
) -> Value:
    """Merge a repeated element: its lists and texts are joined, and the worse condition wins."""
    better, worse = sorted(
        (earlier, later), key=lambda value: COLOURS.index(colour_of(key, value) or "green")
    )
    joined = better | worse
    for field in _LISTS:
        if field in joined:
            joined[field] = earlier.get(field, []) + later.get(field, [])
    for field in ("description", "comment"):
        joined.pop(field, None)
        for value in (earlier, later):
            add_text(joined, field, value.get(field), builder, source)
    return joined
