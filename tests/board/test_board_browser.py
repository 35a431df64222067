"""The board in Chromium."""

import re
from datetime import timedelta
from itertools import product

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from incidents.models import Incident
from reports.formats.vocabulary import COLOURS, colour_of, term_for
from reports.intake import receive
from reports.models import Source
from tests.browsing import PHONE, cut_off_board, serious_violations
from tests.reporting import icu, send

POINTED = re.compile("pointed")


def ago(**span):
    return timezone.now() - timedelta(**span)


def hospital(name, readings, when=None, **facts):
    return {"name": name, "reported_at": when, "readings": readings, **facts}


def beds(available, baseline, **more):
    return {"beds.adult_icu": {"available": available, "baseline": baseline, **more}}


def ed(status, **more):
    return {"ed.traffic": {"status": status, **more}}


def row(page, name):
    return page.locator("tbody tr").filter(has=page.get_by_role("link", name=name, exact=True))


def names(page):
    return page.locator("tbody tr a")


def total(page, name):
    return page.locator("#totals").get_by_role("button", name=name)


def marker(page, name):
    return page.locator("#map").get_by_role("button", name=name)


@pytest.fixture
def open_board(visit, make_user):
    return lambda: visit(make_user("commander"), "/")


@pytest.fixture
def region(transactional_db):
    dialysis = {"service.dialysis": {"colour": "yellow"}}
    send(
        hospital("Ash", ed("normal") | beds(4, 24) | dialysis, lat=37.0, lon=-77.0),
        hospital("Birch", ed("advisory", reason="CT down") | beds(0, 10), lat=37.5, lon=-78.0),
        hospital("Cedar", ed("closed") | beds(-3, 30), lat=38.0, lon=-77.0),
        hospital("Dogwood", ed("normal") | beds(9, 9), ago(days=3), lat=38.0, lon=-78.5),
        hospital("Élm’s", ed("normal")),
    )


def test_trouble_sorts_first_and_unknown_zero_over_capacity_and_stale_differ(region, open_board):
    page = open_board()

    expect(names(page)).to_have_text(["Cedar", "Birch", "Dogwood", "Ash", "Élm’s"])
    expect(names(page).first).to_have_attribute("href", "/facilities/cedar/")
    expect(row(page, "Cedar").locator(".zero")).to_have_text("−3")
    expect(row(page, "Birch").locator(".zero")).to_have_text("0")
    expect(row(page, "Birch")).to_contain_text("Advisory CT down")
    expect(row(page, "Élm’s").locator(".cell-count")).to_have_text("–")
    expect(row(page, "Dogwood").locator(".count.stale")).to_have_text("9 / 9")
    expect(row(page, "Dogwood")).to_contain_text("3 days ago Stale")
    expect(row(page, "Ash").get_by_role("img", name="Dialysis: Limited")).to_be_visible()
    expect(total(page, "Adult ICU")).to_have_text("Adult ICU 4 free of 64 from 3 facilities")
    expect(total(page, "open")).to_have_text("2 open")
    expect(page.get_by_text("1 facility has no position")).to_be_visible()


def test_totals_and_search_filter_the_table_and_the_map(region, open_board):
    page = open_board()

    total(page, "Adult ICU").click()
    expect(names(page)).to_have_text(["Ash"])
    expect(page.locator(".marker")).to_have_count(1)
    total(page, "diversion").click()
    page.get_by_role("button", name="Show all facilities").click()
    total(page, "Overdue").click()
    expect(names(page)).to_have_text(["Dogwood"])
    page.get_by_role("button", name="Remove filter: Overdue").click()
    page.get_by_label("Search facilities").fill("elms")
    expect(names(page)).to_have_text(["Élm’s"])
    expect(total(page, "Adult ICU")).to_contain_text("no fresh reports")


def test_pointing_at_a_row_marks_its_marker_and_the_other_way(region, open_board):
    page = open_board()

    marker(page, "Birch").hover()
    expect(row(page, "Birch")).to_have_class(POINTED)
    row(page, "Ash").hover()
    expect(marker(page, "Ash")).to_have_class(POINTED)
    expect(marker(page, "Birch")).not_to_have_class(POINTED)


def test_a_report_changes_the_open_page_and_leaves_its_popup_open(region, open_board):
    page = open_board()
    marker(page, "Ash: Open").press("Enter")

    send(hospital("Ash", ed("closed", reason="Flood") | beds(1, 24), lat=37.0, lon=-77.0))

    expect(names(page).first).to_have_text("Ash")
    expect(marker(page, "Ash: Diversion")).to_be_visible()
    expect(page.locator(".popup")).to_contain_text("Flood")
    expect(total(page, "Adult ICU")).to_contain_text("1 free")


