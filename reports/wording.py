"""Put readings and their changes into translated plain text, in the current time zone."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import datetime
from typing import Any, NamedTuple

from django.conf.locale import LANG_INFO
from django.utils import timezone
from django.utils.formats import date_format, number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from .formats.kept import in_brief
from .formats.report import Value
from .formats.spelling import snake
from .formats.vocabulary import TERMS, Field, Term, colour_of, is_service, term_for
from .formats.vocabulary.barriers import STOP_COLOURS

_terms: ContextVar[Mapping[str, Term]] = ContextVar("terms", default=TERMS)
_SERVICE_FAMILIES = ("service", "trauma", "future")
_LABELS_THAT_NAME_BEDS = ("beds.all", "beds.operating_rooms")
_DURATIONS = {"minutes": gettext_noop("Offload time"), "wait_minutes": gettext_noop("Wait")}
_TRAFFIC_BEGAN = {
    "normal": gettext_noop("ED opened to all ambulances"),
    "advisory": gettext_noop("ED went on advisory"),
    "closed": gettext_noop("ED went on diversion"),
    "not_applicable": gettext_noop("Reported having no ED"),
}
_TRAFFIC_CONTINUED = {
    "advisory": gettext_noop("ED stayed on advisory"),
    "closed": gettext_noop("ED stayed on diversion"),
}


class Fact(NamedTuple):
    """A fact is one field of a reading, with its label and its value as text."""

    field: Field
    label: str
    text: str


class Headline(NamedTuple):
    """A headline sums up a reading, such as "Diversion" or "4 free of 24". It may be empty."""

    text: str
    covers: Collection[str] = ()
    """The headline already conveys these fields, so they need not be repeated."""


@contextmanager
def in_terms(terms: Mapping[str, Term]) -> Iterator[None]:
    """Label readings with these terms, such as a facility's `terms_of`, inside the block."""
    token = _terms.set(terms)
    try:
        yield
    finally:
        _terms.reset(token)


def label_of(key: str, value: Value | None = None) -> str:
    """Return a reading's label. A key of the sender's own takes the name in the reading."""
    declared = _terms.get().get(key)
    term = declared or term_for(key)
    if value and "name" in value and not declared:
        return str(value["name"])
    return _(term.label) if term else in_words(key)


def reading_subject(key: str, value: Value | None = None) -> str:
    """Return a label for use away from its heading: "Burn beds" rather than "Burn"."""
    label = label_of(key, value)
    if key.startswith("beds.") and key not in _LABELS_THAT_NAME_BEDS:
        return _("%(type)s beds") % {"type": label}
    if key.startswith("future."):
        return _("%(service)s (planned)") % {"service": label}
    return label


def in_words(name: str) -> str:
    """Return a name that is not in the vocabulary, such as `ContactNumber`, as plain words."""
    return snake(name).replace("_", " ").capitalize() or name


def number_text(number: float) -> str:
    """Format a number with thousands separators and a true minus sign."""
    return number_format(number, force_grouping=True).replace("-", "−")


def time_text(time: datetime, *, year: bool = True) -> str:
    """Format a time in the current time zone, with or without its year."""
    with suppress(OverflowError):  # Some send the end of the year 9999 for "for ever".
        time = timezone.localtime(time)
    return date_format(time, "DATETIME_FORMAT" if year else "SHORT_DATETIME_FORMAT")


def supply_text(supply: dict[str, Any]) -> str:
    """Format one need or offer, such as "40 × Oxygen cylinders (Size H)"."""
    text = str(supply["name"])
    if "quantity" in supply:
        text = f"{number_text(supply['quantity'])} × {text}"
    notes = ", ".join(supply[name] for name in ("unit", "comment") if name in supply)
    return f"{text} ({notes})" if notes else text


def outline(kept: Any) -> str:
    """Format JSON that was kept as sent on one line."""
    if isinstance(kept, dict):
        return ", ".join(
            f"{in_words(name)} ({outline(item)})"
            if isinstance(item, dict | list)
            else f"{in_words(name)}: {outline(item)}"
            for name, item in kept.items()
        )
    if isinstance(kept, list):
        return "; ".join(map(outline, kept))
    if isinstance(kept, bool):
        return _("Yes") if kept else _("No")
    return "–" if kept is None else str(kept)


def translations_text(translations: Any) -> str:
    """Format translations, with each text after the name of its language."""
    by_field = translations.values() if isinstance(translations, dict) else ()
    if not by_field or not all(isinstance(texts, dict) for texts in by_field):
        return outline(translations)
    return "; ".join(
        f"{_(LANG_INFO.get(code.lower(), {}).get('name', code))}: {outline(text)}"
        for texts in by_field
        for code, text in texts.items()
    )


