"""A crew notifies a hospital from Nearest, and follows the notice."""

from datetime import timedelta
from html import unescape
from re import findall

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from facilities.models import Facility
from incidents.ambulances.notices import send_notice
from incidents.dispatch.assignments import acknowledge, decline
from incidents.models import Assignment
from tests.browsing import PHONE
from tests.reporting import send

STROKE = "/facilities/mercy/notify/?need=service.stroke&minutes=12"
BURN = "/facilities/mercy/notify/?need=beds.burn&minutes=12"
DIVERSION = {"ed.traffic": {"status": "closed", "reason": "Water leak"}}


def report(readings, name="Mercy"):
    send({"name": name, "lat": 37.55, "lon": -77.4, "phone": "555-0100", "readings": readings})
    return Facility.objects.get(name=name)


@pytest.fixture
def mercy(db):
    return report(
        {
            "ed.traffic": {"status": "normal"},
            "service.stroke": {"ok": True},
            "beds.burn": {"available": 1},
        }
    )


@pytest.fixture
def crew(client, make_user, mercy):
    client.force_login(user := make_user("crew"))
    return user


@pytest.fixture
def notice(crew, mercy):
    details = {"unit": "Medic 4", "triage": "red", "eta_minutes": 9, "service": "stroke"}
    return send_notice(mercy, crew, timezone.now(), **details)


def fill_in(client, url, **changes):
    """Open the form, and return what a browser would post."""
    response = client.get(url)
    values = {field.name: field.value() or "" for field in response.context["form"]}
    seen = [unescape(text) for text in findall('name="seen" value="(.*?)"', response.text)]
    return values | {"unit": "Medic 4", "seen": seen} | changes


def tap(client, notice, state):
    return client.post("/ambulances/", {"notice": notice.pk, "state": state}, follow=True)


def test_a_result_leads_to_a_notice_with_its_need_and_drive(client, crew):
    answer = client.get("/nearest/answer/?service=stroke&at=37.5,-77.4")
    [row] = answer.context["recommended"]

    client.post(row.notify_url, fill_in(client, row.notify_url))

    sent = Assignment.objects.get()
    assert (sent.unit, sent.triage, sent.confirmed_by) == ("Medic 4", "red", crew)
    assert sent.expected_at - sent.confirmed_at == timedelta(minutes=row.candidate.trip.minutes)
    assert "Stroke" in client.get("/ambulances/").text


def test_notify_is_offered_only_where_the_user_is_crew(client, make_user, mercy):
    report({"service.stroke": {"ok": True}}, name="Grace")
    user = make_user("viewer")
    user.grants.create(role="crew", facility=mercy)
    client.force_login(user)

    text = client.get("/nearest/answer/?service=stroke").text

    assert findall(r"/facilities/(\w+)/notify/", text) == ["mercy"]
    assert client.post("/facilities/grace/notify/").status_code == 403


def test_a_double_tap_on_the_last_bed_makes_one_notice_and_no_warning(client, crew):
    form = fill_in(client, BURN)

    answers = [client.post(BURN, form, follow=True) for _ in range(2)]

    assert Assignment.objects.count() == 1
    assert [answer.redirect_chain for answer in answers] == [[("/ambulances/", 302)]] * 2
    assert "not recommended" not in answers[1].text


def test_the_unit_is_remembered_on_that_phone_only(client, crew):
    client.post(STROKE, fill_in(client, STROKE))
    other_phone = type(client)()
    other_phone.force_login(crew)

    assert 'value="Medic 4"' in client.get(STROKE).text
    assert 'value="Medic 4"' not in other_phone.get(STROKE).text


def test_a_diversion_that_began_while_the_form_was_open_is_shown_before_sending(client, crew):
    form = fill_in(client, STROKE)
    report(DIVERSION)

    text = client.post(STROKE, form).text

    assert all(words in text for words in ("Not sent yet", "Water leak", 'value="Medic 4"'))
    assert not Assignment.objects.exists()
    client.post(STROKE, form | {"seen": findall('name="seen" value="(.*?)"', text)})
    assert Assignment.objects.count() == 1


def test_the_crew_is_told_to_call_a_hospital_that_no_message_reaches(
    client, notice, make_user, mercy
):
    assert "Call them" in client.get(STROKE).text
    assert "Call them" in client.get("/ambulances/").text

    acknowledge([notice], make_user("reporter", facility=mercy), timezone.now())

    assert "Call them" not in client.get(STROKE).text
    assert "Call them" not in client.get("/ambulances/").text


