"""The public map: what it shows, and above all what it does not."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from board.models import PublishedService
from board.public.places import State, public_places
from board.public.views import listings
from facilities.models import AuditEntry, Contact, Facility, Identifier, Region
from reports.models import OwnTerm, Source
from tests.browsing import PHONE, serious_violations
from tests.reporting import at, send

ADD = "/admin/board/publishedservice/add/"
SHOTS = "service.vaccination"


@pytest.fixture(autouse=True)
def nothing_kept():
    listings.clear()
    yield
    listings.clear()


def clinic(name, reading, when=None, *, key=SHOTS, shown_as="Flu shots", **facts):
    send({"name": name, "reported_at": when, "readings": {key: reading}, **facts})
    facility = Facility.objects.get(name=name)
    PublishedService.objects.create(facility=facility, service=key, name=shown_as)
    return facility


def test_it_is_not_found_until_something_is_published(db, client):
    assert client.get("/public/").status_code == 404
    clinic("Ash", {"ok": True})
    assert client.get("/public/").status_code == 200


def test_a_retired_facility_drops_out(db, client):
    clinic("Ash", {"ok": True})
    Facility.objects.update(retired_at=timezone.now())
    assert client.get("/public/").status_code == 404


@pytest.mark.parametrize("signed_in", [False, True])
def test_nothing_but_what_is_published_is_sent(signed_in, make_user, client):
    region = Region.objects.create(name="Secret region", slug="secret-region")
    parent = Facility.objects.create(name="Secret parent", slug="secret-parent", lat=11.2233, lon=1)
    ash = Facility.objects.create(
        name="Ash", slug="secret-id", kind="secret_kind", region=region, parent=parent,
        phone="555 0100", details={"organisation": "Secret owner", "hours": "Secret hours"},
    )  # fmt: skip
    Identifier.objects.create(facility=ash, scheme="secret", value="secret-licence")
    Contact.objects.create(facility=ash, name="Secret nurse", phone="secret-phone")
    for place in (region, None):
        OwnTerm.objects.create(region=place, family="service", key=SHOTS, label="Secret term")
    words = dict.fromkeys(["name", "comment", "description", "capacity_note"], "Secret words")
    readings = {
        SHOTS: {"ok": True, "wait_minutes": 17, "hours": "9 to 5", "capacity": 918273, **words},
        "service.secret_service": {"ok": True, "wait_minutes": 918273},
        "beds.burn": {"available": 918273},
        "ed.traffic": {"status": "closed", "reason": "Secret reason"},
        "remarks": {"text": "Secret remark"},
    }
    source = Source.objects.create(kind="feed", name="Secret feed", region=region)
    assert send({"id": ash.slug, "readings": readings}, source=source).accepted == 1
    PublishedService.objects.create(facility=ash, service=SHOTS, name="Flu shots")
    if signed_in:
        client.force_login(make_user("admin", name="secret-admin"))

    response = client.get("/public/")

    sent = response.serialize().decode()
    assert all(fact in sent for fact in ["Ash", "555 0100", "Flu shots", "17 min", "9 to 5"])
    assert re.findall(r"(?i)secret|918273|11\.2233|vaccination|diversion|burn", sent) == []
    assert not response.cookies


@pytest.mark.parametrize(
    ("reading", "hours_old", "state", "wait"),
    [
        ({"ok": True, "wait_minutes": 0}, 1, State.OPEN, 0),
        ({"ok": True, "wait_minutes": 20}, 2, State.IN_HOURS, None),
        ({"ok": True, "wait_minutes": 20}, 24, State.UNKNOWN, None),
        ({"colour": "yellow", "wait_minutes": 20}, 1, State.LIMITED, 20),
        ({"ok": False, "wait_minutes": 20}, 1, State.CLOSED, None),
        ({"hours": "9 to 5"}, 1, State.UNKNOWN, None),
    ],
)
def test_a_wait_is_shown_only_while_it_is_current(db, reading, hours_old, state, wait):
    clinic("Ash", reading, at(8))
    [service] = public_places(at(8) + timedelta(hours=hours_old))[0].services
    assert (service.state, service.wait_minutes) == (state, wait)


@pytest.mark.parametrize(
    ("reading", "now", "label"),
    [
        ({"ok": True}, at(12, 26), "Closed, opens 07:00 CST"),
        ({"ok": True, "wait_minutes": 5}, at(12, 26), "Closed, opens 07:00 CST"),
        ({"ok": True}, at(13), "Open"),
        ({"colour": "yellow"}, at(13), "Limited service"),
        ({"ok": False}, at(12, 26), "Closed"),
        ({"ok": True}, at(13, day=2), "No recent report"),
        ({"ok": True, "hours": "Tue 7am-9pm"}, at(13), "Closed, opens Tue 07:00 CST"),
        ({"ok": True, "hours": "Ask at the desk"}, at(13), "Check its hours before you go"),
    ],
)
def test_hours_are_kept_in_the_facilitys_zone(db, reading, now, label):
    clinic("Ash", {"hours": "Daily, 07:00 to 21:00", **reading}, at(12))
    Facility.objects.update(time_zone="America/Chicago")
    [service] = public_places(now)[0].services
    assert (service.label, service.wait_minutes) == (label, None)


def test_a_page_left_open_follows_the_hours_offline(live_server, page, time_machine, settings):
    settings.TIME_ZONE = "UTC"
    time_machine.move_to(at(6, 26))
    clinic("Ash", {"ok": True, "hours": "07:00-21:00"}, lat=37.9, lon=-77.0)
    clinic("Birch", {"ok": True, "hours": "10pm-7am", "wait_minutes": 5}, lat=37.2, lon=-77.9)
    page.clock.install()
    page.goto(f"{live_server.url}/public/")
    states = page.locator(".state")
    expect(states).to_have_text(["Closed, opens 07:00", "Open"])
    expect(page.locator(".pin b")).to_have_count(2)
    expect(page.locator(".pin", has_text="Ash")).to_contain_text("Closed, opens 07:00")

    page.context.set_offline(True)
    page.clock.fast_forward("35:00")
    expect(states).to_have_text(["Open", "Closed, opens 22:00"])
    expect(page.locator(".wait")).to_have_count(0)
    page.clock.fast_forward("16:00:00")
    expect(states).to_have_text(["No recent report"] * 2)


def test_a_place_links_to_directions_if_it_can_be_found(db, client):
    clinic("Ash", {"ok": True}, lat=37.9, lon=-77.1)
    clinic("Birch", {"ok": True})
    assert re.findall(r'destination=([^"]*)', client.get("/public/").text) == ["37.9%2C-77.1"]


def test_a_crowd_costs_no_more_queries_than_one_visitor(db, client, django_assert_num_queries):
    for name in ("Ash", "Birch", "Cedar"):
        clinic(name, {"ok": True})
    with django_assert_num_queries(5):
        for visitor in range(3):
            assert client.get(f"/public/?{visitor}").status_code == 200


def test_an_admin_publishes_within_their_region_under_a_public_name(make_user, client):
    region = Region.objects.create(name="North", slug="north")
    ours = Facility.objects.create(name="Ash", slug="ash", region=region)
    theirs = Facility.objects.create(name="Birch", slug="birch")
    send({"id": "ash", "readings": {SHOTS: {"ok": True}}})
    client.force_login(make_user("admin", region=region))

    def errors(facility, name):
        response = client.post(ADD, {"facility": facility.pk, "service": SHOTS, "name": name})
        return list(response.context["adminform"].errors) if response.status_code == 200 else []

    assert errors(theirs, "Flu shots") == ["facility"]
    assert errors(ours, "") == ["name"]
    assert errors(ours, "Flu shots") == []
    entry = AuditEntry.objects.get(subject="Ash: Flu shots")
    assert (entry.action, entry.region, entry.after["service"]) == ("added", region, "Vaccination")


def test_the_public_finds_the_nearest_clinic_and_its_wait(transactional_db, live_server, page):
    now = timezone.now()
    open_ = {"ok": True, "hours": "Daily, 8 to 6"}
    clinic("Ash", open_ | {"wait_minutes": 45}, now - timedelta(minutes=10), lat=37.9, lon=-77.0)
    clinic("Birch <b>", open_ | {"wait_minutes": 5}, now - timedelta(hours=3), lat=37.7, lon=-77.5)
    clinic("Cedar", {"ok": False}, key="service.dialysis", shown_as="", lat=37.2, lon=-77.9)
    clinic("Dogwood", open_ | {"wait_minutes": 15}, lat=37.5, lon=-77.4)
    page.set_viewport_size(PHONE)
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 37.4, "longitude": -77.4})
    page.clock.install()
    page.goto(f"{live_server.url}/public/")
    places = page.locator(".place:visible")

    expect(places.first).to_contain_text(re.compile(r"Open.*8 to 6.*45 min wait.*10 min ago", re.S))
    expect(places.nth(1)).not_to_contain_text("wait")
    expect(places.nth(2)).to_contain_text("Closed")
    page.get_by_role("img", name="Ash, Flu shots, Open, 45 min").click()
    expect(places.first).to_be_focused()

    page.get_by_label("Service").select_option("Flu shots")
    page.get_by_role("button", name="Nearest first").click()
    expect(places.locator("h2")).to_have_text(["Dogwood", "Birch <b>", "Ash"])
    expect(places.first).to_contain_text("11.1 km")
    assert serious_violations(page) == []

    page.context.set_offline(True)
    page.clock.fast_forward("02:01:00")
    expect(page.get_by_text("cannot be updated")).to_be_visible()
    expect(page.locator(".wait")).to_have_count(0)
    expect(places.first).to_contain_text("No recent report")
