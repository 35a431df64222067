"""Define what a column of a status sheet can hold, and map headings to those targets."""

import re
from functools import cache, lru_cache

from reports.formats.marks import barred
from reports.formats.spelling import normalise_key
from reports.formats.translation import gettext_noop as _
from reports.formats.unrecognized import UNRECOGNIZED
from reports.formats.vocabulary import TERMS, Field, Term, term_for

from . import synonyms
from .count_headings import CountHeading, parse_count_heading
from .table import normalise

IGNORE = "ignore"
LICENSED_BEDS = "licensed_beds"
FACTS = {
    "name": _("Facility"),
    "id": _("Haveboard id"),
    "local_id": _("Own id"),
    "identifiers": _("Identifiers"),
    "ccn": _("CMS Certification Number (CCN)"),
    "npi": _("National Provider Identifier (NPI)"),
    "nhsn": _("NHSN OrgID"),
    "sender": _("Own id given by"),
    "parent": _("Part of"),
    "kind": _("Kind"),
    "address": _("Address"),
    "city": _("City"),
    "county": _("County"),
    "district": _("District"),
    "state": _("State"),
    "postcode": _("Postcode"),
    "country": _("Country"),
    "phone": _("Phone"),
    "lat": _("Latitude"),
    "lon": _("Longitude"),
    "position": _("Latitude and longitude"),
    LICENSED_BEDS: _("Licensed beds"),
    "region": _("Region"),
    "trauma_level": _("Trauma designation"),
    "pediatric_trauma_level": _("Pediatric trauma designation"),
    "for_children": _("For children"),
    "contact_name": _("Contact name"),
    "contact_role": _("Contact role"),
    "contact_phone": _("Contact phone"),
    "contact_email": _("Contact email"),
    "reported_at": _("Updated"),
    "date": _("Date"),
    "time": _("Time of day"),
    "until": _("End of the status"),
    "closed": _("Permanently closed"),
    "exercise": _("Exercise"),
}
"""These targets are not part of a reading. The others are `key:field`."""

LICENSED_BY_TYPE = {
    f"{LICENSED_BEDS}:{key}": f"{term.subject}: {FACTS[LICENSED_BEDS]}"
    for key, term in TERMS.items()
    if key.startswith("beds.") and key != "beds.all"
}
"""These targets are facts of the registry too: the licensed beds of one type."""

OCCUPIED = Field("occupied", "count", _("Occupied"))
OCCUPANCY = Field("occupancy", "number", _("Percent occupied"))
PERCENT_FREE = Field("percent_free", "number", _("Percent free"))
BARRED = Field(barred.BARRED, "count", _("Empty but barred"))
BOTH = Field("both", "text", _("Free of total"))
AT = Field("at", "time", _("Reported"))
STALE = Field("stale", "flag", _("Stale"))

_OWN_KEY = re.compile(r".*\[([\w.]+:\w+)\]")


def targets() -> dict[str, str]:
    """Return the targets that a person may map a column to, with a plain label for each."""
    readings = {
        f"{term.key}:{field.name}": heading_for(term.key, field.name)
        for term in TERMS.values()
        for field in fields_of(term)
        if _is_offered(term, field)
    }
    readings = readings | {t: name for t, name in synonyms.SERVICES.items() if t not in readings}
    return {IGNORE: _("Leave this column out"), **FACTS, **readings, **LICENSED_BY_TYPE}


def is_target(text: str) -> bool:
    """Return whether a column can be mapped to this."""
    return text == IGNORE or text in FACTS or text in LICENSED_BY_TYPE or is_reading(text)


def is_reading(target: str) -> bool:
    """Return whether a target is a field of a reading, and not a fact or a time."""
    return field_for(target) is not None


def is_number(target: str) -> bool:
    """Return whether a target is a count or another figure of a reading."""
    field = field_for(target)
    return field is not None and (field == BOTH or field.type in ("count", "balance", "number"))


