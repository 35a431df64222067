"""Write reports as a FHIR R4 Bundle."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial

from reports.formats.emptiness import mark_empty
from reports.formats.findings import Findings
from reports.formats.marks import unread
from reports.formats.marks.unread_counts import (
    CountsToWrite,
    build_absent_fhir_counts,
    prepare_counts,
)
from reports.formats.nhsn.counts import describe_barred_counts, find_omitted_readings
from reports.formats.report import FacilityReport, Value, WrittenDocument
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop
from reports.formats.vocabulary import name_for

from . import codes, free_counts
from .bundles import BundleBuilder, Note, build_meta, build_period, format_instant
from .elements import Element

_NO_COUNTS = gettext_noop(
    "The export holds no counts: no facility has a dated count of all beds, inpatient beds, ICU "
    "beds or ventilators, which are all that FHIR carries. For types of bed, choose US SAFR."
)


def write(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    """Return a Bundle with a Location for each facility and a MeasureReport for its counts."""
    findings = Findings()
    bundle = BundleBuilder()
    has_counts = False
    for report in reports:
        note = partial(findings.add, "note", "not-carried", facility=report.facility.label)
        subject = bundle.add_location(report, note)
        counts = prepare_counts(report, free_counts.find_free_counts(report.readings))
        for message in describe_barred_counts(counts.readings):
            findings.add("warning", "not-carried", message, facility=report.facility.label)
        unread.warn_of_words(
            report, counts.words, findings, unread.describe_note_outcome(_("an extension"))
        )
        if measures := _build_measure_report(report, counts, subject, now, note):
            bundle.add_measure_report(measures)
            has_counts = True
    written = WrittenDocument(bundle.encode(reports, now), findings.to_list())
    return written if has_counts else mark_empty(written, _(_NO_COUNTS))


def _build_measure_report(
    report: FacilityReport, counts: CountsToWrite, subject: Element, now: datetime, note: Note
) -> Element | None:
    at, fields, stale = counts.chosen
    for key in stale:
        note(
            _("%(reading)s is stale, and is left out so that it does not look fresh.")
            % {"reading": name_for(key)}
        )
    current = {key: value for key, value in counts.readings.items() if key not in stale}
    free = free_counts.find_free_counts(current)
    rest = {key: _omit_free_count(current[key] or {}) for key, count in free.items() if count >= 0}
    for lost in find_omitted_readings(current | rest, fields):
        note(_("FHIR does not carry %(lost)s.") % {"lost": lost})
    if None in report.readings.values():
        note(_("FHIR does not carry the withdrawal of a reading."))
    fields = fields | free_counts.build_fields(free, fields)
    groups = [
        {"code": _build_concept(codes.GROUP_SYSTEM, group), "population": populations}
        for group, names in codes.GROUPS.items()
        if (populations := _build_populations(names, fields, counts.words))
    ]
    if not groups or not (period := build_period(at, note)):
        return None
    return {
        "resourceType": "MeasureReport",
        "meta": build_meta(report),
        "status": "complete",
        "type": "summary",
        "measure": codes.MEASURE,
        "subject": subject,
        "reporter": subject,
        "date": format_instant(now),
        "period": period,
        "group": groups,
    }


def _omit_free_count(value: Value) -> Value:
    return {name: item for name, item in value.items() if name != "available"}


def _build_populations(names: Sequence[str], fields: Value, words: unread.Words) -> list[Element]:
    members = {name: {"count": count} for name, count in fields.items()}
    members |= {name: {"_count": why} for name, why in build_absent_fhir_counts(words).items()}
    return [
        {"code": _build_concept(codes.POPULATION_SYSTEM, name), **members[name.lower()]}
        for name in names
        if name.lower() in members
    ]


def _build_concept(system: str, code: str) -> Element:
    return {"coding": [{"system": system, "code": code}]}
