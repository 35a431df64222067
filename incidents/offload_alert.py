"""Define the alert for an ambulance that has waited too long to hand over its patient."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from accounts.models import Role
from alerts.models import Subscription
from alerts.rules.catalog import Rule
from alerts.rules.snapshot import AlertSnapshot, ConditionResult, WatchedFacility
from facilities.models import Facility, RegionTree

from .models import Assignment

_MINUTE = timedelta(minutes=1)


def _evaluate(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Yield whether a wait at each facility is over the subscription's or the region's limit."""
    waits, standards = snapshot.load_once(_load_waits), snapshot.load_once(_load_standards)
    for facility in snapshot.facilities(standards.keys() & ids):
        limit = subscription.threshold * _MINUTE or standards[facility.pk]
        yield _evaluate_facility(facility, waits.get(facility.pk, []), limit)


def _evaluate_facility(
    facility: WatchedFacility, waits: list[int], limit: timedelta
) -> ConditionResult:
    longest = max(waits, default=0)
    holds = longest * _MINUTE > limit

    def describe() -> str:
        words = {"name": facility.status.name, "limit": limit // _MINUTE}
        if not holds:
            # A notice may have lapsed, so this does not claim that there was a handover.
            return _("%(name)s: no ambulance is listed as waiting over %(limit)s min now") % words
        return ngettext(
            "%(name)s: offload is over %(limit)s min. %(count)s ambulance waiting, %(longest)s min",
            "%(name)s: offload is over %(limit)s min. "
            "%(count)s ambulances waiting, longest %(longest)s min",
            len(waits),
        ) % {**words, "count": len(waits), "longest": longest}

    return ConditionResult(str(facility.pk), holds, describe, facility)


def _load_waits(now: datetime) -> dict[int, list[int]]:
    """Return the whole minutes that each ambulance has waited, by facility id."""
    waits = defaultdict(list)
    waiting = Assignment.objects.ambulances().waiting(now)
    for facility_id, arrived_at in waiting.values_list("facility", "arrived_at"):
        waits[facility_id].append((now - (arrived_at or now)) // _MINUTE)
    return waits


def _load_standards(_now: datetime) -> dict[int, timedelta]:
    tree = RegionTree()
    regions = Facility.objects.values_list("pk", "region")
    return {pk: tree.offload_standard(region_id) for pk, region_id in regions}


LONG_OFFLOAD = Rule(
    gettext_noop("An ambulance waits too long to offload"),
    _evaluate,
    title=gettext_noop("An ambulance waits over %(threshold)s min to offload"),
    least_threshold=1,
    threshold_help=gettext_noop(
        "Give a number of minutes, or leave it empty for the region’s offload standard."
    ),
    follows_changes=False,
    suggested_to=(Role.COMMANDER,),
)
