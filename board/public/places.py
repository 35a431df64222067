"""Select what the public may see. A fact that has no field here cannot reach the public map."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum
from zoneinfo import ZoneInfo

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from accounts.site_settings import get_site_settings
from board.directions import link_directions
from board.models import PublishedService
from facilities.models import Facility
from reports.status import FacilityStatus, status_now
from reports.status.readings import Barrier, FacilityReadings
from reports.status.rules import SPECIALTIES, service_synonyms

from .hours import Opening, parse_hours

WAIT_HOLDS_FOR = timedelta(hours=2)
"""A wait time turns stale this soon in any region, as it changes faster than a bed count."""


class State(Enum):
    """This is the state of a service as the public sees it, with its tone and label."""

    OPEN = "green", _("Open")
    LIMITED = "yellow", _("Limited service")
    # A service in working order may be shut for the night. This is its state when there is no
    # wait to show that it is not, and its hours cannot be read.
    IN_HOURS = "plain", _("Check its hours before you go")
    OUT_OF_HOURS = "plain", _("Closed, opens %(time)s")
    UNKNOWN = "unknown", _("No recent report")
    CLOSED = "red", _("Closed")
    # A full hospital turns ambulances away. It must not look closed to someone who walks in.
    CALL_FIRST = "red", _("Call before you come")

    def __init__(self, tone: str, label: str) -> None:
        self.tone, self.label = tone, label


_WORST_FIRST = (State.CLOSED, State.CALL_FIRST, State.UNKNOWN)
_OPEN_TO_WALK_INS = ("diversion", "full", "not_accepting", "critical")


@dataclass(frozen=True)
class PublicService:
    name: str
    hours: str
    state: State = State.UNKNOWN
    wait_minutes: int | None = None
    reported_at: datetime | None = None
    holds_until: datetime | None = None
    """After this time, the state and the wait must no longer be shown."""
    opens: str = ""
    """This is the next opening, in words, while the service is outside its hours."""
    following: "PublicService | None" = None
    """An open page shows this after `holds_until`, if the service opens or closes then."""

    @property
    def label(self) -> str:
        """Return the state in words, such as "Closed, opens 07:00"."""
        return gettext(self.state.label) % {"time": self.opens}


@dataclass(frozen=True)
class PublicPlace:
    name: str
    address: str
    phone: str
    lat: float | None
    lon: float | None
    services: list[PublicService]
    position_is_approximate: bool = False
    directions: str | None = None


def public_places(now: datetime) -> list[PublicPlace]:
    """Return the facilities that have a published service, by name, except retired ones."""
    published: defaultdict[str, list[PublishedService]] = defaultdict(list)
    for row in PublishedService.objects.select_related("facility").order_by("name", "service"):
        published[row.facility.slug].append(row)
    if not published:
        return []
    facilities = Facility.objects.filter(pk__in=PublishedService.objects.values("facility"))
    statuses = status_now(facilities, now).facilities
    return [_build_place(status, published[status.id], now) for status in statuses]


def _build_place(
    status: FacilityStatus, published: list[PublishedService], now: datetime
) -> PublicPlace:
    # A suspension is an order to ambulances. It makes no room for those who walk in.
    readings = FacilityReadings.of(status, now).ignoring_suspension()
    stale_after = timedelta(seconds=status.stale_after)
    area = f"{status.state} {status.postcode}".strip()
    return PublicPlace(
        name=status.name,
        address=", ".join(filter(None, [status.address, status.city, area])),
        phone=status.phone,
        lat=status.lat,
        lon=status.lon,
        services=[
            _apply_hours(_build_service(row, readings, stale_after), row.facility.zone, now)
            for row in published
        ],
        position_is_approximate=status.position_is_approximate,
        directions=link_directions(status),
    )


def _build_service(
    published: PublishedService, readings: FacilityReadings, stale_after: timedelta
) -> PublicService:
    """Decide a published service's public state and wait time from the facility's readings."""
    name, own = published.public_name, readings.get(published.service)
    hours = published.hours or own.get("hours", "")
    service = readings.service(published.service)
    if barriers := [*filter(None, [service.barrier]), *readings.barriers()]:
        states = {barrier: _get_barred_state(readings, barrier) for barrier in barriers}
        barrier = min(barriers, key=lambda one: _WORST_FIRST.index(states[one]))
        if barrier.code == "unrecognized":
            return PublicService(name, hours)
        return PublicService(
            name, hours, states[barrier], None, _get_reading_time(readings, barrier.key)
        )
    if not service.key:
        return PublicService(name, hours)
    at = _get_reading_time(readings, service.key)
    if not service.works:
        is_down = service.state == "down"
        return PublicService(name, hours, State.CLOSED if is_down else State.UNKNOWN, None, at)

    wait, ends = None, at + stale_after
    if "wait_minutes" in own:
        wait_ends = _get_reading_time(readings, published.service) + min(
            stale_after, WAIT_HOLDS_FOR
        )
        if readings.now < wait_ends:
            wait, ends = own["wait_minutes"], min(ends, wait_ends)
    if service.state != "available":
        state = State.LIMITED
    else:
        state = State.IN_HOURS if wait is None else State.OPEN
    return PublicService(name, hours, state, wait, at, ends)


def _apply_hours(reported: PublicService, zone: ZoneInfo, now: datetime) -> PublicService:
    """Return a service as its hours have it now, and as it will be once it opens or closes."""
    hours = parse_hours(reported.hours)
    # A service that is down will not open at its usual time.
    if hours is None or reported.state is State.CLOSED:
        return reported
    opening = hours.at(now, zone)
    service = _apply_opening(reported, opening, zone, now)
    if (change := opening.changes_at) and change == service.holds_until:
        following = _apply_opening(reported, hours.at(change, zone), zone, change)
        return replace(service, following=following)
    return service


def _apply_opening(
    reported: PublicService, opening: Opening, zone: ZoneInfo, moment: datetime
) -> PublicService:
    is_open, change = opening
    if change and not is_open:
        opens = _format_opening(change, zone, moment)
        return replace(
            reported, state=State.OUT_OF_HOURS, wait_minutes=None, holds_until=change, opens=opens
        )
    return replace(
        reported,
        state=State.OPEN if reported.state is State.IN_HOURS else reported.state,
        holds_until=min(filter(None, [reported.holds_until, change]), default=None),
    )


def _format_opening(opens: datetime, zone: ZoneInfo, moment: datetime) -> str:
    """Format an opening, with its day if it is a day away, and its zone if not the site's."""
    local = opens.astimezone(zone)
    day = "D " if opens - moment >= timedelta(days=1) else ""
    is_site_time = local.utcoffset() == opens.astimezone(get_site_settings().zone).utcoffset()
    return format_date(local, f"{day}H:i" if is_site_time else f"{day}H:i T")


def _get_barred_state(readings: FacilityReadings, barrier: Barrier) -> State:
    if barrier.code == "unrecognized":
        return State.UNKNOWN
    is_specialty = not SPECIALTIES.keys().isdisjoint(service_synonyms(barrier.key))
    is_diverted = is_specialty and readings.end_of(barrier.key)
    return State.CALL_FIRST if is_diverted or barrier.code in _OPEN_TO_WALK_INS else State.CLOSED


def _get_reading_time(readings: FacilityReadings, key: str) -> datetime:
    return datetime.fromisoformat(readings.get(key)["at"])