def field_text(field: Field, raw: Any) -> str:
    """Format the value of one field of a reading, according to the field's type."""
    match field.type:
        case "count" | "balance" | "number":
            return number_text(raw)
        case "time":
            return time_text(datetime.fromisoformat(raw))
        case "choice":
            return _(choice.label) if (choice := field.choice(raw)) else in_words(raw)
        case "supplies":
            return "; ".join(map(supply_text, raw))
    if field.name == "translations":
        return translations_text(raw)
    return outline(in_brief(field.name, raw))


def facts_of(key: str, value: Value, without: Collection[str] = ()) -> list[Fact]:
    """Return a reading's fields in the vocabulary's order, then the sender's own codes."""
    term = term_for(key)
    fields = {field.name: field for field in (term.fields if term else ()) if field.name in value}
    for name in value:
        if name not in fields and name != "at":
            fields[name] = Field(name, "count" if type(value[name]) is int else "text", "")
    return [
        Fact(field, _(field.label) or in_words(name), field_text(field, value[name]))
        for name, field in fields.items()
        if name not in without
    ]


def reading_tone(key: str, value: Value) -> str:
    """Return a reading's colour, or an empty text. What was not understood is never green."""
    colour = colour_of(key, value)
    return "unknown" if "unrecognized" in value and colour in (None, "green") else colour or ""


def reason_of(value: Value) -> str:
    """Return the sender's own words for why a reading is as it is, or an empty text."""
    return str(value.get("reason") or value.get("description", ""))


def headline_of(key: str, value: Value) -> Headline:
    """Return a short summary of a reading, such as its status or its free count."""
    if reading_tone(key, value) == "unknown":
        text = _("“%(words)s” (not understood)") % {"words": value["unrecognized"]}
        return Headline(text, ["unrecognized", "status", "ok", "colour", "available"])
    term = term_for(key)
    if term is None:
        return Headline("")
    if "status" in value and (field := term.field("status")):
        return Headline(field_text(field, value["status"]), ["status"])
    ok, colour = value.get("ok"), value.get("colour")
    if ok is not None and colour in (None, "green"):
        if term.family in _SERVICE_FAMILIES:
            word = _("Available") if ok else _("Unavailable")
        else:
            word = _("Normal") if ok else _("In trouble")
        return Headline(word, ["ok", "colour"] if ok else ["ok"])
    if colour and (field := term.field("colour")):
        agrees = ok is (colour not in STOP_COLOURS)
        return Headline(field_text(field, colour), ["colour", "ok"] if agrees else ["colour"])
    if term.field("available"):
        return Headline(_describe_free_count(value), ["available", "baseline"])
    return Headline("")


def _describe_free_count(value: Value) -> str:
    free, total = value.get("available"), value.get("baseline")
    words = {"free": number_text(abs(free or 0)), "total": number_text(total or 0)}
    if free is None:
        return "" if total is None else _("free count unknown (%(total)s in all)") % words
    if total is None:
        return (_("%(free)s over capacity") if free < 0 else _("%(free)s free")) % words
    if free < 0:
        return _("%(free)s over capacity (%(total)s in all)") % words
    return _("%(free)s free of %(total)s") % words


def reading_text(key: str, value: Value | None) -> str:
    """Return all that a reading says, without its label: "Delayed; Minutes: 45"."""
    if value is None:
        return _("Unknown")
    headline = headline_of(key, value)
    is_diverted = _is_diverted_service(key, value)
    if is_diverted or (key == "ed.traffic" and headline.text):
        names = ("description" if is_diverted else "reason", "until")
        restriction: Value = {name: value[name] for name in names if name in value}
        headline = Headline(
            _append_reason_and_end(headline.text, restriction), [*headline.covers, *restriction]
        )
    facts = [
        fact.text if fact.label == label_of(key) else _describe_fact(fact, value)
        for fact in facts_of(key, value, headline.covers)
        if fact.field.type != "json" and fact.field.name != "name"
    ]
    return "; ".join(filter(None, [headline.text, *facts])) or _("Reported")


def _describe_fact(fact: Fact, value: Value) -> str:
    if fact.field.name == "accepting":
        return _("Accepting patients") if value["accepting"] else _("Not accepting patients")
    return f"{fact.label}: {fact.text}"


