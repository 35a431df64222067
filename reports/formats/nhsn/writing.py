"""Write reports as NHSN CSV and as schema.org JSON-LD."""

import codecs
import json
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from reports.formats.emptiness import mark_empty
from reports.formats.findings import Findings
from reports.formats.marks import exercise, unread, unread_counts
from reports.formats.report import Description, FacilityReport, Value, WrittenDocument
from reports.formats.sheets.cells import write_csv
from reports.formats.times import format_date_or_time, is_bare_date
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from .counts import describe_barred_counts, find_omitted_readings
from .record import FACILITY_ID, FACILITY_NAME, MONTH_FIRST, SCHEME
from .rules import COUNTS, DATE, REQUIRED

_NO_RECORDS = gettext_noop(
    "The export is empty: no facility has a total of inpatient beds, ICU beds or ventilators, "
    "which are all that NHSN carries. Report those totals, or choose another format."
)
_WIDEST_OFFSET = timedelta(hours=14)
_HEADINGS = {name: rule.spelling for name, rule in COUNTS.items()} | {
    DATE: "collectionDate",
    "numbeds": "numbeds",  # CDC's templates have this one count in lower case.
}


class _NhsnRecord(NamedTuple):
    facility: Description
    nhsn_id: str
    at: datetime | None
    counts: dict[str, int]
    is_exercise: bool
    unread: unread.Words


