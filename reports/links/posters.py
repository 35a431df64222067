"""Choose and draw the QR posters of report links."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import qrcode
from django.db import transaction
from django.db.models import QuerySet
from qrcode.image.svg import SvgPathFillImage

from accounts.models import User
from facilities.models import FacilityQuerySet, Sequence
from reports.models import ReportLink

from .issuing import issue_link


@dataclass(frozen=True)
class Poster:
    link: ReportLink
    url: str

    def draw_code(self) -> str:
        """Return the URL's QR code as SVG."""
        image = qrcode.make(self.url, image_factory=SvgPathFillImage)
        return str(image.to_string(encoding="unicode"))


def find_working_links(facilities: FacilityQuerySet, now: datetime) -> QuerySet[ReportLink]:
    """Return the facilities' working links, by facility and then with the longest-lived first."""
    links = ReportLink.objects.working(now).filter(source__facility__in=facilities)
    return links.select_related("source__facility", "made_by").order_by(
        "source__facility__name", "source__facility", "-expires_at", "pk"
    )


def choose_poster_links(facilities: FacilityQuerySet, now: datetime) -> list[ReportLink]:
    """Return the longest-lived working link of each facility that has one."""
    chosen: dict[int, ReportLink] = {}
    for link in find_working_links(facilities, now):
        chosen.setdefault(link.facility.pk, link)
    return list(chosen.values())


def find_unlinked(facilities: FacilityQuerySet, now: datetime) -> FacilityQuerySet:
    """Return those of the facilities that have no working link."""
    return facilities.exclude(pk__in=find_working_links(facilities, now).values("source__facility"))


def issue_missing_links(
    facilities: FacilityQuerySet,
    by: User,
    now: datetime,
    lasts: timedelta,
    label: str,
    *,
    shows_incoming: bool = True,
) -> None:
    """Create a link for each of the facilities that has no working one."""
    for facility in find_unlinked(facilities, now):
        # The lock is taken for one facility at a time, so that a long list holds up no report.
        with transaction.atomic():
            Sequence.lock()
            if not ReportLink.objects.working(now).filter(source__facility=facility).exists():
                issue_link(facility, by, now, lasts, label=label, shows_incoming=shows_incoming)
