"""Nearest, for a patient with an age, several needs or a least trauma level."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from incidents.models import Incident
from tests.browsing import PHONE, serious_violations
from tests.reporting import send

UP = {"ok": True}
OPEN = {"ed.traffic": {"status": "normal"}}
DIVERTED = {"ed.traffic": {"status": "closed", "reason": "ED full"}}
STROKE = {"service.stroke": UP, "service.ct": UP}


def place(name, km, readings, **facts):
    """Return a facility that far north of the patient."""
    position = {"lat": 37.5 + km / 111.195, "lon": -77.4}
    return {"name": name, "readings": OPEN | readings, **position, **facts}


@pytest.fixture
def ask(client, make_user):
    client.force_login(make_user("viewer"))
    return lambda **query: client.get("/api/v1/nearest", {"lat": 37.5, "lon": -77.4} | query).json()


def list_codes(found, kind="cautions"):
    return [(one["name"], [reason["code"] for reason in one[kind]]) for one in found]


def test_every_service_and_bed_must_hold(ask):
    beds = {"beds.adult_icu": {"available": 2}, "beds.operating_rooms": {"available": 1}}
    send(
        place("No CT", 1, STROKE | beds | {"service.ct": {"ok": False}}),
        place("No ICU", 2, STROKE | beds | {"beds.adult_icu": {"available": 0}}),
        place("Silent", 3, {"service.ct": UP} | beds),
        place("Mercy", 9, STROKE | beds),
    )

    answer = ask(service=["stroke", "ct"], beds=["adult_icu", "operating_rooms"])

    assert [(one["name"], one["free_beds"]) for one in answer["results"]] == [("Mercy", 2)]
    assert list_codes(answer["apart"], "reasons") == [
        ("No CT", ["service_down"]),
        ("No ICU", ["full"]),
        ("Silent", ["unknown"]),
    ]
    assert (answer["warning"], answer["closest_barred"]) == ("", None)


@pytest.mark.parametrize("code", ["stemi", "cardiology.stemi"])
def test_cardiology_alone_is_not_stemi_care(ask, code):
    send(
        place("Oak", 1, {"service.cardiology": UP}),
        place("Mercy", 9, {"service.cardiology.stemi": UP}),
    )

    assert list_codes(ask(service=code)["results"]) == [("Mercy", [])]


@pytest.mark.parametrize("facts", [{"name": "Kite", "for_children": True}, {"name": "Children's"}])
def test_a_childrens_hospital_warns_unless_the_patient_is_a_child(ask, facts):
    care = {"service.pediatrics": UP}
    send(place("", 1, care) | facts, place("Mercy", 9, care))
    plain, warned, mercy = (
        (facts["name"], []),
        (facts["name"], ["childrens_hospital"]),
        ("Mercy", []),
    )

    assert list_codes(ask()["results"]) == [warned, mercy]
    assert list_codes(ask(age="adult")["results"]) == [mercy, warned]
    assert list_codes(ask(age="child")["results"]) == [plain, mercy]
    assert list_codes(ask(service="pediatrics")["results"]) == [plain, mercy]


def test_a_trauma_level_is_the_reported_one_else_the_designated_one_with_a_caution(ask):
    old = {"level": 1, "at": timezone.now() - timedelta(days=2)}
    send(
        place("None", 1, {}, trauma_level=0),
        place("Lowered", 2, {"trauma.adult": {"level": 3}}, trauma_level=1),
        place("Down", 3, {"service.trauma_center": {"ok": False}}, trauma_level=1),
        place("Stale", 4, {"trauma.adult": old}),
        place("Listed", 5, {}, trauma_level=2),
        place("Mercy", 6, {"trauma.adult": {"level": 1}}),
    )

    answer = ask(trauma_level=2)

    assert list_codes(answer["results"]) == [("Listed", ["designated"]), ("Mercy", [])]
    assert list_codes(answer["apart"], "reasons") == [
        ("Down", ["service_down"]),
        ("Stale", ["stale"]),
    ]
    assert list_codes(ask(trauma_level=2, service="trauma_center")["results"]) == [("Mercy", [])]


def test_a_child_gets_pediatric_trauma_care_and_intensive_care(ask):
    send(
        place("Adult", 1, {"trauma.adult": {"level": 1}, "beds.adult_icu": {"available": 4}}),
        place(
            "Kite", 5, {"trauma.pediatric": {"level": 1}, "beds.pediatric_icu": {"available": 1}}
        ),
    )

    assert list_codes(ask(age="child", trauma_level=2)["results"]) == [("Kite", [])]
    assert list_codes(ask(age="child", beds="icu")["results"]) == [("Kite", [])]
    answer = ask(age="child", service="trauma_center")
    assert list_codes(answer["results"]) == [("Adult", ["limited"]), ("Kite", [])]


def test_when_all_are_barred_the_closest_that_has_the_service_is_named(ask, client):
    send(
        place("Never", 1, {"service.stroke": {"ok": False}}),
        place("Kite", 2, STROKE, for_children=True),
        place("Mercy", 8, STROKE | DIVERTED),
        place("Far", 30, STROKE | DIVERTED),
    )

    answer = ask(service="stroke", limit=1)

    assert answer["closest_barred"]["id"] == "mercy"
    assert answer["warning"].endswith("is Mercy, 16 min away: Diversion (ED full).")
    assert answer["warning"] in client.get("/nearest/?service=stroke&at=37.5,-77.4").text


@pytest.mark.parametrize(("hours", "expected"), [(0, (45, True)), (48, (None, None))])
def test_a_fresh_offload_delay_is_shown(ask, client, hours, expected):
    at = timezone.now() - timedelta(hours=hours)
    send(place("Mercy", 1, {"ed.offload.land": {"status": "delayed", "minutes": 45, "at": at}}))

    [found] = ask()["results"]

    assert (found["offload_minutes"], found["offload_delayed"]) == expected
    assert ("Offload delay 45 min" in client.get("/nearest/?at=37.5,-77.4").text) is (hours == 0)


def test_patients_on_their_way_are_shown_and_take_their_beds(ask, client, make_user):
    room = {"ed.triage_capacity": {"red": 5}, "beds.burn": {"available": 3}}
    send(place("Mercy", 1, room))
    commander, now = make_user("commander"), timezone.now()
    incident = Incident.objects.create(
        name="Fire", lat=37.5, lon=-77.4, opened_by=commander, opened_at=now
    )
    incident.assignments.create(
        facility=Facility.objects.get(),
        triage="red",
        count=2,
        bed_key="beds.burn",
        confirmed_by=commander,
        confirmed_at=now,
        expected_at=now + timedelta(minutes=9),
    )

    [found] = ask(beds="burn")["results"]

    assert (found["on_their_way"], found["free_beds"]) == (2, 1)
    assert "2 en route" in client.get("/nearest/?at=37.5,-77.4").text


def test_directions_lead_to_the_address_if_the_position_is_approximate(ask):
    send(place("A&E", 0, {}, address="1 Elm St", city="Richmond"))
    assert ask()["results"][0]["directions"].endswith("&destination=37.5%2C-77.4")

    Facility.objects.update(position_is_approximate=True)
    assert ask()["results"][0]["directions"].endswith("=A%26E%2C+1+Elm+St%2C+Richmond")


@pytest.mark.parametrize(
    "wrong",
    [{"age": "7"}, {"trauma_level": 0}, {"service": ["ct", "%"]}, {"beds": ["burn"] * 21}],
)
def test_a_wrong_parameter_is_named(ask, wrong):
    assert ask(**wrong).keys() == wrong.keys()


def test_needs_add_up_on_a_phone_and_outlast_a_reload(visit, page, make_user):
    send(
        place("Oak", 1, STROKE | {"beds.adult_icu": {"available": 3}}),
        place("Kite", 5, STROKE | {"beds.pediatric_icu": {"available": 1}}, for_children=True),
    )
    page.set_viewport_size(PHONE)
    visit(make_user("viewer"), "/nearest/?at=37.5,-77.4")
    first = page.locator("#recommended li").first

    page.get_by_role("button", name="Stroke").click()
    page.get_by_role("button", name="ICU").click()
    page.get_by_label("Add a service").select_option("ct")
    page.get_by_label("Child").check()

    expect(first).to_contain_text("Kite")
    assert page.url.endswith(
        "?service=stroke&beds=pediatric_icu&service=ct&age=child&at=37.5,-77.4"
    )
    page.reload()
    expect(page.get_by_role("button", pressed=True)).to_have_text(["Stroke", "ICU", "CT scanning"])
    page.get_by_label("Adult", exact=True).check()
    expect(first).to_contain_text("Oak")
    expect(first.get_by_role("link", name="Directions")).to_be_in_viewport()
    assert serious_violations(page) == []
