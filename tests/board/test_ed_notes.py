"""Every screen that shows an ED says the same of diversions, crowding and ambulances."""

from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone
from django.utils.html import strip_tags
from playwright.sync_api import expect

from board.models import PublishedService
from board.public.places import State, public_places
from board.timeline import is_routine
from facilities.models import Facility, Region, Suspension
from incidents.ambulances.notices import send_notice
from incidents.command.stranded import find_stranded
from incidents.dispatch.assignments import mark_arrived, mark_handed_over
from incidents.dispatch.confirming import Line, confirm
from incidents.models import Incident
from tests.board.test_board_browser import ed, marker, names, row, total
from tests.browsing import PHONE, cut_off_board, serious_violations
from tests.reporting import send

NOON = datetime(2026, 3, 3, 12, tzinfo=UTC)
MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
ROOM = {"ed.triage_capacity": {"red": 5}}
NO_STROKE = {"ok": False, "until": NOON + 2 * HOUR, "description": "<b>Scanner</b> down"}
CROWDED = {
    "ed.crowding": {"patients": 24, "boarders": 6, "wait_minutes": 0},
    "beds.emergency_department": {"available": 1, "baseline": 20},
}
COUNTS = "24 in the ED, 120% of ED beds, 6 boarding, 0 min wait"
AMBULANCES = "2 en route · 3 waiting, longest 42 min"


def report(name, readings, when=NOON - HOUR):
    send({"id": name.lower(), "name": name, "reported_at": when, "readings": readings})


@pytest.fixture
def chief(time_machine, make_user, client):
    """At noon, Ash and Birch lie in North, Birch in its Hills, and Cedar and Elm in no region."""
    time_machine.move_to(NOON)
    north = Region.objects.create(name="North", slug="north")
    hills = Region.objects.create(name="Hills", slug="hills", parent=north)
    regions = {"Ash": north, "Birch": hills, "Cedar": None, "Elm": None}
    for place, (name, region) in enumerate(regions.items()):
        facts = {"region": region, "lat": 37 + place / 2, "lon": -77 - place % 2}
        Facility.objects.create(name=name, slug=name.lower(), **facts)
    report("Ash", ed("normal") | ROOM)
    report("Birch", ed("closed", reason="Saturated", until=NOON + 3 * HOUR) | ROOM)
    report("Cedar", ed("closed"))
    report("Elm", ed("normal") | ROOM | CROWDED | {"service.stroke": NO_STROKE})
    user = make_user("commander")
    client.force_login(user)
    return user


@pytest.fixture
def ambulances(chief):
    """Three ambulances wait at Elm, and two are on their way. Returns those that wait."""
    elm = Facility.objects.get(slug="elm")

    def notify(unit, when):
        return send_notice(elm, chief, when, unit=unit, triage="green", eta_minutes=10)

    waiting = [notify(f"Medic {number}", NOON - 50 * MINUTE) for number in range(3)]
    for notice, minutes in zip(waiting, (42, 20, 5), strict=True):
        mark_arrived([notice], chief, NOON - minutes * MINUTE)
    for unit in ("Medic 8", "Medic 9"):
        notify(unit, NOON)
    return waiting


def suspend(region="north", hours=1, reason="Four <i>at once</i>"):
    return Suspension.objects.create(
        region=Region.objects.filter(slug=region).first(),
        reason=reason,
        starts_at=NOON - 10 * MINUTE,
        ends_at=NOON + hours * HOUR,
    )


def dispatch(chief, slug):
    facts = {"name": "Fire", "lat": 37.5, "lon": -77.4, "red": 1}
    incident = Incident.objects.create(opened_by=chief, opened_at=NOON, **facts)
    confirm(incident, [Line(slug, "red", 1)], "", chief, timezone.now())
    return incident


def read(client, path, **query):
    return " ".join(strip_tags(client.get(path, query).text).split())


@pytest.mark.parametrize("path", ["/facilities/elm/", "/sitrep/"])
def test_pages_give_a_specialty_diversion_crowding_and_ambulances(path, ambulances, client):
    text = read(client, path)
    assert "No stroke until 14:00 (&lt;b&gt;Scanner&lt;/b&gt; down)" in text
    assert f"Crowded ({COUNTS})" in text
    assert AMBULANCES in text


