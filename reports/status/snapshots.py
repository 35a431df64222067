"""Build snapshots of facility status for pages and exports, and mark what is stale."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from django.db.models import Q, TextField
from django.db.models.functions import Cast
from msgspec import Raw, Struct

from accounts.site_settings import get_site_settings
from facilities.models import FacilityQuerySet, Identifier, RegionTree
from facilities.positions import is_abroad
from reports.formats import report
from reports.formats.times import format_time

from .merge import StatusRow, read_row
from .past import states_at
from .plausibility import POSITION, Surprise
from .suspensions import Suspensions, SuspensionStatus


class FacilityStatus(Struct):
    """Holds one facility's details and readings. Encoded, it is one facility of native JSON."""

    id: str
    name: str
    kind: str
    lat: float | None
    lon: float | None
    address: str
    city: str
    state: str
    postcode: str
    country: str
    phone: str
    time_zone: str
    parent: str | None
    details: Raw
    identifiers: list[report.Identifier]
    region: str | None
    reported_at: str | None
    stale: bool
    """This is true if no reading is fresh."""
    stale_after: int
    """A reading is stale once it is this many seconds old."""
    stale_keys: list[str]
    surprises: dict[str, Surprise]
    withdrawn: dict[str, str]
    readings: Raw
    trauma_level: int | None = None
    """This is the designated level, or 0 for none. It does not say that the service works."""
    pediatric_trauma_level: int | None = None
    for_children: bool | None = None
    position_is_approximate: bool = False
    suspension: SuspensionStatus | None = None
    """A commander has suspended diversions in the facility's region, whether it diverts or not."""

    def read_readings(self) -> dict[str, report.Value]:
        """Decode and return the readings by key, each with its time as `at`."""
        return msgspec.json.decode(self.readings, type=dict[str, report.Value])


class Snapshot(Struct):
    """Holds the status of several facilities at one moment, sorted by name."""

    facilities: list[FacilityStatus]
    next_expiry: datetime | None
    """The first of the fresh readings turns stale at this time, or a suspension starts or ends."""

    def to_json(self) -> bytes:
        return msgspec.json.encode({"facilities": self.facilities})


_COLUMNS = (
    *("pk", "slug", "name", "kind", "lat", "lon", "address", "city", "state", "postcode"),
    *("country", "phone", "time_zone", "parent__slug", "region_id", "details_json"),
    *report.DESIGNATED,
    "position_is_approximate",
)
_NO_REPORT = StatusRow()


def status_now(facilities: FacilityQuerySet, now: datetime) -> Snapshot:
    """Return the current status of each facility that is not retired."""
    facilities = facilities.open()
    rows = (
        (facility, read_row(facility.status__row) if facility.status__row else _NO_REPORT)
        for facility in _load_facilities(facilities, "status__row")
    )
    return _build_snapshot(facilities, rows, now)


def status_as_of(facilities: FacilityQuerySet, moment: datetime) -> Snapshot:
    """Return the status at a past moment of each facility that existed then.

    It uses every report stored today, including those that arrived late.
    """
    facilities = facilities.filter(Q(retired_at=None) | Q(retired_at__gt=moment))
    states = states_at(facilities, moment)
    rows = (
        (facility, states[facility.pk].to_row())
        for facility in _load_facilities(facilities, "created_at")
        if facility.pk in states or facility.created_at <= moment
    )
    return _build_snapshot(facilities, rows, moment)


def _load_facilities(facilities: FacilityQuerySet, extra_column: str) -> Iterator[Any]:
    """Return the facilities as named tuples, which are much cheaper than model instances."""
    # The details go into the snapshot as JSON, so they are never decoded.
    rows = facilities.order_by().annotate(details_json=Cast("details", TextField()))
    return iter(rows.values_list(*_COLUMNS, extra_column, named=True))


def _build_snapshot(
    facilities: FacilityQuerySet, rows: Iterator[tuple[Any, StatusRow]], now: datetime
) -> Snapshot:
    """Build a snapshot, marking as stale each reading that has reached its region's age limit."""
    identifiers: defaultdict[int, list[report.Identifier]] = defaultdict(list)
    found = Identifier.objects.filter(facility__in=facilities).order_by("scheme", "value")
    for pk, scheme, value in found.values_list("facility", "scheme", "value"):
        identifiers[pk].append(report.Identifier(scheme, value))
    tree = RegionTree()
    site_zone = get_site_settings().time_zone

    suspensions = Suspensions(now, tree)
    get_suspension = cache(suspensions.in_region)

    @cache
    def get_stale_limit(region_id: int | None) -> tuple[int, str]:
        limit = tree.stale_after(region_id)
        return int(limit.total_seconds()), format_time(now - limit)

    statuses = []
    oldest_fresh: dict[int, str] = {}
    for facility, row in rows:
        region_id = facility.region_id
        limit, stale_until = get_stale_limit(region_id)
        stale_keys: list[str] = []
        stale = True
        for at, keys in row.keys_by_time.items():
            if at <= stale_until:
                stale_keys += keys
            else:
                stale = False
                oldest_fresh[limit] = min(at, oldest_fresh.get(limit, at))
        statuses.append(
            FacilityStatus(
                id=facility.slug,
                name=facility.name,
                kind=facility.kind,
                lat=facility.lat,
                lon=facility.lon,
                position_is_approximate=facility.position_is_approximate,
                address=facility.address,
                city=facility.city,
                state=facility.state,
                postcode=facility.postcode,
                country=facility.country,
                phone=facility.phone,
                time_zone=facility.time_zone,
                parent=facility.parent__slug,
                details=Raw(facility.details_json),
                identifiers=identifiers.get(facility.pk, []),
                region=tree.regions[region_id].slug if region_id in tree.regions else None,
                reported_at=row.reported_at,
                stale=stale,
                stale_after=limit,
                stale_keys=stale_keys,
                surprises={**row.surprises, POSITION: "abroad"}
                if is_abroad(facility, site_zone)
                else row.surprises,
                withdrawn=row.withdrawn,
                readings=row.readings,
                trauma_level=facility.trauma_level,
                pediatric_trauma_level=facility.pediatric_trauma_level,
                for_children=facility.for_children,
                suspension=get_suspension(region_id),
            )
        )
    # Sort in Python, since databases are slow to sort wide rows and differ in their collation.
    statuses.sort(key=attrgetter("name", "id"))
    expiries = (
        datetime.fromisoformat(at) + timedelta(seconds=limit) for limit, at in oldest_fresh.items()
    )
    return Snapshot(statuses, min([*expiries, *suspensions.list_changes()], default=None))
