from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from incidents.models import StatusRequest
from incidents.requests.asking import ask
from tests.reporting import board, free_icu, send

ICU, FORM = "beds.adult_icu", "/facilities/mercy/report/"


@pytest.fixture
def nurse(make_user):
    readings = {"ed.traffic": {"status": "normal"}, ICU: {"available": 4, "baseline": 10}}
    earlier = timezone.now() - timedelta(minutes=5)
    send({"name": "Mercy", "reported_at": earlier, "readings": readings})
    return make_user("reporter", facility=Facility.objects.get())


@pytest.fixture
def questions(nurse, make_user):
    now, keys = timezone.now(), ["ed.traffic", ICU]
    request = ask(
        make_user("commander"), Facility.objects.all(), keys, now + timedelta(hours=1), now
    )
    return f"/asked/{request.asked.get().pk}/"


def press(page, name):
    page.get_by_role("button", name=name).click()


def divert_offline(page, path, free="4"):
    page.context.route(f"**{path}", lambda route: route.abort())
    for name in ("Diversion", "CT down", "2 h"):
        page.get_by_role("radio", name=name).click()
    page.get_by_role("textbox", name="Free").first.fill(free)
    press(page, "Send report")
    expect(page.get_by_text("There is no connection")).to_be_visible()


def is_from(page, request):
    return request.service_worker is None and request.frame.page == page


def traffic():
    return board()["mercy"]["readings"]["ed.traffic"]["status"]


def test_a_waiting_diversion_goes_before_an_answer_from_another_tab(
    visit, nurse, questions, live_server
):
    first = visit(nurse, FORM)
    divert_offline(first, FORM)
    page = first.context.new_page()
    # Only the second tab gets its connection back.
    first.context.route(
        f"**{FORM}",
        lambda route: route.abort() if is_from(first, route.request) else route.continue_(),
    )
    page.goto(live_server.url + questions)
    page.get_by_role("textbox", name="Free").fill("1")
    press(page, "Send report")
    expect(page.locator("#sent")).to_contain_text("The board now says: Diversion")
    expect(page.locator("#unsent")).to_be_hidden()
    expect(first.get_by_text("another page has sent")).to_be_visible()
    assert (traffic(), free_icu()) == ("closed", 1)


def test_an_answer_waits_while_the_earlier_report_fails_or_is_questioned(visit, nurse, questions):
    divert_offline(visit(nurse, FORM), FORM, free="80")
    page = visit(nurse, questions)
    page.context.route(f"**{FORM}", lambda route: route.fulfill(status=503))
    press(page, "No change")
    expect(page.get_by_text("The board could not take it")).to_be_visible()
    page.context.unroute(f"**{FORM}")
    page.evaluate("dispatchEvent(new Event('online'))")
    page.get_by_role("link", name="Open that report").click()
    assert not StatusRequest.objects.get().asked.get().answered_at
    press(page, "Yes, send it")
    expect(page.locator("#sent")).to_contain_text("Diversion")
    assert (traffic(), free_icu()) == ("closed", 80)


def test_an_answer_to_a_request_that_has_ended_can_be_discarded(visit, nurse, questions):
    page = visit(nurse, questions)
    divert_offline(page, questions)
    StatusRequest.objects.update(ends_at=timezone.now())
    page.context.unroute(f"**{questions}")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.get_by_text("no longer takes reports")).to_be_visible()
    visit(nurse, "/accounts/").get_by_role("link", name="Open it to send it").click()
    press(page, "discard it")
    expect(page.locator("#unsent")).to_be_hidden()
    assert page.evaluate("localStorage.length") == 0
