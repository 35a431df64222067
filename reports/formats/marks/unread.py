"""Write and read the mark of a status or count that was not understood.

No standard can say this, and leaving the reading out would let a receiver keep the good news that
it had. So a writer gives no value, and names the reading in a note that Haveboard reads back.
"""

import json
import re
from collections.abc import Mapping

from reports.formats.findings import Findings, quote
from reports.formats.limits import MAX_COUNT, MAX_NAME
from reports.formats.report import FacilityReport, Value
from reports.formats.spelling import normalise_key, one_line
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import UNRECOGNIZED
from reports.formats.vocabulary import TERMS, colour_of, name_for, term_for
from reports.formats.vocabulary.barriers import STOP_COLOURS

from .carriers import take_from_remarks

Words = dict[str, str]
"""This maps a reading's key to the text that was sent in place of a status or count."""

NOTE = re.compile(r"\[haveboard:unrecognized\]\s+Not\s+understood:\s+(\{[^{}]*\})")

_NEUTRAL_TYPES = frozenset({"text", "time", "json", "supplies"})
# These are escaped so that the sender's words can neither end the note nor pass for another mark.
_ESCAPES = {ord(char): f"\\u{ord(char):04x}" for char in "[{}"}
_FREE = ":available"
_ORDER = {key: number for number, key in enumerate(TERMS)}
_WORD_LENGTHS = (MAX_NAME, 40, 10, 1)


def collect_words(readings: Mapping[str, Value | None]) -> Words:
    """Return the sender's words for each reading that was not understood."""
    return {
        key: value[UNRECOGNIZED]
        for key, value in readings.items()
        if value and UNRECOGNIZED in value
    }


def strip_good_news(key: str, value: Value) -> Value:
    """Return a reading as it may be passed on.

    One that was not understood keeps only its words, its total and its bad news, since a receiver
    that overlooks the words would count the rest.
    """
    if UNRECOGNIZED not in value or not (term := term_for(key)):
        return value
    kept = {"baseline", *(field.name for field in term.fields if field.type in _NEUTRAL_TYPES)}
    kept.update(name for name, item in value.items() if _is_bad_news(key, name, item))
    return {name: item for name, item in value.items() if name in kept}


def _is_bad_news(key: str, name: str, item: object) -> bool:
    return item is False or colour_of(key, {name: item}) in STOP_COLOURS


def warn_of_words(report: FacilityReport, words: Words, findings: Findings, outcome: str) -> None:
    """Name each reading that was not understood, and say what a receiver gets of it."""
    for key, text in words.items():
        message = _("%(reading)s was not understood (%(text)s), so %(outcome)s.") % {
            "reading": name_for(key),
            "text": quote(text),
            "outcome": outcome,
        }
        findings.add("warning", UNRECOGNIZED, message, report.line, report.facility.label)


def describe_note_outcome(place: str) -> str:
    """Return the outcome, for a finding, of a note in that place."""
    return _(
        "it has no value and is named in %(place)s; "
        "any system but Haveboard may keep the value that it had"
    ) % {"place": place}


def write_note(note: Mapping[str, object]) -> str:
    """Return the text of the note that names the readings that were not understood."""
    members = (
        f'"{name}": {json.dumps(text, ensure_ascii=False).translate(_ESCAPES)}'
        for name, text in note.items()
    )
    return f"[haveboard:unrecognized] Not understood: {{{', '.join(members)}}}"


def build_note(readings: Mapping[str, Value], max_length: int) -> dict[str, str | int]:
    """Return the members of a note of at most that length: shorter words, then fewer readings.

    A free count that stands beside the words goes in the note too, where only a Haveboard finds it.
    """
    words = collect_words(readings)
    keys = sorted(words, key=lambda key: _ORDER.get(key, len(_ORDER)))
    for length in _WORD_LENGTHS:
        note: dict[str, str | int] = {}
        for key in keys:
            text = words[key]
            note[key] = text if len(text) <= length else f"{text[: length - 1]}…"
            if "available" in readings[key]:
                note[key + _FREE] = readings[key]["available"]
        if len(write_note(note)) <= max_length:
            return note
    while len(write_note(note)) > max_length:
        note.popitem()
    return note


def read_note(found: re.Match[str] | None) -> dict[str, Value]:
    """Return the valid readings that a note names, or nothing if the note is damaged."""
    try:
        note = json.loads(one_line(found[1])) if found else {}
    except (ValueError, RecursionError):
        return {}
    readings: dict[str, Value] = {}
    for key, text in note.items():
        if normalise_key(key) == key and (term := term_for(key)):
            readings[key] = {UNRECOGNIZED: one_line(str(text))[:MAX_NAME] or "?"}
            free = note.get(key + _FREE)
            if type(free) is int and abs(free) <= MAX_COUNT and term.field("available"):
                readings[key]["available"] = free
    return readings


def read_remarks(report: FacilityReport) -> None:
    """Move the note from a report's remarks to the readings that it names."""
    for key, noted in read_note(take_from_remarks(report, NOTE)).items():
        # The reader may have filled it in from others, as a type of bed is from its parts.
        rest = strip_good_news(key, (report.readings.get(key) or {}) | noted)
        report.readings[key] = rest | noted
