from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility
from reports.links import issue_link
from tests.reporting import send


@pytest.fixture
def mercy(db):
    """A hospital with four free ICU beds, whose diversion ends in an hour."""
    now = timezone.now()
    readings = {
        "ed.traffic": {"status": "closed", "reason": "CT down", "until": now + timedelta(hours=1)},
        "beds.adult_icu": {"available": 4, "baseline": 24},
    }
    send({"name": "Mercy", "reported_at": now - timedelta(minutes=5), "readings": readings})
    return Facility.objects.get()


@pytest.fixture
def nurse(make_user, mercy):
    return make_user("reporter", name="nurse", facility=mercy)


@pytest.fixture
def link(make_user, mercy):
    return issue_link(mercy, make_user("admin"), timezone.now(), timedelta(days=1))
