from datetime import timedelta

import pytest
from django.utils import timezone

from facilities.models import Facility
from tests.reporting import send
from tests.reports.entry.mercy import URL

READINGS = {
    "ed.traffic": {"status": "normal"},
    "beds.adult_icu": {"available": 4, "baseline": 24},
    "beds.medical_surgical": {"available": 31, "baseline": 260},
    "beds.burn": {"baseline": 10},
    "service.dialysis": {"ok": False, "colour": "red", "description": "No water"},
}


@pytest.fixture
def mercy(db):
    """A hospital that last reported three hours ago."""
    then = timezone.now() - timedelta(hours=3)
    send({"name": "Mercy", "reported_at": then, "readings": READINGS})
    return Facility.objects.get()


@pytest.fixture
def nurse(make_user, mercy):
    return make_user("reporter", name="nurse", facility=mercy)


@pytest.fixture
def open_form(client, nurse):
    """Loads the form, and gives a function that posts it with some inputs."""
    client.force_login(nurse)

    def load(response=None):
        hidden = (response or client.get(URL)).context["form"].hidden()
        return lambda inputs=None, **more: client.post(URL, hidden | (inputs or {}) | more)

    return load
