from datetime import timedelta
from threading import Event
from uuid import uuid4

import pytest
from django.core.management import call_command
from django.utils import timezone
from playwright.sync_api import expect

from alerts.models import Message
from facilities.models import Facility, Region
from incidents.command.reassigning import reassign
from incidents.command.stranded import find_stranded
from incidents.command.table import build_rows
from incidents.command.warnings import watch_receivers
from incidents.dispatch.assignments import decline, record_arrivals
from incidents.dispatch.confirming import Line, NotConfirmedError, confirm
from incidents.distribution.planning import room
from incidents.models import AssignmentWarning, Incident
from reports.formats.times import format_time
from reports.models import Document
from tests.browsing import PHONE, serious_violations
from tests.reporting import send

ROOM = {
    "ed.triage_capacity": {"red": 5, "yellow": 5, "green": 5},
    "ed.traffic": {"status": "normal"},
    "beds.burn": {"available": 5},
    "service.neurology": {"ok": True},
}
DIVERSION = {"ed.traffic": {"status": "closed", "reason": "CT down"}}


def report(slug, readings):
    """Each report is a second later than the last, and all are in the past."""
    at = timezone.now() - timedelta(seconds=100 - Document.objects.count())
    send({"id": slug, "name": slug.title(), "reported_at": at, "readings": readings}, now=at)


@pytest.fixture
def chief(make_user):
    return make_user("commander", name="chief")


@pytest.fixture
def fire(chief):
    for slug, lat in (("mercy", 37.52), ("hope", 37.6)):
        Facility.objects.create(name=slug.title(), slug=slug, lat=lat, lon=-77.4, phone="555-0100")
        report(slug, ROOM)
    facts = {"name": "Fire", "lat": 37.5, "lon": -77.4, "red": 3, "yellow": 2}
    return Incident.objects.create(opened_by=chief, opened_at=timezone.now(), **facts)


def dispatch(fire, service=""):
    lines = [Line("mercy", "red", 3), Line("mercy", "yellow", 2)]
    return confirm(fire, lines, service, fire.opened_by, timezone.now())


def move(fire, *lines, key=None):
    mercy = Facility.objects.get(slug="mercy")
    return reassign(fire, mercy, lines, "", fire.opened_by, timezone.now(), key=key)


def alerts():
    watch_receivers(Event())
    return Message.objects.filter(subject__contains="cannot take casualties")


def stranded(fire):
    return [item.casualties for item in find_stranded(fire, timezone.now())]


@pytest.mark.parametrize(
    ("service", "readings", "is_barred"),
    [
        ("", DIVERSION, True),
        ("", {"operation.facility": {"status": "evacuating"}}, True),
        ("", {"ed.traffic": {"status": "advisory"}}, False),
        ("", {"service.neurology": {"ok": False}}, False),
        ("neurology", {"service.neurology": {"ok": False}}, True),
        ("burn_unit", {"service.burn_unit": {"ok": False}}, True),
        ("burn_unit", {"beds.burn": {"available": 0}}, False),
    ],
)
def test_only_what_bars_these_casualties_alerts(service, readings, is_barred, fire):
    dispatch(fire, service)
    report("mercy", readings)
    assert alerts().count() == is_barred


@pytest.mark.parametrize(
    ("service", "is_barred"),
    [("beds.pediatric_icu", True), ("trauma.pediatric", True), ("burn_unit", False)],
)
def test_a_pediatric_diversion_strands_the_children_that_no_plan_would_send(
    service, is_barred, fire
):
    report("mercy", {"beds.pediatric_icu": {"available": 9}, "beds.burn": {"available": 9}})
    report("mercy", {"trauma.pediatric": {"ok": True}})
    dispatch(fire, service)
    report(
        "mercy",
        {
            "service.pediatrics": {
                "ok": False,
                "until": format_time(fire.opened_at + timedelta(hours=2)),
            }
        },
    )
    assert stranded(fire) == ([3, 2] if is_barred else [])
    assert bool(room(fire.facilities(), service, timezone.now())["mercy"].obstacle) == is_barred


def test_each_commander_is_alerted_once_in_the_inbox_and_at_each_destination(
    fire, chief, make_user
):
    chief.destinations.create(channel="email", address="chief@example.org")
    make_user("commander", region=Region.objects.create(name="Elsewhere", slug="elsewhere"))
    make_user("viewer")
    dispatch(fire)
    report("mercy", DIVERSION)
    alerts()
    report("mercy", {"operation.facility": {"status": "evacuating"}})
    sent = sorted(alerts().values_list("user__username", "channel"))
    assert sent == [("chief", "app"), ("chief", "email")]
    assert fire.events.filter(text__contains="Diversion (CT down)").count() == 1


def test_a_diversion_that_ends_clears_the_warning_and_a_new_one_alerts_again(fire):
    dispatch(fire)
    report("mercy", DIVERSION)
    alerts()
    report("mercy", ROOM)
    assert (alerts().count(), stranded(fire)) == (1, [])
    assert fire.events.last().text == "The warning for Mercy is cleared."
    report("mercy", DIVERSION)
    assert alerts().count() == 2


