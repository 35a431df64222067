"""Gather what a hospital's own page shows."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from django.utils.translation import gettext as _

from facilities.models import Facility
from incidents.dispatch.incoming import build_incoming_context
from incidents.models import Asked, StatusRequest
from reports.entry.forms import EntryForm
from reports.entry.layout import Section, find_section
from reports.entry.sending import state_of
from reports.status import status_now
from reports.status.explanations import explain_barrier
from reports.status.readings import FacilityReadings
from reports.status.traffic import RESTRICTED, TRAFFIC
from reports.status.verdicts import ed_verdict
from reports.wording import reading_subject, reading_text

from .visitors import Visitor

_CONFIRMED_SECTIONS = ("traffic", "beds")
"""The page shows these sections of the report form, and its "No change" confirms them."""


@dataclass(frozen=True)
class Diversion:
    """This is the ED's diversion or advisory, or a specialty's diversion, as it was reported."""

    key: str
    title: str
    reason: str
    until: datetime | None
    expired: bool
    extend_key: UUID = field(default_factory=uuid4)
    """This is the idempotency key of the Extend button, as `end_key` is of End."""
    end_key: UUID = field(default_factory=uuid4)


class BarrierLine(NamedTuple):
    """This stops ambulances, and is ended in a section of the report form."""

    key: str
    text: str
    section: Section


class ReportedValue(NamedTuple):
    label: str
    text: str
    at: datetime
    stale_at: datetime
    stale: bool


def build_page_context(visitor: Visitor, now: datetime) -> dict[str, Any]:
    """Return the context of `hospital/page.html`."""
    facility = visitor.facility
    [status] = status_now(Facility.objects.filter(pk=facility.pk), now).facilities
    readings, state = FacilityReadings.of(status, now), state_of(facility)
    stale_after = timedelta(seconds=status.stale_after)
    shown = [
        key
        for key, value in state.values.items()
        if value and find_section(key).name in _CONFIRMED_SECTIONS
    ]
    form = EntryForm.for_readings(facility, shown, state.values, now)
    values = {
        key: _describe_value(readings, key, stale_after)
        for section in form.sections()
        for key in (reading.key for reading in section.readings)
    }
    department = ed_verdict(readings)
    return build_incoming_context(facility, now) | {
        "visitor": visitor,
        "facility": facility,
        "source": visitor.source,
        "standalone": bool(visitor.link),
        "action_url": visitor.action_url,
        "form_url": visitor.form_url,
        "now": now,
        "requests": [
            (asked, visitor.build_answer_url(asked)) for asked in _find_requests(facility, now)
        ],
        "department": department,
        "department_age": department and _describe_value(readings, department.key, stale_after),
        "barriers": _list_barriers(readings),
        "suspension": status.suspension,
        "diversions": _list_diversions(readings),
        "form": form,
        "beds": [value for key, value in values.items() if key != TRAFFIC],
        "has_stale": any(value.stale for value in values.values()),
    }


def _list_barriers(readings: FacilityReadings) -> list[BarrierLine]:
    """Return what stops ambulances, such as a lockdown, but not what the ED's status says."""
    is_plain = readings.get(TRAFFIC).get("status") in ("closed", "not_applicable")
    return [
        BarrierLine(barrier.key, explain_barrier(readings, barrier), find_section(barrier.key))
        for barrier in dict.fromkeys([*readings.barriers(), *readings.ed_barriers()])
        if not (barrier.key == TRAFFIC and is_plain)
    ]


def _find_requests(facility: Facility, now: datetime) -> list[Asked]:
    waiting = Asked.objects.filter(
        facility=facility, request__in=StatusRequest.objects.live(now), answered_at=None
    )
    return list(waiting.select_related("request__incident").order_by("-pk"))


def _describe_value(readings: FacilityReadings, key: str, stale_after: timedelta) -> ReportedValue:
    value = dict(readings.get(key))
    at = datetime.fromisoformat(value.pop("at"))
    label, text = reading_subject(key, value), reading_text(key, value)
    return ReportedValue(label, text, at, at + stale_after, readings.is_stale(key))


def _list_diversions(readings: FacilityReadings) -> list[Diversion]:
    """Return the ED's own diversion, even while it is suspended, and then the specialties'."""
    diversions = [
        Diversion(
            one.key,
            _("No %(specialty)s") % {"specialty": one.word},
            one.reason,
            one.until,
            one.expired,
        )
        for one in readings.specialty_diversions()
    ]
    traffic = readings.get(TRAFFIC)
    if traffic.get("status") in RESTRICTED:
        title = _("ED diversion") if traffic["status"] == "closed" else _("ED advisory")
        until, expired = readings.end_of(TRAFFIC), readings.has_expired(TRAFFIC)
        diversions.insert(0, Diversion(TRAFFIC, title, traffic.get("reason", ""), until, expired))
    return diversions