def is_status(target: str) -> bool:
    """Return whether a target is a status, which several columns may give at once."""
    return is_reading(target) and target.partition(":")[2] in ("status", "ok", "accepting")


def fields_of(term: Term) -> tuple[Field, ...]:
    """Return a term's fields in the vocabulary, and those that only a sheet has."""
    counts = (BARRED, OCCUPIED, OCCUPANCY, PERCENT_FREE, BOTH) if term.field("available") else ()
    return (*term.fields, *counts, AT, STALE)


@lru_cache(maxsize=4096)
def field_for(target: str) -> Field | None:
    """Return the field that a `key:field` target names, or `None` if there is none."""
    key, _colon, name = target.partition(":")
    if key == LICENSED_BEDS or normalise_key(key) != key or not (term := term_for(key)):
        return None
    declared = next((field for field in fields_of(term) if field.name == name), None)
    return declared or (Field(name, "count", name) if term.other_codes and name else None)


def heading_for(key: str, name: str) -> str:
    """Return our heading for a field.

    If its labels alone would be ambiguous, it ends in the target.
    """
    target = f"{key}:{name}"
    term, field = term_for(key), field_for(target)
    heading = _format_heading(term, field) if term and field else ""
    return heading if target_for(heading) == target else f"{heading} [{target}]"


def target_for(heading: str) -> str:
    """Return a heading's target, or "" if it is unknown.

    Nothing is guessed from part of a heading.
    """
    if (own := _OWN_KEY.fullmatch(heading)) and field_for(own[1]):
        return own[1]
    index, key = _index_whole_headings(), normalise(heading)
    if target := index.get(key):
        return target
    if count := parse_count_heading(heading):
        return target_for_count(count)
    if is_reading(target := index.get(synonyms.TODAY.sub("", key), "")):
        return target
    return index.get(synonyms.OWNERS.sub("", key), "")


def target_for_key(key: str) -> str:
    """Return the target of a normalised heading, or "" if it is unknown."""
    return target_for(key)


def target_for_count(heading: CountHeading) -> str:
    """Return the target of a count, or "" if it does not say what is counted."""
    if heading.count == "licensed":
        is_whole = heading.key == "beds.all"
        target = LICENSED_BEDS if is_whole else f"{LICENSED_BEDS}:{heading.key}"
    else:
        target = f"{heading.key}:{heading.count or BOTH.name}"
    return target if heading.key and is_target(target) else ""


def _is_offered(term: Term, field: Field) -> bool:
    if term.key in ("hrd", "safr"):  # Their hundred fields come in formats of their own.
        return False
    if term.family == "service":
        return field.name == "ok"
    return field.type not in ("json", "supplies") and field.name not in (
        *("at", "stale", "name", "comment", "description", "stability", "code_list"),
        *(UNRECOGNIZED, BARRED.name),
        *(("kind", "ok", "colour") if term.field("status") else ()),
    )


def _format_heading(term: Term, field: Field) -> str:
    return term.subject if term.subject == field.label else f"{term.subject}: {field.label}"


@cache
def _index_whole_headings() -> dict[str, str]:
    """Return the targets by normalised heading. If two claim a heading, the first wins."""
    index: dict[str, str] = {}

    def add(heading: str, target: str) -> None:
        index.setdefault(normalise(heading), target)

    for target, label in FACTS.items():
        add(label, target)
    for term in TERMS.values():
        for field in fields_of(term):
            add(_format_heading(term, field), f"{term.key}:{field.name}")
    for target, headings in synonyms.HEADINGS.items():
        for heading in headings.split(", "):
            add(heading, target)
    for term in TERMS.values():
        if main := term.field("status") or term.field("ok"):
            if term.key not in synonyms.SERVICES_OR_BEDS:
                add(term.label, f"{term.key}:{main.name}")
            add(f"{term.label} status", f"{term.key}:{main.name}")
    return index
