"""The board and the wall cut off no text, and a label on the map stays with its marker."""

from itertools import pairwise

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility, Region
from incidents.models import Incident
from tests.browsing import DESKTOP, PHONE, serious_violations
from tests.reporting import send

NAME = "Saint Bartholomew and the Sisters of Mercy Regional Medical Center – Northwest Campus"
REASON = "Both CT scanners are down after a burst pipe; Rettungswagenzufahrtsstraßensperrung too"
SERVICES = ("surgery", "neurology", "cardiology", "airborne_infection_isolation")
BOTH_SIZES = pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])

# Returns each visible text that reaches beyond its cell, or beyond a box that clips it.
FIND_CUT_TEXT = """(root) => {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const [range, cut] = [new Range(), []];
  while (walker.nextNode()) {
    const { parentElement: parent, data } = walker.currentNode;
    if (!data.trim() || !parent.checkVisibility() || parent.closest(".visually-hidden")) continue;
    range.selectNode(walker.currentNode);
    const text = range.getBoundingClientRect();
    for (let box = parent; root.contains(box); box = box.parentElement) {
      if (!box.matches("th, td, li") && getComputedStyle(box).overflow === "visible") continue;
      const { left, right, bottom } = box.getBoundingClientRect();
      if (text.left < left - 1 || text.right > right + 1 || text.bottom > bottom + 3)
        cut.push(data);
    }
  }
  return cut;
}"""
MEASURE_TEXTS = """(elements) => elements.map((element) => {
  const range = new Range();
  range.selectNodeContents(element);
  return [range.getBoundingClientRect().toJSON(), range.getClientRects().length];
})"""
# Scrolls in steps, and returns how far a row in the middle of the window moved at each.
SCROLL_IN_STEPS = """async (step) => {
  const listing = document.querySelector(".listing");
  const box = listing.scrollHeight > listing.clientHeight ? listing : document.scrollingElement;
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const moves = [];
  for (let count = 0; count < 10; count++) {
    await painted();
    const row = [...listing.querySelectorAll(".facility")]
      .find((each) => each.getBoundingClientRect().top > innerHeight / 2);
    const before = row.getBoundingClientRect().top;
    box.scrollTop += step;
    await painted();
    moves.push(before - row.getBoundingClientRect().top);
  }
  return moves;
}"""


def hospital(name, status="closed", **facts):
    readings = {
        "ed.traffic": {"status": status, "reason": REASON},
        "beds.adult_icu": {"available": 4, "baseline": 24, "accepting": False},
        "beds.medical_surgical": {"available": 1200, "baseline": 2400},
        "beds.pediatrics": {"available": 3},
        "beds.burn": {"available": 0},
        **{f"service.{service}": {"ok": True} for service in SERVICES},
    }
    return {"name": name, "readings": readings, **facts}


def gap_between(a, b):
    return max(
        max(a[start] - b[start] - b[length], b[start] - a[start] - a[length])
        for start, length in (("x", "width"), ("y", "height"))
    )


@pytest.fixture
def commander(transactional_db, make_user):
    return make_user("commander")


def test_long_names_and_reasons_wrap_and_headings_stay_apart(commander, visit):
    send(hospital(NAME), hospital("W" * 70, "normal"), hospital("Ash", "advisory"))
    page = visit(commander, "/")

    headings = page.locator("thead button").evaluate_all(MEASURE_TEXTS)
    words = [len(text.split()) for text in page.locator("thead button").all_inner_texts()]
    assert len(headings) == 11
    for (left, _), (right, _) in pairwise(headings):
        assert gap_between(left, right) >= 4
    assert all(lines <= most for (_, lines), most in zip(headings, words, strict=True))
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        expect(page.locator("tbody").get_by_text(REASON).filter(visible=True)).to_have_count(3)
        assert page.locator(".listing").evaluate(FIND_CUT_TEXT) == []
        assert page.evaluate("document.documentElement.scrollWidth") == size["width"]


