"""Evaluate the alert conditions that concern a single facility."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from alerts.models import Subscription
from reports import wording
from reports.status import rules
from reports.status.explanations import explain_barrier
from reports.status.readings import Barrier
from reports.status.traffic import TRAFFIC

from .snapshot import ConditionResult, WatchedFacility

EXPIRY_NOTICE = timedelta(minutes=15)

_OVERALL = (*rules.FACILITY_KEYS, "ed.status")
_EMERGENCIES = {
    ("operation.facility", "evacuating"): (
        gettext_noop("%(name)s is evacuating"),
        gettext_noop("%(name)s is no longer evacuating"),
    ),
    ("operation.facility", "closed"): (
        gettext_noop("%(name)s is closed"),
        gettext_noop("%(name)s is no longer reported closed"),
    ),
    ("operation.security", "lockdown"): (
        gettext_noop("%(name)s is locked down"),
        gettext_noop("%(name)s is no longer locked down"),
    ),
    ("operation.security", "quarantine"): (
        gettext_noop("%(name)s is under quarantine"),
        gettext_noop("%(name)s is no longer under quarantine"),
    ),
}


def is_diverting(facility: WatchedFacility) -> bool | None:
    """Return whether the ED is barred, or `None` if that is unknown, stale or past its end.

    A suspension is ignored, since it does not end what the facility reported.
    """
    ed = facility.readings.reported_ed()
    if ed.fresh_status is None or (ed.expired and ed.status == "closed"):
        return None
    return ed.status == "closed"


def ends_soon(end: datetime | None, now: datetime) -> bool:
    """Return whether a diversion with this end expires within `EXPIRY_NOTICE`."""
    return end is not None and end - now <= EXPIRY_NOTICE


def diversion(
    facility: WatchedFacility, subscription: Subscription, now: datetime
) -> Iterator[ConditionResult]:
    """Yield whether the facility is on diversion, or otherwise not taking ambulances."""
    holds, ed = is_diverting(facility), facility.readings.reported_ed()

    def describe() -> str:
        value = facility.readings.get(ed.key)
        if ed.key == TRAFFIC and value.get("status") == ed.status:
            before = {"status": "normal" if holds else "closed"}
            text = wording.change_text(TRAFFIC, before, value)
            if (suspension := facility.readings.suspension) and facility.readings.ed().suspended:
                text = _("%(event)s. Diversions are suspended until %(time)s") % {
                    "event": text.removesuffix("."),
                    "time": wording.time_text(suspension.ends_at, year=False),
                }
            return _prefix_name(facility, text)
        if not ed.barrier:
            return _prefix_name(facility, _("ED is taking ambulances again"))
        reason = explain_barrier(facility.readings, ed.barrier)
        return _prefix_name(
            facility, _("ED is not taking ambulances. %(reason)s") % {"reason": reason}
        )

    yield ConditionResult(str(facility.pk), holds, describe, facility, ed.until if holds else now)


def expiring(
    facility: WatchedFacility, subscription: Subscription, now: datetime
) -> Iterator[ConditionResult]:
    """Yield whether the facility's diversion expires within `EXPIRY_NOTICE`."""
    diverting, end = is_diverting(facility), facility.readings.reported_ed().until
    holds = diverting and ends_soon(end, now)

    def describe() -> str:
        words = {"name": facility.status.name, "time": end and wording.time_text(end, year=False)}
        if holds:
            return _("The diversion at %(name)s is about to expire, at %(time)s") % words
        if diverting:
            return _("The diversion at %(name)s was extended") % words
        return _("The diversion at %(name)s has ended") % words

    yield ConditionResult(str(facility.pk), holds, describe, facility, end if holds else None)


def few_beds(
    facility: WatchedFacility, subscription: Subscription, now: datetime
) -> Iterator[ConditionResult]:
    """Yield whether the facility's free beds are under the threshold, if the count is known."""
    free, barrier = facility.readings.beds(subscription.beds)
    if free is None:
        return

    def describe() -> str:
        text = describe_free_beds(facility.status.name, subscription, free)
        return f"{text}. {explain_barrier(facility.readings, barrier)}" if barrier else text

    yield ConditionResult(str(facility.pk), free < subscription.threshold, describe, facility)