@pytest.mark.parametrize(
    "wrong",
    [
        {"unit": " "},
        {"unit": "x" * 500},
        {"unit": "a\0"},
        {"eta_minutes": -1},
        {"eta_minutes": 10**12},
        {"triage": "black"},
        {"service": "chest pain, John Doe"},
    ],
)
def test_a_wrong_value_is_named_and_nothing_is_sent(client, crew, wrong):
    response = client.post(STROKE, fill_in(client, STROKE, **wrong))

    assert response.context["form"].errors.keys() == wrong.keys()
    assert not Assignment.objects.exists()


@pytest.mark.parametrize("query", ["need=a,b", "need=%00", "need=beds.%25", "need=ct&" * 42])
def test_a_wrong_need_in_the_address_is_refused(client, crew, query):
    assert client.get(f"/facilities/mercy/notify/?{query}").status_code == 400


def test_a_retired_hospital_takes_no_notice(client, crew):
    Facility.objects.update(retired_at=timezone.now())

    assert client.post(STROKE, fill_in(client, STROKE)).context["form"].non_field_errors()
    assert not Assignment.objects.exists()


@pytest.mark.parametrize(
    ("readings", "is_warned"),
    [
        (DIVERSION, True),
        ({"service.stroke": {"ok": False}}, True),
        ({"service.obgyn": {"ok": False}}, False),
    ],
)
def test_the_list_warns_when_the_hospital_can_no_longer_take_this_patient(
    client, notice, readings, is_warned
):
    report(readings)

    assert ("Find another hospital" in client.get("/ambulances/").text) is is_warned
    assert "Find another hospital" not in tap(client, notice, "arrived").text


def test_a_refusal_gives_its_reason_as_text_and_a_new_search(client, notice):
    decline(notice, None, timezone.now(), reason="<b>No CT</b>")

    text = client.get("/ambulances/").text

    assert "cannot take this patient: &lt;b&gt;No CT" in text
    assert 'href="/nearest/?service=stroke"' in text


def test_repeated_and_late_taps_change_nothing(client, notice):
    for state in ("arrived", "handed_over"):
        tap(client, notice, state)
    before = Assignment.objects.values().get()

    assert "not recorded" not in tap(client, notice, "arrived").text
    assert "not recorded" in tap(client, notice, "cancelled").text
    assert Assignment.objects.values().get() == before
    assert before["handed_over_at"] >= before["arrived_at"]


def test_a_crew_cancels_its_notice(client, notice):
    assert "Cancelled at" in tap(client, notice, "cancelled").text


def test_a_notice_that_nobody_closed_shows_as_lapsed(client, crew, mercy):
    long_ago = timezone.now() - timedelta(hours=20)
    send_notice(mercy, crew, long_ago, unit="Medic 4", triage="red", eta_minutes=5)

    text = client.get("/ambulances/").text

    assert "Lapsed" in text
    assert 'value="arrived"' not in text


def test_another_crew_neither_sees_nor_changes_a_notice(client, notice, make_user):
    client.force_login(make_user("crew"))

    assert "Medic 4" not in client.get("/ambulances/").text
    assert tap(client, notice, "cancelled").status_code == 404


def test_a_crew_that_changes_hospital_is_told_which_notice_it_replaces(client, crew):
    report({"service.stroke": {"ok": True}}, name="Grace")
    client.post(STROKE, fill_in(client, STROKE))
    url = STROKE.replace("mercy", "grace")

    assert "replaces the open notice of Medic 4 to Mercy" in client.get(url).text
    rows = client.post(url, fill_in(client, url), follow=True).context["rows"]

    states = [(row.notice.facility.name, row.state) for row in rows]
    assert states == [("Grace", "en_route"), ("Mercy", "cancelled")]


def test_a_search_for_a_senders_own_code_still_gives_a_notice(client, crew):
    report({"service.cholera_treatment": {"ok": True}})
    [row] = client.get("/nearest/answer/?service=cholera_treatment").context["recommended"]

    client.post(row.notify_url, fill_in(client, row.notify_url, eta_minutes=5))

    assert Assignment.objects.get().service == "service.cholera_treatment"


def test_nearest_marks_who_declined_for_that_crew_until_the_notice_lapses(
    client, crew, notice, make_user, time_machine
):
    search = "/nearest/answer/?service=stroke&at=37.5,-77.4"
    assert "Declined" not in client.get(search).text
    decline(notice, None, timezone.now(), reason="<b>CT</b> down")

    text = client.get(search).text
    assert "Declined Medic 4" in text
    assert "&lt;b&gt;CT&lt;/b&gt; down" in text
    client.force_login(make_user("crew"))
    assert "Declined" not in client.get(search).text
    time_machine.move_to(notice.expected_at + timedelta(hours=1))
    client.force_login(crew)
    assert "Declined" not in client.get(search).text


