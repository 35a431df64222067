from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from playwright.sync_api import expect

from alerts.models.outbox import Message
from facilities.models import Facility, Region
from incidents.models import Incident, StatusRequest
from incidents.requests.asking import ask, stop_repeating
from incidents.requests.jobs import process_requests
from incidents.requests.summary import drill_answers
from reports.feeds import add_feed
from reports.models import Document, Feed
from tests.reporting import free_icu, icu, send

ICU = "beds.adult_icu"
MINUTE = timedelta(minutes=1)


@pytest.fixture
def mercy(db):
    region = Region.objects.create(name="North", slug="north")
    mercy = Facility.objects.create(name="Mercy", slug="mercy", region=region, lat=37.5, lon=-77.4)
    mercy.contacts.create(name="Charge nurse", email="ed@mercy.example", phone="555 0100")
    return mercy


@pytest.fixture
def chief(make_user, mercy):
    return make_user("commander", region=mercy.region)


@pytest.fixture
def drill(chief, mercy):
    opened = {"opened_by": chief, "opened_at": timezone.now(), "region": mercy.region}
    return Incident.objects.create(name="Crash", lat=37.5, lon=-77.4, drill=True, **opened)


@pytest.fixture
def ask_mercy(chief, mercy):
    def ask_for(*keys, now=None, **options):
        now = now or timezone.now()
        return ask(chief, [mercy], keys or [ICU], now + 10 * MINUTE, now, **options)

    return ask_for


def link():
    return Message.objects.filter(address="ed@mercy.example").latest("created_at").path


def answer(free, loaded_from=None):
    hidden = Client().get(loaded_from or link()).context["form"].hidden()
    return Client().post(link(), {**hidden, f"{ICU}:available": free})


def test_an_answer_through_the_link_is_an_ordinary_report(ask_mercy, client, chief):
    request = ask_mercy()
    assert list(client.get(link()).context["form"].readings) == [ICU]
    client.force_login(chief)
    assert "555 0100" in client.get(request.get_absolute_url()).text
    assert "Report sent" in answer(4).text
    assert free_icu() == 4
    page = client.get(request.get_absolute_url())
    assert "1 of 1 answered" in page.text
    assert page.context["totals"][0][1][0].figure == 4
    assert "<b>4</b>" in page.text


def test_a_link_takes_only_its_own_questions(ask_mercy):
    ask_mercy()
    other = link()
    ask_mercy("beds.burn")
    assert answer(4, loaded_from=other).status_code == 422
    assert not Document.objects.exists()


def test_a_drill_says_so_and_keeps_its_answers(ask_mercy, drill, mercy):
    ask_mercy(incident=drill)
    assert "DRILL" in Message.objects.get().subject
    assert "DRILL" in answer(4).text
    assert not Document.objects.exists()
    assert drill_answers(drill)[mercy.pk][0][1] == {ICU: {"available": 4}}
    assert drill.requests.get().asked.get().answered_at
    assert drill.events.last().text == "Mercy answered the status request."


def test_a_drill_polls_no_feed_and_takes_no_real_report(ask_mercy, drill, mercy):
    add_feed("http://127.0.0.1:9/status", every=60, facility=mercy)
    Feed.objects.update(due_at=timezone.now() + MINUTE)
    request = ask_mercy(incident=drill)
    send(icu(3, id="mercy"))
    process_requests(timezone.now())
    assert not request.asked.get().readings
    assert Feed.objects.get().due_at > timezone.now()
    ask_mercy()
    assert Feed.objects.get().due_at <= timezone.now()


def test_only_a_later_report_is_an_answer_and_beds_that_it_lacks_are_not_awaited(ask_mercy):
    send(icu(1, id="mercy"))
    one, two = ask_mercy(ICU, "beds.burn"), ask_mercy(ICU, "ed.triage_capacity")
    process_requests(timezone.now())
    assert not one.asked.get().answered_at
    send(icu(3, id="mercy"))
    process_requests(timezone.now())
    assert one.asked.get().answered_at
    assert (two.asked.get().answered_at, list(two.asked.get().readings)) == (None, [ICU])


def test_an_answer_in_part_is_not_called_silence(ask_mercy, drill, client, chief):
    Incident.objects.update(drill=False)
    request = ask_mercy(ICU, "ed.triage_capacity", incident=Incident.objects.get())
    send(icu(0, id="mercy"))
    process_requests(first := timezone.now())
    send(icu(-1, id="mercy"))
    process_requests(first + MINUTE)
    assert request.asked.get().heard_at == first
    client.force_login(chief)
    page = client.get(request.get_absolute_url()).text
    assert "1 of 1 answered (1 in part)" in page
    assert "1 of 1 answered (1 in part)" in client.get(f"/incidents/{drill.pk}/").text
    assert "with no answer" not in page
    assert '<b class="zero">−1</b>' in page
    report = client.get(f"/incidents/{drill.pk}/after-action/").text
    assert "In part" in report
    assert "No answer" not in report


