"""Arrange readings for a facility's page: in sections, each with its tone, age and source."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from facilities.models import Facility
from incidents.distribution.committed import find_commitments
from reports import wording
from reports.formats.report import Value
from reports.formats.times import format_time
from reports.formats.vocabulary import TERMS
from reports.models import Report
from reports.status.commitments import NO_COMMITMENT
from reports.status.ed_notes import EdNote, list_ed_notes
from reports.status.explanations import explain_barrier
from reports.status.merge import FacilityState, read_row
from reports.status.past import deciding_reports, states_at
from reports.status.plausibility import Surprise
from reports.status.readings import FacilityReadings
from reports.status.rules import TRIAGE_CAPACITY
from reports.status.suspensions import Suspensions
from reports.status.traffic import TRAFFIC
from reports.status.verdicts import (
    COUNTED,
    Verdict,
    as_reported,
    ed_verdict,
    judge_reading,
    shown_count,
)

from .offered import never_offered
from .ordering import display_position, severity_rank

_SECTIONS = {
    "beds": gettext_noop("Beds"),
    "service": gettext_noop("Services"),
    "future": gettext_noop("Planned services"),
    "ed": gettext_noop("Emergency care"),
    "operation": gettext_noop("Operations"),
    "resource": gettext_noop("Resources"),
    "other": gettext_noop("Activity and remarks"),
}
_SECTION_OF_FAMILY = {"ventilators": "beds", "trauma": "ed", "facility": "operation"}
_SURPRISES = {
    "over_total": gettext_noop("More free than exist; check this count."),
    "overfull": gettext_noop("Far more occupied than exist; check this count."),
    "over_whole": gettext_noop("More than the total that includes them; check this count."),
    "jump": gettext_noop("The total changed sharply; check this count."),
}


@dataclass
class ReadingDisplay:
    """This holds what a page shows for one reading."""

    key: str
    value: Value
    """The value is empty if the report withdrew the reading."""
    report: Report
    verdict: Verdict
    count: int | None = None
    """This is the number of free beds to show."""
    surprise: Surprise | None = None
    never_offered: bool = False
    sparkline: str = ""
    """This is an SVG path of the count over the last day."""
    left: Value | None = None
    """This is shown in place of a count of casualties, once those already sent are taken off."""

    @property
    def label(self) -> str:
        return wording.label_of(self.key, self.value)

    @property
    def stale(self) -> bool:
        return self.verdict.stale

    @property
    def tone(self) -> str:
        """Return a class of status.css, or an empty string if the reading is neutral."""
        if self.stale:
            return "stale"
        if not self.value:
            return "unknown"
        if self.never_offered:
            return "plain"
        return self.verdict.tone

    @property
    def severity(self) -> int:
        return severity_rank(self.tone)

    @property
    def counts_casualties(self) -> bool:
        return self.key in TERMS and TERMS[self.key].other_codes

    @property
    def word(self) -> str:
        if self.never_offered:
            return _("Not offered")
        return self.verdict.word if self.value else _("No longer known")

    @cached_property
    def facts(self) -> list[wording.Fact]:
        """Return the details of the reading that its label and status word do not show."""
        headline = wording.headline_of(self.key, self.value)
        shown_fields = [*headline.covers]
        if not headline.text and self.verdict.key == self.key:
            shown_fields.append("level")
        if self.verdict.why and self.value.get("accepting"):
            shown_fields.append("accepting")
        if self.value.get("name", "").casefold() == self.label.casefold():
            shown_fields.append("name")
        return wording.facts_of(self.key, self.left or self.value, shown_fields)

    @property
    def doubt(self) -> str:
        """Return a warning if the count is implausible, or else an empty string."""
        return _(_SURPRISES[self.surprise]) if self.surprise else ""

    @property
    def is_full(self) -> bool:
        return self.count is not None and self.count <= 0

    @property
    def percent_free(self) -> str:
        if self.count is None or not self.value.get("baseline"):
            return ""
        return f"{min(max(self.count / self.value['baseline'], 0), 1):.1%}"


@dataclass
class ReadingSection:
    title: str
    readings: list[ReadingDisplay] = field(default_factory=list)

    @property
    def is_one_report(self) -> bool:
        """Return whether all readings share a report, whose age and source are then shown once."""
        return len(self.by_report) == 1

    @cached_property
    def by_report(self) -> list[list[ReadingDisplay]]:
        """Return the readings grouped by report, newest first."""
        groups: dict[int, list[ReadingDisplay]] = {}
        for reading in self.readings:
            groups.setdefault(reading.report.pk, []).append(reading)
        return sorted(groups.values(), key=lambda group: group[0].report.reported_at, reverse=True)


@dataclass
class ReadingsPanel:
    """A panel is a set of readings that are laid out in sections."""

    traffic: ReadingDisplay | None
    """This reading decides the status of the emergency department."""
    sections: dict[str, ReadingSection]
    readings: list[ReadingDisplay]
    next_expiry: datetime | None = None
    """At this time a reading turns stale or a diversion ends, so the panel is out of date."""
    barriers: list[str] = field(default_factory=list)
    """These texts explain what bars patients from the whole facility."""
    ed_notes: list[EdNote] = field(default_factory=list)

    @classmethod
    def of(
        cls, readings: Iterable[ReadingDisplay], traffic: ReadingDisplay | None = None
    ) -> "ReadingsPanel":
        """Lay readings out, under `traffic` if it is given, and otherwise under ED traffic."""
        panel = cls(traffic, {}, sorted(readings, key=lambda r: display_position(r.key)))
        for reading in panel.readings:
            if reading.key == TRAFFIC and (traffic is None or traffic.key == TRAFFIC):
                panel.traffic = traffic or reading
                continue
            family = reading.key.partition(".")[0]
            name = _SECTION_OF_FAMILY.get(family, family if family in _SECTIONS else "other")
            section = panel.sections.setdefault(name, ReadingSection(_(_SECTIONS[name])))
            section.readings.append(reading)
        return panel

    @property
    def stale(self) -> bool:
        return {reading.stale for reading in self.readings if reading.value} == {True}


def build_current_panel(facility: Facility, now: datetime, stale_after: timedelta) -> ReadingsPanel:
    """Return a facility's readings at `now`, which may be past. Once it retires, all are stale."""
    surprises = _find_surprises(facility, now)
    reports = list(deciding_reports([facility.pk], now).select_related("source"))
    state = FacilityState()
    for report in reports:
        state.lay_over(report.reported_at, report.readings)
    stale_at = {key: datetime.fromisoformat(at) + stale_after for key, at in state.times.items()}
    only_this = Facility.objects.filter(pk=facility.pk)
    commitments = find_commitments(only_this, now)
    readings = FacilityReadings(
        {key: {**value, "at": state.times[key]} for key, value in state.values.items() if value},
        [key for key, time in stale_at.items() if time <= now or is_retired(facility, now)],
        now,
        commitments.get(facility.slug, NO_COMMITMENT),
        Suspensions(now).in_region(facility.region_id),
    )
    is_never_offered = never_offered(only_this)

    def build_display(key: str, verdict: Verdict) -> ReadingDisplay:
        return ReadingDisplay(
            key,
            state.values[key] or {},
            _find_source_report(reports, key, state.times[key]),
            verdict,
            shown_count(readings, key) if key.startswith(COUNTED) else None,
            surprises.get(key),
            is_never_offered(facility.slug, key, readings.values),
            left=readings.get_left(key) if key == TRIAGE_CAPACITY else None,
        )

    department = ed_verdict(readings)
    displays = [
        build_display(key, judge_reading(readings, key) if value else as_reported(readings, key))
        for key, value in state.values.items()
    ]
    traffic = build_display(department.key, department) if department else None
    panel = ReadingsPanel.of(displays, traffic)
    panel.barriers = [explain_barrier(readings, barrier) for barrier in readings.barriers()]
    panel.ed_notes = list_ed_notes(readings)
    ends = [*stale_at.values(), *readings.list_ends()]
    panel.next_expiry = min((time for time in ends if time > now), default=None)
    return panel


