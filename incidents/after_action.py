"""Build the after-action report, as tables that the page and the CSV file both show."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from reports.formats.sheets.cells import write_csv

from .models import Asked, Assignment, AssignmentWarning, Incident, Triage


class ReportTable(NamedTuple):
    title: str
    summary: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]


def build_tables(incident: Incident, time_text: Callable[[datetime], str]) -> list[ReportTable]:
    """Return the tables of assignments, warnings, requests and the timeline, with times as text."""

    def format_row(row: Sequence[object]) -> list[object]:
        return [time_text(cell) if isinstance(cell, datetime) else cell for cell in row]

    return [
        table._replace(rows=[format_row(row) for row in table.rows])
        for table in (
            _build_assignments_table(incident),
            _build_warnings_table(incident),
            _build_requests_table(incident),
            _build_timeline_table(incident),
        )
    ]


def export_csv(incident: Incident) -> bytes:
    """Return the after-action report as a CSV file.

    Each row names the incident, so that a drill's row says so wherever it is pasted.
    """
    return write_csv(_build_csv_rows(incident))


def _build_csv_rows(incident: Incident) -> Iterator[Sequence[object]]:
    for table in build_tables(
        incident, lambda time: f"{timezone.localtime(time):%Y-%m-%d %H:%M:%S %Z}"
    ):
        yield [_("Incident"), _("Section"), *table.headings]
        yield from ([str(incident), table.title, *row] for row in table.rows)
        yield []


def _build_requests_table(incident: Incident) -> ReportTable:
    asked = Asked.objects.filter(request__incident=incident).select_related("facility")
    asked = asked.order_by("asked_at", "facility__name")
    rows = [
        (
            record.facility.name,
            record.asked_at,
            record.heard_at or _("No answer"),
            record.heard_at and round((record.heard_at - record.asked_at).total_seconds() / 60, 1),
            record.heard_at and (_("In full") if record.answered_at else _("In part")),
        )
        for record in asked
    ]
    words = {"answers": sum(bool(record.heard_at) for record in asked), "asked": len(asked)}
    summary = (
        _("%(answers)d of %(asked)d answered.") % words if asked else _("No facility was asked.")
    )
    headings = [_("Facility"), _("Asked"), _("Answered"), _("Minutes to answer"), _("Answer")]
    return ReportTable(_("Who was asked"), summary, headings, rows)


def _build_assignments_table(incident: Incident) -> ReportTable:
    assignments = incident.assignments.select_related("facility")
    rows = [
        (
            record.facility.name,
            record.get_triage_display(),
            record.count,
            record.confirmed_at,
            record.acknowledged_at,
            *_describe_outcome(record),
            record.arrived_count,
        )
        for record in assignments
    ]
    summary = _("Sent: %(count)d.") % {"count": incident.assigned().total()}
    if left := Triage.in_words(incident.unassigned()):
        summary += " " + _("Not assigned: %(casualties)s.") % {"casualties": left}
    headings = [_("Facility"), _("Triage"), _("Casualties")]
    headings += [_("Confirmed"), _("Acknowledged"), _("Outcome"), _("At"), _("Arrived")]
    return ReportTable(_("Who was sent where"), summary, headings, rows)


def _describe_outcome(assignment: Assignment) -> tuple[str, datetime]:
    if assignment.arrived_at:
        return _("Arrived"), assignment.arrived_at
    if assignment.cancelled_at:
        outcome = _("Reassigned") if assignment.is_reassigned else _("Cancelled")
        return outcome, assignment.cancelled_at
    if assignment.declined_at:
        return _("Declined"), assignment.declined_at
    if latest := assignment.partial_arrivals.last():
        words = {"arrived": assignment.arrived_count, "count": assignment.count}
        return _("%(arrived)d of %(count)d arrived") % words, latest.at
    return _("Not marked arrived; was due"), assignment.arrival


def _build_warnings_table(incident: Incident) -> ReportTable:
    warnings = AssignmentWarning.objects.filter(assignment__incident=incident)
    rows = [
        (
            warning.assignment.facility.name,
            warning.assignment.get_triage_display(),
            warning.count,
            warning.reason,
            warning.raised_at,
            warning.get_outcome_display() or _("Not resolved"),
            warning.cleared_at,
        )
        for warning in warnings.select_related("assignment__facility")
    ]
    summary = "" if rows else _("No hospital stopped taking casualties who were on their way.")
    headings = [_("Facility"), _("Triage"), _("Not yet arrived"), _("Reason")]
    headings += [_("Alerted"), _("Outcome"), _("At")]
    return ReportTable(_("Diversions and refusals"), summary, headings, rows)


def _build_timeline_table(incident: Incident) -> ReportTable:
    rows = [
        (event.at, event.actor or "Haveboard", event.facility_name, event.text)
        for event in incident.events.select_related("facility")
    ]
    return ReportTable(
        _("Timeline"), "", [_("Time"), _("By"), _("Facility"), _("What happened")], rows
    )
