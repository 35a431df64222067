"""The board at a past moment, in Chromium."""

import json
import re

import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from facilities.models import Facility
from tests.browsing import PHONE, serious_violations
from tests.reporting import at, icu, send


@pytest.fixture
def commander(transactional_db, make_user, settings):
    settings.TIME_ZONE = "America/New_York"
    diversion = {"ed.traffic": {"status": "closed", "until": at(12)}}
    send(icu(5, at(10)), {"name": "Ash", "reported_at": at(10), "readings": diversion})
    send(icu(8))
    send(icu(2, at(11)))  # Late.
    return make_user("commander")


def test_replay_equals_the_export_as_of_that_time(commander, visit, page, capfd):
    moment = "2026-03-01T11:30:00Z"
    with page.expect_response("**/status?as_of=*") as replayed:
        visit(commander, f"/?as_of={moment}")
    capfd.readouterr()
    call_command("export", "--format", "json", "--as-of", moment)

    exported = json.loads(capfd.readouterr().out)["facilities"]
    assert replayed.value.json()["facilities"] == exported
    expect(page.locator("tbody tr a")).to_have_text([each["name"] for each in exported])
    expect(page.locator("tbody time")).to_have_text(["1 h ago", "30 min ago"])
    expect(page.locator("#totals")).to_contain_text("2 free")
    expect(page.locator("tbody")).not_to_contain_text("expired")
    expect(page.locator("#liveness")).to_have_text("Replay")


def test_a_typed_time_is_the_sites_and_one_tap_returns_to_the_present(commander, visit):
    page = visit(commander, "/")
    page.get_by_role("button", name="Replay").click()
    page.get_by_label("Date and time").fill("2026-03-01T06:50")
    expect(page).to_have_url(re.compile("as_of=2026-03-01T11(:|%3A)50"))
    send(icu(9))

    page.get_by_role("button", name="Later").click()
    expect(page.locator("#totals")).to_contain_text("no fresh reports")
    page.set_viewport_size(PHONE)
    assert serious_violations(page) == []

    page.get_by_role("button", name="Back to live").click()
    expect(page.locator("#totals")).to_contain_text("9 free")
    expect(page.locator("#liveness")).to_contain_text("Live")
    assert "as_of" not in page.url


def test_a_facility_opens_at_the_moment_replayed_and_leads_back(commander, visit):
    page = visit(commander, "/?as_of=2026-03-01T10:30:00Z&q=merc")
    expect(page.locator("#totals")).to_contain_text("5 free")

    page.get_by_role("link", name="Mercy").click()

    expect(page.get_by_role("region", name="Replay")).to_contain_text("the past, not live")
    expect(page.locator("#past-moment")).to_contain_text("05:30")
    expect(page.locator("#current time")).to_have_text(["30 min ago"])
    expect(page.locator("#reports tbody tr")).to_have_count(1)
    assert serious_violations(page) == []
    page.get_by_role("link", name="Back to the replay").click()
    expect(page.locator("#replay-moment")).to_contain_text("05:30")
    expect(page.locator("#search")).to_have_value("merc")
    page.get_by_role("button", name="Back to live").click()
    expect(page.get_by_role("link", name="Mercy")).to_have_attribute("href", "/facilities/mercy/")


def test_a_facilitys_past_has_nothing_of_what_came_later(db, client, make_user):
    send(icu(5, at(10)))
    send(icu(2, at(11)))
    Facility.objects.update(retired_at=at(12))
    client.force_login(make_user("commander"))

    page = client.get("/facilities/mercy/", {"as_of": "2026-03-01T10:30:00Z"})

    assert [(each.count, each.stale) for each in page.context["panel"].readings] == [(5, False)]
    assert [entry.newest.at for entry in page.context["timeline"].entries] == [at(10)]
    assert "Retired" not in page.text


@pytest.mark.parametrize("moment", ["soon", "2999-01-01T00:00:00Z", "0001-01-02T00:00:00Z"])
def test_a_facility_says_when_it_cannot_show_a_moment(db, client, make_user, moment):
    send(icu(5))
    client.force_login(make_user("commander"))

    page = client.get("/facilities/mercy/", {"as_of": moment})

    assert page.status_code == 400
    assert "The usual view is shown instead" in page.text