def test_an_answer_that_leaves_casualties_blank_is_in_part(ask_mercy):
    send(icu(1, id="mercy"))
    request = ask_mercy(ICU, "ed.triage_capacity")
    assert "No change" not in Client().get(link()).text
    assert "Left blank: Room for casualties" in answer(4).text
    asked = request.asked.get()
    assert (asked.answered_at, list(asked.readings)) == (None, [ICU])


def test_a_silent_facility_says_whether_a_message_could_reach_it(
    ask_mercy, client, chief, make_user, mercy
):
    page = ask_mercy().get_absolute_url()
    client.force_login(chief)
    assert "Not notified. Call them" in client.get(page).text
    make_user("reporter", facility=mercy)
    assert "Not acknowledged" in client.get(page).text


def test_a_request_has_no_banner_on_its_own_form(ask_mercy, client, make_user, mercy):
    form = f"/asked/{ask_mercy().asked.get().pk}/"
    client.force_login(make_user("reporter", facility=mercy))
    assert "Answer for Mercy" in client.get("/asked/", {"at": "/"}).text
    assert "Answer for Mercy" not in client.get("/asked/", {"at": form}).text
    assert "Answer for Mercy" not in client.get(form).text


def test_the_silent_are_reminded_twice_and_an_idle_run_writes_nothing(ask_mercy):
    start, counts = ask_mercy().asked_at, []
    for minutes in (4, 5, 6, 10, 11):
        with CaptureQueriesContext(connection) as queries:
            process_requests(start + minutes * MINUTE)
        counts.append(Message.objects.count())
    assert counts == [1, 2, 2, 3, 3]
    assert all(query["sql"].startswith("SELECT") for query in queries)


def test_a_daily_request_keeps_its_local_hour_until_stopped(ask_mercy, chief, settings):
    settings.TIME_ZONE = "America/New_York"
    ask_mercy(now=datetime(2026, 3, 7, 13, tzinfo=UTC), every=timedelta(days=1))
    for _ in range(2):
        process_requests(datetime(2026, 3, 8, 12, 3, tzinfo=UTC))
    latest, _ = StatusRequest.objects.all()
    assert latest.repeat_at == datetime(2026, 3, 9, 12, tzinfo=UTC)
    stop_repeating(latest, chief, latest.asked_at)
    process_requests(latest.repeat_at)
    assert StatusRequest.objects.count() == 2


def test_closing_the_incident_ends_links_reminders_and_repeats(ask_mercy, drill, client):
    request = ask_mercy(incident=drill, every=60 * MINUTE)
    Incident.objects.update(closed_at=timezone.now())
    process_requests(request.repeat_at)
    assert Message.objects.count() == 1
    assert client.get(link()).status_code == 410


def test_an_expired_or_mistyped_link_opens_nothing(ask_mercy, client):
    ask_mercy(now=timezone.now() - timedelta(days=1))
    assert client.get(link()).status_code == 410
    assert client.get(link().replace("/answer/", "x/answer/")).status_code == 404


def test_a_radius_asks_those_near_and_within_reach(client, chief, mercy):
    Facility.objects.create(name="Far", slug="far", region=mercy.region, lat=39, lon=-77.4)
    other = Facility.objects.create(name="Other", slug="other", lat=37.5, lon=-77.4)
    client.force_login(chief)
    data = {"keys": ICU, "minutes": 15, "km": 20, "centre": mercy.pk}
    client.post("/requests/new/", {**data, "who": "chosen", "facilities": other.pk})
    client.post("/requests/new/", {**data, "who": "radius"})
    assert [asked.facility for asked in StatusRequest.objects.get().asked.all()] == [mercy]


def test_the_banner_arrives_is_acknowledged_and_leads_to_the_form(
    page, visit, make_user, ask_mercy, mercy
):
    page.clock.install()
    visit(make_user("reporter", facility=mercy), "/services/")
    request = ask_mercy()
    page.clock.run_for(5000)
    button = page.get_by_role("button", name="Acknowledge")
    button.click()
    expect(button).to_be_hidden()
    assert request.asked.get().acknowledged_at
    page.get_by_role("link", name="Answer", exact=True).click()
    page.locator(f'[name="{ICU}:available"]').fill("2")
    page.get_by_role("button", name="Send report").click()
    expect(page.get_by_text("Report sent")).to_be_visible()
    assert free_icu() == 2


def test_a_number_that_a_contact_shares_is_listed_once(ask_mercy, mercy, client, chief):
    Facility.objects.update(phone="555-0100")
    mercy.contacts.create(name="Bed desk", phone="555-0100 ext. 2")
    client.force_login(chief)
    page = client.get(ask_mercy().get_absolute_url()).text
    assert page.count('href="tel:') == 2
    assert "555-0100</a> Charge nurse" in page
    assert "ext. 2</a> Bed desk" in page


def test_casualties_never_marked_arrived_are_reported_so(drill, mercy, client, chief):
    times = {"confirmed_at": drill.opened_at, "expected_at": drill.opened_at + MINUTE}
    drill.assignments.create(facility=mercy, triage="red", count=2, confirmed_by=chief, **times)
    client.force_login(chief)
    assert "Not marked arrived" in client.get(f"/incidents/{drill.pk}/after-action/").text
