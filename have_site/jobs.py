"""List the site's periodic background jobs. To add a job, add a line to `JOBS`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from threading import Event

from alerts import outbox
from alerts.delivery.running import RUN_SECONDS, deliver_due
from alerts.delivery.schedule import TICK
from alerts.rules import subscribing, watching
from facilities.places import approximation
from incidents.command import warnings
from incidents.requests.jobs import run_request_jobs
from incidents.suspensions import notifications as suspensions
from reports import heartbeat, retention
from reports.feeds import schedule
from reports.feeds.fetching import DEADLINE_SECONDS
from reports.feeds.polling import poll_due


@dataclass(frozen=True)
class Job:
    """A job is a function that the scheduler runs at a fixed interval.

    Each run finds its due work in the database and leases it, so a lost or duplicate run is
    harmless.
    """

    name: str
    run: Callable[[Event], None]
    """The event that it receives is set when the process is stopping."""
    every: timedelta
    at_once: int = 1
    """Each worker keeps this many threads for the job. While all are busy, runs are skipped."""


JOBS = [
    Job("heartbeat", heartbeat.beat_for_scheduler, every=heartbeat.EVERY),
    Job("tend_requests", run_request_jobs, every=timedelta(seconds=2)),
    Job("watch_receivers", warnings.watch_receivers, every=warnings.TICK),
    Job("watch_suspensions", suspensions.watch_suspensions, every=suspensions.TICK),
    # A run lasts as long as its slowest feed, and a new one starts at every tick.
    Job("poll_feeds", poll_due, every=schedule.TICK, at_once=DEADLINE_SECONDS + 10),
    Job("watch_changes", watching.watch_changes, every=watching.TICK),
    Job("subscribe_new_users", subscribing.subscribe_new_users, every=watching.TICK),
    Job("watch_clock", watching.watch_clock, every=watching.SWEEP),
    Job("discard_expired", retention.sweep, every=retention.SWEEP),
    Job("discard_old_messages", outbox.discard_old, every=retention.SWEEP),
    Job("place_facilities", approximation.place_stored_facilities, every=approximation.SWEEP),
    Job("deliver_messages", deliver_due, every=TICK, at_once=RUN_SECONDS + 2),
]
