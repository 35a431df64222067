from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility
from incidents.ambulances.notices import send_notice
from incidents.requests.asking import ask
from reports.links import issue_link
from tests.reporting import send


@pytest.fixture
def now():
    return timezone.now().replace(microsecond=0)


@pytest.fixture
def mercy(db, now):
    """It is on diversion for four more hours, and takes no stroke for one."""
    readings = {
        "ed.traffic": {"status": "closed", "reason": "Full", "until": now + timedelta(hours=4)},
        "service.stroke": {"ok": False, "comment": "CT down", "until": now + timedelta(hours=1)},
        "beds.adult_icu": {"available": 4, "baseline": 10},
    }
    send({"name": "Mercy", "reported_at": now - timedelta(minutes=20), "readings": readings})
    return Facility.objects.get(slug="mercy")


@pytest.fixture
def nurse(make_user, mercy):
    return make_user("reporter", name="nurse", facility=mercy)


@pytest.fixture
def link(mercy, now):
    return issue_link(mercy, None, now, label="ED desk")


@pytest.fixture
def notify(mercy, make_user):
    crew = make_user("crew")

    def send_one(unit="Medic 12", facility=mercy, **details):
        details = {"triage": "red", "eta_minutes": 8} | details
        return send_notice(facility, crew, timezone.now(), unit=unit, **details)

    return send_one


@pytest.fixture
def ask_for_beds(mercy, make_user):
    chief = make_user("commander")

    def ask_one(facility=mercy):
        now, facilities = timezone.now(), Facility.objects.filter(pk=facility.pk)
        return ask(chief, facilities, ["beds.adult_icu"], now + timedelta(hours=1), now).asked.get()

    return ask_one