def write_table(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    """Write CDC's 14 columns, adding `orgid` and a name only where rows must be told apart."""
    findings = Findings()
    place = _('the column "%(heading)s"')
    exercise.warn_of_mark(reports, findings, "NHSN CSV", place % {"heading": exercise.HEADING})
    records = list(_build_records(reports, findings, place % {"heading": unread_counts.HEADING}))
    columns = [DATE, *COUNTS]
    if any(record.nhsn_id for record in records):
        columns.insert(0, FACILITY_ID)
    if any(record.facility.name and not record.nhsn_id for record in records):
        columns.append(FACILITY_NAME)
    if any(record.unread for record in records):
        columns.append(unread_counts.HEADING)
    if any(report.exercise for report in reports):
        columns.append(exercise.HEADING)
    rows: list[list[object]] = [[_HEADINGS.get(column, column) for column in columns]]
    for record in records:
        if record.at and not is_bare_date(record.at):
            findings.add("note", "not-carried", _("NHSN CSV has the day, but not the time of day."))
        cells = {
            FACILITY_ID: record.nhsn_id,
            FACILITY_NAME: record.facility.name,
            DATE: record.at and f"{_to_local_time(record.at, now):%m/%d/%Y}",
            exercise.HEADING: exercise.CELL if record.is_exercise else None,
            unread_counts.HEADING: unread.write_note(record.unread) if record.unread else None,
            **record.counts,
        }
        rows.append([cells.get(column) for column in columns])
    # CDC's templates have no byte-order mark, which an importer may take for part of a heading.
    written = WrittenDocument(write_csv(rows).removeprefix(codecs.BOM_UTF8), findings.to_list())
    return written if records else mark_empty(written, _(_NO_RECORDS))


def write_jsonld(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    """Write a `CDCPMDRecord` for each report that has any of CDC's counts."""
    findings = Findings()
    if all(report.exercise for report in reports):
        exercise.warn_of_mark(reports, findings, "Schema.org", _("each record's description"))
    else:
        reports = list(_drop_exercises(reports, findings))
    graph = [
        _build_node(record)
        for record in _build_records(reports, findings, _("the record's description"))
    ]
    text = json.dumps(
        {"@context": "https://schema.org", "@graph": graph}, ensure_ascii=False, indent=2
    )
    written = WrittenDocument(f"{text}\n".encode(), findings.to_list())
    return written if graph else mark_empty(written, _(_NO_RECORDS))


def _drop_exercises(
    reports: Sequence[FacilityReport], findings: Findings
) -> Iterator[FacilityReport]:
    """Yield the real reports, since one marked record makes a whole JSON-LD file an exercise."""
    for report in reports:
        if report.exercise:
            message = _("it was left out, since it is an exercise, and the other reports are real.")
            findings.add("warning", "left-out", message, report.line, report.facility.label)
        else:
            yield report


def _build_node(record: _NhsnRecord) -> dict[str, Any]:
    node: dict[str, Any] = {"@type": "CDCPMDRecord"}
    marks = [exercise.SENTENCE] if record.is_exercise else []
    if record.unread:
        marks.append(unread.write_note(record.unread))
    if marks:
        node["description"] = " ".join(marks)
    if record.nhsn_id:
        node["cvdFacilityId"] = record.nhsn_id
    if isinstance(county := record.facility.details.get("county"), str):
        node["cvdFacilityCounty"] = county
    if record.at:
        node["cvdCollectionDate"] = format_date_or_time(record.at)
    node |= {COUNTS[name].schema_name: count for name, count in record.counts.items()}
    if not record.facility.name:
        return node
    return {"@type": "Hospital", "name": record.facility.name, "healthcareReportingData": node}


def _build_records(
    reports: Sequence[FacilityReport], findings: Findings, place_of_note: str
) -> Iterator[_NhsnRecord]:
    for report in reports:
        counts = unread_counts.prepare_counts(report)
        record = _build_record(report, counts)
        unread.warn_of_words(
            report, record.unread, findings, unread.describe_note_outcome(place_of_note)
        )
        lost = list(find_omitted_readings(counts.readings, record.counts))
        gaps = [_("NHSN does not carry %(names)s.") % {"names": ", ".join(lost)}] if lost else []
        if not (record.counts or record.unread):
            gaps = [
                _("it has no total of inpatient beds, ICU beds or ventilators, so is left out.")
            ]
        else:
            gaps += [*describe_barred_counts(counts.readings), *_describe_gaps(record)]
            if report.facility.address or report.facility.lat is not None:
                findings.add("note", "not-carried", _("Addresses and positions are left out."))
            yield record
        for gap in gaps:
            findings.add("warning", "not-carried", gap, report.line, report.facility.label)


def _describe_gaps(record: _NhsnRecord) -> Iterator[str]:
    if not record.at:
        yield _("it has no date, which CDC requires; none was made up.")
    if REQUIRED not in record.counts:
        yield _("it has no total of inpatient beds, which CDC requires; none was made up.")
    if record.facility.name and not record.nhsn_id:
        yield _("it has no NHSN id, so it is given by name.")


def _build_record(report: FacilityReport, given: unread_counts.CountsToWrite) -> _NhsnRecord:
    at, fields, _ = given.chosen
    counts = {
        name: fields[name]
        for name, rule in COUNTS.items()
        if name in fields and fields[name] <= rule.maximum
    }
    ids = (i.value for i in report.facility.identifiers if i.scheme == SCHEME)
    return _NhsnRecord(
        report.facility,
        next(ids, ""),
        _choose_collection_date(fields, at),
        counts,
        report.exercise,
        given.words,
    )


def _choose_collection_date(fields: Value, at: datetime | None) -> datetime | None:
    """Return the sender's own collection date, unless it is later than the readings' time."""
    try:
        collected = MONTH_FIRST.parse(fields.get(DATE, ""))
    except ValueError:
        return at
    if collected is None or at is None:
        return collected or at
    # Intake placed a local date in a zone that is not known here.
    leeway = _WIDEST_OFFSET if at.tzinfo and not collected.tzinfo else timedelta()
    is_later = collected.replace(tzinfo=None) - at.replace(tzinfo=None) > leeway
    return at if is_later else collected


def _to_local_time(at: datetime, now: datetime) -> datetime:
    """Convert to the site's zone, since UTC would date an American evening's counts tomorrow.

    That is the zone of `now` if it has a named one, and otherwise the process's.
    """
    zone = now.tzinfo if isinstance(now.tzinfo, ZoneInfo) else None
    return at.astimezone(zone) if at.tzinfo else at
