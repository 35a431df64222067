"""Record that an assignment is acknowledged, arrived, handed over, declined or cancelled.

Each function takes the write lock and reloads, so doing the same thing twice changes nothing.
They serve an incident's casualties and ambulance notices alike. `by` is `None` for a report link.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import User
from facilities.models import Sequence
from incidents.models import Assignment
from incidents.models.assignment import MAX_REASON_LENGTH, WAIT_LAPSES_AFTER
from incidents.timeline import record_event

from .notifications import notify_cancellation


class ArrivalsNotRecordedError(ValueError):
    """The count of arrivals was left as it was. The message is a sentence for the user."""


@transaction.atomic
def acknowledge(assignments: Iterable[Assignment], by: User | None, now: datetime) -> None:
    """Record that the receiving facility has acknowledged the assignments."""
    for assignment in _lock_and_reload(assignments, acknowledged_at=None):
        if assignment.is_ambulance and assignment.has_lapsed(now):
            continue
        assignment.acknowledged_at = now
        _save_with_event(assignment, _("%(facility)s acknowledged %(casualties)s."), by, now)


@transaction.atomic
def mark_arrived(assignments: Iterable[Assignment], by: User | None, now: datetime) -> None:
    """Record that all the patients have arrived, which also acknowledges them.

    An ambulance can arrive although it was declined. An arrival that is reported after the
    handover counts only if its time is the earlier of the two.
    """
    for assignment in _lock_and_reload(assignments, as_of=now, arrived_at=None):
        if assignment.has_lapsed(now):
            continue
        if assignment.handed_over_at:
            if timedelta(0) <= assignment.handed_over_at - now < WAIT_LAPSES_AFTER:
                assignment.arrived_at = now
                assignment.save()
        elif assignment.is_ambulance or not assignment.declined_at:
            record_arrivals(assignment, assignment.count, by, now)


@transaction.atomic
def mark_handed_over(
    assignments: Iterable[Assignment],
    by: User | None,
    now: datetime,
    *,
    arrival_may_follow: bool = False,
) -> None:
    """Record that the facility has taken over the care of all the patients.

    If no arrival was recorded, the offload time stays unknown: it is not taken to be zero. If the
    arrival may yet be reported, the handover counts for as long as that wait could have lasted.
    """
    for assignment in _lock_and_reload(assignments, as_of=now, handed_over_at=None):
        may_have_waited = arrival_may_follow and not assignment.arrived_at
        if assignment.has_lapsed(now - WAIT_LAPSES_AFTER if may_have_waited else now):
            continue
        if assignment.declined_at and not (assignment.is_ambulance or assignment.arrived_at):
            continue
        assignment.handed_over_at = max(now, assignment.arrived_at or now)
        assignment.acknowledged_at = assignment.acknowledged_at or now
        assignment.cancelled_at, assignment.is_reassigned = None, False
        _save_with_event(
            assignment, _("%(facility)s took over the care of %(casualties)s."), by, now
        )


@transaction.atomic
def undo_handover(notices: Iterable[Assignment]) -> None:
    """Put ambulances back to waiting, from the time at which they arrived."""
    for notice in _lock_and_reload(notices, incident=None):
        if notice.arrived_at:
            notice.handed_over_at = None
            notice.save()


@transaction.atomic
def record_arrivals(
    assignment: Assignment, count: int, by: User | None, now: datetime, *, seen: int | None = None
) -> None:
    """Record that `count` casualties have arrived in all. A lower count corrects a mistake.

    `seen` is the count that the user was looking at. If it has changed since, or `count` is
    impossible, raise `ArrivalsNotRecordedError`. Casualties can arrive despite a cancellation or a
    refusal, so neither prevents this.
    """
    Sequence.lock()
    assignment.refresh_from_db()
    before = assignment.arrived_count
    words = {"count": count, "before": before, "casualties": assignment, "sent": assignment.count}
    if count not in assignment.possible_arrivals:
        raise ArrivalsNotRecordedError(_("Give a number from 0 to %(sent)d.") % words)
    if count == before:
        return
    if seen not in (None, before):
        text = _(
            "Your count of %(count)d was not saved, because someone has just recorded that "
            "%(before)d of %(casualties)s arrived. Check, and count again if that is wrong."
        )
        raise ArrivalsNotRecordedError(text % words)
    _store_arrival_times(assignment, count, now)
    assignment.arrived_count = count
    assignment.acknowledged_at = assignment.acknowledged_at or now
    if count < before:
        assignment.handed_over_at = None
        sentence = _(
            "Correction: %(count)d of %(casualties)s arrived at %(facility)s, not %(before)d."
        )
    elif count < assignment.count:
        sentence = _("%(count)d of %(casualties)s arrived at %(facility)s.")
    else:
        sentence = _("%(casualties)s arrived at %(facility)s.")
    _save_with_event(assignment, sentence, by, now, count=count, before=before)


def _store_arrival_times(assignment: Assignment, count: int, now: datetime) -> None:
    """Store when the count was reached. After a correction, that is when it was first claimed."""
    steps = assignment.partial_arrivals
    outdated = steps.filter(total__gte=count)
    first_claim = outdated.first()
    reached_at = first_claim.at if first_claim else assignment.arrived_at or now
    outdated.delete()
    assignment.arrived_at = reached_at if count == assignment.count else None
    if 0 < count < assignment.count:
        steps.create(total=count, at=reached_at)


@transaction.atomic
def decline(assignment: Assignment, by: User | None, now: datetime, *, reason: str = "") -> bool:
    """Record that the facility cannot take those who have not arrived, which unassigns them.

    Return whether the assignment is now declined.
    """
    for current in _lock_and_reload(
        [assignment], arrived_at=None, declined_at=None, handed_over_at=None
    ):
        refused = current.describe_not_arrived()
        current.declined_at, current.acknowledged_at = now, current.acknowledged_at or now
        current.decline_reason = " ".join(reason.replace("\0", "").split())[:MAX_REASON_LENGTH]
        sentence = _("%(facility)s cannot take %(casualties)s.")
        if current.decline_reason:
            sentence = _("%(facility)s cannot take %(casualties)s. Reason: %(reason)s")
        _save_with_event(
            current, sentence, by, now, casualties=refused, reason=current.decline_reason
        )
    assignment.refresh_from_db()
    return assignment.declined_at is not None


@transaction.atomic
def cancel(assignment: Assignment, by: User | None, now: datetime) -> bool:
    """Cancel the assignment and notify the facility, unless all the casualties have arrived.

    Any who have arrived keep their place. An ambulance can leave until it has handed over.
    Return whether the assignment is now cancelled.
    """
    for current in _lock_and_reload([assignment], handed_over_at=None):
        if current.arrived_at and not current.is_ambulance:
            continue
        is_expected = current.state(now) in ("en_route", "acknowledged")
        current.cancelled_at = now
        sentence = _("Sending %(casualties)s to %(facility)s was cancelled.")
        _save_with_event(current, sentence, by, now, casualties=current.describe_not_arrived())
        if is_expected or not current.is_ambulance:
            notify_cancellation([current], now)
    assignment.refresh_from_db()
    return assignment.cancelled_at is not None


@transaction.atomic
def mark_phoned(assignment: Assignment, by: User | None, now: datetime) -> None:
    """Record that the commander phoned a facility that could not be notified of a cancellation."""
    Sequence.lock()
    assignment.refresh_from_db()
    if assignment.cancelled_at and not assignment.told:
        assignment.told = True
        sentence = _("%(facility)s was told by phone that %(casualties)s will not come.")
        casualties = assignment.describe_not_arrived()
        _save_with_event(assignment, sentence, by, now, casualties=casualties)


def _lock_and_reload(
    assignments: Iterable[Assignment], as_of: datetime | None = None, **state: None
) -> list[Assignment]:
    """Take the write lock and reload the uncancelled assignments that match `state`.

    Someone else may have acted on them first. A notice that was replaced after `as_of` counts too,
    since a dispatch system may report a unit's next trip before the end of its last one.
    """
    Sequence.lock()
    stands = Q(cancelled_at=None)
    if as_of:
        stands |= Q(incident=None, is_reassigned=True, cancelled_at__gte=as_of)
    ids = [assignment.pk for assignment in assignments]
    rows = Assignment.objects.filter(stands, pk__in=ids, **state)
    return list(rows.select_related("incident", "facility"))


def _save_with_event(
    assignment: Assignment, sentence: str, by: User | None, now: datetime, **words: object
) -> None:
    assignment.save()
    if assignment.incident:
        text = sentence % {"facility": assignment.facility, "casualties": assignment, **words}
        actor = by or _("Report link")
        record_event(assignment.incident, text, now, by=actor, at=assignment.facility)
