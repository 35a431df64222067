"""A dispatch system sends notices by API, and may repeat or reorder its requests."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import Token
from facilities.models import Facility, Region
from incidents.models import Assignment
from reports.formats.times import format_time

ROUTE = "/api/v1/ambulances"
NOTICE = {"facility": "mercy", "unit": "Medic 12", "triage": "red", "eta_minutes": 9}


class Caller:
    def __init__(self, user):
        self.client = Client(headers={"Authorization": f"Bearer {Token.issue(user, 'CAD')}"})
        self.now = timezone.now()

    def send(self, key=None, **details):
        headers = {"Idempotency-Key": key} if key else {}
        return self.client.post(ROUTE, NOTICE | details, "application/json", headers=headers)

    def update(self, id, state, minutes_ago=None):
        body = {"state": state}
        if minutes_ago is not None:
            body["at"] = format_time(self.now - timedelta(minutes=minutes_ago))
        return self.client.patch(f"{ROUTE}/{id}", body, "application/json")

    def list_ids(self, **query):
        return [row["id"] for row in self.client.get(ROUTE, query).json()["results"]]


@pytest.fixture
def mercy(db):
    north = Region.objects.create(name="North", slug="north")
    return Facility.objects.create(name="Mercy", slug="mercy", region=north)


@pytest.fixture
def hope(db):
    return Facility.objects.create(name="Hope", slug="hope")


@pytest.fixture
def dispatch(mercy, make_user):
    return Caller(make_user("crew", region=mercy.region))


@pytest.fixture
def id(dispatch):
    return dispatch.send(service="stroke").json()["id"]


def test_a_notice_is_sent_acknowledged_and_timed(dispatch, mercy, make_user):
    nurse = Caller(make_user("reporter", facility=mercy))
    response = dispatch.send(service="stroke")
    id = response.json()["id"]
    assert (response.status_code, response.json()["state"]) == (201, "en_route")
    assert nurse.update(id, "acknowledged").status_code == 200
    assert dispatch.client.get(f"{ROUTE}/{id}").json()["state"] == "acknowledged"
    dispatch.update(id, "arrived", 45)
    dispatch.update(id, "handed_over", 3)
    [listed] = nurse.client.get(ROUTE, {"facility": "mercy"}).json()["results"]
    expected = {"id": id, "state": "handed_over", "offload_minutes": 42, "service": "stroke"}
    assert listed.items() >= expected.items()


@pytest.mark.parametrize("key", [None, "run-4711"])
def test_a_repeated_post_gives_the_same_notice(dispatch, key):
    assert dispatch.send(key).json() == dispatch.send(key).json()
    assert Assignment.objects.count() == 1


def test_a_key_cannot_be_used_for_another_notice(dispatch):
    dispatch.send("run-4711")
    assert dispatch.send("run-4711", triage="green").status_code == 409
    assert Assignment.objects.get().triage == "red"


def test_updates_may_repeat_and_come_out_of_order(dispatch, id):
    assert dispatch.update(id, "handed_over", 5).json()["offload_minutes"] is None
    steps = [("arrived", 25), ("arrived", 30), ("handed_over", 1), ("arrived", None)]
    answers = [dispatch.update(id, *step).json() for step in steps]
    assert {(one["state"], one["offload_minutes"]) for one in answers} == {("handed_over", 20)}


@pytest.mark.parametrize(
    ("first", "second"),
    [(("arrived", 10), ("handed_over", 20)), (("handed_over", 20), ("arrived", 10))],
)
def test_a_handover_cannot_precede_the_arrival(dispatch, id, first, second):
    dispatch.update(id, *first)
    assert "cannot come before" in dispatch.update(id, *second).json()["at"][0]
    assert Assignment.objects.get().offload is None


@pytest.mark.parametrize("minutes_ago", [-11, 24 * 60 + 1])
def test_a_time_outside_the_last_day_is_refused(dispatch, id, minutes_ago):
    assert "last 24 hours" in dispatch.update(id, "arrived", minutes_ago).json()["at"][0]


def test_a_clock_that_runs_a_little_fast_means_now(dispatch, id):
    dispatch.update(id, "arrived", -5)
    assert dispatch.now <= Assignment.objects.get().arrived_at <= timezone.now()


@pytest.mark.parametrize(
    "body",
    [{}, [], {"state": "lapsed"}, *({"state": "arrived", "at": at} for at in ("soon", "\0", []))],
)
def test_a_bad_update_changes_nothing(dispatch, id, body):
    assert dispatch.client.patch(f"{ROUTE}/{id}", body, "application/json").status_code == 400
    assert Assignment.objects.get().arrived_at is None


@pytest.mark.parametrize(
    ("first", "second"), [("cancelled", "arrived"), ("handed_over", "cancelled")]
)
def test_a_step_that_can_no_longer_happen_is_a_conflict(dispatch, id, first, second):
    assert [dispatch.update(id, step).status_code for step in (first, first, second)] == [
        *(200, 200, 409)
    ]


def test_a_lapsed_notice_takes_only_times_from_before_it_lapsed(dispatch, id):
    Assignment.objects.update(expected_at=dispatch.now - timedelta(hours=2))
    assert "lapsed" in dispatch.update(id, "arrived").json()["detail"]
    assert dispatch.update(id, "arrived", 115).json()["state"] == "arrived"


@pytest.mark.parametrize(
    "details", [{"patient": "Jo"}, {"service": "chest pain"}, {"eta_minutes": -1}, {"unit": ""}]
)
def test_a_bad_notice_names_its_field(dispatch, details):
    response = dispatch.send(**details)
    assert (response.status_code, list(response.json())) == (400, list(details))
    assert not Assignment.objects.exists()


def test_only_a_crew_of_the_facility_sends(dispatch, hope, mercy, make_user):
    assert Caller(make_user("viewer")).send().status_code == 403
    assert dispatch.send(facility="hope").status_code == 404
    user = make_user("crew", facility=hope)
    user.grants.create(role="viewer")
    assert Caller(user).send().status_code == 403
    assert not Assignment.objects.exists()


def test_only_the_sender_and_the_facility_update_a_notice(dispatch, id, hope, make_user):
    outsider = Caller(make_user("admin", facility=hope))
    assert (outsider.update(id, "cancelled").status_code, outsider.list_ids()) == (404, [])
    for role in ("viewer", "crew"):
        other = Caller(make_user(role))
        assert (other.update(id, "cancelled").status_code, other.list_ids()) == (403, [id])
    assert dispatch.update(id, "acknowledged").status_code == 403
    assert Assignment.objects.get().state(timezone.now()) == "en_route"


def test_the_list_has_the_last_day_newest_first(mercy, hope, make_user):
    caller = Caller(make_user("crew"))
    old, first, second = (caller.send(unit=unit).json()["id"] for unit in "ABC")
    elsewhere = caller.send(facility="hope").json()["id"]
    Assignment.objects.filter(pk=old).update(confirmed_at=caller.now - timedelta(hours=25))
    assert caller.list_ids() == [elsewhere, second, first]
    assert caller.list_ids(facility="mercy") == [second, first]


@pytest.mark.parametrize("order", [1, -1])
def test_a_long_offload_counts_whichever_update_comes_first(dispatch, id, order):
    Assignment.objects.update(expected_at=dispatch.now - timedelta(minutes=90))
    for state, minutes_ago in [("arrived", 90), ("handed_over", 5)][::order]:
        assert dispatch.update(id, state, minutes_ago).status_code == 200
    assert Assignment.objects.get().offload == timedelta(minutes=85)


def test_a_handover_later_than_any_wait_could_last_is_a_conflict(dispatch, id):
    Assignment.objects.update(expected_at=dispatch.now - timedelta(hours=7))
    assert dispatch.update(id, "handed_over").status_code == 409


def test_a_refused_choice_lists_the_choices(dispatch, id):
    assert "Use one of: red, yellow, green" in dispatch.send(triage="Red").json()["triage"][0]
    assert "acknowledged, arrived, handed_over" in dispatch.update(id, "here").json()["state"][0]


def test_a_wait_across_the_hour_that_comes_twice_has_its_true_length(
    dispatch, settings, time_machine
):
    def report(state, local_time):
        body = {"state": state, "at": f"2026-11-01T{local_time}"}
        return dispatch.client.patch(f"{ROUTE}/{id}", body, "application/json").json()

    settings.TIME_ZONE = "America/New_York"
    time_machine.move_to("2026-11-01T05:50:00Z")
    id = dispatch.send().json()["id"]
    report("arrived", "01:50")
    time_machine.move_to("2026-11-01T06:11:00Z")
    assert report("handed_over", "01:10")["offload_minutes"] == 20
