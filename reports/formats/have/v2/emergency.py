"""Read the emergency department and the trauma center."""

from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import (
    ChoiceFiller,
    Filler,
    NumberFiller,
    TextFiller,
    add_text,
    fill_status,
)
from reports.formats.have.names import ElementTable
from reports.formats.have.readings import add_triage_count, finish_reading
from reports.formats.markup import Element, child_named, element_name, element_text, line_number
from reports.formats.report import Value
from reports.formats.translation import gettext as _
from reports.formats.values import TRAFFIC_WORDS
from reports.formats.vocabulary import fields

from .listing import make_list_table, read_members
from .types import (
    COMMENT_NAMES,
    make_choice_filler,
    make_reading_table,
    read_colour_status,
    read_external_code,
    read_service_extension,
    read_status,
)

OFFLOAD_KINDS = ("land", "air", "other")
OFFLOAD = make_reading_table(
    {
        "kind": TextFiller("kind"),
        "offloadMinutes": NumberFiller("minutes"),
        "offloadState": make_choice_filler(fields.OFFLOAD[0]),
        "offloadColourCode": read_colour_status,
    }
)
TRAFFIC = make_reading_table(
    {
        "status": make_choice_filler(fields.TRAFFIC[0], TRAFFIC_WORDS),
        "colourStatus": read_colour_status,
        "reason": TextFiller("reason"),
    },
    "status",
)
_COUNT = NumberFiller("count", decides=True)
TRIAGE_COUNT = make_reading_table(
    {"code": TextFiller("code"), "count": _COUNT, "alternateCodeValue": read_external_code}
)
# The standard glosses "no trauma" as "Level 4 Trauma Services".
TRAUMA_LEVELS = {"level1": 1, "level2": 2, "level3": 3, "no trauma": 4}
TRAUMA = make_reading_table(
    {
        "serviceLevel": ChoiceFiller(
            "level", TRAUMA_LEVELS, {"level4": 4, "1": 1, "2": 2, "3": 3, "4": 4}, exact=False
        ),
        "status": read_status,
        "extension": read_service_extension,
    }
)
_OFFLOAD_INFO = make_list_table("offload")


def _read_offload_info(element: Element, _value: Value, builder: ReportBuilder) -> None:
    shared: Value = {}
    for child in read_members(element, _OFFLOAD_INFO, "Offload", builder, shared):
        value = fill_status(child, OFFLOAD, {}, builder)
        if "extensions" in shared:
            value["extensions"] = value.get("extensions", []) + shared["extensions"]
        kind = value.pop("kind", "land")
        if kind.lower() in OFFLOAD_KINDS:
            finish_reading(f"ed.offload.{kind.lower()}", value, builder, child)
        else:
            advice = _("use one of %(names)s") % {"names": ", ".join(OFFLOAD_KINDS)}
            builder.refuse(_("the kind of an offload"), kind, advice, line_number(child))


def _read_triage_capacity(element: Element, _: Value, builder: ReportBuilder) -> None:
    value: Value = {}
    # The standard does not name the children, so each may be a count, or all may be its parts.
    holds_one = child_named(element, "count") is not None
    if not len(element):
        fill_status(element, TRIAGE_COUNT, value, builder)
    for child in [element] if holds_one else element:
        if element_name(child).lower() in COMMENT_NAMES:
            TextFiller("comment")(child, value, builder)
        else:
            _read_triage_count(child, value, builder)
    finish_reading("ed.triage_capacity", value, builder, element)


def _read_triage_count(element: Element, value: Value, builder: ReportBuilder) -> None:
    counted: Value = {}
    if len(element):
        fill_status(element, TRIAGE_COUNT, counted, builder)
    elif element_text(element):
        _COUNT(element, counted, builder)
    others = counted.get("external_codes", [])
    code = counted.get("code") or (others[0].get("value") if others else "")
    if not code and (name := element_name(element)).lower() in fields.TRIAGE_COLOURS:
        code = name
    if code or counted:
        add_triage_count(code or "", counted, value, builder, element)
    if "comment" in counted:
        add_text(value, "comment", f"{code}: {counted['comment']}", builder, element)
    for other in others:
        value.setdefault("external_codes", []).append(other | {"code": code})
    if "extensions" in counted:
        value.setdefault("extensions", []).extend(counted["extensions"])
    for language, text in counted.get("translations", {}).get("comment", {}).items():
        translations = value.setdefault("translations", {}).setdefault("comment", {})
        add_text(translations, language, text, builder, element)


def _make_reading_filler(key: str, names: ElementTable[Filler]) -> Filler:
    def read(element: Element, _: Value, builder: ReportBuilder) -> None:
        finish_reading(key, fill_status(element, names, {}, builder), builder, element)

    return read


EMERGENCY_DEPARTMENT = make_reading_table(
    {
        "status": read_status,
        "offloadInfo": _read_offload_info,
        "traffic": _make_reading_filler("ed.traffic", TRAFFIC),
        "triageCapacity": _read_triage_capacity,
    }
)
TRAUMA_CENTER = make_reading_table(
    {
        "adult": _make_reading_filler("trauma.adult", TRAUMA),
        "pediatric": _make_reading_filler("trauma.pediatric", TRAUMA),
    }
)


def read_emergency_department(element: Element, builder: ReportBuilder) -> None:
    finish_reading(
        "ed.status", fill_status(element, EMERGENCY_DEPARTMENT, {}, builder), builder, element
    )


def read_trauma_center(element: Element, builder: ReportBuilder) -> None:
    read_members(element, TRAUMA_CENTER, "Trauma center", builder)
