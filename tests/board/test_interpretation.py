"""Every page that the server draws gives the one interpretation of readings."""

import random
from datetime import timedelta

import pytest
from lxml import html

from board.history import totals
from board.history.figures import calculate_figures
from board.models import PublishedService
from board.overview.sitrep import build_situation_report
from board.overview.summaries import summarize_facilities
from board.public.places import State, public_places
from board.series import Window, history_of
from facilities.models import Facility, Suspension
from reports.intake import receive
from reports.models import Report, Source
from reports.status import status_as_of
from reports.status.readings import FacilityReadings
from reports.wording import change_text, reading_text
from tests.reporting import at, send
from tests.reports.status.cases import CASES, dated_readings, suspension_end

NOW = at(12, day=9)
HOUR = timedelta(hours=1)
ICU, ED = "beds.adult_icu", "service.emergency_department"
UP, DOWN = {"ok": True}, {"ok": False, "description": "Flooded"}
OPEN = {"ed.traffic": {"status": "normal"}}
EVACUATING = {"operation.facility": {"status": "evacuating"}}


@pytest.fixture
def get(client, make_user, time_machine):
    time_machine.move_to(NOW, tick=False)
    client.force_login(make_user("viewer"))
    return client.get


def report(readings, hours_ago=0, name="Mercy"):
    sent = {"name": name, "reported_at": NOW - hours_ago * HOUR, "readings": readings}
    assert send(sent).accepted == 1


def words(response):
    return " ".join(
        html.fromstring(response.text).get_element_by_id("current").text_content().split()
    )


def value_at(steps, moment):
    return next((s.value for s in steps if s.start <= moment.timestamp() < s.end), None)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_pages_meet_the_shared_cases(get, case):
    for key, value in dated_readings(case, NOW).items():
        send({"name": "Mercy", "reported_at": value.pop("at"), "readings": {key: value}})
    if ends_at := suspension_end(case, NOW):
        Suspension.objects.create(reason="All are full", starts_at=NOW - HOUR, ends_at=ends_at)
    mercy, window = Facility.objects.get(), Window.ending(NOW + HOUR, 2 * HOUR)
    situation = get("/sitrep/").context["situation"]
    history = history_of(mercy, window, 24 * HOUR)

    for key, free in case.get("free", {}).items():
        charted = value_at(history.free.get(key, []), NOW)
        assert (charted and max(charted, 0)) == free
        if key.count(".") < 2:
            assert {total.key: total.free for total in situation.totals}.get(key) == free
    if "ed" in case:
        counted = [number for _tone, _word, number in situation.departments]
        assert counted == [int(case["ed"] == s) for s in ("normal", "advisory", "closed")]
        reported = "closed" if case.get("suspended") and case["ed"] else case["ed"]
        assert getattr(value_at(history.traffic, NOW), "status", None) == reported
    cells = {k: c for row in get("/services/").context["matrix"].rows for k, c in row.cells.items()}
    for key, offered in case.get("offers", {}).items():
        PublishedService.objects.all().delete()
        PublishedService.objects.create(facility=mercy, service=key, name="Clinic")
        [service] = public_places(NOW)[0].services
        # A suspension is an order about ambulances, so the public map ignores it.
        is_public = offered and not (case.get("suspended") and key == ED)
        assert (service.state in (State.OPEN, State.IN_HOURS, State.LIMITED)) is is_public
        if key in cells:
            assert cells[key].is_available is offered
            assert offered or cells[key].whole.tone not in ("green", "yellow")
    assert get("/facilities/mercy/current/").status_code == 200


