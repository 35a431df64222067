"""Read a coalition's own status sheet or facility list, and Haveboard's own exports."""

from collections.abc import Sequence
from functools import partial

from reports.formats.builders import DocumentBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.report import FacilityReport
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from . import columns, row_names
from .column_guesser import ColumnGuesser
from .column_reader import AREAS, ColumnReader
from .labels import IDENTIFYING_TARGETS
from .legends import find_explanations
from .table import Table, TableRow, normalise
from .totals import drop_totals

REPEATED_ROW = gettext_noop(
    "%(place)s is for the same facility and time, and this later row stands; give one row for each."
)


def recognises(headings: Sequence[str]) -> bool:
    """Return whether any of the headings names or identifies a facility."""
    return any(columns.target_for(heading) in IDENTIFYING_TARGETS for heading in headings)


def read(table: Table, batch: DocumentBuilder) -> str:
    """Add a report for each facility's row to the batch, and return the format's name."""
    guesser = ColumnGuesser(table)
    guesser.complete_layout()
    reader = ColumnReader(table, batch.now)
    if IDENTIFYING_TARGETS.isdisjoint(reader.indexes):
        message = _(
            "it has no column of names (the headings start with %(headings)s); "
            'head one "Hospital" or "Facility".'
        ) % {"headings": quote(table.headings[0])}
        raise UnreadableError("unknown-format", message, table.line)
    table.drop_skipped(batch.findings, reader.indexes.get("name", 0))
    drop_totals(table, reader.indexes, batch.findings)
    notes = _take_notes(table, reader, batch)
    times = reader.find_times(guesser.get_spare_columns(), notes)
    guesser.mark_time_columns(times.guessed)
    guesser.add_findings(batch.findings)
    start = len(batch.reports)
    table.read_rows(batch, partial(reader.read_row, times))
    reader.report_times(times, batch.findings)
    batch.reports[start:] = _drop_duplicates(batch.reports[start:], batch)
    return "xlsx" if table.name else "csv"


def _take_notes(table: Table, reader: ColumnReader, batch: DocumentBuilder) -> list[TableRow]:
    """Take footnotes, legends and titles of sections out of the table, with a warning for each."""
    rows, table.rows, notes = table.rows, [], []
    explanations = set() if "id" in reader.indexes else find_explanations(rows)
    for index, row in enumerate(rows):
        if index in explanations:
            notes.append(row)
            message = _("the row %(row)s was taken for a legend or note, and left out.") % {
                "row": quote(row.first())
            }
            batch.findings.add("warning", "legend-row", message, row.line)
        elif _is_note_row(row, reader):
            notes.append(row)
            message = _("the row %(row)s has nothing else in it, and was left out.") % {
                "row": quote(row.first())
            }
            batch.findings.add("warning", "lone-cell", message, row.line)
        else:
            table.rows.append(row)
    return notes


def _is_note_row(row: TableRow, reader: ColumnReader) -> bool:
    """Return whether a row is a footnote, a line of dashes or a title. Our exports have none.

    In a facility list, a name by itself is a facility unless its words say otherwise.
    """
    if row.count_filled() > 1 or "id" in reader.indexes:
        return False
    text = row.first()
    if reader.readings or not any(map(str.isalnum, text)):
        return True
    return row_names.is_footnote(text) or row_names.is_area(text)


def _drop_duplicates(reports: list[FacilityReport], batch: DocumentBuilder) -> list[FacilityReport]:
    """Keep only the later of two rows for the same facility and time, with a warning."""
    latest: dict[object, FacilityReport] = {}
    for report in reports:
        facility = report.facility
        areas = (facility.details.get(area, "") for area in AREAS)
        place = (facility.name, facility.address, facility.city, facility.state, *areas)
        identity = (
            facility.id
            or (facility.local_id and (facility.sender, facility.local_id))
            or (*map(normalise, place), *facility.identifiers, facility.lat, facility.lon)
        )
        key = (identity, report.reported_at, report.exercise)
        earlier = latest.pop(key, None)
        if earlier and not report.readings and earlier.facility.contacts != facility.contacts:
            # A roster has a row for each contact, and may give the other facts only in the first.
            earlier.facility.contacts += facility.contacts
            report = earlier
        elif earlier:
            message = _(REPEATED_ROW) % {"place": _("line %(number)s") % {"number": earlier.line}}
            batch.findings.add("warning", "repeated-row", message, report.line, facility.label)
        latest[key] = report
    return list(latest.values())
