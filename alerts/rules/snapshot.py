"""Load and cache the current state that alert rules are evaluated against."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

from accounts.models import Role, User
from alerts.models import Subscription
from facilities.access import Reach, reach_of
from facilities.models import Facility, RegionTree
from reports.models import Feed, bulk
from reports.status import FacilityStatus, status_now
from reports.status.readings import FacilityReadings, SpecialtyDiversion

_Data = TypeVar("_Data")


@dataclass
class WatchedFacility:
    """A watched facility holds one facility's status as the board shows it."""

    pk: int
    status: FacilityStatus
    now: datetime

    @cached_property
    def readings(self) -> FacilityReadings:
        return FacilityReadings.of(self.status, self.now)

    @cached_property
    def specialty_diversions(self) -> dict[str, SpecialtyDiversion]:
        """Return the specialty diversions by key. They are found once for all subscriptions."""
        return {found.key: found for found in self.readings.specialty_diversions()}


class ConditionResult(NamedTuple):
    """A result says whether one condition holds."""

    key: str
    holds: bool | None
    """This is `None` if it cannot be known, which neither starts nor clears the condition."""
    sentence: Callable[[], str]
    """This builds the alert's text. It is lazy, because few results cause an alert."""
    facility: WatchedFacility | None = None
    lapses_at: datetime | None = None
    """This is when it stops being known to hold. If it holds after that, it has started anew."""


class AlertSnapshot:
    """A snapshot caches permissions, statuses and feeds for one evaluation of the rules."""

    def __init__(self, now: datetime, statuses: Mapping[int, FacilityStatus] | None = None) -> None:
        """Use any `statuses`, given by facility id, in place of the current ones."""
        self.now = now
        self._reaches: dict[tuple[int, Role], Reach] = {}
        self._ids: dict[Reach, frozenset[int]] = {}
        self._loaded: dict[Callable[[datetime], Any], Any] = {}
        self._watched = {
            pk: WatchedFacility(pk, status, now) for pk, status in (statuses or {}).items()
        }

    def reach(self, user: User, role: Role) -> Reach:
        if (user.pk, role) not in self._reaches:
            self._reaches[user.pk, role] = reach_of(user, role)
        return self._reaches[user.pk, role]

    def ids_in(self, reach: Reach) -> frozenset[int]:
        """Return the ids of the active facilities in the reach."""
        if reach not in self._ids:
            self._ids[reach] = frozenset(reach.facilities().open().values_list("pk", flat=True))
        return self._ids[reach]

    def covered_by(self, subscription: Subscription, role: Role) -> frozenset[int]:
        """Return the ids of the subscription's facilities where its owner has the role today."""
        allowed = self.ids_in(self.reach(subscription.user, role))
        if subscription.facility_id:
            return allowed & {subscription.facility_id}
        if subscription.region_id:
            regions = self._tree.within([subscription.region_id])
            return allowed & self.ids_in(Reach(region_ids=regions))
        return allowed

    def facilities(self, ids: Collection[int]) -> list[WatchedFacility]:
        """Return the facilities with their current status, loading each only once."""
        for batch in bulk.batches(pk for pk in ids if pk not in self._watched):
            facilities = Facility.objects.filter(pk__in=batch)
            pks = dict(facilities.values_list("slug", "pk"))
            for status in status_now(facilities, self.now).facilities:
                if pk := pks.get(status.id):
                    self._watched[pk] = WatchedFacility(pk, status, self.now)
        return [self._watched[pk] for pk in sorted(ids) if pk in self._watched]

    def load_once(self, load: Callable[[datetime], _Data]) -> _Data:
        """Return `load(now)`, which is called once for all the subscriptions that need it."""
        if load not in self._loaded:
            self._loaded[load] = load(self.now)
        return cast(_Data, self._loaded[load])

    @cached_property
    def feeds(self) -> list[tuple[Feed, frozenset[int]]]:
        """Return each feed that is not paused, with the ids of the facilities it may report for."""
        feeds = Feed.objects.filter(paused=False).select_related("source")
        return [(feed, self.ids_in(feed.source.reach())) for feed in feeds]

    @cached_property
    def _tree(self) -> RegionTree:
        return RegionTree()
