from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility
from incidents.distribution.needs import needs_of
from incidents.distribution.planning import room
from incidents.models import Asked, Assignment, Incident, StatusRequest
from incidents.suspensions.lifecycle import suspend_diversions
from reports.fitness import Needs
from reports.models import Source
from tests.reporting import send

pytestmark = pytest.mark.django_db
CAPACITY = "ed.triage_capacity"


def hospital(name, km, readings=(), **facts):
    readings = {CAPACITY: {"red": 5, "yellow": 5}, **dict(readings)}
    return {"name": name, "lat": 37 + km / 111, "lon": -77, "readings": readings, **facts}


def burn(free):
    return {"service.burn_unit": {"ok": True}, "beds.burn": {"available": free}}


@pytest.fixture
def post(client, make_user):
    client.force_login(make_user("viewer"))

    def post(**body):
        body = {"lat": 37, "lon": -77, "casualties": {"red": 1}} | body
        return client.post("/api/v1/distribution", body, content_type="application/json")

    return post


def sent(answer):
    return [(each["id"], each["triage"], each["count"]) for each in answer["assignments"]]


def why_not(answer):
    return {each["id"]: each["why"] for each in answer["passed_over"]}


def test_two_critical_and_three_serious_burn_victims_go_to_burn_beds(post):
    """HAVE 2.0, section 2.2.2: the nearest hospital can take only two."""
    send(
        hospital("Clinic", 1),
        hospital("Nearest", 3, burn(2)),
        hospital("Second", 15, burn(2)),
        hospital("Third", 30, burn(4)),
        hospital("Farthest", 90, burn(9)),
    )
    answer = post(casualties={"red": 2, "yellow": 3}, service="burn_unit").json()
    assert sent(answer) == [("nearest", "red", 2), ("second", "yellow", 2), ("third", "yellow", 1)]
    assert answer["unplaced"] == {"red": 0, "yellow": 0}
    assert answer["assignments"][0]["why"] == "6 min away. Room for 5 red. Burn beds: 2 free"
    assert why_not(answer)["clinic"] == "Burn beds: not reported"
    assert "Not needed" in why_not(answer)["farthest"]


def test_those_who_cannot_be_placed_are_named_and_black_is_not_transported(post):
    send(hospital("Mercy", 3, {CAPACITY: {"red": 1, "black": 9}}))
    answer = post(casualties={"red": 3, "yellow": 0, "green": 1, "black": 2}).json()
    assert sent(answer) == [("mercy", "red", 1)]
    assert answer["unplaced"] == {"red": 2, "yellow": 0, "green": 1, "black": 2}
    assert answer["notes"][0].startswith("2 red casualties could not be placed")
    assert answer["notes"][-1] == "2 black (deceased) casualties are not transported."


def test_no_unfit_facility_is_used_and_each_says_why(post):
    old = timezone.now() - timedelta(days=9)
    unfit = {
        "Closed": {"operation.facility": {"status": "closed"}},
        "Evacuating": {"operation.facility": {"status": "evacuating"}},
        "Locked down": {"operation.security": {"status": "lockdown"}},
        "diversion": {"ed.traffic": {"status": "closed"}},
        "is stale": {CAPACITY: {"red": 5, "at": old}, "ed.traffic": {"status": "normal"}},
        "no room": {CAPACITY: {"red": 0}},
        "No known room for red": {CAPACITY: {"green": 4}},
        "Has not said": {CAPACITY: {"black": 4}},
    }
    send(
        *(hospital(why, 1, readings) for why, readings in unfit.items()),
        hospital("No fresh report", 1, reported_at=old),
        hospital("No position", 1, lat=None, lon=None),
    )
    answer = post().json()
    assert answer["unplaced"] == {"red": 1}
    assert len(answer["passed_over"]) == len(unfit) + 2
    for each in answer["passed_over"]:
        assert each["name"].lower() in each["why"].lower()


@pytest.mark.parametrize(
    ("km", "trauma", "chosen"),
    [
        (12, {"level": 1}, "trauma"),
        (12, {"level": 4}, "near"),
        (60, {"level": 1}, "near"),
        (12, {"level": 1, "ok": False}, "near"),
    ],
)
def test_only_red_goes_a_little_farther_for_a_working_trauma_centre(post, km, trauma, chosen):
    send(hospital("Near", 3), hospital("Trauma", km, {"trauma.adult": trauma}))
    answer = post(casualties={"red": 1, "yellow": 1}).json()
    assert sent(answer) == [(chosen, "red", 1), ("near", "yellow", 1)]


@pytest.mark.parametrize(
    "facts",
    [
        {"name": "St. Ann's Children's Hospital"},
        {"name": "Shriners", "details": {"type": "Children"}},
    ],
)
def test_a_childrens_hospital_takes_only_the_overflow_and_the_plan_says_so(post, facts):
    send(hospital("", 1) | facts, hospital("Childress General", 20))
    answer = post(casualties={"red": 5}).json()
    assert (sent(answer), answer["notes"]) == ([("childress-general", "red", 5)], [])
    assert "For children" in answer["passed_over"][0]["why"]
    answer = post(casualties={"red": 6}).json()
    assert [each["count"] for each in answer["assignments"]] == [1, 5]
    assert answer["notes"][0].startswith(f"{facts['name']} is a children’s hospital")


def test_children_go_to_a_childrens_hospital_and_its_trauma_centre(post):
    beds = {"beds.pediatrics": {"available": 5}}
    send(
        hospital("General", 3, beds | {"trauma.adult": {"level": 3}}),
        hospital("Children's", 6, beds | {"trauma.pediatric": {"level": 1}}),
    )
    answer = post(service="pediatrics").json()
    assert ([each["name"] for each in answer["assignments"]], answer["notes"]) == (
        ["Children's"],
        [],
    )


