"""A crew's notice goes from en route to handed over, or lapses, and the board follows it."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from accounts.models import Role, User
from alerts.models import Message
from facilities.access import reach_of
from facilities.models import Facility
from incidents.ambulances.notices import NoticeNotSentError, send_notice
from incidents.dispatch.assignments import (
    acknowledge,
    cancel,
    decline,
    mark_arrived,
    mark_handed_over,
    record_arrivals,
)
from incidents.dispatch.confirming import Line, confirm
from incidents.distribution.committed import committed, find_commitments
from incidents.models import Assignment, Incident
from reports.formats.times import format_time
from reports.intake.facility_merge import merge_facilities
from reports.status.commitments import Commitment
from reports.status.rules import SPECIALTIES
from tests.reporting import send

START = timezone.now().replace(microsecond=0) - timedelta(days=30)


def at(minutes):
    return START + timedelta(minutes=minutes)


def board(minutes):
    return find_commitments(Facility.objects.all(), at(minutes))


def report(minutes, readings):
    send({"id": "mercy", "reported_at": at(minutes), "readings": readings}, now=at(minutes))


def state(notice, minutes):
    notice.refresh_from_db()
    return notice.state(at(minutes))


@pytest.fixture
def mercy(db):
    return Facility.objects.create(name="Mercy", slug="mercy", lat=37.6, lon=-77.4)


@pytest.fixture
def hope(db):
    return Facility.objects.create(name="Hope", slug="hope", lat=37.7, lon=-77.4)


@pytest.fixture
def crew(make_user):
    return make_user("crew")


@pytest.fixture
def inbox(mercy, make_user):
    nurse = make_user("reporter", facility=mercy)
    return Message.objects.filter(user=nurse).order_by("created_at")


@pytest.fixture
def notify(mercy, crew):
    def notify(minutes=0, *, to=mercy, by=crew, **details):
        details = {"unit": "Medic 12", "triage": "red", "eta_minutes": 10, **details}
        return send_notice(to, by, at(minutes), **details)

    return notify


@pytest.fixture
def casualties(mercy, make_user):
    def dispatch(**options):
        chief = make_user("commander")
        report(-1, {"ed.triage_capacity": {"green": 50}})
        fire = Incident.objects.create(
            name="Fire", lat=37.5, lon=-77.4, green=3, opened_by=chief, opened_at=START, **options
        )
        confirm(fire, [Line("mercy", "green", 3)], "", chief, START)
        return fire.assignments.get()

    return dispatch


def test_a_crew_sees_the_board_and_sends_notices_but_does_not_report(mercy, monkeypatch):
    monkeypatch.setenv("HAVEBOARD_PASSWORD", "a long enough secret")
    call_command("adduser", "medic", "--role", "crew")
    medic = User.objects.get(username="medic")
    assert [role for role in Role if reach_of(medic, role).covers(mercy)] == ["viewer", "crew"]


def test_the_board_follows_a_notice_to_its_handover(notify, crew):
    notice = notify()
    assert (state(notice, 1), board(1)) == ("en_route", {"mercy": Commitment({"red": 1}, 1)})
    acknowledge([notice], None, at(2))
    assert state(notice, 2) == "acknowledged"
    mark_arrived([notice], crew, at(11))
    assert state(notice, 12) == "arrived"
    assert board(12) == {"mercy": Commitment({"red": 1}, 0, 1, format_time(at(11)))}
    mark_handed_over([notice], None, at(53))
    mark_handed_over([notice], crew, at(55))
    assert (state(notice, 9999), notice.offload) == ("handed_over", timedelta(minutes=42))
    assert board(54) == {"mercy": Commitment({"red": 1})}
    assert list(Assignment.objects.offloaded()) == [notice]


def test_casualties_and_ambulances_share_one_count(notify, casualties):
    group, first, _second = casualties(), notify(), notify(unit="Medic 7")
    assert board(1)["mercy"].on_their_way == 5
    mark_arrived([first], None, at(5))
    mark_arrived([group], None, at(8))
    found = board(9)["mercy"]
    assert (found.on_their_way, found.waiting, found.waiting_since) == (1, 4, format_time(at(5)))
    mark_handed_over([group], None, at(20))
    assert board(21)["mercy"].waiting == 1
    event = group.incident.events.get(at=at(20))
    assert event.actor == "Report link"
    assert event.text == "Mercy took over the care of 3 Green (minor)."


def test_a_drill_stays_off_the_board_and_out_of_the_figures(casualties):
    group = casualties(drill=True)
    mark_arrived([group], None, at(8))
    assert board(9) == {}
    mark_handed_over([group], None, at(20))
    assert state(group, 21) == "handed_over"
    assert not Assignment.objects.offloaded()


def test_correcting_the_arrivals_takes_back_the_handover(casualties):
    group = casualties()
    mark_handed_over([group], None, at(20))
    record_arrivals(group, 2, None, at(21))
    assert (state(group, 22), group.en_route_count) == ("acknowledged", 1)


def test_a_notice_without_an_arrival_lapses_an_hour_after_it_was_due(notify, inbox, crew):
    notice = notify(service="burn_unit")
    assert list(Assignment.objects.awaited(at(69))) == [notice]
    assert board(69)["mercy"].taken["beds.burn"] == 1
    mark_arrived([notice], None, at(70))
    mark_handed_over([notice], None, at(70))
    assert (state(notice, 70), board(70)) == ("lapsed", {})
    assert not Assignment.objects.awaited(at(70))
    assert cancel(notice, crew, at(71))
    assert inbox.count() == 1


def test_a_wait_lapses_after_six_hours_and_stays_out_of_the_figures(notify):
    notice = notify()
    mark_arrived([notice], None, at(69))
    assert list(Assignment.objects.waiting(at(428))) == [notice]
    assert board(428)["mercy"].waiting == 1
    mark_handed_over([notice], None, at(429))
    assert (state(notice, 429), board(429)) == ("lapsed", {})
    assert not Assignment.objects.waiting(at(429))
    assert not Assignment.objects.offloaded()


def test_a_handover_without_an_arrival_is_not_an_offload_of_zero(notify):
    notice = notify()
    mark_handed_over([notice], None, at(30))
    mark_arrived([notice], None, at(31))
    assert (state(notice, 32), notice.offload) == ("handed_over", None)
    assert not Assignment.objects.offloaded() | Assignment.objects.awaited(at(32))
    assert board(32) == {"mercy": Commitment({"red": 1})}


def test_a_bed_comes_back_at_a_recount_or_an_hour_after_the_handover(notify, mercy):
    notice = notify(service="burn_unit")
    mark_arrived([notice], None, at(10))
    mark_handed_over([notice], None, at(20))
    assert committed([mercy.pk], at(21)) == {mercy.pk: {"red": 1, "beds.burn": 1}}
    report(30, {"beds.burn": {"available": 2}})
    assert committed([mercy.pk], at(79)) == {mercy.pk: {"red": 1}}
    assert committed([mercy.pk], at(80)) == {}


def test_casualties_take_no_room_a_week_after_their_incident_closed(casualties):
    mark_arrived([casualties()], None, at(10))
    Incident.objects.update(closed_at=at(20))
    assert board(21) == {"mercy": Commitment({"green": 3})}
    assert not Assignment.objects.waiting(at(21))
    assert board(20 + 7 * 24 * 60) == {}


def test_the_hospital_is_told_the_unit_colour_and_need_and_of_a_cancellation(notify, inbox, crew):
    notice = notify(service="stroke")
    assert notice.told
    assert [cancel(notice, crew, at(minute)) for minute in (1, 2)] == [True, True]
    coming, cancelled = inbox
    assert "Medic 12, Red (immediate). They need: Stroke" in coming.body
    assert cancelled.subject == "Ambulance cancelled for Mercy: Medic 12, Red (immediate)"
    assert board(3) == {}


def test_the_crew_learns_that_nobody_could_be_told(notify):
    assert notify().needs_a_call


def test_a_declined_ambulance_that_comes_anyway_is_timed(notify):
    notice = notify()
    assert decline(notice, None, at(1), reason="CT is down")
    assert (state(notice, 2), board(2)) == ("declined", {})
    mark_arrived([notice], None, at(10))
    assert (state(notice, 11), board(11)["mercy"].waiting) == ("arrived", 1)


def test_a_repeat_makes_no_second_notice_or_message(notify, inbox):
    notice = notify(idempotency_key="run-1")
    assert notify(1, unit=" medic  12") == notice
    mark_handed_over([notice], None, at(20))
    assert notify(500, idempotency_key="run-1") == notice
    assert inbox.count() == 1
    assert notify(21) != notice


def test_a_rerouted_unit_counts_only_at_its_new_hospital(notify, inbox, hope):
    first = notify()
    notify(2, to=hope)
    assert (state(first, 3), list(board(3))) == ("cancelled", ["hope"])
    assert "cancelled" in inbox.last().subject


def test_a_new_time_of_arrival_replaces_the_old_without_a_cancellation(notify, inbox):
    notify()
    later = notify(5, eta_minutes=20)
    assert list(Assignment.objects.awaited(at(6))) == [later]
    assert [message.subject.startswith("Ambulance coming") for message in inbox] == [True, True]


def test_a_unit_on_its_next_trip_no_longer_waits_and_its_handover_may_come_late(notify, hope):
    first = notify()
    mark_arrived([first], None, at(10))
    notify(60, to=hope)
    assert list(board(61)) == ["hope"]
    mark_handed_over([first], None, at(62))
    assert state(first, 62) == "cancelled"
    mark_handed_over([first], None, at(35))
    assert (state(first, 63), first.offload) == ("handed_over", timedelta(minutes=25))


def test_another_agency_may_use_the_same_call_sign_and_key(notify, make_user):
    notify(idempotency_key="1")
    notify(by=make_user("crew"), idempotency_key="1")
    assert board(1)["mercy"].on_their_way == 2


@pytest.mark.parametrize("service", [*SPECIALTIES, *map(str, SPECIALTIES.values())])
def test_each_specialty_is_a_need(notify, service):
    assert notify(service=service).need_label


def test_a_service_outside_the_vocabulary_is_a_need_where_it_is_reported(notify, hope):
    report(-1, {"service.antivenom": {"ok": True}})
    assert notify(service="antivenom").need_label == "Antivenom"
    with pytest.raises(NoticeNotSentError, match="known code"):
        notify(to=hope, service="antivenom")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *[("unit", unit) for unit in (" ", "M" * 41, "M\0")],
        *[("service", text) for text in ("John Doe, 54", "chest pain", "a\0")],
        *[("eta_minutes", minutes) for minutes in (-1, 10**20)],
        ("triage", "black"),
    ],
)
def test_a_bad_notice_is_refused_and_leaves_the_earlier_one(notify, field, value):
    notice = notify()
    with pytest.raises(NoticeNotSentError) as raised:
        notify(1, **{field: value})
    assert raised.value.field == field
    assert list(Assignment.objects.awaited(at(2))) == [notice]


def test_a_retired_facility_gets_no_notice(notify):
    Facility.objects.update(retired_at=START)
    with pytest.raises(NoticeNotSentError, match="Mercy is retired"):
        notify()


def test_a_notice_follows_its_facility_through_a_merge(notify, mercy, hope, make_user):
    notify()
    merge_facilities(hope, mercy, make_user("admin"))
    assert list(board(1)) == ["hope"]


def test_a_second_key_for_the_same_ambulance_is_remembered_after_its_handover(notify):
    notify(idempotency_key="first")
    second = notify(1, idempotency_key="second")
    assert list(Assignment.objects.awaited(second.confirmed_at)) == [second]
    mark_handed_over([second], None, second.expected_at)
    assert notify(30, idempotency_key="second") == second
