from datetime import datetime, timedelta

import pytest
from django.test import Client
from lxml import html

from facilities.models import AuditEntry, Facility, Grant, Suspension
from incidents.dispatch.assignments import cancel, decline
from incidents.models import Assignment, Incident
from reports.links import issue_link, revoke_link
from reports.models import Report, ReportLink
from tests.reporting import board, send

HOME = "/facilities/mercy/home/"


@pytest.fixture(params=["user", "link"])
def home(request, client):
    """The address of Mercy's page, for each way in."""
    if request.param == "link":
        return request.getfixturevalue("link").get_absolute_url()
    client.force_login(request.getfixturevalue("nurse"))
    return HOME


def read_text(response):
    return " ".join(html.fromstring(response.text).text_content().split())


def tap(client, page, name):
    """Submit a button's form as a browser without scripts does."""
    [button] = html.fromstring(page.text).xpath("//button[normalize-space()=$name]", name=name)
    form = next(button.iterancestors("form"))
    values = dict(form.form_values()) | {button.get("name", ""): button.get("value", "")}
    return client.post(form.action, values, follow=True)


def reading(key):
    return board()["mercy"]["readings"][key]


@pytest.mark.parametrize(
    ("title", "key", "hours"),
    [("ED diversion", "ed.traffic", 5), ("No stroke", "service.stroke", 2)],
)
def test_extend_adds_an_hour_to_the_end_once_however_often_it_is_sent(
    client, home, now, title, key, hours
):
    page = client.get(home)
    for _ in range(2):
        tap(client, page, f"Extend 1 h: {title}")
    assert datetime.fromisoformat(reading(key)["until"]) == now + timedelta(hours=hours)


def test_ending_one_diversion_leaves_the_other(client, home):
    page = tap(client, client.get(home), "End: ED diversion")
    assert reading("ed.traffic")["status"] == "normal"
    assert "No stroke: CT down" in read_text(page)
    assert "No stroke" not in read_text(tap(client, page, "End: No stroke"))
    assert reading("service.stroke")["ok"] is True


def test_extending_a_diversion_that_a_colleague_ended_says_so(client, home):
    page = client.get(home)
    tap(client, page, "End: ED diversion")
    assert "nothing to extend" in tap(client, page, "Extend 1 h: ED diversion").text
    assert reading("ed.traffic")["status"] == "normal"


def test_an_unreadable_action_changes_nothing(client, home):
    page = client.post(f"{home}act/", {"diversion": "ed.traffic", "change": "end"}, follow=True)
    assert "nothing was changed" in page.text
    assert Report.objects.count() == 1


def test_no_change_confirms_just_what_the_page_shows(client, home):
    page = client.get(home)
    assert "Adult ICU" in read_text(page)
    assert "Report sent" in tap(client, page, "No change").text
    assert Report.objects.latest("pk").readings.keys() == {"ed.traffic", "beds.adult_icu"}


def test_a_suspension_is_explained_and_the_diversion_can_still_be_ended(client, home, now):
    Suspension.objects.create(reason="<b>Surge", starts_at=now, ends_at=now + timedelta(hours=2))
    text = read_text(client.get(home))
    for words in ("Diversion suspended", "Reason: <b>Surge", "End: ED diversion"):
        assert words in text


def test_a_facility_that_never_reported_has_nothing_to_confirm(client, db, now):
    link = issue_link(Facility.objects.create(name="New", slug="new"), None, now)
    page = client.get(link.get_absolute_url())
    assert "Not reported" in page.text
    assert html.fromstring(page.text).xpath("//*[@id='no-change'][@hidden]")


def test_an_ambulance_sounds_until_acknowledged_and_is_followed_to_handover(
    client, home, notify, now, time_machine
):
    notice = notify("<i>Medic", service="stroke")
    page = client.get(home)
    assert "<i>Medic Stroke" in read_text(page)
    assert page.text.count("data-sounds") == 1
    steps = {"Acknowledge": "acknowledged", "Arrived": "arrived", "Handed over": "handed_over"}
    for name, state in steps.items():
        page = tap(client, page, f"{name}: <i>Medic")
        notice.refresh_from_db()
        assert notice.state(now) == state
        assert "data-sounds" not in page.text
    time_machine.move_to(now + timedelta(minutes=16))
    assert "Medic" not in client.get(home).text


def test_an_arrival_can_be_undone_and_an_ambulance_declined(client, home, notify, now):
    notice = notify()
    page = tap(client, client.get(home), "Arrived: Medic 12")
    tap(client, tap(client, page, "Undo arrival: Medic 12"), "Tell the crew")
    notice.refresh_from_db()
    assert notice.state(now) == "declined"


def test_arrival_of_a_cancelled_ambulance_says_that_nothing_was_recorded(client, home, notify, now):
    notice, page = notify(), client.get(home)
    cancel(notice, None, now)
    assert "Nothing was recorded for Medic 12" in tap(client, page, "Arrived: Medic 12").text


