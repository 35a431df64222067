"""Find the suspension of diversions that holds in a region at a moment."""

from datetime import datetime
from operator import attrgetter

from msgspec import Struct

from facilities.models import RegionTree, Suspension
from reports.formats.times import format_time


class SuspensionStatus(Struct, frozen=True):
    """Says until when, and why, a commander has suspended diversions."""

    until: str
    reason: str

    @property
    def ends_at(self) -> datetime:
        return datetime.fromisoformat(self.until)


class Suspensions:
    """Loads a moment's suspensions in one query, and tells which one holds in each region."""

    def __init__(self, moment: datetime, regions: RegionTree | None = None) -> None:
        self._moment = moment
        self._regions = regions
        self._unfinished = list(Suspension.objects.filter(ends_at__gt=moment).order_by("-pk"))

    def in_region(self, region_id: int | None) -> SuspensionStatus | None:
        """Return the suspension that covers a region. Of several, it is the last to end."""
        started = [row for row in self._unfinished if row.starts_at <= self._moment]
        if not started:
            return None
        self._regions = self._regions or RegionTree()
        covering = {None, *(region.pk for region in self._regions.lineage(region_id))}
        found = [row for row in started if row.region_id in covering]
        last = max(found, key=attrgetter("ends_at"), default=None)
        return SuspensionStatus(format_time(last.ends_at), last.reason) if last else None

    def list_changes(self) -> list[datetime]:
        """Return the later times at which a suspension starts or ends."""
        times = (time for row in self._unfinished for time in (row.starts_at, row.ends_at))
        return [time for time in times if time > self._moment]
