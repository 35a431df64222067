"""Build the rows of a crew's list of notices."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.urls import reverse

from incidents.distribution.needs import needs_of
from incidents.models import Assignment
from reports.wording import reading_subject

from .warnings import Warnings, find_warnings

_ON_THE_WAY = ("en_route", "acknowledged")
_OPEN = (*_ON_THE_WAY, "arrived")


class NoticeRow(NamedTuple):
    notice: Assignment
    state: str
    need: str
    warnings: Warnings
    minutes: int | None
    """This is how long the crew has waited at the hospital, or waited in all."""
    search_url: str
    is_refused: bool
    """The hospital declined, and the crew may still be looking for another."""

    @property
    def is_on_the_way(self) -> bool:
        return self.state in _ON_THE_WAY

    @property
    def is_open(self) -> bool:
        return self.state in _OPEN

    @property
    def needs_a_call(self) -> bool:
        return self.state in ("en_route", "cancelled") and self.notice.needs_a_call


def build_row(notice: Assignment, listed: Sequence[Assignment], now: datetime) -> NoticeRow:
    """Return a notice's row, which warns of its hospital's state until the crew arrives."""
    state, key = notice.state(now), find_need_key(notice.service)
    warnings = Warnings([], [])
    if state in _ON_THE_WAY:
        # No commitment is passed, because the last free bed may be the one that this notice took.
        warnings = find_warnings(notice.facility, [key] if key else [], now)
    wait = now - notice.arrived_at if state == "arrived" and notice.arrived_at else notice.offload
    return NoticeRow(
        notice,
        state,
        reading_subject(key) if key else "",
        warnings,
        None if wait is None else max(0, wait // timedelta(minutes=1)),
        _link_search(key),
        is_refused=state == "declined" and not _has_moved_on(notice, listed, now),
    )


def _has_moved_on(notice: Assignment, listed: Sequence[Assignment], now: datetime) -> bool:
    """Return whether the notice has lapsed, or its unit has a later one that still stands."""
    return notice.has_lapsed(now) or any(
        other.pk > notice.pk
        and other.unit.casefold() == notice.unit.casefold()
        and other.state(now) not in ("cancelled", "declined")
        for other in listed
    )


def find_need_key(service: str) -> str:
    """Return the full key of a need, or "" for none. Raise `ValidationError` for a bad code."""
    needs = needs_of(service)
    return service if service.startswith(("service.", "beds.")) else needs.service or needs.beds


def _link_search(key: str) -> str:
    family = "beds" if key.startswith("beds.") else "service"
    query = {family: key.removeprefix(f"{family}.")} if key else None
    return reverse("nearest", query=query)
