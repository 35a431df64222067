"""Fill an empty site with the demo's registry, users, feeds and past week."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from operator import attrgetter
from typing import NamedTuple

from django.contrib.auth.hashers import make_password
from django.db import transaction

from accounts.models import Role, User
from board.models import PublishedService
from facilities.models import Facility, Grant, Identifier, NewAccount, Region
from reports.feeds import add_feed
from reports.formats import native
from reports.intake import receive
from reports.models import Source

from . import ambulances, incident, simulation, story
from .feeds import FEEDS, REPORTS_EVERY, DemoFeed
from .roster import MEMBERS, REGIONS, DemoFacility

POLL_EVERY = 5

_REPORTERS_HOSPITAL = "thimbleton"
_COPIED_FIELDS = ("name", "kind", "lat", "lon", "address", "city", "state", "phone", "for_children")
# Older history is sparser, or the demo would take too long to start.
_FEED_HOURS_AGO = (*range(168, 24, -4), *range(24, 8, -2), *range(8, -1, -1))
_FORM_HOURS_AGO = range(160, -1, -8)


class DemoDocument(NamedTuple):
    at: datetime
    source: Source
    name: str
    document: bytes


@transaction.atomic
def seed(start: datetime, feeds_url: str, password: str) -> dict[str, str]:
    """Create the demo's data, and return the usernames to sign in with and what each is for."""
    facilities = _create_registry(start - story.WEEK - timedelta(days=1))
    hospital = facilities[_REPORTERS_HOSPITAL]
    reporter = _add_logins(password, hospital)

    documents: list[DemoDocument] = []
    for feed in FEEDS:
        source = add_feed(feeds_url + feed.path, every=POLL_EVERY, name=feed.name).source
        documents += _generate_feed_history(feed, source, start)
    for member in MEMBERS:
        if member.channel == "form":
            facility = facilities[member.id]
            nurse = reporter if facility == hospital else _add_nurse(facility)
            documents += _generate_form_history(member, Source.of(nurse), start)
    asked_at = start - incident.ASKED_BEFORE_START
    _receive_in_order(item for item in documents if item.at < asked_at)
    crash = incident.open_demo_incident(User.objects.get(username="commander"), asked_at)
    _receive_in_order(item for item in documents if item.at >= asked_at)
    incident.dispatch_red_casualties(crash, start)
    ambulances.seed_ambulances(start)
    return {
        "commander": "sees the whole region",
        "crew": "finds a hospital, and notifies it",
        "reporter": f"reports for {hospital}",
        "admin": "manages facilities, feeds and users",
    }


def _receive_in_order(documents: Iterable[DemoDocument]) -> None:
    for at, source, name, document in sorted(documents, key=attrgetter("at")):
        receive(document, source, at, name=name)


def _create_registry(at: datetime) -> dict[str, Facility]:
    regions: dict[str, Region] = {}
    for slug, (name, parent) in REGIONS.items():
        regions[slug] = Region.objects.create(slug=slug, name=name, parent=regions.get(parent))
    facilities: dict[str, Facility] = {}
    for number, member in enumerate(MEMBERS, 1):
        facility = facilities[member.id] = Facility.objects.create(
            slug=member.id,
            region=regions[member.region],
            parent=facilities.get(member.facility.parent),
            created_at=at,
            **{field: getattr(member.facility, field) for field in _COPIED_FIELDS},
        )
        for identifier in member.facility.identifiers:
            Identifier.objects.create(
                facility=facility, scheme=identifier.scheme, value=identifier.value
            )
        if facility.kind == "hospital":
            Identifier.objects.create(facility=facility, scheme="nhsn", value=f"999{number:02}")
        facility.contacts.create(
            name="Charge nurse", phone=facility.phone, email=f"{member.id}@example.org"
        )
        if facility.kind == "urgent_care_clinic":
            PublishedService.objects.create(
                facility=facility, service="service.urgent_care", name="Urgent care"
            )
    return facilities


def _add_logins(password: str, hospital: Facility) -> User:
    """Create the commander, crew, admin and reporter accounts, and return the reporter."""
    hashed = make_password(password)  # Hash only once, since it is slow by design.
    for role in (Role.COMMANDER, Role.CREW, Role.ADMIN):
        User.objects.create(username=role.value, password=hashed).grants.create(role=role)
    reporter = User.objects.create(username="reporter", password=hashed)
    reporter.grants.create(role=Role.VIEWER)
    reporter.grants.create(role=Role.REPORTER, facility=hospital)
    for user in User.objects.all():
        NewAccount.objects.create(user=user)  # They get the alerts that suit their roles.
    return reporter


def _add_nurse(facility: Facility) -> User:
    nurse = User.objects.create_user(f"{facility.slug}-nurse")
    Grant.objects.create(user=nurse, role=Role.REPORTER, facility=facility)
    return nurse


def _generate_feed_history(
    feed: DemoFeed, source: Source, start: datetime
) -> Iterator[DemoDocument]:
    times = {start - timedelta(hours=hours) for hours in _FEED_HOURS_AGO}
    for member in feed.members:
        # Poll one interval after each change, so that the timeline shows it at the right time.
        changes = story.list_change_times(member.id, start)
        times.update(min(time + timedelta(seconds=REPORTS_EVERY), start) for time in changes)
    for at in times:
        yield DemoDocument(at, source, feed.path.lstrip("/"), feed.document(at, start))


def _generate_form_history(
    member: DemoFacility, source: Source, start: datetime
) -> Iterator[DemoDocument]:
    """Yield one form report for each shift until the start, after which the visitor reports."""
    last_report_age = story.STALE_FOR.get(member.id, timedelta(minutes=50))
    for hours in _FORM_HOURS_AGO:
        at = start - last_report_age - timedelta(hours=hours)
        if at >= start - story.WEEK:
            yield DemoDocument(at, source, "", native.write([simulation.report(member, at, start)]))