def test_a_shared_account_is_alarmed_only_for_the_unit_of_this_phone(client, crew, notice):
    client.post(STROKE, fill_in(client, STROKE, unit="Medic  7"))
    own = Assignment.objects.get(unit="Medic 7")
    for one in (notice, own):
        decline(one, None, timezone.now(), reason="CT down")

    assert findall('data-declined="(.*?)"', client.get("/ambulances/").text) == [str(own.pk)]


def test_a_decline_sounds_until_the_crew_touches_the_page(transactional_db, notice, visit, page):
    page.set_viewport_size(PHONE)
    page.clock.install()
    visit(notice.confirmed_by, "/ambulances/")
    decline(notice, None, timezone.now(), reason="CT down")

    page.clock.fast_forward(6000)
    expect(page.locator("[data-sounds]")).to_contain_text("cannot take this patient")
    assert page.locator("script[src*='alarm']").count() == 1
    page.get_by_role("heading", name="Your notices").click()
    expect(page.locator("[data-sounds]")).to_have_count(0)
    page.get_by_role("link", name="Find another hospital").click()
    expect(page.locator(".found")).to_contain_text("Declined Medic 4 (CT down)")


def test_find_another_hospital_repeats_the_search_that_led_to_the_notice(
    transactional_db, crew, visit, page
):
    search = "/nearest/?service=stroke&age=adult&at=37.5,-77.4"
    page.set_viewport_size(PHONE)
    visit(crew, search).get_by_role("link", name="Notify Mercy").click()
    page.get_by_label("Your unit").fill("Medic 4")
    page.get_by_role("button", name="Send notice").click()
    expect(page.get_by_text("Not acknowledged yet")).to_be_visible()
    decline(Assignment.objects.get(), None, timezone.now())

    def find_another():
        visit(crew, "/ambulances/").get_by_role("link", name="Find another hospital").click()

    find_another()
    expect(page.locator("#at")).to_have_value("37.5,-77.4")
    expect(page.get_by_role("radio", name="Adult")).to_be_checked()
    expect(page.get_by_text("If you have moved")).to_be_visible()

    Assignment.objects.update(confirmed_at=timezone.now() - timedelta(minutes=5))
    find_another()
    expect(page.locator("#at")).to_have_value("")
    expect(page.get_by_text("If you have moved")).to_be_hidden()


def test_a_declined_notice_offers_nothing_while_its_unit_is_going_elsewhere(client, crew, notice):
    grace, details = report({}, name="Grace"), {"triage": "red", "eta_minutes": 9}
    decline(notice, None, timezone.now())
    send_notice(grace, crew, timezone.now(), unit="Medic 7", **details)
    assert "Arrived anyway" in client.get("/ambulances/").text

    later = send_notice(grace, crew, timezone.now(), unit="medic 4", **details)

    assert "Arrived anyway" not in client.get("/ambulances/").text
    assert "Arrived anyway" in tap(client, later, "cancelled").text


def test_the_form_says_that_this_hospital_has_just_declined(client, notice):
    report({"service.stroke": {"ok": True}}, name="Grace")
    decline(notice, None, timezone.now(), reason="CT down")

    assert "This hospital declined Medic 4: CT down" in client.get(STROKE).text
    assert "declined" not in client.get(STROKE.replace("mercy", "grace")).text


def test_a_pediatric_diversion_stops_a_childs_notice_until_the_crew_has_seen_it(client, crew):
    [row] = client.get("/nearest/answer/?age=child&at=37.5,-77.4").context["recommended"]
    values = fill_in(client, row.notify_url)
    report({"service.pediatrics": {"ok": False, "until": timezone.now() + timedelta(hours=1)}})

    assert "Pediatrics: diversion until" in client.post(row.notify_url, values).text
    assert not Assignment.objects.exists()
    client.post(row.notify_url, fill_in(client, row.notify_url))
    [listed] = client.get("/ambulances/").context["rows"]
    assert [text.partition(" until")[0] for text in listed.warnings.cautions] == [
        "Pediatrics: diversion"
    ]


def test_a_designated_trauma_center_is_recommended_on_the_notice_as_in_nearest(client, crew):
    Facility.objects.update(trauma_level=2)
    [row] = client.get("/nearest/answer/?trauma_level=2&at=37.5,-77.4").context["recommended"]
    assert client.get(row.notify_url).context["warnings"] == (
        [],
        ["Designated level 2, but no report says that trauma care works. Call"],
    )
    report({"service.trauma_center": {"ok": False}})
    assert client.get(row.notify_url).context["warnings"].obstacles == [
        "Trauma center: not available"
    ]
