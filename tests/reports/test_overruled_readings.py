"""What the board does not offer must not reach a reader of HAVE as available."""

import pytest

from facilities.models import Facility
from reports.exports import export
from reports.formats import read
from reports.status import status_now
from reports.status.readings import FacilityReadings
from tests.reporting import at, send

pytestmark = pytest.mark.django_db

UP, DOWN = {"ok": True}, {"ok": False}
OPEN = {"ed.traffic": {"status": "normal"}, "service.obgyn": UP}
NOW = at(9, day=5)


def receive_export(format, fresh, stale=None):
    """Return an export's readings as a receiver interprets them, their time, and its warnings."""
    if stale:
        send({"name": "Mercy", "reported_at": at(9), "readings": stale}, now=at(9))
    send({"name": "Mercy", "reported_at": NOW, "readings": fresh}, now=NOW)
    written = export(status_now(Facility.objects.all(), NOW), format, NOW)
    [report] = read(written.data).reports
    values = {key: value | {"at": NOW.isoformat()} for key, value in report.readings.items()}
    warnings = " ".join(finding.message for finding in written.findings)
    return FacilityReadings(values, (), NOW), report.reported_at, warnings


@pytest.mark.parametrize("format", ["have1", "have2"])
@pytest.mark.parametrize(
    ("down", "up"), [("service.ct", "service.stroke"), ("service.trauma_center", "trauma.adult")]
)
def test_a_service_that_stale_bad_news_bars_is_not_offered(format, down, up):
    received, time, _ = receive_export(format, OPEN | {up: UP}, stale={down: DOWN})
    assert not received.offers(up)
    assert (received.offers("service.obgyn"), time) == (True, NOW)


@pytest.mark.parametrize("format", ["have1", "have2"])
@pytest.mark.parametrize(
    "bad_news",
    [
        {"facility.status": DOWN},
        {"facility.status": {"colour": "red"}},
        {"operation.facility": {"status": "evacuating"}},
        {"operation.security": {"colour": "red"}},
    ],
    ids=str,
)
def test_a_barred_facility_offers_nothing(format, bad_news):
    received, _, _ = receive_export(format, OPEN | bad_news)
    assert (received.ed().is_open, received.offers("service.obgyn")) == (False, False)


def test_have1_does_not_call_an_ed_open_whose_status_it_cannot_carry():
    received, _, warnings = receive_export("have1", OPEN | {"ed.status": DOWN})
    assert (received.ed().is_open, received.offers("service.obgyn")) == (False, True)
    assert "which bars it" in warnings


def test_have1_gives_the_worse_of_its_two_trauma_readings():
    trauma = {"service.trauma_center": DOWN, "trauma.adult": UP | {"level": 1}}
    received, _, _ = receive_export("have1", trauma)
    assert received.service("trauma.adult").state == "down"