def describe_free_beds(place: str, subscription: Subscription, free: int) -> str:
    """Return the sentence that says whether a place's free beds are under the threshold."""
    if free < subscription.threshold:
        text = _("%(place)s: %(beds)s are under %(threshold)s, with %(free)s free")
    else:
        text = _("%(place)s: %(beds)s are no longer under %(threshold)s, with %(free)s free")
    return text % {
        "place": place,
        "beds": wording.reading_subject(subscription.beds),
        "threshold": wording.number_text(subscription.threshold),
        "free": wording.number_text(free),
    }


def service_red(
    facility: WatchedFacility, subscription: Subscription, now: datetime
) -> Iterator[ConditionResult]:
    """Yield, for each of the facility's services, whether it is critical or unavailable."""
    readings = facility.readings
    for key in filter(rules.is_service, readings.values):
        if rules.is_bad_news(key, readings.get(key)):
            yield _evaluate_reading(facility, key, True)
        elif readings.offers(key):
            yield _evaluate_reading(facility, key, False)


def emergency(
    facility: WatchedFacility, subscription: Subscription, now: datetime
) -> Iterator[ConditionResult]:
    """Yield whether the facility is critical, evacuating, closed, locked down or quarantined.

    A status that cannot be recognized is a condition too.
    """
    readings = facility.readings
    for key in (*_OVERALL, TRAFFIC):
        if key in readings and not readings.is_stale(key):
            yield _evaluate_unrecognized(facility, key)
    for key in _OVERALL:
        value = readings.get(key)
        if rules.is_good_news(key, value):
            yield _evaluate_reading(facility, key, False)
        elif rules.is_bad_news(key, value) and (key, value.get("status")) not in _EMERGENCIES:
            yield _evaluate_reading(facility, key, True)
    for (key, status), (began, ended) in _EMERGENCIES.items():
        if (reported := readings.get(key).get("status")) and not readings.is_stale(key):
            holds = reported == status
            describe = partial(_describe_emergency, facility, key, began if holds else ended)
            yield ConditionResult(f"{facility.pk}:{key}:{status}", holds, describe, facility)


def overdue(
    facility: WatchedFacility, subscription: Subscription, now: datetime
) -> Iterator[ConditionResult]:
    """Yield whether the facility's report is overdue. One that has never reported is skipped."""
    status = facility.status
    if not (reported_at := status.reported_at):
        return

    def describe() -> str:
        last = wording.time_text(datetime.fromisoformat(reported_at), year=False)
        words = {"name": status.name, "time": last}
        if status.stale:
            return _("%(name)s is overdue: its last report was on %(time)s") % words
        return _("%(name)s has reported again") % words

    yield ConditionResult(str(facility.pk), status.stale, describe, facility)


def describe_reading(facility: WatchedFacility, key: str) -> str:
    """Return the sentence that gives a facility's present reading."""
    return _prefix_name(facility, wording.change_text(key, None, facility.readings.get(key)))


def _evaluate_reading(facility: WatchedFacility, key: str, is_bad: bool) -> ConditionResult:
    """Return the result for one reading. A stale reading neither starts nor clears an alert."""
    return ConditionResult(
        f"{facility.pk}:{key}",
        None if facility.readings.is_stale(key) else is_bad,
        partial(describe_reading, facility, key),
        facility,
    )


def _evaluate_unrecognized(facility: WatchedFacility, key: str) -> ConditionResult:
    """Return whether a status cannot be read. It may be an emergency, so somebody should look."""
    value = facility.readings.get(key)
    holds = "unrecognized" in value

    def describe() -> str:
        if holds:
            reason = explain_barrier(facility.readings, Barrier("unrecognized", key))
            return _prefix_name(facility, reason)
        return describe_reading(facility, key)

    return ConditionResult(f"{facility.pk}:{key}:unrecognized", holds, describe, facility)


def _describe_emergency(facility: WatchedFacility, key: str, text: str) -> str:
    text = _(text) % {"name": facility.status.name}
    reason = facility.readings.get(key).get("description")
    return f"{text}: {reason}" if reason else text


def _prefix_name(facility: WatchedFacility, text: str) -> str:
    return f"{facility.status.name}: {text}"