def test_a_lapsed_notice_leaves_the_list(client, home, notify, now, time_machine):
    notify()
    time_machine.move_to(now + timedelta(minutes=70))
    assert "No patients have been announced" in client.get(home).text


def test_casualties_are_followed_to_handover_too(client, home, mercy, make_user, now):
    chief = make_user("commander")
    fire = Incident.objects.create(name="Fire", lat=1, lon=1, opened_by=chief, opened_at=now)
    times = {"confirmed_at": now, "expected_at": now}
    fire.assignments.create(facility=mercy, triage="red", count=1, confirmed_by=chief, **times)
    page = client.get(home)
    for name in (
        "Acknowledge",
        "Mark arrived: 1 Red (immediate)",
        "Handed over: 1 Red (immediate)",
    ):
        page = tap(client, page, name)
    assert Assignment.objects.offloaded().count() == 1


def test_a_request_is_acknowledged_and_answered_from_the_page(client, home, ask_for_beds):
    asked, page = ask_for_beds(), client.get(home)
    assert page.text.count("data-sounds") == 1
    page = tap(client, page, "Acknowledge: Status request")
    assert "data-sounds" not in page.text
    [address] = html.fromstring(page.text).xpath("//a[.='Answer']/@href")
    tap(client, client.get(address), "No change: confirm these values")
    asked.refresh_from_db()
    assert asked.readings["beds.adult_icu"]["available"] == 4
    assert "Answer by" not in client.get(home).text


def test_another_hospitals_patients_and_requests_are_out_of_reach(
    client, link, notify, ask_for_beds
):
    other, home = Facility.objects.create(name="Other", slug="other"), link.get_absolute_url()
    notice, asked = notify(facility=other), ask_for_beds(other)
    assert "data-sounds" not in client.get(home).text
    client.post(f"{home}act/", {"acknowledge": notice.pk})
    client.post(f"{home}act/", {"seen_request": asked.pk})
    assert client.get(f"{home}asked/{asked.pk}/").status_code == 404
    for row in (notice, asked):
        row.refresh_from_db()
        assert row.acknowledged_at is None


def test_a_get_changes_nothing(client, home, notify):
    notice = notify()
    assert client.get(f"{home}act/?acknowledge={notice.pk}").status_code == 405
    client.get(f"{home}?acknowledge={notice.pk}")
    assert Assignment.objects.get().acknowledged_at is None


def test_a_viewer_and_a_crew_cannot_open_the_page(client, mercy, make_user):
    for role in ("viewer", "crew"):
        client.force_login(make_user(role))
        assert {client.get(HOME).status_code, client.post(f"{HOME}act/").status_code} == {403}


def test_a_link_switched_to_the_form_shows_and_takes_nothing_else(
    client, link, notify, ask_for_beds, make_user
):
    notice, asked, home = notify(), ask_for_beds(), link.get_absolute_url()
    client.force_login(make_user("commander"))
    for _ in range(2):
        client.post(f"/facilities/mercy/links/{link.pk}/change/", {"shows_incoming": "no"})
    assert AuditEntry.objects.filter(subject_type="reports.reportlink").count() == 2
    desk = Client()
    page = desk.get(home)
    assert "Send report" in page.text
    assert "Medic 12" not in page.text
    assert desk.post(f"{home}act/", {"acknowledge": notice.pk}).status_code == 403
    assert desk.get(f"{home}asked/{asked.pk}/").status_code == 403
    client.post(f"/facilities/mercy/links/{link.pk}/change/", {"shows_incoming": "yes"})
    assert "Medic 12" in desk.get(home).text


@pytest.mark.parametrize(("typed", "shows"), [({}, True), ({"form_only": "on"}, False)])
@pytest.mark.parametrize("path", ["/facilities/mercy/links/", "/links/"])
def test_a_new_link_shows_the_page_unless_told_not_to(client, mercy, make_user, path, typed, shows):
    client.force_login(make_user("commander"))
    client.post(path, {"label": "ED", "days": 7} | typed)
    assert ReportLink.objects.get().shows_incoming is shows


def test_a_revoked_link_opens_none_of_its_addresses(client, link, ask_for_beds, now):
    revoke_link(link, None, now)
    for rest in ("", "act/", "report/", f"asked/{ask_for_beds().pk}/"):
        assert client.post(link.get_absolute_url() + rest).status_code == 410


def test_a_links_form_leads_back_to_its_page_and_sounds_for_what_comes_meanwhile(
    client, link, notify, ask_for_beds
):
    home = link.get_absolute_url()
    page = client.get(f"{home}asked/{ask_for_beds().pk}/")
    assert "Back to your hospital’s page" in page.text
    [address] = html.fromstring(page.text).xpath("//*[@id='banners']/@data-url")
    assert "data-sounds" not in client.get(address).text
    notify()
    assert "1 thing needs you" in client.get(address).text
    assert "2 things need you" in client.get(f"{home}report/").text
    ReportLink.objects.update(shows_incoming=False)
    assert client.get(address).status_code == 403
    assert "need you" not in client.get(f"{home}report/").text