def test_a_diversion_that_is_undone_clears_the_warning(fire):
    dispatch(fire)
    report("mercy", DIVERSION)
    alerts()
    call_command("undo", Document.objects.latest("pk").pk)
    alerts()
    assert set(AssignmentWarning.objects.values_list("outcome", flat=True)) == {"lifted"}


def test_a_diversion_after_all_have_arrived_alerts_nobody(fire, chief):
    for assignment in dispatch(fire):
        record_arrivals(assignment, assignment.count, chief, timezone.now())
    report("mercy", DIVERSION)
    assert not alerts()


def test_reassigning_moves_those_who_have_not_arrived_and_notifies_both(fire, chief, make_user):
    red, _yellow = dispatch(fire)
    old, new = (make_user("reporter", facility=f) for f in Facility.objects.order_by("lat"))
    record_arrivals(red, 1, chief, timezone.now())
    report("mercy", DIVERSION)
    key = uuid4()
    for _click in range(2):
        move(fire, Line("hope", "red", 2), Line("hope", "yellow", 2), key=key)
    assert "No longer coming to Mercy: 2 Red (immediate), 2 Yellow" in old.alert_messages.get().body
    assert "Coming to Hope: 2 Red (immediate), 2 Yellow" in new.alert_messages.get().body
    assert fire.assigned() == {"red": 3, "yellow": 2}
    assert set(AssignmentWarning.objects.values_list("outcome", flat=True)) == {"reassigned"}


def test_those_whom_a_reassignment_does_not_place_stay_flagged(fire):
    dispatch(fire)
    report("mercy", DIVERSION)
    move(fire, Line("hope", "red", 1))
    assert (stranded(fire), alerts().count()) == ([2, 2], 1)
    assert fire.assigned() == {"red": 3, "yellow": 2}


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (Line("mercy", "red", 1), "other than Mercy"),
        (Line("hope", "red", 4), "left to move from Mercy: 3 Red"),
        (Line("hope", "red", 0), "moves nobody"),
        (Line("gone", "red", 1), "cannot send casualties to"),
    ],
)
def test_a_refused_reassignment_changes_nothing(line, said, fire):
    dispatch(fire)
    with pytest.raises(NotConfirmedError, match=said):
        move(fire, line)
    assert fire.assignments.en_route().count() == fire.assignments.count() == 2


def test_a_refusal_by_phone_alerts_and_is_reassigned_elsewhere(fire, chief, client):
    red, _yellow = dispatch(fire)
    client.force_login(chief)
    path = f"/incidents/{fire.pk}/hospitals/mercy/"
    client.post(f"{path}reply/", {"action": "decline", "reason": "Full", f"arrived:{red.pk}": 1})
    assert "Declined (Full). Not yet arrived: 2 Red" in alerts().get().body
    proposal = client.get(f"{path}reassign/").text
    assert 'name="to:hope:red" value="2"' in proposal
    assert "to:mercy" not in proposal
    client.post(f"{path}reassign/", {"key": uuid4(), "to:hope:red": 2, "to:hope:yellow": 2})
    assert (stranded(fire), alerts().count()) == ([], 1)


def test_declined_casualties_placed_by_an_ordinary_plan_are_not_flagged_again(fire, chief):
    decline(dispatch(fire)[0], chief, timezone.now())
    alerts()
    confirm(fire, [Line("hope", "red", 3)], "", chief, timezone.now())
    alerts()
    fire.red = 9
    assert stranded(fire) == []


def test_a_plan_proposes_no_declined_colour_until_the_hospital_offers_it_again(fire, chief, client):
    def propose():
        plan = client.get(f"/incidents/{fire.pk}/plan/").context["plan"]
        return {(one.id, one.triage) for one in plan.assignments}, plan.candidates[0].cautions

    client.force_login(chief)
    [red] = confirm(
        fire, [Line("mercy", "red", 3)], "", chief, timezone.now() - timedelta(seconds=60)
    )
    decline(red, chief, red.confirmed_at)
    places, cautions = propose()
    assert places == {("hope", "red"), ("mercy", "yellow")}
    assert "Declined earlier: Red (immediate)" in cautions
    send({"id": "mercy", "name": "Mercy", "reported_at": timezone.now(), "readings": ROOM})
    assert propose()[0] == {("mercy", "red"), ("mercy", "yellow")}


def test_reassign_and_room_left_leave_out_only_the_declined_colour(fire, chief, client):
    client.force_login(chief)
    [declined] = confirm(fire, [Line("hope", "red", 3)], "", chief, timezone.now())
    decline(declined, chief, timezone.now())
    dispatch(fire)
    report("mercy", DIVERSION)
    plan = client.get(f"/incidents/{fire.pk}/hospitals/mercy/reassign/").context["plan"]
    assert [(one.id, one.triage) for one in plan.assignments] == [("hope", "yellow")]
    _mercy, hope = build_rows(fire, timezone.now())
    assert [number for _colour, number in hope.room_left] == [0, 5, 5]
    assert "Declined earlier: Red" in client.get(fire.get_absolute_url()).text