def is_retired(facility: Facility, moment: datetime) -> bool:
    return facility.retired_at is not None and facility.retired_at <= moment


def _find_surprises(facility: Facility, moment: datetime) -> Mapping[str, Surprise]:
    """Return the counts that were in doubt at a moment, from the stored status if it held then."""
    status = getattr(facility, "status", None)
    if status and status.reported_at <= moment:
        return read_row(status.row).surprises
    return states_at([facility.pk], moment)[facility.pk].to_row().surprises


def _find_source_report(reports: list[Report], key: str, at: str) -> Report:
    """Return the report that dates a reading. For a sum of parts, it is that of the oldest part."""
    related = [
        report
        for report in reversed(reports)
        if key in report.readings or any(name.startswith(f"{key}.") for name in report.readings)
    ]
    return max(
        related, key=lambda report: (format_time(report.reported_at) == at, key in report.readings)
    )


def build_report_panel(report: Report) -> ReadingsPanel:
    """Return the readings of one report, exactly as they were reported."""
    values = {key: value or {} for key, value in report.readings.items()}
    readings = FacilityReadings(values, (), report.reported_at)
    return ReadingsPanel.of(
        ReadingDisplay(key, value, report, as_reported(readings, key), value.get("available"))
        for key, value in values.items()
    )
