"""One ambulance's trip, on the crew's phone and the nurse's, with the board open beside them."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from incidents.ambulances.notices import send_notice
from incidents.dispatch.assignments import mark_arrived, mark_handed_over
from incidents.models import Assignment
from tests.browsing import PHONE, serious_violations
from tests.reporting import send

MINUTE = timedelta(minutes=1)
EARLIER_OFFLOADS = [8, 12, 15, 18, 22, 26, 30, 35, 70]
"""With a tenth of 42 minutes, the median is (22 + 26) / 2, the ninth is 42, and 7 are within 30."""


@pytest.fixture
def mercy(live_server):
    def hospital(name, lat, stroke):
        readings = {"ed.traffic": {"status": "normal"}, "service.stroke": stroke}
        return {
            "name": name,
            "lat": lat,
            "lon": -77.4,
            "phone": "(804) 555-0100",
            "readings": readings,
        }

    diverted = {"ok": False, "until": timezone.now() + 120 * MINUTE}
    send(hospital("Grace", 37.51, diverted), hospital("Mercy", 37.55, {"ok": True}))
    return Facility.objects.get(name="Mercy")


@pytest.fixture
def open_device(browser, live_server):
    """Signs a user in on a device of their own, and waits for their landing page."""
    contexts, errors = [], []

    def open_as(user, path, **options):
        contexts.append(browser.new_context(base_url=live_server.url, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto("/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill("secret")
        page.keyboard.press("Enter")
        page.wait_for_url(path)
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert errors == []


def store_earlier_offloads(facility, crew):
    arrival = timezone.now() - 180 * MINUTE
    for minutes in EARLIER_OFFLOADS:
        notice = send_notice(facility, crew, arrival, unit="M1", triage="green", eta_minutes=0)
        mark_arrived([notice], crew, arrival)
        mark_handed_over([notice], crew, arrival + minutes * MINUTE)


def test_a_trip_runs_from_nearest_to_handover_and_into_the_report(open_device, make_user, mercy):
    store_earlier_offloads(mercy, make_user("crew"))
    phone = {"viewport": PHONE, "has_touch": True}
    gps = {"geolocation": {"latitude": 37.5, "longitude": -77.4}, "permissions": ["geolocation"]}
    crew = open_device(make_user("crew"), "/nearest/", **phone, **gps)
    nurse = open_device(make_user("reporter", facility=mercy), "/facilities/mercy/home/", **phone)
    board = open_device(make_user("commander"), "/")
    row = board.get_by_role("row").filter(has_text="Mercy")

    crew.get_by_role("button", name="Stroke").tap()
    crew.get_by_role("button", name="My position").tap()
    expect(crew.locator("#recommended .trip")).to_contain_text("min")
    expect(crew.locator("#apart")).to_contain_text("Grace")
    crew.get_by_role("link", name="Notify Mercy").tap()
    crew.get_by_label("Your unit").fill("Medic 4")
    assert serious_violations(crew) == []
    crew.get_by_role("button", name="Send notice").dblclick()
    expect(crew.get_by_text("Not acknowledged yet")).to_be_visible()
    expect(row).to_contain_text("1 en route")

    incoming = nurse.locator("#current li").filter(has_text="Medic 4")
    expect(incoming).to_contain_text("Red")
    expect(incoming).to_contain_text("Stroke")
    nurse.locator("#current").get_by_role("button", name="Acknowledge").tap()
    expect(crew.get_by_text("Acknowledged at")).to_be_visible()
    assert serious_violations(crew) == []

    crew.get_by_role("button", name="Arrived").tap()
    expect(crew.get_by_text("waiting 0 min")).to_be_visible()
    expect(row).to_contain_text("1 waiting")
    expect(row).not_to_contain_text("en route")

    Assignment.objects.filter(unit="Medic 4").update(arrived_at=timezone.now() - 42 * MINUTE)
    expect(row).to_contain_text("1 waiting, 42 min")
    incoming.get_by_role("button", name="Handed over").tap()
    expect(crew.get_by_text("offload 42 min")).to_be_visible()
    expect(row).not_to_contain_text("waiting")

    board.goto("/history/offload/")
    expect(row.get_by_role("cell")).to_have_text(
        ["10", "24", re.compile(r"^42(\.\d)?$"), "70%", "30"]
    )


def test_a_crew_without_a_signal_is_told_so_and_loses_nothing(visit, page, make_user, mercy):
    page.set_viewport_size(PHONE)
    visit(make_user("crew"), "/facilities/mercy/notify/?need=service.stroke&minutes=7")
    page.get_by_label("Your unit").fill("Medic 4")

    page.context.set_offline(True)
    page.get_by_role("button", name="Send notice").click()
    expect(page.get_by_text("Not sent.")).to_be_in_viewport()
    expect(page.get_by_role("link", name="(804) 555-0100")).to_be_visible()

    page.context.set_offline(False)
    page.get_by_role("button", name="Send notice").click()
    page.get_by_role("button", name="Cancel", exact=True).click()
    page.get_by_role("button", name="Cancel the notice").click()
    expect(page.get_by_text("Cancelled at")).to_be_visible()
    assert Assignment.objects.get().unit == "Medic 4"