def test_several_banners_fold_into_one_line_with_a_count(client, nurse, notify, ask_for_beds):
    client.force_login(nurse)
    notify()
    assert "<summary" not in client.get("/asked/").text
    ask_for_beds()
    assert "2 things need you" in client.get("/asked/").text
    assert not client.get("/asked/", {"at": HOME}).text.strip()


@pytest.mark.parametrize(("wanted", "landing"), [("", HOME), ("/", HOME), ("/wall/", "/wall/")])
def test_a_reporter_of_one_facility_lands_on_its_page(client, nurse, wanted, landing):
    credentials = {"login": "nurse", "password": "secret", "next": wanted}
    assert client.post("/accounts/login/", credentials).url == landing


def test_others_land_on_their_own_pages(nurse, mercy, make_user):
    other = Facility.objects.create(name="Other", slug="other")
    Grant.objects.create(user=nurse, role="reporter", facility=other)
    landings = {nurse: "/", make_user("commander", facility=mercy): "/"}
    for user, landing in (landings | {make_user("crew"): "/nearest/"}).items():
        credentials = {"login": user.username, "password": "secret"}
        assert Client().post("/accounts/login/", credentials).url == landing


@pytest.mark.parametrize("year", [2999, 9999])
def test_a_distant_end_has_its_date_even_east_of_greenwich(client, home, mercy, year):
    Facility.objects.update(time_zone="Asia/Tokyo")
    diversion = {"status": "closed", "until": f"{year}-12-31T23:59:59Z"}
    send({"name": "Mercy", "readings": {"ed.traffic": diversion}})
    assert {2999: "3000", 9999: "9999"}[year] in read_text(client.get(home))


def find_link(response, text):
    return html.fromstring(response.text).xpath("//a[normalize-space()=$text]/@href", text=text)


@pytest.mark.parametrize("button", ["Update beds", "Answer"])
def test_a_sent_form_leads_back_to_the_hospitals_page(client, home, ask_for_beds, button):
    ask_for_beds()
    [url] = find_link(client.get(home), button)
    inputs = client.get(url).context["form"].hidden() | {"beds.adult_icu:available": 3}
    assert find_link(client.post(url, inputs), "Your hospital\u2019s page") == [home]


def test_a_link_to_the_form_alone_does_not_offer_the_hospitals_page(client, link):
    ReportLink.objects.update(shows_incoming=False)
    url = link.get_absolute_url()
    sent = client.post(url, client.get(url).context["form"].hidden() | {"no_change": ""})
    assert find_link(sent, "Your hospital\u2019s page") == []
    assert find_link(sent, "Back to the form") == [url]


def test_a_mistaken_handover_is_undone_and_the_wait_keeps_its_start(client, home, notify):
    notify()
    page = tap(client, client.get(home), "Arrived: Medic 12")
    arrived_at = Assignment.objects.get().arrived_at
    page = tap(client, page, "Handed over: Medic 12")

    page = tap(client, page, "Undo handover: Medic 12")

    notice = Assignment.objects.get()
    assert (notice.arrived_at, notice.handed_over_at) == (arrived_at, None)
    assert "Handed over: Medic 12" in read_text(page)


def test_a_lockdown_is_named_beside_a_diversion_or_suspension_with_where_to_end_it(
    client, home, now
):
    assert "Change this under" not in client.get(home).text
    send({"name": "Mercy", "readings": {"operation.security": {"status": "lockdown"}}})
    assert "Locked down" in client.get(home).text
    Suspension.objects.create(starts_at=now, ends_at=now + timedelta(hours=1), reason="Storm")

    page = client.get(home)

    assert "Diversions are suspended" in read_text(page)
    assert "Locked down" in read_text(page)
    [url] = html.fromstring(page.text).xpath("//a[.='Change this under “Operations”']/@href")
    path, anchor = url.split("#")
    form = html.fromstring(client.get(path).text)
    assert form.xpath("//details[@open]//*[@id=$anchor]", anchor=anchor)


def test_casualties_that_were_all_declined_are_not_said_to_take_room(
    client, home, mercy, now, make_user
):
    chief = make_user("commander")
    incident = Incident.objects.create(name="Fire", lat=1, lon=1, opened_at=now, opened_by=chief)
    sent = incident.assignments.create(
        facility=mercy, triage="red", count=2, confirmed_by=chief, confirmed_at=now, expected_at=now
    )
    assert "count against your capacity" in client.get(home).text
    decline(sent, None, now)
    assert "count against your capacity" not in client.get(home).text