def test_an_old_evacuation_bars_all_that_is_reported_since(get):
    report(EVACUATING, hours_ago=25)
    report({**OPEN, ICU: {"available": 6, "baseline": 9}, ED: UP, "service.dialysis": UP})

    page = words(get("/facilities/mercy/"))
    assert "Emergency department Not taking patients Last said: Evacuating" in page
    assert "Adult ICU 0 / 9 None free Last said: Evacuating" in page
    assert [word for word in ("Open", "Available", "6 free") if word in page] == []
    assert "Dialysis 0 of 1 available" in words(get("/services/"))
    assert "Building: Last said: Evacuating · Mar 8, 2026, 11:00 UTC" in words(get("/sitrep/"))


def test_a_stale_diversion_is_listed_with_its_age_and_not_counted(get):
    report({"ed.traffic": {"status": "closed", "reason": "CT down"}}, hours_ago=30)
    text = words(get("/sitrep/"))
    assert "Last said: Diversion · CT down · Mar 8, 2026, 06:00 UTC" in text
    assert "from 0 facilities; 1 out of date" in text


@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        ({**OPEN, ED: DOWN}, "not available (Flooded)"),
        ({"ed.traffic": {"status": "normal", "colour": "red"}, ED: UP}, "Critical"),
        ({**OPEN, ED: UP, "beds.emergency_department": {"accepting": False}}, "not accepting"),
        ({"ed.traffic": {"status": "closed"}, ED: UP}, "Diversion"),
    ],
)
def test_a_barred_ed_is_neither_open_nor_available(get, readings, cause):
    report(readings)
    for path in ("/facilities/mercy/", "/services/"):
        text = words(get(path))
        assert cause in text or "Flooded" in text
        assert [word for word in ("Open", "Available") if word in text] == []


def test_a_service_that_works_in_part_names_the_part(get):
    report({"service.surgery": DOWN}, hours_ago=2)
    report({"service.surgery.hand": UP})
    for path in ("/facilities/mercy/", "/services/", "/sitrep/"):
        assert "in part: only Hand surgery" in words(get(path))
    assert "0 of 1 available, 1 more in part" in words(get("/services/"))


@pytest.mark.parametrize(
    ("key", "before", "path"),
    [
        ("ed.traffic", {"status": "normal"}, "/sitrep/"),
        (ICU, {"available": 4}, "/sitrep/"),
        ("service.dialysis", UP, "/services/"),
    ],
)
def test_words_that_were_not_understood_are_shown_and_never_green(get, key, before, path):
    unread = {"unrecognized": "Code Zebra"}
    report({key: before, "beds.burn": {"available": 1}}, hours_ago=1)
    report({key: unread})
    report({ICU: {"available": 1}}, name="Hope")
    for page in (get("/facilities/mercy/current/"), get(path)):
        assert "“Code Zebra” (not understood)" in words(page)
        assert html.fromstring(page.content).xpath("//span[contains(@class, 'green')]") == []
    assert "Code Zebra" in change_text(key, before, unread)
    assert reading_text(key, before | unread) == "“Code Zebra” (not understood)"


@pytest.mark.parametrize(
    ("readings", "state"),
    [
        ({"ed.traffic": {"status": "closed"}}, State.CALL_FIRST),
        ({"operation.clinical": {"status": "full"}}, State.CALL_FIRST),
        ({"beds.emergency_department": {"accepting": False}}, State.CALL_FIRST),
        ({"ed.traffic": {"status": "closed"}, **EVACUATING}, State.CLOSED),
        ({"ed.traffic": {"unrecognized": "Code Zebra"}}, State.UNKNOWN),
    ],
)
def test_the_public_is_told_that_an_ed_is_closed_only_if_it_is(get, readings, state):
    report({**readings, ED: UP})
    PublishedService.objects.create(facility=Facility.objects.get(), service=ED, name="ER")
    assert public_places(NOW)[0].services[0].state is state