def change_text(key: str, before: Value | None, after: Value | None) -> str:
    """Describe a change as a sentence without its full stop: "ED went on diversion: CT down"."""
    subject = reading_subject(key, after or before)
    if after is None:
        return _("%(subject)s: no longer known") % {"subject": subject}
    if key == "ed.traffic" and (event := _describe_traffic_change(before or {}, after)):
        return event
    if event := _describe_specialty_change(key, before or {}, after):
        return event
    if before is None or "text" in after:
        return f"{subject}: {reading_text(key, after)}"
    was, now = headline_of(key, before), headline_of(key, after)
    if was.text == now.text or not (was.text and now.text):
        differences = _describe_differences(key, before, after)
        names_itself = key == "ed.offload.land" and differences.startswith(_("Offload time"))
        return differences if names_itself else f"{subject}: {differences}"
    words = {"subject": subject, "was": was.text, "now": now.text}
    if before.get("available", 0) > 0 >= after.get("available", 1):
        text = _("%(subject)s ran out: %(now)s") % words
    else:
        text = _("%(subject)s went from %(was)s to %(now)s") % words
    if reason := after.get("description"):
        text = f"{text}: {reason}"
    rest = _describe_differences(key, before, after, [*was.covers, *now.covers, "description"])
    return f"{text} ({rest})" if rest else text


def _describe_traffic_change(before: Value, after: Value) -> str:
    """Describe a change of ED status, reason or end time. Any other gives an empty string."""
    status = None if "unrecognized" in after else after.get("status")
    if status == "normal" and not before:
        text = _("ED was reported open")
    elif status and status != before.get("status"):
        text = _(_TRAFFIC_BEGAN[status])
    elif status in _TRAFFIC_CONTINUED and any(
        before.get(n) != after.get(n) for n in ("reason", "until")
    ):
        text = _(_TRAFFIC_CONTINUED[status])
    else:
        return ""
    return _append_reason_and_end(text, after)


def _is_diverted_service(key: str, value: Value) -> bool:
    return is_service(key) and "until" in value and reading_tone(key, value) in STOP_COLOURS


def _describe_specialty_change(key: str, before: Value, after: Value) -> str:
    """Describe the start, new terms or end of a specialty diversion, or return an empty string."""
    words = {"subject": reading_subject(key, after)}
    was_diverted = _is_diverted_service(key, before)
    if not _is_diverted_service(key, after):
        has_ended = was_diverted and reading_tone(key, after) == "green"
        return _("%(subject)s came off diversion") % words if has_ended else ""
    if not was_diverted:
        return _append_reason_and_end(_("%(subject)s went on diversion") % words, after)
    if any(before.get(name) != after.get(name) for name in ("description", "until")):
        return _append_reason_and_end(_("%(subject)s stayed on diversion") % words, after)
    return ""


def _append_reason_and_end(text: str, value: Value) -> str:
    if reason := reason_of(value):
        text = f"{text}: {reason}"
    if "until" in value:
        until = time_text(datetime.fromisoformat(value["until"]), year=False)
        text = _("%(event)s, until %(time)s") % {"event": text, "time": until}
    return text


def _describe_move(old: Fact, new: Fact, *, has_risen: bool) -> str:
    """Describe a number's move: "Offload time rose from 10 to 56 min"."""
    words = {"field": new.label, "was": old.text, "now": new.text}
    if duration := _DURATIONS.get(new.field.name):
        words |= {"field": _(duration), "now": _("%(count)s min") % {"count": new.text}}
    if has_risen:
        return _("%(field)s rose from %(was)s to %(now)s") % words
    return _("%(field)s fell from %(was)s to %(now)s") % words


def _describe_differences(
    key: str, before: Value, after: Value, without: Collection[str] = ()
) -> str:
    was = {fact.field.name: fact for fact in facts_of(key, before, without)}
    parts = []
    for fact in facts_of(key, after, without):
        old = was.pop(fact.field.name, None)
        words = {"field": fact.label, "now": fact.text, "was": old and old.text}
        if before.get(fact.field.name) == after[fact.field.name]:
            continue
        if fact.field.type == "json":
            parts.append(_("%(field)s changed") % words)
        elif old and fact.field.type in ("count", "balance", "number"):
            has_risen = after[fact.field.name] > before[fact.field.name]
            parts.append(_describe_move(old, fact, has_risen=has_risen))
        elif old and fact.field.type not in ("text", "supplies") and fact.field.name != "accepting":
            parts.append(_("%(field)s %(now)s, was %(was)s") % words)
        else:
            parts.append(_describe_fact(fact, after))
    parts += [_("%(field)s no longer given") % {"field": fact.label} for fact in was.values()]
    return "; ".join(parts)
