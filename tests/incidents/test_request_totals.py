"""The totals of a status request count only what a patient could have."""

from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility
from incidents.dispatch.assignments import mark_arrived
from incidents.dispatch.confirming import Line, confirm
from incidents.models import Incident
from incidents.requests.answers import collect_answers
from incidents.requests.asking import ask
from incidents.requests.summary import build_columns, load_answers, sum_answers
from tests.reporting import send

ICU = "beds.adult_icu"
CAPACITY = "ed.triage_capacity"
EVACUATING = {"operation.facility": {"status": "evacuating"}}


@pytest.mark.parametrize(
    ("board", "key", "answer", "expected"),
    [
        ({}, ICU, {"available": 6}, [6]),
        ({}, ICU, {"available": 6, "accepting": False}, [0]),
        (EVACUATING, ICU, {"available": 6}, [0]),
        (
            {"ed.traffic": {"status": "not_applicable"}},
            "ed.triage_capacity",
            {"red": 2, "green": 5},
            [0, 5],
        ),
    ],
)
def test_an_answer_is_read_beside_the_rest_of_the_board(make_user, board, key, answer, expected):
    now = timezone.now()
    send({"name": "Mercy", "reported_at": now - timedelta(hours=30), "readings": board})
    facilities = list(Facility.objects.all())
    request = ask(make_user("commander"), facilities, [key], now + timedelta(minutes=10), now)
    request.asked.update(readings={key: answer}, readings_at=now)
    assert [total.figure for total in sum_answers(key, request.asked.all())] == expected
    [(_row, cells)] = load_answers(request.asked.all(), build_columns(request))
    assert [int(cell.text) for cell in cells if cell.is_count] == expected
    assert any(cell.why for cell in cells) is (0 in expected)


def test_totals_leave_out_barred_hospitals_and_taken_room_and_say_so(make_user, client):
    chief, start = make_user("commander"), timezone.now() - timedelta(minutes=30)

    def report(name, minute, readings):
        at = start + timedelta(minutes=minute)
        send(
            {"name": name, "lat": 37.6, "lon": -77.4, "reported_at": at, "readings": readings},
            now=at,
        )
        collect_answers(at)
        return at

    def check_totals():
        page = client.get(request.get_absolute_url()).text
        assert "<strong>1</strong>" in page
        assert "Leaves out 1 facility that cannot take them" in page
        assert "Leaves out 3 places already taken" in page

    report("Mercy", -1, {ICU: {"available": 1}})
    report("Hope", -1, {"ed.traffic": {"status": "divert"}})
    fire = Incident.objects.create(
        name="Fire", lat=37.5, lon=-77.4, red=3, opened_by=chief, opened_at=start
    )
    deadline = start + timedelta(minutes=10)
    request = ask(chief, Facility.objects.all(), [CAPACITY], deadline, start, incident=fire)
    report("Hope", 1, {CAPACITY: {"red": 5}})
    at = report("Mercy", 1, {CAPACITY: {"red": 4}})
    sent = confirm(fire, [Line("mercy", "red", 3)], "", chief, at)
    client.force_login(chief)
    check_totals()

    # After the deadline the answer stays at 4, so this recount must not free their places in it.
    mark_arrived(sent, chief, deadline)
    report("Mercy", 20, {CAPACITY: {"red": 1}})
    check_totals()
