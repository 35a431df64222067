import csv
from datetime import timedelta

import pytest

from board.history.offload import OffloadTimes
from facilities.models import Facility, Region
from incidents.ambulances.notices import send_notice
from incidents.dispatch.assignments import cancel, mark_arrived, mark_handed_over
from tests.reporting import at, send

pytestmark = pytest.mark.django_db

MARCH_1 = {"first": "2026-03-01", "last": "2026-03-01"}
OFFLOAD_HEADINGS = (
    "Ambulances offloaded",
    "Median offload in minutes",
    "90th percentile offload in minutes",
    "Percent offloaded within the standard",
    "Offload standard in minutes",
)


@pytest.fixture
def mercy():
    return Facility.objects.create(name="Mercy", slug="mercy", created_at=at(0))


@pytest.fixture
def crew(make_user, client):
    user = make_user("crew")
    client.force_login(user)
    return user


def arrive(facility, crew, time, unit):
    sent_at = time - timedelta(minutes=10)
    notice = send_notice(facility, crew, sent_at, unit=unit, triage="green", eta_minutes=10)
    mark_arrived([notice], crew, time)
    return notice


def offload(facility, crew, time, *waits):
    for number, minutes in enumerate(waits):
        notice = arrive(facility, crew, time, f"Medic {number}")
        mark_handed_over([notice], crew, time + timedelta(minutes=minutes))


def download(client, *headings):
    text = client.get("/history/report.csv", MARCH_1).content.decode("utf-8-sig")
    rows = csv.DictReader(text.splitlines())
    return {row["Id"]: [float(row[h]) if row[h] else None for h in headings] for row in rows}


def test_the_worked_example(client, mercy, crew):
    # In order, the 5th and 6th are 20 and 25, the 9th is 45, and seven are 30 or less.
    offload(mercy, crew, at(9), 45, 5, 30, 12, 90, 20, 31, 8, 25, 15)
    assert download(client, *OFFLOAD_HEADINGS) == {"mercy": [10, 22.5, 45, 70, 30]}
    page = client.get("/history/offload/", MARCH_1).text
    assert "7 of 10 ambulances were offloaded within the standard." in page
    assert "0 of 1 hospital met it nine times in ten." in page
    assert '<rect class="ninetieth" width="90.0%"' in page  # The axis ends at 50.


@pytest.mark.parametrize(("count", "rank"), [(1, 1), (9, 9), (10, 9), (11, 10), (20, 18), (70, 63)])
def test_the_90th_percentile_is_the_time_of_the_nearest_rank(count, rank):
    times = [timedelta(minutes=minutes) for minutes in range(count, 0, -1)]
    assert OffloadTimes.of(times, timedelta(minutes=30)).ninetieth == rank


def test_a_hospital_is_held_to_its_own_regions_standard(client, mercy, crew):
    state = Region.objects.create(name="Georgia", slug="georgia", offload_standard_minutes=20)
    mercy.region = Region.objects.create(name="North", slug="north", parent=state)
    mercy.save()
    offload(mercy, crew, at(9), 20, 25)
    assert download(client, *OFFLOAD_HEADINGS) == {"mercy": [2, 22.5, 25, 50, 20]}


def test_only_handovers_of_ambulances_that_arrived_in_the_period_count(client, mercy, crew):
    offload(mercy, crew, at(0) - timedelta(minutes=5), 60)
    offload(mercy, crew, at(23, 55), 12)
    offload(mercy, crew, at(0, day=2), 60)
    lapsed = arrive(mercy, crew, at(3), "Forgotten")
    mark_handed_over([lapsed], crew, at(20))
    cancel(arrive(mercy, crew, at(4), "Left again"), crew, at(5))
    assert download(client, *OFFLOAD_HEADINGS) == {"mercy": [1, 12, 12, 100, 30]}


def test_a_hospital_without_a_handover_has_no_figures_rather_than_zero(client, mercy, crew):
    assert download(client, *OFFLOAD_HEADINGS) == {"mercy": [None] * 5}
    assert "No handover was recorded" in client.get("/history/offload/", MARCH_1).text


def test_nobody_sees_the_times_of_a_hospital_outside_their_reach(client, mercy, crew, make_user):
    offload(mercy, crew, at(9), 45)
    client.force_login(make_user("viewer", region=Region.objects.create(name="Far", slug="far")))
    assert "Mercy" not in client.get("/history/offload/", MARCH_1).text


def test_a_specialty_diversion_counts_until_it_is_ended_or_expires(client, mercy, crew):
    def report(time, **readings):
        readings = {f"service.{code}": value for code, value in readings.items()}
        return {"id": "mercy", "name": "Mercy", "reported_at": time, "readings": readings}

    send(
        report(at(1), stroke={"ok": False, "until": at(5)}, ct={"ok": True}),
        report(at(2, 30), stroke={"ok": True}),
        report(at(10), stroke={"ok": False, "until": at(12)}),
        report(at(11), obgyn={"ok": False}),  # HAVE 1.0 says this of what was never offered.
    )
    headings = (f"Hours with no {word}" for word in ("stroke", "CT", "obstetrics", "trauma"))
    assert download(client, *headings) == {"mercy": [3.5, 0, 0, None]}
    assert "By specialty: stroke 3.5 h." in client.get("/history/", MARCH_1).text


def test_a_trauma_diversion_counts_once_under_either_of_its_readings(client, mercy, crew):
    def report(time, readings):
        return {"id": "mercy", "name": "Mercy", "reported_at": time, "readings": readings}

    send(
        report(at(1), {"trauma.adult": {"ok": False, "until": at(4)}}),
        report(at(3), {"service.trauma_center": {"ok": False, "until": at(5)}}),
    )
    assert download(client, "Hours with no trauma") == {"mercy": [4]}
