"""For random readings, every page, plan and alert gives the same answer.

The board's own totals and filters run in the browser, and are held to the server's answers for the
same random readings by the board's browser tests.
"""

import random
from collections import Counter
from datetime import timedelta

import pytest
from django.utils import timezone

from alerts.models import Subscription
from alerts.rules import facility_conditions
from alerts.rules.subscribing import subscribe
from alerts.rules.watching import handle_changes
from board.overview import matrix, summaries
from facilities.models import Facility, Suspension
from reports.status.readings import FacilityReadings
from tests.reporting import send
from tests.reports.status.random_readings import random_readings

FACILITIES = 50
HERE = {"lat": 37.5, "lon": -77.4}
BED_TYPES = ("adult_icu", "burn", "medical_surgical", "negative_flow_isolation")
SERVICES = ("surgery", "cardiology", "burn_unit", "trauma_center", "emergency_department")
FEW = 3


class Region:
    """Random facilities, as a signed-in commander and their alerts see them."""

    def __init__(self, client, user, seed):
        self.client, now, rng = client, timezone.now(), random.Random(seed)
        client.force_login(user)
        self.subscriptions = {"diversion": Subscription(user=user, rule="diversion")} | {
            beds: Subscription(user=user, rule="few_beds", beds=f"beds.{beds}", threshold=FEW)
            for beds in BED_TYPES
        }
        for subscription in self.subscriptions.values():
            subscribe(subscription, now, ())
        reports = [
            {"id": f"h{n}", "name": f"Hospital {n}", **HERE, "readings": random_readings(rng, now)}
            for n in range(FACILITIES)
        ]
        assert send(*reports, now=now).accepted == FACILITIES
        handle_changes(now)
        self.sitrep = client.get("/sitrep/").context
        self.standings = {row[0].facility.id: row[0] for row in self.sitrep["rows"]}

    def nearest(self, **needs):
        """Return the ids of the recommended facilities, and all that are listed by id."""
        answer = self.client.get("/api/v1/nearest", HERE | needs | {"limit": 100}).json()
        listed = {one["id"]: one for one in answer["results"] + answer["apart"]}
        return {one["id"] for one in answer["results"]}, listed

    def plan(self, service=""):
        body = HERE | {"casualties": {"red": 200, "yellow": 200}, "service": service}
        return self.client.post("/api/v1/distribution", body, "application/json").json()

    def alerted(self, name):
        active = self.subscriptions[name].conditions.filter(active=True)
        ids = [int(key) for key in active.values_list("key", flat=True)]
        return set(Facility.objects.filter(pk__in=ids).values_list("slug", flat=True))

    def without_barred_eds(self, ids):
        return {id for id in ids if not self.standings[id].readings.ed_barriers()}


def check_beds(region):
    totals = {total.key: total for total in region.sitrep["situation"].totals}
    for beds in BED_TYPES:
        recommended, listed = region.nearest(beds=beds)
        known = {id: one for id, one in listed.items() if one["free_beds"] is not None}
        free = {id: max(one["free_beds"], 0) for id, one in known.items()}
        total = totals[f"beds.{beds}"]
        assert (total.free, total.covers) == (sum(free.values()), len(free))
        assert recommended == region.without_barred_eds(id for id in free if free[id])
        assert region.alerted(beds) == {id for id in free if free[id] < FEW}
        for candidate in region.plan(f"beds.{beds}")["candidates"]:
            assert candidate["id"] in recommended
            assert candidate["beds"] == free[candidate["id"]]


def check_services(region):
    for service in SERVICES:
        key = f"service.{service}"
        rows = region.client.get("/services/", {"service": key}).context["matrix"].rows
        available = {row.summary.facility.id for row in rows if row.cells[key].is_available}
        recommended, _listed = region.nearest(service=service)
        assert recommended
        assert recommended == region.without_barred_eds(available)
        if service == "burn_unit":  # A casualty takes a bed there, so the plan goes by burn beds.
            recommended, _listed = region.nearest(beds="burn")
        assert {one["id"] for one in region.plan(service)["assignments"]} <= recommended


def check_departments(region):
    recommended, listed = region.nearest()
    statuses = Counter(one["ed"] for one in listed.values())
    counted = [count for _tone, _word, count in region.sitrep["situation"].departments]
    assert counted == [statuses["normal"], statuses["advisory"], statuses["closed"]]

    closed = {id for id, one in listed.items() if one["ed"] == "closed"}
    expired = {id for id in closed if region.standings[id].readings.ed().expired}
    assert closed - expired
    assert region.alerted("diversion") == closed - expired
    assert closed.isdisjoint(recommended)
    receiving = {one["id"] for one in region.plan()["assignments"]}
    assert receiving
    assert receiving <= recommended
    assert all(listed[id]["ed"] != "not_applicable" for id in receiving)


@pytest.mark.parametrize("seed", range(3))
def test_every_page_plan_and_alert_agrees(client, make_user, seed):
    region = Region(client, make_user("commander"), seed)
    check_beds(region)
    check_services(region)
    check_departments(region)


def test_pages_agree_while_diversions_are_suspended(client, make_user):
    Suspension.objects.create(reason="All are full", ends_at=timezone.now() + timedelta(hours=1))
    region = Region(client, make_user("commander"), seed=1)

    check_beds(region)
    check_services(region)
    recommended, listed = region.nearest()
    suspended = {id for id, one in region.standings.items() if one.readings.ed().suspended}
    assert suspended & recommended
    assert all(listed[id]["ed"] in ("advisory", None) for id in suspended)


def count_as_reported(said):
    return None if said.stale else said.value.get("available")


def is_reported_ok(cell):
    return any(part.value.get("ok") and not part.stale for part in cell.parts)


def has_closed_traffic(facility):
    return facility.readings.get("ed.traffic").get("status") == "closed"


def room_as_reported(readings):
    room = readings.get("ed.triage_capacity")
    return {colour: room[colour] for colour in ("red", "yellow") if colour in room}


@pytest.mark.parametrize(
    ("owner", "name", "own_rule", "check"),
    [
        (summaries.ReadingSummary, "free", property(count_as_reported), check_beds),
        (matrix.MatrixCell, "is_available", property(is_reported_ok), check_services),
        (facility_conditions, "is_diverting", has_closed_traffic, check_departments),
        (FacilityReadings, "casualty_room", room_as_reported, check_departments),
    ],
    ids=["situation report", "services matrix", "alerts", "distribution"],
)
def test_a_page_with_a_rule_of_its_own_is_caught(
    client, make_user, monkeypatch, owner, name, own_rule, check
):
    monkeypatch.setattr(owner, name, own_rule)
    region = Region(client, make_user("commander"), seed=0)
    with pytest.raises(AssertionError):
        check(region)
