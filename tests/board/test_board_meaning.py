"""What readings mean, on the board and the wall in Chromium."""

import random

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from reports.status import status_now
from reports.status.readings import FacilityReadings
from tests.board.test_board_browser import ago, beds, ed, hospital, marker, names, row, total
from tests.browsing import PHONE, cut_off_board, serious_violations
from tests.reporting import send
from tests.reports.status.random_readings import BEDS, SERVICES, random_readings

# Each filter is chosen in its menu. The export form holds every facility shown, drawn or not.
SHOWN_BY_FILTER = """(filters) => filters.map(([name, value]) => {
    const menu = document.querySelector(`#pick-${name}`);
    const choose = (choice) => {
        menu.value = choice;
        menu.dispatchEvent(new Event("change"));
    };
    choose(value);
    const ids = new FormData(document.querySelector("#export")).get("ids");
    const total = document.querySelector(`#totals [name="${name}"][value="${value}"] b`);
    choose("");
    return { ids, total: total?.textContent };
})"""


@pytest.fixture
def troubles(transactional_db):
    evacuating = {"operation.facility": {"status": "evacuating", "at": ago(hours=25)}}
    surgery = {
        "service.surgery": {"ok": False, "at": ago(hours=1)},
        "service.surgery.hand": {"ok": True},
    }
    facilities = {
        "Flooded": {"ed.status": {"colour": "red", "description": "Flood"}},
        "Leaving": evacuating | {"ed.triage_capacity": {"red": 4}},
        "Refusing": beds(6, 10, accepting=False),
        "Serviceless": {"service.intensive_care": {"ok": False}},
        "Zebra": {"ed.traffic": {"unrecognized": "Code <b>Zebra</b> until the morning"}},
        "Vague": {"beds.adult_icu": {"unrecognized": "a few"}},
        "Handy": surgery,
        "Well": {"service.surgery": {"ok": True}},
    }
    send(
        *(
            hospital(name, ed("normal") | beds(6, 10) | readings, lat=37 + place / 2, lon=-77)
            for place, (name, readings) in enumerate(facilities.items())
        ),
        hospital("Silent", ed("closed", reason="Fire") | beds(6, 10), ago(days=3), lat=38, lon=-79),
    )


def test_the_board_says_what_is_barred_or_not_understood_and_why(troubles, visit, make_user):
    page = visit(make_user("viewer"), "/")

    expect(names(page)).to_have_text(
        [
            *("Flooded", "Leaving", "Silent", "Zebra", "Vague"),
            *("Handy", "Refusing", "Serviceless", "Well"),
        ]
    )
    departments = {
        "Flooded": "Not accepting ED condition: Critical · Flood",
        "Leaving": "Not accepting 25 h ago Building: Evacuating",
        "Silent": "Diversion 3 days ago Fire",
        "Zebra": "“Code <b>Zebra</b> until the morning” is not understood",
    }
    for name, text in departments.items():
        expect(row(page, name).locator(".cell-ed")).to_have_text(text)
        expect(row(page, name).locator(".cell-ed .green")).to_have_count(0)
    counts = {
        "Leaving": "0 / 10 Evacuating · 25 h ago",
        "Refusing": "0 / 10 Not accepting",
        "Serviceless": "0 / 10 Service down",
        "Vague": "– “a few”",
    }
    for name, text in counts.items():
        expect(row(page, name).locator(".count")).to_have_text(text)
    expect(row(page, "Refusing").locator(".zero")).to_have_text("0")
    in_part = row(page, "Handy").get_by_role("img", name="Surgery in part: only Hand surgery")
    expect(in_part.locator(".yellow")).to_be_visible()
    expect(total(page, "open")).to_have_text("5 open")
    expect(total(page, "diversion")).to_have_text("2 diversion")
    expect(page.locator(".total-ed")).to_contain_text("1 out of date; 1 in doubt")
    expect(total(page, "Adult ICU")).to_contain_text("24 free")

    expect(marker(page, "Silent: Last said: Diversion").locator(".red.old")).to_be_visible()
    marker(page, "Leaving: Last said: Building: Evacuating").press("Enter")
    expect(page.locator(".popup")).to_contain_text("Can take 0 red")
    expect(page.locator(".leaflet-popup")).to_have_css("opacity", "1")
    assert serious_violations(page) == []
    page.get_by_label("Color by").select_option("beds.adult_icu")
    expect(marker(page, "Refusing: Adult ICU: Not accepting").locator(".red")).to_be_visible()
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_the_wall_pins_old_bad_news_and_words_not_understood(troubles, visit, make_user):
    page = visit(make_user("viewer"), "/wall/")

    expect(page.locator("#trouble h3")).to_have_text(
        ["Flooded", "Leaving", "Silent", "Zebra", "Vague"]
    )
    expect(page.locator("#trouble .cause")).to_contain_text(
        ["Flood", "Evacuating · 25 h ago", "Diversion 3 days ago", "<b>Zebra</b>", "“a few”"]
    )
    expect(page.locator("#rest [data-key=refusing] .zero")).to_have_text("0")


def test_the_wall_gives_a_diversion_before_a_lesser_doubt(visit, make_user):
    send(hospital("Ash", ed("closed") | {"beds.adult_icu": {"unrecognized": "a few"}}))
    page = visit(make_user("viewer"), "/wall/")

    expect(page.locator("#trouble .cause > div")).to_contain_text(["Diversion", "“a few”"])


def test_offline_a_diversion_turns_stale_but_stays_trouble(visit, make_user, page):
    send(hospital("Ash", ed("normal")), hospital("Birch", ed("closed"), ago(hours=23)))
    page.clock.install()
    visit(make_user("viewer"), "/")
    expect(total(page, "diversion")).to_have_text("1 diversion")

    cut_off_board(page)
    page.clock.fast_forward("02:00:00")

    expect(total(page, "diversion")).to_have_text("0 diversion")
    expect(names(page)).to_have_text(["Birch", "Ash"])
    expect(row(page, "Birch").locator(".cell-ed")).to_have_text("Diversion 25 h ago")


def test_totals_and_filters_agree_with_the_server_on_random_readings(visit, make_user):
    rng, now = random.Random(12), timezone.now()
    send(*(hospital(f"Hospital {n}", random_readings(rng, now), now) for n in range(300)))
    snapshot = status_now(Facility.objects.all(), now)
    region = {status.id: FacilityReadings.of(status, now) for status in snapshot.facilities}

    def amounts(name, value):
        """Return what each facility that should pass a filter adds to its total."""
        measure = {
            "ed": lambda readings: readings.ed().fresh_status == value,
            "beds": lambda readings: readings.free_beds(value),
            "service": lambda readings: readings.offers(value),
            "trauma": lambda readings: (readings.trauma_level("trauma.adult") or 9) <= int(value),
        }[name]
        return {id: amount for id, readings in region.items() if (amount := measure(readings))}

    totalled = [["ed", status] for status in ("normal", "advisory", "closed")]
    totalled += [["beds", key] for key in (*BEDS, "ventilators")]
    filters = [*totalled, ["ed", "not_applicable"], ["trauma", "1"], ["trauma", "3"]]
    filters += [["service", key] for key in SERVICES]
    page = visit(make_user("viewer"), "/")
    expect(names(page).first).to_be_visible()

    for filter, shown in zip(filters, page.evaluate(SHOWN_BY_FILTER, filters), strict=True):
        expected = amounts(*filter)
        assert 0 < len(expected) < len(region), filter
        assert set(shown["ids"].split()) == set(expected), filter
        if filter in totalled:
            assert shown["total"] == f"{sum(expected.values()):,}", filter
