"""Notify a hospital when its diversion is suspended, and when the suspension ends.

What each hospital was last told is compared with its status. So each hears once, also where
suspensions overlap, or where it starts to divert during one.
"""

from datetime import datetime, timedelta
from threading import Event
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from alerts.models import SuspensionNotice
from facilities.access import Reach
from facilities.models import Facility, Sequence, Suspension
from incidents.staff import notify_staff
from reports.status.explanations import explain_barrier
from reports.wording import time_text

from .hospitals import Hospital, load_hospitals

TICK = timedelta(seconds=10)


class _News(NamedTuple):
    hospital: Hospital
    until: datetime | None
    """This is `None` once no suspension covers the hospital."""
    reason: str = ""


def watch_suspensions(_stopping: Event) -> None:
    """Run `notify_hospitals` as a worker job. It takes the write lock only if there is news."""
    if _find_news(timezone.now()):
        with transaction.atomic():
            # The clock is read under the lock, so that a suspension made meanwhile is in force.
            Sequence.lock()
            notify_hospitals(timezone.now())


@transaction.atomic
def notify_hospitals(now: datetime) -> None:
    """Queue a message for the staff of each hospital whose suspension began, changed or ended."""
    Sequence.lock()
    for news in _find_news(now):
        facility = news.hospital.facility
        SuspensionNotice.objects.filter(facility=facility).delete()
        with timezone.override(facility.zone):
            if news.until:
                SuspensionNotice.objects.create(facility=facility, until=news.until)
                subject, body = _describe_start(facility, news.until, news.reason)
            else:
                subject, body = _describe_end(news.hospital)
        notify_staff(facility, subject, body, reverse("hospital", args=[facility.slug]), now)
    SuspensionNotice.objects.exclude(facility__in=Facility.objects.open()).delete()


def _find_news(now: datetime) -> list[_News]:
    told = dict(SuspensionNotice.objects.values_list("facility", "until"))
    regions = Suspension.objects.in_force(now).values_list("region", flat=True)
    covered = Reach.over((region_id, None) for region_id in regions)
    if not (told or covered):
        return []
    concerned = Q(pk__in=covered.facilities()) | Q(
        pk__in=SuspensionNotice.objects.values("facility")
    )
    news = []
    for hospital in load_hospitals(Facility.objects.filter(concerned), now):
        last_told, suspension = told.get(hospital.facility.pk), hospital.readings.suspension
        if suspension is None:
            if last_told:
                news.append(_News(hospital, None))
        elif suspension.ends_at != last_told and (last_told or hospital.readings.ed().suspended):
            news.append(_News(hospital, suspension.ends_at, suspension.reason))
    return news


def _describe_start(facility: Facility, until: datetime, reason: str) -> tuple[str, str]:
    words = {"facility": facility, "time": time_text(until, year=False), "reason": reason}
    subject = _("%(facility)s: diversions are suspended until %(time)s")
    body = _(
        "A commander has suspended diversions until %(time)s (%(reason)s). "
        "Ambulances may come to %(facility)s even while its ED is on diversion. "
        "What you reported is unchanged. If the ED cannot take patients at all, report why, "
        "such as a closure or an evacuation."
    )
    return subject % words, body % words


def _describe_end(hospital: Hospital) -> tuple[str, str]:
    subject = _("%(facility)s: diversions are no longer suspended") % {
        "facility": hospital.facility
    }
    body = _("The suspension of diversions has ended.")
    if barrier := hospital.readings.ed().barrier:
        shown = _("The board now shows: %(status)s. Please check that this is still right.")
        body += " " + shown % {"status": explain_barrier(hospital.readings, barrier)}
    return subject, body
