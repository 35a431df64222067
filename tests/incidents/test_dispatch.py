from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier
from uuid import uuid4

import pytest
from django.db import connection
from django.template import Context, Template
from django.utils import timezone
from playwright.sync_api import expect

from accounts.models import User
from alerts.models.outbox import Message
from facilities.models import Facility, Grant
from incidents.dispatch.assignments import acknowledge, cancel, mark_arrived
from incidents.dispatch.confirming import Line, NotConfirmedError, confirm
from incidents.distribution.committed import committed
from incidents.lifecycle import close_incident
from incidents.models import Assignment, Incident
from reports.entry import sending
from reports.entry.answers import Answer
from reports.models import Source
from tests.browsing import PHONE, serious_violations
from tests.reporting import send

CAPACITY = "ed.triage_capacity"
READINGS = {CAPACITY: {"red": 3, "yellow": 4}, "beds.burn": {"available": 1}}
INCOMING = "/facilities/mercy/incoming/"


@pytest.fixture
def now():
    return timezone.now().replace(microsecond=0)


def report(when, readings, slug="mercy"):
    send({"id": slug, "name": slug.title(), "reported_at": when, "readings": readings}, now=when)


def hospital(slug, lat, now, readings=READINGS):
    facility = Facility.objects.create(name=slug.title(), slug=slug, lat=lat, lon=-77.5)
    report(now - timedelta(minutes=1), readings, slug)
    return facility


@pytest.fixture
def mercy(db, now):
    return hospital("mercy", 37.6, now)


@pytest.fixture
def chief(make_user):
    return make_user("commander", name="chief")


@pytest.fixture
def opened(chief, now):
    def open_one(**facts):
        facts = {"red": 2, "yellow": 1} | facts
        place = {"name": "Fire", "lat": 37.5, "lon": -77.4}
        return Incident.objects.create(opened_by=chief, opened_at=now, **place, **facts)

    return open_one


@pytest.fixture
def sent(mercy, opened, chief, now):
    return confirm(opened(), [Line("mercy", "red", 1)], "burn_unit", chief, now)[0]


def taken(facility, when, **options):
    return committed([facility.pk], when, **options).get(facility.pk, {})


def test_only_that_very_capacity_reported_after_arrival_releases_them(sent, mercy, chief, now):
    mark_arrived([sent], chief, sent.expected_at)
    later = sent.expected_at + timedelta(minutes=1)
    Incident.objects.update(closed_at=now)
    report(sent.expected_at, READINGS)
    report(later, {CAPACITY: {"yellow": 4}, "beds.adult_icu": {"available": 2}})
    assert taken(mercy, later) == {"red": 1, "beds.burn": 1}
    report(later := later + timedelta(minutes=1), {CAPACITY: {"red": 3}})
    assert taken(mercy, later) == {"beds.burn": 1}
    report(later := later + timedelta(minutes=1), {"beds.burn": {"available": 0}})
    assert taken(mercy, later) == {}


@pytest.mark.parametrize(
    ("reported", "asked", "is_counted"),
    [
        (1, 1, True),
        (7199, 7199, True),
        (1, 7200, False),
        (7200, 7200, False),
        (0, 7200, True),  # That number is no later than their arrival, so cannot allow for them.
        (-60, 36000, True),
        (9000, 9000, False),
    ],
)
def test_casualties_not_marked_arrived_count_for_two_hours_past_the_estimate(
    reported, asked, is_counted, sent, mercy
):
    report(sent.expected_at + timedelta(seconds=reported), READINGS)
    left = taken(mercy, sent.expected_at + timedelta(seconds=asked))
    assert left == ({"red": 1, "beds.burn": 1} if is_counted else {})


def test_a_number_typed_while_they_are_late_does_not_release_them(sent, mercy, chief):
    late = sent.expected_at + timedelta(minutes=10)
    answer = Answer(uuid4(), late, {CAPACITY: {"red": 2}}, READINGS)
    sending.send(answer, mercy, Source.of(chief), late)
    assert taken(mercy, late)["red"] == 1


def test_late_casualties_count_until_a_number_follows_their_marked_arrival(sent, mercy, chief):
    report(sent.expected_at + timedelta(minutes=10), READINGS)
    mark_arrived([sent], chief, sent.expected_at + timedelta(minutes=20))
    later = sent.expected_at + timedelta(hours=3)
    assert taken(mercy, later)["red"] == 1
    report(later, READINGS)
    assert taken(mercy, later) == {}


def test_one_group_is_released_while_another_is_still_on_the_way(sent, mercy, chief, now):
    confirm(sent.incident, [Line("mercy", "red", 1)], "", chief, now)
    mark_arrived([sent], chief, sent.expected_at)
    report(later := sent.expected_at + timedelta(minutes=1), READINGS)
    assert taken(mercy, later) == {"red": 1}


def test_a_marked_arrival_replaces_the_estimate(sent, mercy, chief, now):
    mark_arrived([sent], chief, now)
    report(later := now + timedelta(minutes=1), READINGS)
    assert taken(mercy, later) == {}
    assert not cancel(sent, chief, later)