def test_a_board_cut_off_says_so_and_its_readings_still_turn_stale(open_board, page):
    send(icu(5, ago(hours=23)))
    page.clock.install()
    open_board()
    expect(page.locator("#liveness")).to_contain_text("Live")

    cut_off_board(page)
    page.clock.fast_forward("02:00:00")

    expect(page.get_by_role("alert")).to_contain_text("Frozen since")
    expect(row(page, "Mercy")).to_contain_text("25 h ago Stale")
    expect(total(page, "Adult ICU")).to_contain_text("no fresh reports")

    page.context.set_offline(False)
    page.context.clear_cookies()
    page.clock.fast_forward("00:03")
    expect(page.get_by_role("link", name="Sign in again")).to_be_visible()


def test_ages_follow_the_servers_clock_and_not_the_devices(open_board, page):
    send(icu(5, ago(hours=5, minutes=30)))
    page.clock.install(time=ago(days=400))

    expect(open_board().locator("tbody time")).to_have_text("5 h ago")


def test_what_looks_fine_but_is_not_is_marked(open_board):
    services = ("surgery", "neurology", "cardiology", "dialysis", "x_ray")
    send(
        hospital("Lapsed", ed("closed", until=ago(minutes=5)), ago(hours=1)),
        hospital("Leaving", ed("normal") | {"operation.facility": {"status": "evacuating"}}),
        hospital("Partly", ed("normal") | beds(7, 10, at=ago(days=2))),
        hospital("Refusing", beds(6, 10, accepting=False)),
        hospital("Rare", {f"service.{name}": {"ok": name != "x_ray"} for name in services}),
        hospital("Surprising", beds(30, 10)),
    )
    page = open_board()

    expect(row(page, "Lapsed").locator(".red.status")).to_have_text(
        "Diversion expired, unconfirmed"
    )
    expect(names(page).nth(1)).to_have_text("Leaving")
    expect(row(page, "Leaving")).to_contain_text("Building: Evacuating")
    expect(row(page, "Partly").locator(".count")).to_have_text("7 / 10 Stale")
    expect(row(page, "Rare")).to_contain_text("X ray: Unavailable")
    expect(row(page, "Refusing")).to_contain_text("Not accepting")
    expect(row(page, "Surprising").get_by_role("img", name="more are free than")).to_be_visible()
    expect(total(page, "Adult ICU")).to_contain_text("30 free of 20 from 2 facilities")


def test_columns_follow_the_data_and_an_aggregate_is_not_added_to_its_part(open_board):
    counts = {"beds.inpatient": {"available": 50}, "beds.icu": {"available": 5}}
    send(hospital("Mercy", counts))
    page = open_board()

    expect(page.locator("thead th")).to_have_text(["Facility", "Inpatient", "ICU", "Reported"])
    expect(total(page, "All inpatient")).to_contain_text("50 free from 1 facility")


def test_a_stray_position_is_left_out_of_view_and_a_cluster_shows_its_worst(region, open_board):
    send(
        hospital("Stray", ed("normal"), lat=37.0, lon=77.0),
        hospital("Next door", ed("normal"), lat=38.0, lon=-77.0),
    )
    page = open_board()

    expect(marker(page, "2 facilities. Worst: Diversion").locator(".shape.red")).to_be_visible()
    page.get_by_role("button", name="1 out of view").click()
    expect(marker(page, "Stray")).to_be_in_viewport()


def test_a_cluster_counts_plainly_unless_all_are_in_trouble_and_leaves_an_incident_legible(
    region, open_board, make_user
):
    send(hospital("Next door", ed("normal"), lat=38.0, lon=-77.0))
    opened = {"opened_by": make_user("commander"), "opened_at": timezone.now()}
    Incident.objects.create(name="Bus crash", lat=37.88, lon=-77.0, **opened)
    page = open_board()

    cluster = marker(page, "2 facilities. Worst: Diversion")
    expect(cluster.locator(".shape.mixed + b")).to_have_text("2")
    shape = cluster.locator(".mixed").bounding_box()
    name = page.locator("#map").get_by_text("Bus crash").bounding_box()
    assert name["y"] >= shape["y"] + shape["height"] or shape["y"] >= name["y"] + name["height"]


