"""Simulate ambulances on an ordinary day: a past week of handovers, and those on the road now."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from random import Random
from typing import NamedTuple

from django.db import Error, connections
from django.utils import timezone

from accounts.models import Role, User
from facilities.models import Facility
from incidents.ambulances.notices import send_notice
from incidents.dispatch.assignments import acknowledge, mark_arrived, mark_handed_over
from incidents.models import Assignment

from . import story

DISPATCHER = "dispatch"
MOVE_EVERY = 5
"""The ambulances are brought up to date at this interval, in seconds."""

_USUAL_OFFLOAD_MINUTES = {
    "quillfeather": 24,
    "bramblewick": 14,
    "tinderbox-hill": 38,
    "foxglove": 12,
    "copperkettle": 17,
    "thimbleton": 10,
    "ironbell": 21,
}
_SLOT_SECONDS = 20 * 60
"""One ambulance leaves for each of these hospitals in each slot of this length."""
_UNITS_PER_HOSPITAL = 12
_LONGEST_RUN = timedelta(hours=3)
_ACKNOWLEDGED_AFTER = timedelta(minutes=2)

logger = logging.getLogger(__name__)


class Run(NamedTuple):
    """A run is one ambulance's trip to a hospital, and its wait there."""

    hospital: str
    unit: str
    triage: str
    notified_at: datetime
    eta_minutes: int
    offload: timedelta

    @property
    def arrived_at(self) -> datetime:
        return self.notified_at + timedelta(minutes=self.eta_minutes)

    @property
    def handed_over_at(self) -> datetime:
        return self.arrived_at + self.offload


def seed_ambulances(start: datetime) -> None:
    """Store the past week's runs, and send off those that are under way at the start."""
    dispatcher = User.objects.create_user(DISPATCHER)
    dispatcher.grants.create(role=Role.CREW)
    hospitals = Facility.objects.in_bulk(_USUAL_OFFLOAD_MINUTES, field_name="slug")
    runs = _list_runs(start - story.WEEK, start, start)
    Assignment.objects.bulk_create(
        Assignment(
            facility=hospitals[run.hospital],
            unit=run.unit,
            triage=run.triage,
            count=1,
            confirmed_by=dispatcher,
            confirmed_at=run.notified_at,
            expected_at=run.arrived_at,
            acknowledged_at=run.notified_at + _ACKNOWLEDGED_AFTER,
            arrived_count=1,
            arrived_at=run.arrived_at,
            handed_over_at=run.handed_over_at,
        )
        for run in runs
        if run.handed_over_at <= start
    )
    move_ambulances(start, start)


def move_ambulances(now: datetime, start: datetime) -> None:
    """Record each step that is due of each recent run. Steps that a visitor took stand."""
    dispatcher = User.objects.get(username=DISPATCHER)
    hospitals = Facility.objects.open().in_bulk(_USUAL_OFFLOAD_MINUTES, field_name="slug")
    recent = Assignment.objects.filter(
        confirmed_by=dispatcher, confirmed_at__gte=now - _LONGEST_RUN
    )
    sent = {(notice.unit, notice.confirmed_at): notice for notice in recent}
    for run in _list_runs(now - _LONGEST_RUN, now, start):
        if run.hospital not in hospitals:
            continue
        notice = sent.get((run.unit, run.notified_at)) or send_notice(
            hospitals[run.hospital],
            dispatcher,
            run.notified_at,
            unit=run.unit,
            triage=run.triage,
            eta_minutes=run.eta_minutes,
        )
        steps = (
            (acknowledge, notice.acknowledged_at, run.notified_at + _ACKNOWLEDGED_AFTER),
            (mark_arrived, notice.arrived_at, run.arrived_at),
            (mark_handed_over, notice.handed_over_at, run.handed_over_at),
        )
        for record, recorded_at, due in steps:
            if due <= now and not (recorded_at or notice.cancelled_at or notice.declined_at):
                record([notice], dispatcher, due)


@contextmanager
def keep_ambulances_moving(start: datetime) -> Iterator[None]:
    """Move the ambulances in a thread of their own, until the block ends."""
    stopping = threading.Event()

    def run() -> None:
        while not stopping.wait(MOVE_EVERY):
            try:
                move_ambulances(timezone.now(), start)
            except Error as error:
                logger.warning("The demo's ambulances cannot be moved: %s", error)
            finally:
                connections.close_all()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(MOVE_EVERY)


def _list_runs(since: datetime, until: datetime, start: datetime) -> Iterator[Run]:
    """Yield the runs that began in a period. None goes to a hospital that is on diversion."""
    first, last = (int(time.timestamp()) // _SLOT_SECONDS for time in (since, until))
    for slot in range(first, last + 1):
        for number, (hospital, usual) in enumerate(_USUAL_OFFLOAD_MINUTES.items()):
            chance = Random(f"{hospital} {slot}")
            seconds = slot * _SLOT_SECONDS + chance.randrange(_SLOT_SECONDS)
            at = datetime.fromtimestamp(seconds, UTC)
            if since <= at <= until and not story.is_on_diversion(hospital, at, start):
                yield Run(
                    hospital,
                    f"Medic {100 * (number + 1) + slot % _UNITS_PER_HOSPITAL}",
                    chance.choices(("red", "yellow", "green"), (1, 4, 5))[0],
                    at,
                    chance.randint(6, 18),
                    timedelta(minutes=round(min(usual * chance.lognormvariate(0, 0.4), 120))),
                )