@pytest.mark.parametrize(
    ("edits", "left"),
    [
        ({}, {"red": 1, "beds.burn": 1}),
        ({CAPACITY: {"yellow": 2}}, {"red": 1, "beds.burn": 1}),
        ({CAPACITY: {"red": 2}}, {"beds.burn": 1}),
        ({CAPACITY: {"red": 3}}, {"beds.burn": 1}),
        ({"beds.burn": {"available": 0}}, {"red": 1}),
    ],
)
def test_the_form_releases_only_the_number_that_was_typed(edits, left, sent, mercy, chief):
    mark_arrived([sent], chief, sent.expected_at)
    later = sent.expected_at + timedelta(minutes=1)
    sending.send(Answer(uuid4(), later, edits, READINGS), mercy, Source.of(chief), later)
    assert taken(mercy, later) == left


def test_a_drill_counts_only_within_itself_and_says_so(mercy, opened, chief, now):
    mercy.contacts.create(name="Desk", email="desk@example.org")
    drill = opened(drill=True)
    confirm(drill, [Line("mercy", "red", 2)], "", chief, now)
    assert taken(mercy, now, incident=drill) == {"red": 2}
    assert taken(mercy, now) == taken(mercy, now, incident=opened(drill=True)) == {}
    message = Message.objects.get(address="desk@example.org", path=INCOMING)
    assert message.subject.startswith("DRILL")
    assert message.body.startswith("DRILL")


def test_cancelling_frees_the_room_and_the_casualties(sent, mercy, chief, client, now):
    client.force_login(chief)
    for _press in range(2):
        client.post(f"/incidents/{sent.incident_id}/assignments/{sent.pk}/cancel/")
    assert taken(mercy, now) == {}
    assert sent.incident.unassigned()["red"] == 2
    assert sent.incident.events.filter(text__contains="cancelled").count() == 1


def test_the_banner_sounds_until_acknowledged_and_shows_until_arrival(
    sent, mercy, chief, make_user, client, now
):
    def banners(user):
        client.force_login(user)
        return client.get("/asked/").text

    nurse = make_user("reporter", facility=mercy)
    assert not banners(chief).strip()
    assert "data-sounds" in banners(nurse)
    acknowledge([sent], nurse, now)
    assert "data-sounds" not in banners(nurse)
    assert "Coming to Mercy: 1 Red (immediate)." in banners(nurse)
    mark_arrived([sent], nurse, now)
    assert not banners(nurse).strip()


def test_casualties_show_on_the_hospitals_open_page(
    mercy, opened, chief, make_user, page, visit, now
):
    page.clock.install()
    visit(make_user("reporter", facility=mercy), INCOMING)
    confirm(opened(), [Line("mercy", "red", 1)], "", chief, now)
    page.clock.run_for(6000)
    expect(page.locator("#current [data-sounds]")).to_contain_text("Fire")
    expect(page.get_by_role("button", name="Mark arrived")).to_be_visible()


def test_a_hospital_is_told_that_the_incident_of_its_casualties_has_closed(
    sent, mercy, chief, make_user, client, now
):
    client.force_login(make_user("reporter", facility=mercy))
    assert "has closed this incident" not in client.get("/facilities/mercy/home/").text
    close_incident(sent.incident, chief, now)
    assert "has closed this incident" in client.get("/facilities/mercy/home/").text


def test_a_facilitys_page_can_say_who_counts_against_its_capacity(sent, mercy):
    tag = Template("{% load incidents %}{% casualties_counted facility %}")
    assert "Sent here: 1 Red (immediate)." in tag.render(Context({"facility": mercy}))


def test_the_commander_is_told_to_phone_a_hospital_that_no_message_reaches(
    mercy, opened, chief, client, make_user
):
    mercy.contacts.create(name="Desk", email="desk@example.org")  # But no mail server is set.
    client.force_login(chief)
    fire, data = opened(), {"to:mercy:red": 1}
    page = client.post(f"/incidents/{fire.pk}/plan/", data | {"key": uuid4()}, follow=True).text
    assert "Confirmed. No message could reach Mercy" in page
    assert "Not notified. Call them" in page
    cancelling = f"/incidents/{fire.pk}/assignments/{Assignment.objects.get().pk}/cancel/"
    assert "Cancelled. No message could reach Mercy" in client.post(cancelling, follow=True).text
    page = client.post(cancelling, {"phoned": ""}, follow=True).text
    assert "Mercy was told by phone" in page
    assert "Not notified" not in page
    make_user("reporter", facility=mercy)
    page = client.post(f"/incidents/{fire.pk}/plan/", data | {"key": uuid4()}, follow=True).text
    assert "Confirmed. The staff are being notified." in page


def test_a_reporter_who_never_took_up_the_invitation_is_not_reached(mercy, opened, chief, now):
    Grant.objects.create(user=User.objects.create_user("invited"), role="reporter", facility=mercy)
    confirm(opened(), [Line("mercy", "red", 1)], "", chief, now)
    assert Assignment.objects.get().needs_a_call


