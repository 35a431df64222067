"""Turn filled values into readings, and attach each comment to a reading or the remarks."""

from collections.abc import Sequence
from datetime import datetime

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import quote
from reports.formats.markup import Element, element_name, element_text, line_number
from reports.formats.report import Value
from reports.formats.spelling import normalise_key, snake
from reports.formats.times import format_time
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import UNRECOGNIZED, add_words
from reports.formats.vocabulary import name_for, term_for

from .fields import add_text

_PROSE = ("reason", "description", "capacity_note", "comment")
_KEPT_AS_SENT_NAMES = {
    "translations": "alternateText",
    "external_codes": "externalCode",
    "extensions": "extension",
}
_KEPT_AS_SENT = frozenset(_KEPT_AS_SENT_NAMES)
_LABELS = frozenset({"name", "kind", "code_list", "period_hours"})
_NOT_STATUS = frozenset({*_PROSE, *_KEPT_AS_SENT, *_LABELS, "capacity_unit", "capacity_uri"})


def finish_reading(key: str, value: Value, builder: ReportBuilder, source: Element) -> list[str]:
    """Add a filled value to the report as a reading, and return the keys that were added.

    A value that holds only text goes to the remarks, because it must not replace a status. One that
    the sender reports as unknown withdraws the reading.
    """
    unknown = None in value.values()
    if unknown:
        withdrawn = value.get("status", "") is None
        value = {name: field for name, field in value.items() if field is not None}
        if (withdrawn and UNRECOGNIZED not in value) or _NOT_STATUS.issuperset(value):
            _move_text_to_remarks(key, value, builder, source)
            lost = {name: value[name] for name in value if name not in _NOT_STATUS}
            builder.withdraw(key, lost, line_number(source))
            return []
    if _NOT_STATUS.issuperset(value):
        _move_text_to_remarks(key, value, builder, source)
        return []
    if not _KEPT_AS_SENT.isdisjoint(value):
        for name in _KEPT_AS_SENT.intersection(value):
            label = _("%(part)s in %(source)s") % {
                "part": _KEPT_AS_SENT_NAMES[name],
                "source": element_name(source),
            }
            if not builder.parse(values.kept_as_sent, value[name], label, line_number(source)):
                del value[name]
    builder.put(key, value, line_number(source))
    return [key]


def _move_text_to_remarks(key: str, value: Value, builder: ReportBuilder, source: Element) -> None:
    term = term_for(key)
    for name in _PROSE:
        add_remark(value.get(name), builder, source, about=term.label if term else "")
    if lost := sorted(_KEPT_AS_SENT.intersection(value)):
        names = _(" and ").join(_KEPT_AS_SENT_NAMES[name] for name in lost)
        message = _("%(reading)s has no status, which loses its %(names)s; give a status.") % {
            "reading": name_for(key),
            "names": names,
        }
        builder.warn("no-status", message, line_number(source))


def add_comment(
    keys: Sequence[str], element: Element, builder: ReportBuilder, about: str = ""
) -> None:
    """Attach a comment to these readings, or if there are none, to the facility's remarks."""
    text = " ".join(element.itertext())
    readings = [reading for key in keys if (reading := builder.readings.get(key))]
    for reading in readings:
        add_text(reading, "comment", text, builder, element)
    if not readings:
        add_remark(text, builder, element, about)


def add_remark(raw: str | None, builder: ReportBuilder, source: Element, about: str = "") -> None:
    """Append text to the facility's remarks, with `about` as its prefix."""
    if text := values.text(raw):
        remarks = builder.readings["remarks"] = builder.readings.get("remarks") or {}
        add_text(remarks, "text", f"{about}: {text}" if about else text, builder, source)


def make_custom_key(parent: str, name: str, builder: ReportBuilder, source: Element) -> str:
    """Return the key for something that the sender named, or warn and return an empty string."""
    if key := normalise_key(f"{parent}.{snake(name)}"):
        return key
    message = _("%(source)s is named %(name)s, and was left out; give it a short name.") % {
        "source": element_name(source),
        "name": quote(name),
    }
    builder.warn("unknown-key", message, line_number(source))
    return ""


def add_triage_count(
    code: str, counted: Value, value: Value, builder: ReportBuilder, source: Element
) -> None:
    """Add `counted["count"]` to a triage reading, under its code."""
    line = line_number(source)
    field = builder.get_triage_field("ed.census", value, code)
    if not field:
        builder.refuse(
            _("a triage code"), code, _("use red, yellow, green, black or a word of yours"), line
        )
    elif UNRECOGNIZED in counted:
        value.pop(field, None)
        add_words(value, counted[UNRECOGNIZED])
    elif "count" in counted:
        if value.get(field, counted["count"]) != counted["count"]:
            builder.warn_repeated(_("triage code %(code)s") % {"code": quote(code)}, line)
        value[field] = counted["count"]


def read_time(builder: ReportBuilder, *candidates: Element | None) -> datetime | None:
    """Return the time in the first of these elements that has any text."""
    for element in candidates:
        if element is None:
            continue
        name, text, line = element_name(element), element_text(element), line_number(element)
        time = builder.parse_time(text, name, line)
        if time is None:
            builder.note("empty", name, line=line)
            continue
        if time.tzinfo is None:
            builder.note("no-time-zone", name, line=line)
        if text[10:11] != "T":
            builder.note("value-spelling", name, quote(text), format_time(time), line=line)
        return time
    return None