def test_four_counts_and_four_services_fit_a_small_laptop(commander, visit, page):
    report = hospital("Ash", lat=37.5, lon=-77.4)
    readings = report["readings"]
    readings["service.dialysis"] = readings.pop("service.airborne_infection_isolation")
    send(report)
    page.set_viewport_size({"width": 1280, "height": 720})
    visit(commander, "/")

    expect(page.locator("thead button")).to_have_count(11)
    assert page.locator(".listing").evaluate("box => box.scrollWidth - box.clientWidth") == 0


@BOTH_SIZES
def test_a_long_list_of_uneven_rows_scrolls_evenly_to_its_end(commander, visit, page, size):
    send(*(hospital(f"{number} {NAME * (number % 3)}".strip()) for number in range(210)))
    page.set_viewport_size(size)
    visit(commander, "/")

    assert page.evaluate(SCROLL_IN_STEPS, 200) == pytest.approx([200] * 10, abs=2)
    page.evaluate(
        "document.querySelectorAll('html, .listing').forEach((box) => box.scrollTo(0, 1e6))"
    )
    expect(page.get_by_role("link", name="209 Saint")).to_be_in_viewport()
    assert page.evaluate(SCROLL_IN_STEPS, -200) == pytest.approx([-200] * 10, abs=2)
    assert page.locator(".facility").count() < 60


@BOTH_SIZES
def test_the_wall_shows_every_facility_whole(commander, visit, page, size):
    names = [f"{number} {NAME}" for number in range(12)]
    send(*(hospital(name) for name in names), hospital("Ash", "normal"))
    page.set_viewport_size(size)
    visit(commander, "/wall/")

    seen = set(page.locator("#trouble h3").all_inner_texts())
    for _ in names:
        assert page.locator("main").evaluate(FIND_CUT_TEXT) == []
        seen.update(page.locator("tbody th").all_inner_texts())
        page.locator("#next").dispatch_event("click")
    assert seen == {*names, "Ash"}


def test_an_incidents_label_touches_its_marker_and_no_facilitys(commander, visit):
    places = {"North": (37.6, -77.5), "South": (37.4, -77.5), "A": (37, -78), "B": (38, -77)}
    send(*(hospital(name, lat=lat, lon=lon) for name, (lat, lon) in places.items()))
    opened = {"opened_by": commander, "opened_at": timezone.now()}
    Incident.objects.create(name="Bus crash on the interstate", lat=37.5, lon=-77.5, **opened)
    page = visit(commander, "/")
    expect(page.locator(".marker-name[data-side]").first).to_be_visible()

    label = page.locator("#map").get_by_text("Incident: Bus crash on the interstate")
    expect(label).to_be_visible()
    own = page.locator(".leaflet-marker-icon:has(.incident-marker)").bounding_box()
    others = page.locator(".marker .shape, .marker-name[data-side]").all()
    assert gap_between(label.bounding_box(), own) <= 5
    assert min(gap_between(label.bounding_box(), each.bounding_box()) for each in others) >= 0
    assert serious_violations(page) == []


def test_on_a_laptop_the_toolbar_is_one_line_and_no_marker_covers_a_label(commander, visit, page):
    ring = [(lat, lon) for lat in (37.4, 37.5, 37.6) for lon in (-77.65, -77.5, -77.35)]
    places = [*ring, (37, -78), (38, -77)]
    send(*(hospital(f"H{n}", lat=lat, lon=lon) for n, (lat, lon) in enumerate(places)))
    north = Region.objects.create(name="North", slug="north")
    Facility.objects.filter(name="H0").update(region=north, kind="urgent_care")
    opened = {"opened_by": commander, "opened_at": timezone.now()}
    Incident.objects.create(name="Bus crash on the interstate", lat=37.5, lon=-77.5, **opened)
    page.set_viewport_size({"width": 1280, "height": 800})
    visit(commander, "/")
    expect(page.locator(".marker-name[data-side]").first).to_be_visible()

    expect(page.locator(".incident-marker b")).to_have_css("visibility", "hidden")
    toolbar, replay = (page.locator(name).bounding_box() for name in (".toolbar", "#replay-open"))
    assert toolbar["height"] < 1.5 * replay["height"]
