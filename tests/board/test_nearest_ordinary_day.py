"""Nearest shows specialty diversions, suspensions, ambulances and crowding."""

from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility, Suspension
from incidents.ambulances.notices import send_notice
from incidents.dispatch.assignments import mark_arrived
from tests.reporting import send

HOUR = timedelta(hours=1)


@pytest.fixture
def crew(client, make_user):
    client.force_login(user := make_user("crew"))
    return user


def report(readings, **facts):
    readings = {"ed.traffic": {"status": "normal"}} | readings
    send({"name": "Mercy", "lat": 37.55, "lon": -77.4, "readings": readings, **facts})


def search(client, service="emergency_department"):
    return client.get("/nearest/answer/", {"service": service, "at": "37.5, -77.4"})


def ask_api(client):
    [result] = client.get("/api/v1/nearest?lat=37.5&lon=-77.4").json()["results"]
    return result


def test_a_stroke_diversion_bars_a_stroke_and_is_a_note_for_other_needs(client, crew):
    until = timezone.now() + HOUR
    report({"service.stroke": {"ok": False, "until": until, "description": "No neurologist"}})

    stroke, other = search(client, "stroke"), search(client)

    assert (stroke.context["recommended"], other.context["apart"]) == ([], [])
    assert f"No stroke until {timezone.localtime(until):%H:%M}" in other.text
    assert stroke.text.partition('id="apart"')[2].count("No neurologist") == 1


def test_a_suspended_diversion_is_recommended_with_its_reason_and_needs_no_override(client, crew):
    report({"ed.traffic": {"status": "closed", "reason": "Saturated"}})
    now = timezone.now()
    Suspension.objects.create(reason="Storm", started_by=crew, starts_at=now, ends_at=now + HOUR)

    answer = search(client)
    [row] = answer.context["recommended"]
    notice = client.get(row.notify_url).text

    assert all("Diversion suspended (Saturated)" in text for text in (answer.text, notice))
    assert "ED open" not in answer.text
    assert "anyway" not in notice


def test_a_result_counts_the_ambulances_on_their_way_and_waiting(client, crew):
    report({})
    mercy, now = Facility.objects.get(), timezone.now()
    for unit, waited in enumerate([None, None, 3, 42, 10]):
        at = now - timedelta(minutes=waited or 0)
        notice = send_notice(mercy, crew, at, unit=f"M{unit}", triage="green", eta_minutes=5)
        if waited:
            mark_arrived([notice], crew, at)

    assert "2 en route · 3 waiting, longest 42 min" in search(client).text
    assert (ask_api(client)["on_their_way"], ask_api(client)["waiting"]) == (2, 3)


@pytest.mark.parametrize(("age", "level"), [(HOUR, "overcrowded"), (5 * HOUR, None)])
def test_crowding_is_shown_while_it_is_fresh_and_bars_nobody(client, crew, age, level):
    crowding = {"patients": 28, "at": timezone.now() - age}
    report({"beds.emergency_department": {"baseline": 20}, "ed.crowding": crowding})

    assert ask_api(client)["crowding"] == level
    assert ("Overcrowded" in search(client).text) is bool(level)