def test_the_command_table_counts_ambulances_beside_its_own_casualties(chief, ambulances, client):
    text = read(client, dispatch(chief, "elm").get_absolute_url())
    assert "No stroke until 14:00" in text
    assert "3 en route · 3 waiting, longest 42 min" in text


@pytest.mark.parametrize("path", ["/facilities/elm/", "/sitrep/", "/services/"])
def test_a_page_goes_out_of_date_when_a_specialty_diversion_ends(path, chief, client, time_machine):
    assert 'data-expires="2026-03-03T14:00:00' in client.get(path).text
    time_machine.shift(2 * HOUR)
    assert "iversion expired, unconfirmed" in read(client, path)
    assert "No stroke until" not in read(client, path)


def test_a_stale_diversion_says_so_and_stale_crowding_has_no_level(chief, client, time_machine):
    time_machine.shift(24 * HOUR)
    client.force_login(chief)
    text = read(client, "/facilities/elm/")
    assert "Last said: stroke diversion expired, unconfirmed" in text
    assert "Crowded" not in text


@pytest.mark.parametrize("path", ["/nearest/?service=emergency_department", "/sitrep/"])
def test_an_ed_that_is_not_crowded_has_no_note_as_on_the_board(path, chief, client):
    readings = {
        "ed.traffic": {"status": "closed", "reason": "Flood"},
        "ed.crowding": {"patients": 3},
        "beds.emergency_department": {"available": 7, "baseline": 10},
    }
    report("Ash", readings, NOON)
    text = read(client, path)
    assert "Flood" in text
    assert "Not crowded" not in text


def test_crowding_without_a_total_of_beds_gives_counts_and_no_level(chief, client):
    report("Ash", {"ed.crowding": {"patients": 3, "waiting": 2}}, NOON)
    text = read(client, "/facilities/ash/")
    assert "3 in the ED (2 in the waiting room)" in text
    assert "Not crowded" not in text


@pytest.mark.parametrize("path", ["/facilities/birch/", "/sitrep/"])
def test_pages_show_a_suspension_only_while_it_holds_or_held(path, chief, client, time_machine):
    suspend()
    text = read(client, path)
    assert "Diversion suspended" in text
    assert "suspended by a commander until 13:00 (Four &lt;i&gt;at once&lt;/i&gt;)" in text
    time_machine.shift(HOUR)
    assert "uspended" not in read(client, path)
    assert "Diversion suspended" in read(client, path, as_of=(NOON + MINUTE).isoformat())


def test_the_situation_report_gives_the_end_of_the_suspension(chief, client):
    suspend()
    diversions = client.get("/sitrep/").context["situation"].diversions
    assert [(one.reading.word, one.until) for one in diversions] == [
        ("Diversion", None),
        ("Diversion suspended", NOON + HOUR),
    ]


def test_a_suspended_diversion_strands_casualties_only_once_the_suspension_ends(chief):
    suspend()
    incident = dispatch(chief, "ash")
    report("Ash", ed("closed", reason="Saturated"), NOON)
    assert find_stranded(incident, NOON) == []
    assert [one.reason for one in find_stranded(incident, NOON + HOUR)] == ["Diversion (Saturated)"]


def test_the_public_is_told_to_call_first_and_learns_nothing_of_crews(ambulances, client):
    suspend()
    report("Ash", {"service.vaccination": NO_STROKE}, NOON)
    published = {"ash": "vaccination", "birch": "emergency_department", "elm": "stroke"}
    for slug, service in published.items():
        facility = Facility.objects.get(slug=slug)
        PublishedService.objects.create(facility=facility, service=f"service.{service}")

    places = public_places(NOON)

    states = [place.services[0].state for place in places]
    assert states == [State.CLOSED, State.CALL_FIRST, State.CALL_FIRST]
    assert not any(word in repr(places) for word in ("Medic", "Scanner", "at once", "Saturated"))


