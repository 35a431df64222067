from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from reports.formats.times import format_time
from reports.links import issue_link
from reports.models import Entry
from tests.browsing import PHONE, serious_violations
from tests.reporting import free_icu

URL = "/facilities/mercy/report/"


@pytest.fixture
def phone(page):
    page.set_viewport_size(PHONE)
    return page


def icu_count(page):
    return page.get_by_role("group", name="Adult ICU").get_by_role("textbox", name="Free")


def expect_sent(page):
    expect(page.get_by_role("heading", name="Report sent")).to_be_visible()


def test_from_the_link_no_change_takes_one_tap_and_a_diversion_four(
    phone, visit, live_server, mercy, make_user
):
    admin = make_user("admin")
    issued = issue_link(mercy, admin, timezone.now(), shows_incoming=False)
    link = live_server.url + issued.get_absolute_url()
    phone.goto(link)
    assert phone.locator("a:visible").count() == 0
    phone.get_by_role("button", name="No change").click()
    expect_sent(phone)
    expect(visit(admin, "/").locator("tbody tr", has_text="Mercy")).to_contain_text("just now")

    phone.context.clear_cookies()
    phone.goto(link)
    for name in ("Diversion", "CT down", "2 h"):
        phone.get_by_role("radio", name=name).click()
    phone.get_by_role("button", name="Send report").dblclick()
    expect_sent(phone)
    assert Entry.objects.count() == 2
    row = visit(admin, "/").locator("tbody tr", has_text="Mercy")
    expect(row).to_contain_text("Diversion")
    expect(row).to_contain_text("CT down")


def test_the_form_works_by_keyboard_alone_and_passes_axe(phone, visit, nurse):
    visit(nurse, URL)

    def tab_to(target):
        for _ in range(30):
            phone.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {target}")

    tab_to(phone.get_by_role("radio", name="Open"))
    for key in ("ArrowRight", "ArrowRight", "Tab", "Space", "Tab", "Space"):
        phone.keyboard.press(key)
    tab_to(icu_count(phone))
    phone.keyboard.type("39")
    phone.keyboard.press("ArrowUp")
    phone.keyboard.press("Enter")
    expect(phone.get_by_role("main").get_by_role("alert")).to_contain_text(
        "40 free is more than the 24"
    )
    phone.locator(".fold, .traffic .more").evaluate_all("all => all.forEach(d => d.open = true)")
    assert serious_violations(phone) == []
    tab_to(phone.get_by_role("button", name="Yes, send it"))
    phone.keyboard.press("Enter")
    expect_sent(phone)
    assert free_icu() == 40
    assert Entry.objects.get().edited["ed.traffic"]["reason"] == "Capacity"


def test_minus_goes_past_zero_for_free_beds_but_not_for_casualties(phone, visit, nurse):
    visit(nurse, URL)
    phone.get_by_text("Casualties you can take").click()
    for group in (phone.get_by_role("group", name="Burn"), phone.locator("[data-section=triage]")):
        for _ in range(3):
            group.get_by_label("One fewer").first.click()
    phone.get_by_role("button", name="Send report").click()
    expect_sent(phone)
    assert Entry.objects.get().edited == {
        "beds.burn": {"available": -2, "baseline": 10},
        "ed.triage_capacity": {"red": 0},
    }


def test_a_dropped_connection_keeps_the_entry_across_a_reload(phone, visit, nurse):
    phone.clock.install(time=timezone.now() - timedelta(days=2))  # The device's clock is wrong.
    visit(nurse, URL)
    phone.context.route(
        f"**{URL}",
        lambda route: route.abort() if route.request.method == "POST" else route.fallback(),
    )
    icu_count(phone).fill("2")
    phone.get_by_role("button", name="Send report").click()
    expect(phone.get_by_text("There is no connection")).to_be_visible()
    [kept] = phone.evaluate("Object.values(localStorage).map(text => JSON.parse(text).madeAt)")
    phone.reload()
    expect(phone.get_by_text("There is no connection")).to_be_visible()
    assert free_icu() == 4
    phone.context.unroute(f"**{URL}")
    phone.evaluate("dispatchEvent(new Event('online'))")
    expect_sent(phone)
    assert free_icu() == 2
    at = Entry.objects.get().at
    assert at.timestamp() == kept // 1000
    assert at > timezone.now() - timedelta(days=1)
    assert phone.evaluate("localStorage.length") == 0


def test_an_expired_login_keeps_the_entry_until_the_next_sign_in(phone, visit, nurse):
    visit(nurse, URL)
    phone.get_by_text("Add a bed type").click()
    phone.locator("[name=add-beds]").select_option(label="Nursery")
    icu_count(phone).fill("3")
    phone.get_by_role("button", name="Add", exact=True).click()
    phone.get_by_role("group", name="Nursery").get_by_role("button", name="One more").click()
    Session.objects.all().delete()
    phone.get_by_role("button", name="Send report").click()
    expect(phone.get_by_role("link", name="Sign in to send it")).to_be_visible()
    expect_sent(visit(nurse, URL))
    assert Entry.objects.get().edited == {
        "beds.adult_icu": {"available": 3, "baseline": 24},
        "beds.nursery": {"available": 1},
    }


def test_a_specialty_is_diverted_in_four_taps_and_its_buttons_then_add_time(phone, visit, nurse):
    visit(nurse, URL)
    phone.get_by_role("checkbox", name="Stroke").click()
    for name in ("CT down", "4 h"):
        phone.get_by_role("radio", name=name).click()
    phone.get_by_role("button", name="Send report").click()
    expect_sent(phone)
    first = Entry.objects.get()

    phone.get_by_role("link", name="Back to the form").click()
    expect(phone.get_by_role("radio", name="1 h", exact=True)).to_have_count(0)
    phone.get_by_role("radio", name="+1 h").click()
    assert serious_violations(phone) == []
    phone.get_by_role("button", name="Send report").click()
    expect_sent(phone)
    assert Entry.objects.latest("pk").edited["service.stroke"] == {
        "ok": False,
        "description": "CT down",
        "until": format_time(first.at + timedelta(hours=5)),
    }
