"""Evaluate the alert conditions that concern all the facilities of a subscription."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import Role
from alerts.models import Subscription
from reports.models import Feed
from reports.status.traffic import TRAFFIC

from .facility_conditions import describe_free_beds, is_diverting
from .snapshot import AlertSnapshot, ConditionResult, WatchedFacility


def few_beds(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Yield whether the total of free beds is under the threshold.

    A stale or withdrawn count is not zero, so it cannot bring the total under the threshold.
    """
    key = subscription.beds
    facilities = snapshot.facilities(ids)
    counts = [
        free for facility in facilities if (free := facility.readings.free_beds(key)) is not None
    ]
    if not counts:
        return
    free = sum(counts)
    last_known = sum(
        facility.readings.ignoring_age().free_beds(key) or 0 for facility in facilities
    )
    holds = free < subscription.threshold
    if holds and (
        last_known >= subscription.threshold
        or any(_has_recently_withdrawn(facility, key, snapshot.now) for facility in facilities)
    ):
        return

    def describe() -> str:
        return ngettext(
            "%(total)s at the %(count)s facility with a fresh count",
            "%(total)s at the %(count)s facilities with a fresh count",
            len(counts),
        ) % {
            "total": describe_free_beds(_describe_scope(subscription), subscription, free),
            "count": len(counts),
        }

    yield ConditionResult("total", holds, describe)


def diversions(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Yield whether the number of hospitals on diversion has reached the threshold.

    Nothing is yielded while stale, expired or withdrawn diversions could make up the number.
    """
    names = []
    unconfirmed = 0
    for facility in snapshot.facilities(ids):
        diverting = is_diverting(facility)
        if diverting:
            names.append(facility.status.name)
        elif diverting is None:
            is_barred = facility.readings.reported_ed().barrier is not None
            unconfirmed += is_barred or _has_recently_withdrawn(facility, TRAFFIC, snapshot.now)
    holds = len(names) >= subscription.threshold
    if not holds and len(names) + unconfirmed >= subscription.threshold:
        return

    def describe() -> str:
        if holds:
            text = _("%(place)s: %(count)s hospitals are on diversion at once (%(names)s)")
        else:
            text = _("%(place)s: fewer than %(threshold)s hospitals are on diversion now")
        return text % {
            "place": _describe_scope(subscription),
            "count": len(names),
            "names": ", ".join(sorted(names)),
            "threshold": subscription.threshold,
        }

    yield ConditionResult("total", holds, describe)


def failing_feeds(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Yield whether each feed in scope is failing."""
    is_narrowed = subscription.facility_id or subscription.region_id
    wants_all = not is_narrowed and snapshot.reach(subscription.user, Role.ADMIN).site
    for feed, served in snapshot.feeds:
        if wants_all or not served.isdisjoint(ids):
            yield ConditionResult(str(feed.pk), feed.is_failing, partial(_describe_feed, feed))


def _describe_feed(feed: Feed) -> str:
    """Return the alert's text. It omits the error, which may name other people's facilities."""
    if feed.is_failing:
        return _("The feed “%(name)s” is failing") % {"name": feed}
    return _("The feed “%(name)s” works again") % {"name": feed}


def _has_recently_withdrawn(facility: WatchedFacility, key: str, now: datetime) -> bool:
    at = facility.status.withdrawn.get(key)
    limit = timedelta(seconds=facility.status.stale_after)
    return at is not None and now - datetime.fromisoformat(at) < limit


def _describe_scope(subscription: Subscription) -> str:
    return str(subscription.facility or subscription.region or _("All your facilities"))
