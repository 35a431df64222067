"""Describe who has a hospital's page open: one of its reporters, or the holder of a report link."""

from dataclasses import dataclass
from typing import Self

from django.urls import reverse

from accounts.models import Role, User
from facilities.access import highest_role, reach_of
from facilities.models import Facility
from incidents.models import Asked
from reports.models import ReportLink, Source


@dataclass(frozen=True)
class Visitor:
    """A visitor may act for one facility, and gets the addresses that suit their way in."""

    facility: Facility
    source: Source
    page_url: str
    action_url: str
    form_url: str
    link: ReportLink | None = None

    @classmethod
    def of_user(cls, user: User, facility: Facility) -> Self:
        routes = ("hospital", "hospital-action", "facility-report")
        page, action, form = (reverse(route, args=[facility.slug]) for route in routes)
        return cls(facility, Source.of(user), page, action, form)

    @classmethod
    def of_link(cls, link: ReportLink) -> Self:
        routes = ("report-link", "report-link-action", "report-link-form")
        page, action, form = (reverse(route, args=[link.token]) for route in routes)
        return cls(link.facility, link.source, page, action, form, link)

    def build_answer_url(self, asked: Asked) -> str:
        """Return the address of the form that answers a status request."""
        if self.link:
            return reverse("report-link-answer", args=[self.link.token, asked.pk])
        return reverse("status-request-answer", args=[asked.pk])


def find_own_facility(user: User) -> Facility | None:
    """Return the open facility of a reporter who has just one, and no higher role anywhere."""
    if highest_role(user) != Role.REPORTER:
        return None
    facilities = list(reach_of(user, Role.REPORTER).facilities().open()[:2])
    return facilities[0] if len(facilities) == 1 else None
