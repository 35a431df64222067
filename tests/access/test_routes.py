from copy import deepcopy
from datetime import timedelta

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone

from accounts.models import Token
from board.models import MapLayer, PublishedService
from facilities import audit
from facilities.models import AuditEntry, Facility, Region
from incidents.ambulances.notices import send_notice
from incidents.lifecycle import open_incident
from incidents.models import Incident
from incidents.requests import asking
from incidents.suspensions.lifecycle import suspend_diversions
from reports.feeds import add_feed
from reports.formats.sheets.layout import Layout
from reports.intake.layouts import save_layout
from reports.links import issue_link
from reports.models import HeldReport, OwnTerm, Source
from reports.upload.staging import stage_upload
from tests.access import routes
from tests.access.routes import ROUTES
from tests.reporting import icu, send

LINKS = {
    name for name in ROUTES if name.startswith(("report-link", "layer-", "status-request-link"))
}
"""Their address is their password."""
OURS = "Zebulon"
"""In the name of everything that an outsider must not see."""


def named_routes(patterns, namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from named_routes(pattern.url_patterns, inner)
        elif pattern.name or namespace != "admin:":  # Django's own redirects have no name.
            yield f"{namespace}{pattern.name}"


@pytest.fixture
def people(make_user):
    ours = Region.objects.create(name=f"{OURS} County", slug="ours")
    theirs = Region.objects.create(name="Elsewhere", slug="theirs")
    return {
        "anonymous": (routes.ANYONE, None),
        "outsider": (routes.ADMIN, make_user("admin", region=theirs)),
        "viewer": (routes.VIEWER, make_user("viewer", region=ours)),
        "crew": (routes.CREW, make_user("crew", region=ours)),
        "reporter": (routes.REPORTER, make_user("reporter", region=ours)),
        "commander": (routes.COMMANDER, make_user("commander", region=ours)),
        "admin": (routes.ADMIN, make_user("admin", region=ours)),
        "site admin": (routes.SITE_ADMIN, make_user("admin")),
    }


@pytest.fixture
def world(people, make_user):
    """One of everything, in our region."""
    region, (_, chief) = Region.objects.get(slug="ours"), people["site admin"]
    facility = Facility.objects.create(name=f"{OURS} General", slug="general", region=region)
    send(icu(1, id="general", name=facility.name))
    feed = add_feed("http://127.0.0.1:9/status", every=60, region=region, name=f"{OURS} feed")
    stranger = Source.objects.create(kind="feed", name=f"{OURS} other feed", region=region)
    send(icu(1, name=f"{OURS} Annex"), source=stranger)
    link = issue_link(facility, chief, timezone.now())
    audit.record(chief, "change", facility)
    Token.issue(chief, "Script")
    inner = Region.objects.create(name=f"{OURS} North", slug="north", parent=region)
    clinic = Facility.objects.create(name="Public Clinic", slug="clinic", region=region)
    incident = Incident(name=f"{OURS} fire", region=region, lat=37.5, lon=-77.4)
    open_incident(incident, chief, timezone.now())
    now = timezone.now()
    asked = asking.ask(chief, [facility], ["beds.adult_icu"], now, now).asked.get()
    times = dict.fromkeys(("confirmed_at", "expected_at"), timezone.now())
    assignment = incident.assignments.create(
        facility=facility, triage="red", count=1, confirmed_by=chief, **times
    )
    notice = send_notice(facility, chief, now, unit=f"{OURS} 1", triage="red", eta_minutes=9)
    suspension = suspend_diversions(region, f"{OURS} flood", timedelta(hours=1), chief, now)
    layer = MapLayer.objects.create(name=f"{OURS} map", region=region, made_by=chief)
    return {
        "app": "facilities",
        "asked": asked.pk,
        "asked_token": asked.token,
        "status_request": asked.request_id,
        "assignment": assignment.pk,
        "audit_entry": AuditEntry.objects.latest("pk").pk,
        "document": facility.reports.get().document_id,
        "facility": facility.pk,
        "feed": feed.pk,
        "held": HeldReport.objects.get().pk,
        "incident": incident.pk,
        "inner_region": inner.pk,
        "layer": layer.pk,
        "layer_token": layer.token,
        "layout": save_layout(stranger, Layout(headings=[f"{OURS} beds"])).pk,
        "link": link.pk,
        "link_token": link.get_absolute_url().split("/")[-2],
        "member": make_user("viewer", name=f"{OURS}.nurse", region=region).pk,
        "notice": notice.pk,
        "published": PublishedService.objects.create(facility=clinic, service="service.obgyn").pk,
        "region_slug": region.slug,
        "report": facility.reports.get().pk,
        "site_admins_destination": chief.destinations.create(channel="email").pk,
        "site_admins_token": chief.tokens.get().pk,
        "site_admins_upload": stage_upload(b"{}", OURS, Source.of(chief), timezone.now(), None).pk,
        "slug": facility.slug,
        "suspension": suspension.pk,
        "term": OwnTerm.objects.create(region=region, key="beds.z", label=f"{OURS} beds").pk,
        "wrong_key": "0",
    }


def ask(client, method, address):
    """Undone afterwards, so that signing out or revoking does not affect the next."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        response = getattr(client, method)(address)
        transaction.set_rollback(True)
    client.cookies = cookies
    return response


def is_refusal(response):
    # The admin answers for a row out of reach as for one that is gone: with a list.
    target = response.get("Location", "").partition("?")[0]
    sent_away = {"/accounts/login/", "/admin/login/", "/admin/", "/admin/reports/heldreport/"}
    return target in sent_away or response.status_code in {401, 403, 404, 410}


def test_every_route_has_a_stated_expectation():
    assert set(named_routes(get_resolver().url_patterns)) == set(ROUTES)


@pytest.mark.parametrize(
    "who",
    ["anonymous", "outsider", "viewer", "crew", "reporter", "commander", "admin", "site admin"],
)
def test_each_route_lets_in_only_those_whom_it_should(who, people, world, client):
    role, user = people[who]
    if user:
        client.force_login(user)
    wrong = []
    for name, route in ROUTES.items():
        address = reverse(name, args=[world[argument] for argument in route.arguments.split()])
        has_role = who != "outsider" or route.anywhere or route.least <= routes.SIGNED_IN
        is_allowed = role >= route.least and has_role
        response = ask(client, route.method, f"{address}?{route.query}")
        if is_refusal(response) == is_allowed or response.status_code in {405, 500}:
            wrong.append((name, response.status_code, response.get("Location")))
        is_stranger = who in {"anonymous", "outsider"} and name not in LINKS
        if is_stranger and not response.streaming and OURS.encode() in response.content:
            wrong.append((name, "leaks"))
        if not is_allowed and route.method == "get":
            posted = ask(client, "post", address)
            if not is_refusal(posted) and posted.status_code != 405:
                wrong.append((name, "takes a post", posted.status_code))
    assert not wrong, "\n".join(map(str, wrong))
