"""A hospital counts arrivals, corrects them, and declines casualties that it cannot take."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from importlib import import_module
from threading import Barrier
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from incidents.dispatch.assignments import (
    ArrivalsNotRecordedError,
    cancel,
    decline,
    mark_arrived,
    record_arrivals,
)
from incidents.dispatch.confirming import Line, confirm
from incidents.distribution.committed import committed
from incidents.models import Assignment, Incident
from tests.browsing import PHONE, serious_violations
from tests.reporting import send

INCOMING = "/facilities/mercy/incoming/"
MINUTE = timedelta(minutes=1)


def report_room(when, slug="mercy"):
    readings = {"ed.triage_capacity": {"red": 4, "green": 50}}
    send({"id": slug, "name": slug.title(), "reported_at": when, "readings": readings}, now=when)


@pytest.fixture
def now():
    return timezone.now().replace(microsecond=0)


@pytest.fixture
def chief(make_user):
    return make_user("commander", name="chief")


@pytest.fixture
def sent(chief, now):
    """Ten green casualties for Mercy, in an incident that also sends two red to Hope."""
    for slug in ("mercy", "hope"):
        Facility.objects.create(name=slug.title(), slug=slug, lat=37.6, lon=-77.4)
        report_room(now - MINUTE, slug)
    fire = Incident.objects.create(
        name="Fire", lat=37.5, lon=-77.4, red=3, green=10, opened_by=chief, opened_at=now
    )
    confirm(fire, [Line("mercy", "green", 10), Line("hope", "red", 2)], "", chief, now)
    return Assignment.objects.get(triage="green")


@pytest.fixture
def nurse(sent, make_user):
    return make_user("reporter", facility=sent.facility)


@pytest.fixture
def post(client, nurse):
    client.force_login(nurse)
    return lambda **data: client.post(INCOMING, data, follow=True).text


def taken(sent, when):
    return committed([sent.facility_id], when).get(sent.facility_id, {}).get("green", 0)


def test_a_report_releases_only_those_who_had_arrived_by_then(sent, chief, now):
    record_arrivals(sent, 3, chief, now)
    assert taken(sent, now) == 10
    report_room(now + MINUTE)
    assert taken(sent, now + MINUTE) == 7
    later = now + 2 * MINUTE
    for count, expected in [(5, 7), (10, 7), (3, 7), (2, 8), (0, 10)]:
        record_arrivals(sent, count, chief, later)
        assert (taken(sent, later), sent.en_route_count) == (expected, 10 - count)


@pytest.mark.parametrize("withdraw", [decline, cancel])
def test_those_who_arrived_keep_their_place_and_the_rest_are_unassigned(withdraw, sent, chief, now):
    record_arrivals(sent, 3, chief, now)
    assert withdraw(sent, chief, now)
    assert (sent.incident.unassigned()["green"], taken(sent, now)) == (7, 3)
    assert sent.incident.events.filter(text__contains="7 Green (minor)").count() == 1
    assert sent not in Assignment.objects.awaited(now)
    record_arrivals(sent, 0, chief, now)
    assert (sent.incident.assigned(), taken(sent, now)) == ({"red": 2}, 0)


def test_a_double_tap_counts_once(sent, post):
    before = sent.incident.events.count()
    for _tap in range(2):
        assert "not saved" not in post(counted=sent.pk, count=3, seen=0)
    for _tap in range(2):
        post(decline=sent.pk, reason=" CT\0 is\n<down> ")
    assert [event.text for event in sent.incident.events.all()[before:]] == [
        "3 of 10 Green (minor) arrived at Mercy.",
        "Mercy cannot take 7 Green (minor). Reason: CT is <down>",
    ]
    page = post(arrived=sent.pk)
    assert "CT is &lt;down&gt;" in page
    assert "were cancelled or declined" in page


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"count": 2, "seen": 0}, "someone has just recorded that 3 of 10"),
        ({"count": 11}, "from 0 to 10"),
        ({"count": -1}, "from 0 to 10"),
        ({"count": "two"}, "whole number"),
    ],
)
def test_an_outdated_or_impossible_count_changes_nothing(data, message, sent, post, chief, now):
    record_arrivals(sent, 3, chief, now)
    assert message in post(counted=sent.pk, **data)
    sent.refresh_from_db()
    assert sent.arrived_count == 3


@pytest.mark.django_db(transaction=True)
def test_of_two_nurses_counting_at_once_one_is_refused(sent, chief, now):
    barrier = Barrier(2)

    def save_count(count):
        try:
            assignment = Assignment.objects.get(pk=sent.pk)
            barrier.wait()
            record_arrivals(assignment, count, chief, now, seen=0)
        except ArrivalsNotRecordedError:
            return None
        finally:
            connection.close()
        return count

    with ThreadPoolExecutor(2) as pool:
        saved = list(filter(None, pool.map(save_count, [3, 4])))
    sent.refresh_from_db()
    assert saved == [sent.arrived_count]


def test_those_who_have_all_arrived_cannot_be_declined(sent, post, chief, now):
    mark_arrived([sent], chief, now)
    assert "were not declined" in post(decline=sent.pk)
    assert sent.incident.unassigned()["green"] == 0


def test_staff_see_the_incident_but_cannot_see_or_change_another_hospital(sent, post):
    other = Assignment.objects.get(triage="red")
    page = post(decline=other.pk, counted=other.pk, count=1)
    assert "37.5000, -77.4000" in page
    assert "At the incident: 3 red, 0 yellow, 10 green, 0 black." in page
    assert "Hope" not in page
    other.refresh_from_db()
    assert other.en_route_count == 2


@pytest.mark.parametrize(("minutes_late", "is_overdue"), [(14, False), (16, True)])
def test_late_casualties_are_flagged(minutes_late, is_overdue, sent, post, client, now):
    Assignment.objects.update(expected_at=now - minutes_late * MINUTE)
    page = post(counted=sent.pk, count=3)
    banner = client.get("/asked/").text
    assert "Coming to Mercy: 7 Green (minor)." in banner
    assert ("7 overdue" in page, "Have they arrived?" in banner) == (is_overdue, is_overdue)


def test_the_migration_counts_earlier_arrivals_in_full(sent, now):
    Assignment.objects.filter(pk=sent.pk).update(arrived_at=now)
    migration = import_module("incidents.migrations.0008_count_earlier_arrivals")
    migration.count_arrivals(apps, SimpleNamespace(connection=connection))
    assert dict(Assignment.objects.values_list("count", "arrived_count")) == {10: 10, 2: 0}


def test_a_nurse_counts_undoes_and_declines_on_a_phone(sent, nurse, page, visit, chief, now):
    page.set_viewport_size(PHONE)
    page.clock.install()
    visit(nurse, INCOMING)
    page.get_by_role("button", name="Mark arrived").click()
    page.get_by_role("button", name="Undo arrival").click()
    assert serious_violations(page) == []
    page.get_by_role("button", name="3", exact=True).click()
    expect(page.get_by_text("3 of 10 arrived")).to_be_visible()

    page.get_by_role("button", name="We can’t take these").click()
    page.get_by_label("Reason").fill("CT is down")
    confirm(sent.incident, [Line("mercy", "red", 1)], "", chief, now)
    page.clock.run_for(6000)
    expect(page.locator(".chip.red")).to_be_visible()
    expect(page.get_by_label("Reason")).to_be_focused()
    assert serious_violations(page) == []
    page.get_by_role("button", name="Tell the commander").click()
    expect(page.get_by_text("CT is down")).to_be_visible()
    assert sent.incident.unassigned() == {"red": 0, "yellow": 0, "green": 7}
