"""Carry counts that were not understood through the formats that have only CDC's fields.

The count in use is written empty, with the words beside it. Before reading, the words are put where
the count would be, so that the reader treats them as it does any count that it cannot read.
"""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from reports.formats.fhir.codes import DATA_ABSENT
from reports.formats.nhsn.counts import AGGREGATES, ChosenCounts, choose_counts
from reports.formats.nhsn.rules import COUNTS
from reports.formats.report import FacilityReport, Value
from reports.formats.sheets.table import Table
from reports.formats.unrecognized import UNRECOGNIZED

from .carriers import Node, iter_objects, take_column, take_descriptions
from .unread import NOTE, Words, collect_words, read_note, strip_good_news

HEADING = "Not understood"

_IN_USE = {key: in_use for key, (_, in_use) in AGGREGATES.items() if in_use}
_FHIR_EXTENSION = "urn:haveboard:unrecognized"
# Without it, words such as "none" might be read as no bed in use.
_PREFIX = "not understood: "


class CountsToWrite(NamedTuple):
    """Holds a report's CDC fields, and the words of its counts that were not understood."""

    chosen: ChosenCounts
    words: Words
    readings: dict[str, Value | None]
    """These are the report's readings, less those in `words`. They may be named as not carried."""


def prepare_counts(report: FacilityReport, further_keys: Collection[str] = ()) -> CountsToWrite:
    """Return a report's CDC fields, with no count in use for a reading that was not understood."""
    words = {key: text for key, text in collect_words(report.readings).items() if key in _IN_USE}
    unread = {key: strip_good_news(key, report.readings[key] or {}) for key in words}
    # Only a reading with a total affects the record's time, so each gets a placeholder total.
    with_totals = {key: {"baseline": 0} | value for key, value in unread.items()}
    chosen = choose_counts(
        replace(report, readings=report.readings | with_totals) if with_totals else report,
        further_keys,
    )
    for key, value in unread.items():
        total, in_use = AGGREGATES[key]
        chosen.fields.pop(in_use, None)
        if "baseline" not in value:
            chosen.fields.pop(total, None)
    words = {key: text for key, text in words.items() if key not in chosen.stale}
    rest = {key: value for key, value in report.readings.items() if key not in words}
    return CountsToWrite(chosen, words, rest)


def build_absent_fhir_counts(words: Words) -> dict[str, Node]:
    """Return the `_count` of each population that has none, by its lower-case name."""
    return {
        _IN_USE[key]: {
            "extension": [
                {"url": DATA_ABSENT, "valueCode": "error"},
                {"url": _FHIR_EXTENSION, "valueString": text},
            ]
        }
        for key, text in words.items()
    }


def restore_in_fhir(document: object) -> None:
    """Put the sender's words from our extension in place of each absent count."""
    for population in iter_objects(document):
        for extension in iter_objects(population.get("_count")):
            if extension.get("url") == _FHIR_EXTENSION:
                population["count"] = f"{_PREFIX}{extension.get('valueString', '?')}"


def restore_in_jsonld(document: object) -> None:
    """Put the sender's words from each record's description in place of its counts."""
    for record, note in take_descriptions(document, NOTE):
        record.update(
            (COUNTS[name].schema_name, text) for name, text in _iter_replacements(read_note(note))
        )


def restore_in_table(table: Table) -> None:
    """Put the sender's words from the column of notes in place of each row's counts."""
    notes = take_column(table, HEADING)
    for row in table.rows:
        if row.line in notes:
            for name, text in _iter_replacements(read_note(NOTE.search(notes[row.line]))):
                if name in table.keys:
                    row.cells[table.keys.index(name)] = text


def _iter_replacements(noted: dict[str, Value]) -> Iterator[tuple[str, str]]:
    """Yield the name of each count in use that a note speaks of, and the text for its place."""
    words = collect_words(noted)
    return ((_IN_USE[key], _PREFIX + text) for key, text in words.items() if key in _IN_USE)


def remove_prefixes(reports: Iterable[FacilityReport]) -> None:
    """Leave the sender's own words in the readings that were made from restored counts."""
    for report in reports:
        for key in _IN_USE:
            if (value := report.readings.get(key)) and UNRECOGNIZED in value:
                value[UNRECOGNIZED] = value[UNRECOGNIZED].removeprefix(_PREFIX)
