"""Find the hospitals whose diversion a suspension sets aside."""

from datetime import datetime
from typing import NamedTuple

from facilities.models import Facility, FacilityQuerySet
from reports.status import status_now
from reports.status.readings import FacilityReadings


class Hospital(NamedTuple):
    """A hospital joins a facility to its present readings."""

    facility: Facility
    readings: FacilityReadings


def load_hospitals(facilities: FacilityQuerySet, now: datetime) -> list[Hospital]:
    """Return those of the facilities that are not retired, by name, with their status."""
    active = facilities.open()
    by_slug = {facility.slug: facility for facility in active}
    return [
        Hospital(by_slug[status.id], FacilityReadings.of(status, now))
        for status in status_now(active, now).facilities
        if status.id in by_slug
    ]