def test_a_facility_that_the_plan_leaves_spare_shows_its_cautions(sent, chief, client, now):
    advisory = {"ed.traffic": {"status": "advisory", "reason": "CT down"}}
    hospital("hope", 38.4, now, READINGS | advisory)
    client.force_login(chief)
    page = client.get(f"/incidents/{sent.incident_id}/plan/").text
    assert page.count("Advisory (CT down)") == 1
    assert "Already sent there: 1 Red (immediate)" in page


def test_an_incident_says_what_is_unsettled(sent, chief, client):
    Incident.objects.update(red=0)
    client.force_login(chief)
    page = client.get(sent.incident.get_absolute_url()).text
    assert "More are assigned than are counted, by 1 Red" in page
    assert "1 casualty is not marked as arrived" in page


def race(chief, now, service, *plans):
    barrier = Barrier(len(plans))

    def attempt(plan):
        barrier.wait()
        try:
            confirm(plan[0], [plan[1]], service, chief, now)
        except NotConfirmedError as error:
            return " ".join(error.args)
        finally:
            connection.close()
        return ""

    with ThreadPoolExecutor(len(plans)) as pool:
        return sorted(pool.map(attempt, plans))


@pytest.mark.django_db(transaction=True)
def test_two_commanders_at_once_cannot_both_take_the_last_bed(mercy, opened, chief, now):
    line = Line("mercy", "red", 1)
    won, lost = race(chief, now, "burn_unit", (opened(), line), (opened(), line))
    assert won == ""
    assert "taken by casualties already sent" in lost
    assert Assignment.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_two_commanders_at_once_cannot_send_the_same_casualties(mercy, opened, chief, now):
    hospital("hope", 37.4, now)
    fire = opened()
    won, lost = race(chief, now, "", *((fire, Line(to, "red", 2)) for to in ("mercy", "hope")))
    assert won == ""
    assert "chief has already sent 2 Red" in lost
    assert Assignment.objects.count() == 1


def test_a_double_click_confirms_once(mercy, opened, chief, client):
    client.force_login(chief)
    path, data = f"/incidents/{opened().pk}/plan/", {"key": uuid4(), "to:mercy:red": 1}
    assert [client.post(path, data).status_code for _click in range(2)] == [302, 302]
    assert client.post(path, data | {"to:mercy:yellow": 1}).status_code == 409
    assert Assignment.objects.get().count == 1


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ({"to:mercy:red": "two"}, "is not a count"),
        ({"to:mercy:red": 0}, "sends nobody"),
        ({"to:mercy:pink": 1}, "red, yellow and green"),
        ({"to:gone:red": 1, "to:mercy:red": 1}, "cannot send casualties to"),
        ({"to:mercy:red": 4}, "room now for 3"),
        ({"to:mercy:red": 1, "key": "x"}, "could not be read"),
    ],
)
def test_a_faulty_plan_sends_nobody_and_says_why(data, said, mercy, opened, chief, client):
    client.force_login(chief)
    response = client.post(f"/incidents/{opened(red=9).pk}/plan/", {"key": uuid4()} | data)
    assert said in response.text
    assert not Assignment.objects.exists()


def test_a_hospital_cannot_mark_anothers_casualties(sent, make_user, client, now):
    client.force_login(make_user("reporter", facility=hospital("hope", 37.4, now)))
    client.post("/facilities/hope/incoming/", {"arrived": sent.pk})
    assert client.post(INCOMING, {"arrived": sent.pk}).status_code == 404
    assert Assignment.objects.get().arrived_at is None


def test_a_plan_is_adjusted_confirmed_acknowledged_and_arrives(
    mercy, opened, make_user, visit, now
):
    hospital("hope", 37.3, now)
    hospital("grace", 37.4, now, {"operation.facility": {"status": "evacuating"}})
    fire = opened(red=7, yellow=3, green=1, drill=True)
    page = visit(fire.opened_by, f"/incidents/{fire.pk}/plan/")
    assert "1 red casualty could not be placed" in page.inner_text("main")
    page.wait_for_selector(".plan-route", state="attached")
    assert page.locator(".plan-route").count() == 2
    page.fill("[name='to:hope:yellow']", "1")
    assert page.inner_text("[data-tally=yellow]") == "4 of 3: too many"
    page.fill("[name='to:hope:yellow']", "0")
    page.fill("[name='to:hope:red']", "0")
    assert page.locator(".plan-route").count() == 1
    assert serious_violations(page) == []
    page.get_by_role("button", name="Confirm").click()
    page.wait_for_selector("#assignments")

    page.set_viewport_size(PHONE)
    visit(make_user("reporter", facility=mercy), "/alerts/")
    assert "DRILL" in page.inner_text(".banner[data-sounds]")
    page.get_by_role("link", name="See and acknowledge").click()
    page.wait_for_url(f"**{INCOMING}")
    expect(page.locator(".casualties")).to_be_hidden()
    assert serious_violations(page) == []
    page.get_by_role("button", name="Acknowledge").click()
    page.get_by_text("Acknowledged ·").first.wait_for()
    page.get_by_role("button", name="Mark arrived").first.click()
    page.get_by_text("Arrived at").wait_for()
    assert fire.events.last().text == "3 Red (immediate) arrived at Mercy."
