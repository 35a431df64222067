"""Search streets and other countries on a Nominatim server, within its usage policy.

See https://operations.osmfoundation.org/policies/nominatim/.
"""

import asyncio
import hashlib
import logging
import time
from typing import Annotated

import httpx
import msgspec
from asgiref.sync import async_to_sync
from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.utils.translation import gettext as _

from facilities.distance import Point
from facilities.models import Sequence

from .gazetteer import Place

logger = logging.getLogger(__name__)

DEADLINE_SECONDS = 4.0
QUEUE_SECONDS = 2.5
_TURN_SECONDS = 1
_ANSWER_SECONDS = 24 * 60 * 60
_FAILURE_SECONDS = 30
_FAILED = "failed"
_BUILDING_RANK = 28
_PREFERRED_DEGREES = 1


class NominatimError(Exception):
    """The server gave no answer. The message is for the user."""


class _Result(msgspec.Struct):
    """This is one result of https://nominatim.org/release-docs/latest/api/Search/."""

    display_name: str
    lat: Annotated[float, msgspec.Meta(ge=-90, le=90)]
    lon: Annotated[float, msgspec.Meta(ge=-180, le=180)]
    place_rank: int = 0


def search_nominatim(text: str, near: Point | None) -> list[Place]:
    """Return the server's matches, preferring those near a point, or none if there is no server."""
    if not settings.NOMINATIM_URL:
        return []
    query = {"q": " ".join(text.casefold().split()), "format": "jsonv2", "limit": "5"}
    if near:
        lat, lon, margin = round(near.lat), round(near.lon), _PREFERRED_DEGREES
        query["viewbox"] = f"{lon - margin},{lat - margin},{lon + margin},{lat + margin}"
    url = str(httpx.URL(f"{settings.NOMINATIM_URL}/search", params=query))
    key = f"nominatim:{hashlib.sha256(url.encode()).hexdigest()}"
    if (answer := cache.get(key)) is None:
        _wait_for_turn()
        try:
            answer = async_to_sync(_request_places)(url)
        except (httpx.HTTPError, TimeoutError, ValueError) as error:
            # Do not log the error's message, whose URL may hold a patient's address.
            logger.warning("Nominatim failed (%s).", type(error).__name__)
            answer = _FAILED
        # A failure is kept too, since the Nearest page repeats its search as it refreshes.
        cache.set(key, answer, _FAILURE_SECONDS if answer == _FAILED else _ANSWER_SECONDS)
    if answer == _FAILED:
        raise NominatimError(
            _("The street search is not answering. Give a US town or ZIP code, or use the map.")
        )
    return [Place(*fields) for fields in answer]


def _wait_for_turn() -> None:
    """Return once no process of the site has sent a request in the last second."""
    deadline = time.monotonic() + QUEUE_SECONDS
    while True:
        with transaction.atomic():
            Sequence.lock()
            # The time is stored, since the cache's own expiry is only exact to the second.
            if time.time() >= cache.get("nominatim:next-turn", 0):
                cache.set("nominatim:next-turn", time.time() + _TURN_SECONDS)
                return
        if time.monotonic() >= deadline:
            raise NominatimError(_("The street search is busy. Try again in a moment."))
        time.sleep(0.2)


async def _request_places(url: str) -> list[tuple[str, float, float, bool]]:
    async with asyncio.timeout(DEADLINE_SECONDS), httpx.AsyncClient() as client:
        response = await client.get(url, headers={"User-Agent": "Haveboard"})
    body = response.raise_for_status().content
    return [
        (result.display_name, result.lat, result.lon, result.place_rank < _BUILDING_RANK)
        for result in msgspec.json.decode(body, type=list[_Result], strict=False)
    ]