def test_new_crowding_counts_are_routine_but_a_diversions_new_end_is_not():
    assert is_routine("ed.crowding", {"patients": 20}, {"patients": 24, "boarders": 6})
    assert not is_routine("service.stroke", NO_STROKE, NO_STROKE | {"until": NOON + 3 * HOUR})


def test_the_board_and_its_popup_give_the_same_words(chief, ambulances, visit):
    report("Ash", CROWDED | {"ed.crowding": {"patients": 3}}, NOON)
    page = visit(chief, "/")

    expect(names(page)).to_have_text(["Birch", "Cedar", "Elm", "Ash"])
    expect(row(page, "Elm").locator(".cell-ed")).to_have_text(
        "Open · no stroke until 14:00 Crowded"
    )
    expect(row(page, "Ash").locator(".cell-ed")).not_to_contain_text("crowded")
    expect(row(page, "Elm").locator(".incoming")).to_have_text(AMBULANCES)
    stroke = "Stroke care: Diversion until 14:00"
    expect(row(page, "Elm").get_by_role("img", name=stroke)).to_be_visible()
    marker(page, "Elm: Open · no stroke until 14:00").press("Enter")
    for words in ("Stroke: <b>Scanner</b> down", "Crowded", COUNTS, AMBULANCES):
        expect(page.locator(".popup")).to_contain_text(words)
    expect(page.locator(".leaflet-popup")).to_have_css("opacity", "1")
    assert serious_violations(page) == []

    mark_handed_over(ambulances[:2], chief, timezone.now())
    expect(row(page, "Elm").locator(".incoming")).to_have_text("2 en route · 1 waiting, 5 min")
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_the_board_follows_suspensions_and_says_where_they_hold(chief, visit):
    page = visit(chief, "/")
    expect(total(page, "diversion")).to_have_text("2 diversion")

    north = suspend()
    lines = page.locator("#suspensions p")
    expect(lines).to_have_text(
        ["Diversions are suspended in North until 13:00. Reason: Four <i>at once</i>"]
    )
    birch = row(page, "Birch").locator(".cell-ed")
    expect(birch).to_have_text("Diversion suspended until 13:00 Saturated")
    expect(total(page, "diversion")).to_have_text("1 diversion")

    north.ends_at = NOON
    north.save()
    expect(birch).to_have_text("Diversion until 15:00 Saturated")
    expect(lines).to_have_count(0)
    suspend(region=None, reason="Storm")
    expect(lines).to_have_text(
        ["Diversions are suspended across the site until 13:00. Reason: Storm"]
    )


@pytest.mark.parametrize("path", ["/", "/wall/"])
def test_offline_waits_grow_and_suspensions_and_diversions_end(
    path, chief, ambulances, visit, page
):
    suspend()
    page.clock.install()
    visit(chief, path)
    birch, elm = (page.locator(f":is(tr, li)[data-key={key}]") for key in ("birch", "elm"))
    expect(birch).to_contain_text("Diversion suspended")
    expect(elm).to_contain_text("Open · no stroke until 14:00")
    expect(page.locator("#suspensions")).to_contain_text("in North")

    cut_off_board(page)
    page.clock.fast_forward("05:00")
    expect(elm).to_contain_text("longest 47 min")
    page.clock.fast_forward("01:00:00")
    expect(birch).to_contain_text("Diversion until 15:00")
    expect(page.locator("#suspensions")).to_be_empty()
    page.clock.fast_forward("01:00:00")
    expect(elm).to_contain_text("Open · stroke diversion expired, unconfirmed")


def test_the_wall_keeps_a_specialty_diversion_beside_other_trouble(chief, ambulances, visit):
    report("Elm", {"facility.status": {"colour": "orange"}}, NOON)
    report("Ash", {"ed.traffic": None, "service.dialysis": NO_STROKE}, NOON)
    page = visit(chief, "/wall/")

    for words in ("no stroke until 14:00 · Crowded", AMBULANCES):
        expect(page.locator("#trouble [data-key=elm]")).to_contain_text(words)
    ash = page.locator("#rest [data-key=ash] .state")
    expect(ash).to_have_text("Not reported no dialysis until 14:00")
