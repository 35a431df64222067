"""Start a suspension of diversions, and lift it early."""

from datetime import datetime, timedelta

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from alerts.rules.catalog import DIVERSION
from alerts.rules.notifications import notify_of_event
from facilities import audit
from facilities.access import Reach
from facilities.models import Region, Sequence, Suspension
from reports.wording import time_text

from .notifications import notify_hospitals

_REPEAT_WINDOW = timedelta(minutes=1)


class SuspensionError(Exception):
    """The suspension cannot be started or lifted. The message is for the commander."""


@transaction.atomic
def suspend_diversions(
    region: Region | None, reason: str, duration: timedelta, by: User, now: datetime
) -> Suspension:
    """Suspend diversions in a region, or across the site, and notify those whom it concerns.

    It takes over from the region's running suspension, which it may lengthen but never shorten.
    A double click makes one suspension.
    """
    Sequence.lock()
    ends_at = (now + duration).replace(microsecond=0)
    # A request that won the lock first may have read the clock later, so its start is not tested.
    for running in Suspension.objects.filter(region=region, ends_at__gt=now).order_by("-ends_at"):
        if running.reason == reason and abs(running.ends_at - ends_at) < _REPEAT_WINDOW:
            return running
        if running.ends_at > ends_at:
            text = _(
                "%(place)s: diversions are already suspended until %(time)s. "
                "Choose a longer time, or lift that suspension first."
            )
            raise SuspensionError(text % _describe_terms(running))
        _end(running, "replaced", by, now)
    suspension = Suspension.objects.create(
        region=region, reason=reason, started_by=by, starts_at=now, ends_at=ends_at
    )
    audit.record(by, "started", suspension, after=audit.snapshot(suspension))
    text = _("%(place)s: diversions are suspended until %(time)s (%(reason)s)")
    _announce(suspension, text, now)
    return suspension


@transaction.atomic
def lift_suspension(suspension: Suspension, by: User, now: datetime) -> None:
    """End a suspension now, and notify those whom it concerns."""
    Sequence.lock()
    suspension.refresh_from_db()
    if suspension.ends_at <= max(now, suspension.starts_at):
        raise SuspensionError(_("That suspension has already ended."))
    _end(suspension, "lifted", by, now)
    _announce(suspension, _("%(place)s: a suspension of diversions was lifted (%(reason)s)"), now)


def _describe_terms(suspension: Suspension) -> dict[str, object]:
    """Return a suspension's place, end and reason, to fill in a sentence."""
    return {
        "place": suspension.region or _("All regions"),
        "time": time_text(suspension.ends_at, year=False),
        "reason": suspension.reason,
    }


def _end(suspension: Suspension, action: str, by: User, now: datetime) -> None:
    before = audit.snapshot(suspension)
    suspension.ends_at = max(now, suspension.starts_at)
    suspension.save(update_fields=["ends_at"])
    audit.record(by, action, suspension, before=before, after=audit.snapshot(suspension))


def _announce(suspension: Suspension, text: str, now: datetime) -> None:
    """Notify the hospitals, and everyone who follows diversions in the suspension's area."""
    notify_hospitals(now)
    sentence = text % _describe_terms(suspension)
    area = Reach.over([(suspension.region_id, None)])
    notify_of_event(DIVERSION, area, sentence, lambda _user: reverse("board"), now)