def test_nearest_gives_an_open_ed_its_own_age_and_a_caution(get):
    send(
        {
            "name": "Mercy",
            "lat": 37.5,
            "lon": -77.4,
            "reported_at": NOW - 23 * HOUR,
            "readings": OPEN,
        }
    )
    report({"remarks": {"text": "Use the north door"}})
    query = {"service": "emergency_department", "lat": 37.5, "lon": -77.4}

    [found] = get("/api/v1/nearest", query).json()["results"]
    page = get("/nearest/answer/", query | {"at": "37.5,-77.4"}).text

    assert found["reported_at"] == "2026-03-08T13:00:00Z"
    assert "2026-03-08T13:00:00" in page
    [caution] = found["cautions"]
    assert caution["text"] in page


def test_an_expired_diversion_is_still_counted_and_never_open(get):
    until = (NOW - HOUR).isoformat()
    report({"ed.traffic": {"status": "closed", "until": until}}, hours_ago=3)
    assert [row[-1] for row in get("/sitrep/").context["situation"].departments] == [0, 0, 1]
    for path in ("/facilities/mercy/", "/sitrep/"):
        assert "expired" in words(get(path)).lower()


def test_isolation_beds_in_have_xml_are_not_free_while_their_service_is_down(get, shared):
    now = at(23, day=24).replace(month=12)
    document = (shared / "cases/tables/not-available-2.xml").read_bytes()
    assert receive(document, Source.command_line(), now).accepted == 1
    reported_at = Report.objects.get().reported_at
    standings = summarize_facilities(
        status_as_of(Facility.objects.all(), reported_at), lambda *_: False, reported_at
    )
    free = {
        total.key: total.free for total in build_situation_report(standings, reported_at).totals
    }
    assert free["beds.negative_flow_isolation"] == 0


@pytest.mark.parametrize("sampled", [False, True])
def test_history_counts_an_evacuation_that_began_long_before(get, monkeypatch, sampled):
    report(EVACUATING, hours_ago=100)
    report({**OPEN, ICU: {"available": 100}}, hours_ago=12)
    report({"operation.facility": {"status": "normal"}}, hours_ago=4)
    if sampled:
        monkeypatch.setattr(totals, "MOST_REPORTS", 0)
    window = Window.ending(NOW, 12 * HOUR)

    found = totals.totals_of(Facility.objects.all(), window)

    assert [step.value for step in found.free[ICU].amount] == [0, 100]
    assert [step.value for step in found.diversion.amount] == [1, 0]
    [figures] = calculate_figures(list(Facility.objects.all()), window)
    assert (figures.diversion, figures.ed_known_hours) == ((8, 1), 12)


@pytest.mark.parametrize("seed", range(3))
def test_history_agrees_with_the_status_at_each_moment(get, seed):
    chance = random.Random(seed)
    counts = [{"available": n} for n in (0, 2, 5)] + [{"available": 3, "accepting": False}, None]
    choices = {
        ICU: counts,
        "beds.icu": counts,
        "beds.emergency_department": counts,
        "service.intensive_care": [UP, UP, DOWN],
        "operation.facility": [{"status": s} for s in ("normal", "normal", "evacuating")],
        "ed.traffic": [{"status": "normal"}, {"status": "closed"}, {"unrecognized": "Zebra"}],
    }
    for hours_ago in chance.sample(range(1, 190), 40):
        keys = chance.sample(sorted(choices), 2)
        report({key: chance.choice(choices[key]) for key in keys}, hours_ago)
    mercy, window = Facility.objects.get(), Window.ending(NOW, 120 * HOUR)
    history = history_of(mercy, window, 24 * HOUR)

    diverted = 0
    for moment in (NOW - (hours + 0.5) * HOUR for hours in range(120)):
        [status] = status_as_of(Facility.objects.all(), moment).facilities
        readings = FacilityReadings.of(status, moment)
        for key in (ICU, "beds.icu"):
            assert value_at(history.free.get(key, []), moment) == readings.free_beds(key)
        charted = getattr(value_at(history.traffic, moment), "status", None)
        assert charted == readings.ed().fresh_status
        diverted += charted == "closed"
    assert next(calculate_figures([mercy], window)).diversion.hours == diverted
