"""Compute driving times from one point to many: by road where OSRM answers, else by estimate."""

import asyncio
import logging
from collections.abc import Sequence
from math import ceil
from typing import Annotated, Literal, NamedTuple
from urllib.parse import urlencode

import httpx
import msgspec
from asgiref.sync import async_to_sync
from django.conf import settings

from .distance import Point, km_between

__all__ = ["FASTEST_KMH", "Point", "Trip", "build_directions_url", "estimate_minutes", "trips"]

logger = logging.getLogger(__name__)

DEADLINE_SECONDS = 2.0
FASTEST_KMH = 140
"""No drive covers a straight line faster."""

_DETOUR_FACTOR = 1.3
_TOWN_KM, _TOWN_KMH, _HIGHWAY_KMH = 10, 40, 80
# OSRM moves a point outside its map to the nearest road that it has, however far that is.
_FARTHEST_FROM_ROAD_METRES = 2000


class Trip(NamedTuple):
    km: float
    """The distance is measured in a straight line."""
    minutes: int
    estimated: bool
    """This is true if the time was estimated from the distance alone."""


class _OsrmWaypoint(msgspec.Struct):
    distance: float = 0


class _OsrmTable(msgspec.Struct):
    """This is the response of https://project-osrm.org/docs/v5.24.0/api/#table-service."""

    code: Literal["Ok"]
    durations: tuple[list[Annotated[float, msgspec.Meta(ge=0)] | None]]
    sources: list[_OsrmWaypoint] = []
    destinations: list[_OsrmWaypoint] = []


def trips(origin: Point, places: Sequence[Point]) -> list[Trip]:
    """Return the distance and driving time from the origin to each place, in the same order.

    Pass a few hundred places at most, since they share one URL.
    """
    distances = [km_between(*origin, *place) for place in places]
    return [
        Trip(km, estimate_minutes(km) if seconds is None else ceil(seconds / 60), seconds is None)
        for km, seconds in zip(distances, _fetch_road_seconds(origin, places), strict=True)
    ]


def estimate_minutes(km: float) -> int:
    """Estimate the driving time for a straight-line distance, without a routing server."""
    road = km * _DETOUR_FACTOR
    in_town = min(road, _TOWN_KM)
    return ceil(60 * (in_town / _TOWN_KMH + (road - in_town) / _HIGHWAY_KMH))


def _fetch_road_seconds(origin: Point, places: Sequence[Point]) -> Sequence[float | None]:
    """Return OSRM's driving time to each place, with `None` where it has no usable answer."""
    unknown = [None] * len(places)
    if not settings.OSRM_URL or not places:
        return unknown
    try:
        table = async_to_sync(_request_osrm_table)([origin, *places])
    except (httpx.HTTPError, httpx.InvalidURL, TimeoutError, ValueError) as error:
        # Do not log the error's message, whose URL holds a patient's position.
        logger.warning("OSRM failed (%s), so driving times are estimates.", type(error).__name__)
        return unknown
    # Column 0 is the origin itself.
    off_map = {
        column
        for waypoints in (table.sources, table.destinations)
        for column, waypoint in enumerate(waypoints)
        if waypoint.distance > _FARTHEST_FROM_ROAD_METRES
    }
    row = [None if column in off_map else time for column, time in enumerate(table.durations[0])]
    return unknown if 0 in off_map else row[1:]


async def _request_osrm_table(points: list[Point]) -> _OsrmTable:
    path = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
    # The deadline covers the whole exchange, since a slow drip resets httpx's own time-outs.
    async with asyncio.timeout(DEADLINE_SECONDS), httpx.AsyncClient() as client:
        response = await client.get(f"{settings.OSRM_URL}/table/v1/driving/{path}?sources=0")
    table = msgspec.json.decode(response.raise_for_status().content, type=_OsrmTable)
    if len(table.durations[0]) != len(points):
        raise ValueError("The table is not of the size that was asked for.")
    return table


def build_directions_url(destination: str) -> str:
    """Return a link for directions to an address or "lat,lon", from wherever the device is."""
    return "https://www.google.com/maps/dir/?" + urlencode({"api": 1, "destination": destination})
