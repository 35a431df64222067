"""Room that confirmed casualties take is not shown as free, but reports stay as they were sent."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from incidents.dispatch.assignments import cancel, mark_arrived
from incidents.dispatch.confirming import Line, confirm
from incidents.distribution.committed import find_commitments
from incidents.models import Assignment, Incident
from tests.reporting import send

READINGS = {
    "ed.traffic": {"status": "normal"},
    "ed.triage_capacity": {"red": 5, "yellow": 30},
    "beds.burn": {"available": 3, "baseline": 8},
    "beds.all": {"available": 20},
}
MINUTE = timedelta(minutes=1)


def report(slug, when, lat=37.6):
    facts = {"id": slug, "name": slug.title(), "lat": lat, "lon": -77.5, "reported_at": when}
    send(facts | {"readings": READINGS}, now=when)


@pytest.fixture
def chief(make_user, client):
    user = make_user("commander")
    client.force_login(user)
    report("mercy", timezone.now() - 600 * MINUTE)
    return user


def dispatch(by, count, slug="mercy", *, triage="red", service="burn_unit", ago=0, drill=False):
    now = timezone.now() - ago * MINUTE
    facts = {"name": "Fire", "lat": 37.5, "lon": -77.5, "red": 9, "yellow": 30, "drill": drill}
    incident = Incident.objects.create(opened_by=by, opened_at=now, **facts)
    return confirm(incident, [Line(slug, triage, count)], service, by, now)[0]


def sitrep_totals(client, **query):
    return {t.key: t.free for t in client.get("/sitrep/", query).context["situation"].totals}


def test_the_situation_report_subtracts_taken_beds_but_not_from_the_past(chief, client):
    dispatch(chief, 2)
    assert sitrep_totals(client) == {"beds.burn": 1, "beds.all": 18}
    assert "2 patients are en route" in client.get("/sitrep/").text
    earlier = (timezone.now() - 5 * MINUTE).isoformat()
    assert sitrep_totals(client, as_of=earlier) == {"beds.burn": 3, "beds.all": 20}


def test_the_facility_page_shows_what_is_left(chief, client):
    dispatch(chief, 2)
    page = client.get("/facilities/mercy/")
    shown = {reading.key: reading for reading in page.context["panel"].readings}
    assert shown["beds.burn"].count == 1
    assert [fact.text for fact in shown["ed.triage_capacity"].facts] == ["3", "30"]
    assert "Reported as 3 / 8" in page.text


def test_the_status_api_keeps_what_was_reported(chief, client):
    before = client.get("/api/v1/status").json()
    dispatch(chief, 2)
    assert client.get("/api/v1/status").json() == before


def test_a_drill_takes_no_real_room(chief, client):
    dispatch(chief, 2, drill=True)
    assert sitrep_totals(client)["beds.burn"] == 3


def test_those_who_arrived_take_room_but_are_not_on_their_way(chief):
    mark_arrived([dispatch(chief, 2)], chief, timezone.now())
    commitment = find_commitments(Facility.objects.all(), timezone.now())["mercy"]
    assert (commitment.taken["beds.burn"], commitment.on_their_way) == (2, 0)


def test_the_stream_tells_of_taken_room_only_within_reach(chief, client, make_user):
    dispatch(chief, 2)
    assert '"on_their_way":2' in client.get("/api/v1/stream").text
    report("grace", timezone.now())
    client.force_login(make_user("reporter", facility=Facility.objects.get(slug="grace")))
    assert "mercy" not in client.get("/api/v1/stream").text


def test_more_receiving_facilities_take_no_more_queries(chief):
    def count_queries(*slugs):
        for slug in slugs:
            report(slug, timezone.now() - 600 * MINUTE)
            mark_arrived([dispatch(chief, 1, slug, ago=60)], chief, timezone.now() - 30 * MINUTE)
            report(slug, timezone.now() - MINUTE)
        with CaptureQueriesContext(connection) as queries:
            commitments = find_commitments(Facility.objects.all(), timezone.now())
        assert [commitments[slug].taken for slug in slugs] == [{}] * len(slugs)
        return len(queries)

    assert count_queries("grace") == count_queries("hope", "faith")


def test_the_plan_page_spreads_unless_told_not_to_and_counts_those_already_sent(chief, client):
    report("grace", timezone.now() - MINUTE, lat=37.62)
    incident = dispatch(chief, 15, triage="yellow", service="").incident

    def plan(query):
        page = client.get(f"/incidents/{incident.pk}/plan/?red=0&yellow=4{query}")
        return {one.id: one.count for one in page.context["plan"].assignments}

    assert plan("") == plan("&spread=false&spread=on") == {"grace": 4}
    assert plan("&spread=false") == {"mercy": 4}


@pytest.mark.parametrize("path", ["/", "/wall/"])
def test_an_open_board_follows_an_assignment_that_is_made_cancelled_or_lapses(visit, chief, path):
    first = dispatch(chief, 2)
    page = visit(chief, path)
    total = page.locator("#totals [value='beds.burn'] b")
    expect(total).to_have_text("1")
    for words in ("2 en route", "2 taken"):
        expect(page.locator("tbody")).to_contain_text(words)

    cancel(first, chief, timezone.now())
    expect(total).to_have_text("3")
    dispatch(chief, 3)
    expect(total).to_have_text("0")
    report("mercy", timezone.now() - MINUTE)
    expect(page.locator("tbody")).to_contain_text("3 taken")

    Assignment.objects.update(expected_at=timezone.now() - 180 * MINUTE)
    expect(total).to_have_text("3")
    for words in ("en route", "taken"):
        expect(page.locator("tbody")).not_to_contain_text(words)
