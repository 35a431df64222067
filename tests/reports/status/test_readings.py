"""What readings mean, case by case."""

import pytest

from facilities.models import Facility, Suspension
from reports.status import status_now
from reports.status.eligibility import Needs, assess
from reports.status.readings import FacilityReadings
from tests.reporting import at, send
from tests.reports.status.cases import CASES, dated_readings, suspension_end

NOW = at(12, day=5)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_readings_mean_what_the_case_says(db, case):
    send({"name": "Mercy", "reported_at": NOW, "readings": dated_readings(case, NOW)}, now=NOW)
    if end := suspension_end(case, NOW):
        Suspension.objects.create(reason="All are full", starts_at=at(9, day=5), ends_at=end)
    [status] = status_now(Facility.objects.all(), NOW).facilities
    readings = FacilityReadings.of(status, NOW)

    found = {
        "ed": readings.ed().fresh_status,
        "free": {key: readings.free_beds(key) for key in case.get("free", ())},
        "offers": {key: readings.offers(key) for key in case.get("offers", ())},
        "states": {key: readings.service(key).state for key in case.get("states", ())},
        "trauma_level": readings.trauma_level("trauma.adult"),
        "room": readings.casualty_room(),
        "suspended": readings.ed().suspended,
        "diversions": [
            {"key": one.key, "expired": one.expired, "stale": one.stale}
            for one in readings.specialty_diversions()
        ],
        "crowding": (crowding := readings.crowding()) and crowding._asdict(),
    }
    expected = {name: case[name] for name in found if name in case}
    assert {name: found[name] for name in expected} == expected
    assert bool(readings.barriers()) == case.get("barred", False)

    refused = [Needs(beds=key) for key, free in found["free"].items() if not free]
    refused += [Needs(key) for key, is_offered in found["offers"].items() if not is_offered]
    for needs in refused:
        result = assess(status, needs, NOW)
        assert result is None or result.obstacles, needs
