from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from reports.links import revoke_link
from reports.models import Entry
from tests.browsing import PHONE, serious_violations


def press(page, name):
    expect(page.locator("#current")).not_to_have_attribute("aria-busy", "true")
    page.get_by_role("button", name=name).click()


def test_a_link_at_the_desk_follows_patients_and_diversions_until_it_is_revoked(
    live_server, page, link, notify, ask_for_beds
):
    page.set_viewport_size(PHONE)
    page.clock.install()
    page.goto(live_server.url + link.get_absolute_url())
    page.get_by_role("heading", name="Mercy").click()
    page.evaluate("() => { window.tones = 0; OscillatorNode.prototype.start = () => tones++; }")
    page.evaluate("() => { OscillatorNode.prototype.stop = () => {}; }")
    notify(service="stroke")
    ask_for_beds()
    page.clock.fast_forward(5000)
    expect(page.get_by_text("Not acknowledged")).to_be_visible()
    page.clock.fast_forward(3000)
    assert page.evaluate("tones") > 0
    assert serious_violations(page) == []

    press(page, "Acknowledge : Medic 12")
    press(page, "Arrived")
    expect(page.locator("[data-minutes-from]")).to_have_attribute("data-shown", "· waiting 0 min")
    press(page, "Extend 1 h : ED diversion")
    countdown = page.locator("[data-minutes-to]").first
    expect(countdown).to_have_attribute("data-shown", "· 5 h left")
    press(page, "No change")
    expect(page.get_by_role("heading", name="Report sent")).to_be_in_viewport()
    assert Entry.objects.latest("pk").confirmed.keys() == {"ed.traffic", "beds.adult_icu"}
    page.clock.fast_forward(5000)
    expect(page.get_by_role("button", name="No change")).to_be_visible()

    page.get_by_role("link", name="Update beds").click()
    expect(page.get_by_role("button", name="Send report")).to_be_visible()
    page.get_by_role("link", name="See and acknowledge").click()
    expect(page.get_by_role("heading", name="Ambulances")).to_be_visible()
    page.wait_for_load_state()

    revoke_link(link, None, timezone.now())
    page.clock.fast_forward(6000)
    expect(page.get_by_role("heading", name="This link was revoked")).to_be_visible()


def test_without_a_connection_a_tap_says_so_and_time_still_passes(visit, nurse, page):
    page.clock.install()
    visit(nurse, "/facilities/mercy/home/")
    page.context.set_offline(True)
    press(page, "End : No stroke")
    expect(page.get_by_text("That may not have reached the board")).to_be_visible()
    page.clock.fast_forward(int(timedelta(hours=2).total_seconds() * 1000))
    expect(page.locator("[data-expired]:visible")).to_have_count(1)
    expect(page.locator("[data-stale-mark]:visible")).to_have_count(0)
    page.clock.fast_forward(int(timedelta(days=1).total_seconds() * 1000))
    expect(page.locator("[data-stale-mark]:visible")).to_have_count(2)