def test_declined_casualties_are_flagged_again_when_their_arrival_is_taken_back(fire, chief):
    red, _yellow = dispatch(fire)
    decline(red, chief, timezone.now())
    for count in (3, 0):
        alerts()
        record_arrivals(red, count, chief, timezone.now())
    assert stranded(fire) == [3]


def test_casualties_declined_twice_are_flagged_at_the_last_hospital(fire, chief):
    for line in (Line("mercy", "red", 2), Line("hope", "red", 3)):
        [sent] = confirm(fire, [line], "", chief, timezone.now())
        decline(sent, chief, timezone.now())
    assert stranded(fire) == [3]


def test_a_row_shows_no_status_of_a_hospital_that_has_left_the_region(fire, chief):
    fire.region = Region.objects.create(name="Central", slug="central")
    fire.save()
    Facility.objects.update(region=fire.region)
    dispatch(fire)
    Facility.objects.filter(slug="mercy").update(region=None)
    [row] = build_rows(fire, timezone.now())
    assert (row.offered, row.ed_reason, row.sent[0][1]) == ([], "", 3)


@pytest.mark.parametrize(("count", "said"), [("two", "whole number"), (9, "from 0 to 2")])
def test_a_faulty_count_of_arrivals_saves_nothing(count, said, fire, chief, client):
    red, yellow = dispatch(fire)
    client.force_login(chief)
    data = {f"arrived:{red.pk}": 1, f"arrived:{yellow.pk}": count}
    page = client.post(f"/incidents/{fire.pk}/hospitals/mercy/reply/", data, follow=True)
    assert said in page.text
    assert not fire.assignments.filter(arrived_count__gt=0)


def test_a_row_counts_what_was_sent_and_flags_overdue_arrivals(fire, chief):
    red, _yellow = dispatch(fire)
    record_arrivals(red, 1, chief, timezone.now())
    [row] = build_rows(fire, red.expected_at + timedelta(minutes=16))
    columns = (row.offered, row.sent, row.arrived, row.room_left)
    numbers = [[number for _colour, number in column] for column in columns]
    assert numbers == [[5, 5, 5], [3, 2, 0], [1, 0, 0], [2, 3, 5]]
    assert "4 overdue" in [flag.text for flag in row.flags]


def test_a_row_names_the_room_that_another_incident_takes(fire, chief, client):
    facts = {"name": "Crash", "lat": 37.5, "lon": -77.4, "red": 2}
    crash = Incident.objects.create(opened_by=chief, opened_at=timezone.now(), **facts)
    dispatch(fire)
    client.force_login(chief)
    assert "other patients" not in client.get(fire.get_absolute_url()).text
    confirm(crash, [Line("mercy", "red", 2)], "", chief, timezone.now())
    page = client.get(fire.get_absolute_url())
    assert [number for _colour, number in page.context["rows"][0].room_left] == [0, 3, 5]
    assert "Room taken by other patients: 2 Red (immediate)<" in page.text


def test_a_plan_gives_the_room_for_each_colour_before_other_reasons(fire, chief, client):
    confirm(fire, [Line("mercy", "red", 1)], "", chief, timezone.now())
    client.force_login(chief)
    mercy = client.get(f"/incidents/{fire.pk}/plan/?spread=false").context["used"][0]
    assert mercy.why[1:] == [
        "Room for 4 red",
        "Room for 5 yellow",
        "Already sent there: 1 Red (immediate)",
    ]


def test_a_diversion_is_seen_reassigned_and_reported(fire, chief, visit, client):
    page = visit(chief, f"/incidents/{fire.pk}/plan/?spread=false")
    page.get_by_role("button", name="Confirm").click()
    mercy, hope = (page.locator(f"[data-hospital={slug}]") for slug in ("mercy", "hope"))
    expect(page.locator("#en-route")).to_have_text("5")
    expect(page.locator("#map")).to_contain_text("Mercy")

    report("mercy", DIVERSION)
    assert alerts().count() == 1
    expect(mercy).to_contain_text("Diverted after assignment")
    assert serious_violations(page) == []
    mercy.get_by_role("link", name="Reassign").click()
    expect(page.locator("[name='to:hope:red']")).to_have_value("3")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Confirm").click()

    page.set_viewport_size(PHONE)
    hope.get_by_role("button", name="Update").click()
    expect(mercy).not_to_contain_text("Diverted after assignment")
    page.locator("#reply-hope").get_by_label("Arrived Red").fill("2")
    report("mercy", ROOM)  # What is being typed outlasts a refresh.
    expect(mercy).to_contain_text("Open")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Save arrivals").click()
    expect(page.locator("#arrived")).to_have_text("2")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

    page.get_by_role("button", name="Close incident").click()
    page.get_by_role("button", name="Yes, close it").click()
    client.force_login(chief)
    csv = client.get(f"/incidents/{fire.pk}/after-action.csv").text
    for fact in (
        "Diversions and refusals",
        "Warning for Mercy: Diversion (CT down)",
        "Reassigned 3 Red (immediate), 2 Yellow (delayed) from Mercy to Hope.",
        "2 of 3 arrived",
    ):
        expect(page.locator("main")).to_contain_text(fact)
        assert fact in csv