def test_those_that_never_reported_come_last_and_no_ed_is_no_ed_even_when_stale(open_board):
    send(
        hospital("Alder", {}),
        hospital("Birch", ed("normal")),
        hospital("Clinic", ed("not_applicable"), ago(days=3)),
    )
    page = open_board()

    expect(names(page)).to_have_text(["Clinic", "Birch", "Alder"])
    expect(page.locator(".total-ed .total-note")).to_have_text("from 1 facility")


def test_the_scripts_label_and_colour_a_reading_as_the_vocabulary_does(open_board):
    keys = ["service.x_ray", "service.surgery.robotic", "beds.burn.step_down", "operation.security"]
    fields = {"ok": (True, False), "colour": COLOURS, "status": ("normal", "lockdown")}
    values = [
        {name: said for name, said in zip(fields, each, strict=True) if said is not None}
        for each in product(*((*choices, None) for choices in fields.values()))
    ]
    readings = list(product(keys, values))

    drawn = open_board().evaluate(
        """async (all) => {
            const { conditionOf, term } = await import("/static/js/board/wording.js");
            return all.map(([key, said]) => [term(key).label, conditionOf(key, said)?.colour]);
        }""",
        [list(reading) for reading in readings],
    )

    assert drawn == [[term_for(key).label, colour_of(key, value)] for key, value in readings]


def test_hostile_text_stays_text(open_board):
    attack = '<img src=x onerror="throw 1">'
    send(hospital(attack, ed("closed", reason=attack), lat=37, lon=-77, phone=attack))
    page = open_board()

    marker(page, attack).click()

    expect(names(page)).to_have_text([attack])
    expect(page.locator(".popup h2")).to_have_text(attack)
    expect(page.locator("main img")).to_have_count(0)


def test_the_uicds_sample_shows_two_stale_hospitals_in_table_and_map(open_board, settings, shared):
    settings.EXERCISE = True
    sample = (shared / "have/samples/uicds/EDXL-HAVE1.xml").read_bytes()
    receive(sample, Source.command_line(), timezone.now())
    page = open_board()

    expect(page.locator("tbody .cell-age")).to_contain_text(["Stale", "Stale"])
    expect(page.locator('[data-label="Burn"] .stale b').first).to_have_text("100")
    marker(page, "2 facilities. Worst: Stale").click()
    expect(marker(page, re.compile(r"(?<!Worst): Stale"))).to_have_count(2)
    expect(page.locator(".outline-land")).to_be_visible()


def test_tiles_are_asked_for_with_a_referer_and_outlines_show_if_they_fail(
    region, open_board, page, settings, live_server
):
    settings.TILE_URL = "/no-tiles/{z}/{x}/{y}.png"
    page.route("**/no-tiles/**", lambda route: route.abort())

    with page.expect_request("**/no-tiles/**") as tile:
        open_board()

    assert tile.value.headers["referer"] == f"{live_server.url}/"
    expect(page.locator(".outline-land")).to_be_visible()
    expect(page.locator(".leaflet-tile:visible")).to_have_count(0)


def test_of_many_facilities_only_the_rows_in_view_are_drawn(open_board):
    send(*(icu(1, name=f"Hospital {number}") for number in range(1, 401)))
    page = open_board()
    expect(total(page, "Adult ICU")).to_contain_text("400 free")
    assert names(page).count() < 100

    page.locator(".listing").evaluate("listing => listing.scrollTo(0, listing.scrollHeight)")

    expect(row(page, "Hospital 400")).to_be_in_viewport()


def test_signing_in_leads_to_an_empty_board_that_says_what_to_do(live_server, page, make_user):
    make_user("admin", name="chief")
    page.goto(live_server.url)
    assert serious_violations(page) == []

    page.get_by_label("Username").fill("chief")
    page.get_by_label("Password").fill("secret")
    page.get_by_role("button", name="Sign in").click()

    expect(page.get_by_role("link", name="Upload a spreadsheet")).to_be_visible()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Username")).to_be_visible()


def test_the_board_is_accessible_on_a_desktop_and_in_the_dark_on_a_phone(region, open_board):
    page = open_board()
    marker(page, "Birch").click()
    expect(page.locator(".leaflet-popup")).to_have_css("opacity", "1")
    assert serious_violations(page) == []

    page.emulate_media(color_scheme="dark")
    page.set_viewport_size(PHONE)
    expect(page.locator("#map")).to_be_hidden()
    assert serious_violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]

    page.get_by_role("button", name="Map", exact=True).click()
    expect(page.locator("#map")).to_be_visible()
    expect(page.locator("#table")).to_be_hidden()