def test_a_hospital_whose_diversion_is_suspended_is_given_casualties(post, make_user):
    send(hospital("Mercy", 3, {"ed.traffic": {"status": "closed"}}))
    assert sent(post().json()) == []
    suspend_diversions(
        None, "All divert", timedelta(hours=4), make_user("commander"), timezone.now()
    )
    assert sent(post().json()) == [("mercy", "red", 1)]


def test_a_service_must_be_working_and_its_beds_counted():
    send(
        hospital("Down", 1, burn(3) | {"service.burn_unit": {"ok": False}}),
        hospital("Uncounted", 1, {"service.burn_unit": {"ok": True}}),
        hospital("Ready", 1, burn(3)),
    )
    rooms = room(Facility.objects.all(), "burn", timezone.now())
    assert {slug: left.beds for slug, left in rooms.items() if not left.obstacle} == {"ready": 3}


def test_a_service_goes_by_several_names():
    for name in ("burn", "burn_unit", "service.burn_unit", "beds.burn", "Burn unit"):
        assert needs_of(name) == Needs(beds="beds.burn")
    for name in ("pediatric", "pediatrics", "service.pediatrics"):
        assert needs_of(name) == Needs(beds="beds.pediatrics")
    for name in ("dialysis", "emergency_department"):
        assert needs_of(name) == Needs(f"service.{name}")


def test_a_user_plans_only_with_what_they_may_see(post, client, make_user):
    send(hospital("Hidden", 1), hospital("Ours", 20))
    client.force_login(make_user("viewer", facility=Facility.objects.get(slug="ours")))
    response = post()
    assert sent(response.json()) == [("ours", "red", 1)]
    assert b"Hidden" not in response.content


def test_bad_input_is_refused_by_name(post):
    bad = {
        "lat": [91, "north", "NaN", None, True],
        "casualties": [{}, [], {"blue": 1}, {"red": -1}, {"red": 1.5}, {"red": True}],
        "service": ["burn,dialysis", ["burn"]],
        "servce": ["burn"],
    }
    for name, values in bad.items():
        for value in values:
            response = post(**{name: value})
            assert (response.status_code, [*response.json()]) == (400, [name]), value


@pytest.fixture
def incident(make_user):
    opened = {"opened_by": make_user("commander"), "opened_at": timezone.now()}
    return Incident.objects.create(name="Fire", lat=37, lon=-77, **opened)


def test_casualties_on_the_way_take_their_colour_and_their_beds(post, incident):
    send(hospital("Mercy", 3, burn(3)))
    Assignment.objects.create(
        incident=incident,
        facility=Facility.objects.get(),
        triage="red",
        count=2,
        bed_key="beds.burn",
        confirmed_by=incident.opened_by,
        confirmed_at=incident.opened_at,
        expected_at=incident.opened_at + timedelta(minutes=6),
    )
    answer = post(casualties={"yellow": 4}, service="burn").json()
    assert answer["unplaced"] == {"yellow": 3}
    assert answer["candidates"][0]["room"] == {"red": 3, "yellow": 5, "green": 0}


def test_a_drills_answers_count_only_within_it_and_go_stale(incident):
    now = timezone.now()
    send(hospital("Mercy", 3, reported_at=now - timedelta(days=9)))
    incident.drill = True
    incident.save()
    request = StatusRequest.objects.create(
        incident=incident,
        by=incident.opened_by,
        keys=[CAPACITY],
        asked_at=now,
        sequence=0,
        deadline=now,
        ends_at=now,
    )
    Asked.objects.create(
        request=request,
        facility=Facility.objects.get(),
        source=Source.command_line(),
        asked_at=now,
        readings={CAPACITY: {"red": 8}},
        readings_at=now,
    )

    def red(when, **within):
        return room(Facility.objects.all(), "", when, **within)["mercy"].colours["red"]

    assert red(now, incident=incident) == 8
    assert red(now) == 0
    assert red(now + timedelta(days=9), incident=incident) == 0


def test_a_designated_level_ranks_a_hospital_but_proves_nothing(post):
    down = {"service.trauma_center": {"ok": False}}
    send(
        hospital("Near", 3),
        hospital("Down", 4, down, trauma_level=1),
        hospital("Listed", 10, trauma_level=1),
    )
    [assignment] = post().json()["assignments"]
    assert assignment["id"] == "listed"
    assert "Designated level 1 trauma center, not confirmed" in assignment["why"]
    assert sent(post(service="trauma_center").json()) == []


def test_the_registry_outranks_a_name_on_who_is_for_children(post):
    send(hospital("Oak", 1, for_children=True), hospital("Child Street", 5, for_children=False))
    assert sent(post().json()) == [("child-street", "red", 1)]


ROOMY = {CAPACITY: {"red": 30, "yellow": 30, "green": 30}}


def test_the_api_spreads_the_load_only_when_asked(post):
    send(hospital("Near", 3, ROOMY), hospital("Next", 5, ROOMY), hospital("Far", 90, ROOMY))
    assert sent(post(casualties={"yellow": 20}).json()) == [("near", "yellow", 20)]
    spread = sent(post(casualties={"yellow": 20}, spread=True).json())
    assert [name for name, _colour, count in spread if count >= 8] == ["near", "next"]
    assert "spread" in post(spread="widely").text


def test_spreading_leaves_the_nearest_trauma_center_to_the_urgent(post):
    send(hospital("Trauma", 3, ROOMY | {"trauma.adult": {"level": 1}}), hospital("Next", 7, ROOMY))
    answer = post(casualties={"red": 1, "green": 2}, spread=True).json()
    assert sent(answer) == [("trauma", "red", 1), ("next", "green", 2)]
