"""Record acknowledgements and answers to status requests, from the form or any other report."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q
from django.utils.translation import gettext as _

from accounts.models import User
from facilities.models import Facility, Sequence
from incidents.models import Asked, StatusRequest
from reports.entry.answers import Answer
from reports.entry.sending import entry_for, send, state_of
from reports.formats.beds import get_parent_bed_type
from reports.formats.times import format_time
from reports.models import Entry, Report, Source
from reports.status.merge import FacilityState, Readings
from reports.status.rules import TRIAGE_CAPACITY

from .notifications import record_on_timeline

_OPTIONAL_PREFIXES = ("beds.", "service.", "trauma.")
"""A facility that has never reported such a key probably lacks the unit, so it need not answer."""


@transaction.atomic
def acknowledge(asked: Asked, by: User | Source, now: datetime) -> None:
    """Record the facility's first acknowledgement of the status request."""
    if Asked.objects.filter(pk=asked.pk, acknowledged_at=None).update(acknowledged_at=now):
        text = _("%(facility)s acknowledged the status request.") % {"facility": asked.facility}
        record_on_timeline(asked.request, text, now, by=by, at=asked.facility)


def build_drill_state(asked: Asked) -> FacilityState:
    """Return a state with only the drill's answers, so no live figure is mistaken for one."""
    return FacilityState(values=dict(asked.readings))


@transaction.atomic
def deliver_answer(
    asked: Asked, answer: Answer, facility: Facility, source: Source, now: datetime
) -> Entry:
    """Store an answer from the form, and return its entry. A drill's never reaches the board.

    An answer is complete even with questions left blank, except for triage capacity, which plans
    need.
    """
    Sequence.lock()
    asked.refresh_from_db()
    if asked.request.drill:
        state = build_drill_state(asked)
        entry = entry_for(answer, facility, source, state, state)
        readings = {key: value for key, value in (asked.readings | entry.edited).items() if value}
    else:
        entry = send(answer, facility, source, now)
        readings = _find_readings_since_request(asked, state_of(facility))
    if entry.edited or entry.confirmed:
        is_complete = TRIAGE_CAPACITY in readings or TRIAGE_CAPACITY not in asked.request.keys
        _record_answer(asked, readings, now, answered=is_complete, by=source)
    return entry


def collect_answers(now: datetime) -> None:
    """Count ordinary reports as answers. One that omits a question is a partial answer."""
    rows = Asked.objects.filter(
        Q(answered_at=None) | Q(request__deadline__gt=now),
        request__in=StatusRequest.objects.live(now).exclude(incident__drill=True),
        facility__status__sequence__gt=F("request__sequence"),
    ).select_related("request", "facility__status")
    for candidate in list(rows):
        state = FacilityState.decode(candidate.facility.status.row)
        if _find_readings_since_request(candidate, state) == candidate.readings:
            continue
        with transaction.atomic():
            Sequence.lock()
            asked = Asked.objects.get(pk=candidate.pk)
            state = state_of(asked.facility)
            readings = _find_readings_since_request(asked, state)
            required_keys = {
                k
                for k in asked.request.keys
                if state.values.get(k) or not k.startswith(_OPTIONAL_PREFIXES)
            }
            _record_answer(
                asked, readings, now, answered=bool(readings) and readings.keys() >= required_keys
            )


def retract_void_answers(now: datetime) -> None:
    """Take voided readings out of the answers to live requests. A facility may owe one again."""
    second = timedelta(seconds=1)  # A report's time is in whole seconds.
    void = Report.with_void.filter(void__isnull=False)
    rows = Asked.objects.filter(
        Exists(
            void.filter(
                facility=OuterRef("facility"), reported_at__gt=OuterRef("asked_at") - second
            )
        ),
        request__in=StatusRequest.objects.live(now).exclude(incident__drill=True),
    ).select_related("request", "facility")
    for candidate in list(rows):
        reports = void.filter(
            facility=candidate.facility, reported_at__gt=candidate.asked_at - second
        )
        keys = {key for report in reports for key in report.readings}
        keys.update(filter(None, list(map(get_parent_bed_type, keys))))
        if _replace_readings(candidate, keys) == candidate.readings:
            continue
        with transaction.atomic():
            Sequence.lock()
            asked = Asked.objects.get(pk=candidate.pk)
            readings = _replace_readings(asked, keys)
            if asked.answered_at and len(readings) < len(asked.readings):
                asked.answered_at = None
                text = _("The answer from %(facility)s was undone.") % {"facility": asked.facility}
                record_on_timeline(asked.request, text, now, at=asked.facility)
            asked.readings, asked.readings_at = readings, asked.readings_at if readings else None
            asked.save(update_fields=["readings", "readings_at", "answered_at"])


def _replace_readings(asked: Asked, keys: set[str]) -> Readings:
    """Return the answer's readings, with these keys as the board has them since the request."""
    current = _find_readings_since_request(asked, state_of(asked.facility))
    readings = {k: current.get(k) if k in keys else value for k, value in asked.readings.items()}
    return {key: value for key, value in readings.items() if value}


def _find_readings_since_request(asked: Asked, state: FacilityState) -> Readings:
    since = format_time(asked.asked_at.replace(microsecond=0))
    return {
        key: value
        for key in asked.request.keys
        if (value := state.values.get(key)) and state.times[key] >= since
    }


def _record_answer(
    asked: Asked, readings: Readings, now: datetime, *, answered: bool, by: object = ""
) -> None:
    now = max(now, asked.asked_at)  # The form's clock counts whole seconds.
    if readings != asked.readings:
        asked.readings = readings
        if asked.request.drill or not asked.readings_at:
            asked.readings_at = now
    if answered and not asked.answered_at:
        asked.answered_at = now
        text = _("%(facility)s answered the status request.") % {"facility": asked.facility}
        record_on_timeline(asked.request, text, now, by=by, at=asked.facility)
    asked.save(update_fields=["readings", "readings_at", "answered_at"])
