"""Evaluate the alert conditions that concern specialty diversions.

A diversion's start and end are worded as any change of a service is. So someone who also follows
services that become unavailable gets one alert, since identical alerts are sent once.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from alerts.models import Condition, Subscription
from reports import wording

from .facility_conditions import describe_reading, ends_soon
from .snapshot import AlertSnapshot, ConditionResult, WatchedFacility

_KEY_SUFFIX = ":diversion"


class _Specialty(NamedTuple):
    facility: WatchedFacility
    key: str
    is_diverting: bool | None
    """This is `None` if the service is unknown, stale, past its end, or down without an end."""
    until: datetime | None = None

    @property
    def condition_key(self) -> str:
        return f"{self.facility.pk}:{self.key}{_KEY_SUFFIX}"


def diversion(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Yield whether each specialty is on diversion."""
    for specialty in _find_specialties(snapshot, ids):
        facility, key, holds, until = specialty
        describe = partial(describe_reading, facility, key)
        lapses_at = until if holds else snapshot.now
        yield ConditionResult(specialty.condition_key, holds, describe, facility, lapses_at)


def expiring(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Yield whether each specialty's diversion is about to expire."""
    for specialty in _find_specialties(snapshot, ids):
        facility, _key, diverting, end = specialty
        holds = diverting and ends_soon(end, snapshot.now)
        describe = partial(_describe_expiry, specialty, bool(holds))
        yield ConditionResult(
            specialty.condition_key, holds, describe, facility, end if holds else None
        )


def _find_specialties(snapshot: AlertSnapshot, ids: Collection[int]) -> Iterator[_Specialty]:
    """Yield the services that are on diversion, and those that have an alert to clear."""
    alerted = snapshot.load_once(_load_alerted_services)
    for facility in snapshot.facilities(ids):
        diversions = facility.specialty_diversions
        for key, found in diversions.items():
            is_current = not (found.expired or found.stale)
            yield _Specialty(facility, key, True if is_current else None, found.until)
        for key in alerted.get(facility.pk, ()):
            if key not in diversions:
                yield _Specialty(facility, key, False if facility.readings.offers(key) else None)


def _load_alerted_services(_now: datetime) -> dict[int, set[str]]:
    """Return the keys of the services whose diversion some subscriber knows of, by facility id."""
    alerted = defaultdict(set)
    active = Condition.objects.filter(active=True, key__endswith=_KEY_SUFFIX)
    for condition_key in active.values_list("key", flat=True).distinct():
        facility_id, _colon, key = condition_key.removesuffix(_KEY_SUFFIX).partition(":")
        alerted[int(facility_id)].add(key)
    return alerted


def _describe_expiry(specialty: _Specialty, is_expiring: bool) -> str:
    facility, key, diverting, end = specialty
    words = {
        "name": facility.status.name,
        "service": wording.reading_subject(key, facility.readings.get(key)),
        "time": end and wording.time_text(end, year=False),
    }
    if is_expiring:
        return _("%(service)s: the diversion at %(name)s is about to expire, at %(time)s") % words
    if diverting:
        return _("%(service)s: the diversion at %(name)s was extended") % words
    return _("%(service)s: the diversion at %(name)s has ended") % words
