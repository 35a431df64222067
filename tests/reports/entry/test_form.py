from datetime import datetime, timedelta

import pytest

from facilities.models import Facility
from reports.entry.layout import SECTIONS, addable, keys_to_show
from reports.formats.vocabulary import TERMS
from reports.models import Document, Entry
from tests.reporting import board, send
from tests.reports.entry.mercy import URL, age, ago, reading, report

ICU = "beds.adult_icu"
CARDIAC, NEURO = f"{ICU}.cardiac", f"{ICU}.neuro"


def test_no_change_confirms_only_what_is_unfolded_and_unchanged(open_form):
    post = open_form()
    report(ICU, {"available": 1}, ago(hours=1))
    assert "after you opened the form. The board now says: 1 free." in post().text
    entry = Entry.objects.get()
    assert entry.edited == {}
    assert set(entry.confirmed) == {"ed.traffic", "beds.medical_surgical", "beds.burn"}
    assert age("ed.traffic") < timedelta(hours=1) <= age(ICU) < age("service.dialysis")
    assert (reading(ICU), reading("beds.burn")) == ({"available": 1}, {"baseline": 10})


def test_two_people_editing_one_reading_keep_each_others_fields(open_form):
    first, second = open_form(), open_form()
    first({f"{ICU}:baseline": "30"})
    assert "2 free of 30" in second({f"{ICU}:available": "2", f"{ICU}:baseline": "24"}).text
    assert reading(ICU) == {"available": 2, "baseline": 30}


def test_a_double_tap_makes_one_report(open_form):
    post = open_form()
    assert all("Report sent" in post({f"{ICU}:available": "2"}).text for _ in range(2))
    assert list(Entry.objects.get().edited) == [ICU]
    assert Document.objects.filter(source__user__isnull=False).count() == 1


def test_a_diversion_needs_a_reason_and_an_end_and_an_error_loses_nothing(open_form):
    response = open_form()({"ed.traffic:status": "closed", f"{ICU}:available": "twelve"})
    assert response.status_code == 422
    for text in ("needs a reason", "needs an end time", "Use a whole number", 'value="twelve"'):
        assert text in response.text
    assert not Entry.objects.exists()


def test_an_expired_diversion_is_not_confirmed(open_form):
    diversion = {"status": "closed", "reason": "Flood", "until": ago(hours=1)}
    report("ed.traffic", diversion, ago(hours=2))
    assert "its end time has passed" in open_form()().text
    assert age("ed.traffic") >= timedelta(hours=2)
    open_form()({"ed.traffic:status": "normal"})
    assert reading("ed.traffic") == {"status": "normal"}


@pytest.mark.parametrize(("name", "typed"), [("available", 25), ("baseline", 240)])
def test_an_implausible_number_asks_first(open_form, name, typed):
    post, inputs = open_form(), {f"{ICU}:{name}": typed}
    doubts = post(inputs).context["doubts"]
    assert reading(ICU) == {"available": 4, "baseline": 24}
    post(inputs, doubt=doubts, sure="")
    assert reading(ICU)[name] == typed


def test_a_queued_entry_keeps_its_time_and_yields_to_what_is_newer(open_form):
    post = open_form()
    report(ICU, {"available": 9}, ago(hours=1))
    inputs = {f"{ICU}:available": "2", "beds.burn:available": "0"}
    assert "shows a newer report" in post(inputs, made_at=ago(hours=2).isoformat()).text
    assert (reading(ICU), reading("beds.burn")["available"]) == ({"available": 9}, 0)
    assert all(2 <= age(key) / timedelta(hours=1) < 3 for key in ("beds.burn", "ed.traffic"))


def test_an_emptied_count_is_unknown_and_an_emptied_reading_is_withdrawn(open_form):
    open_form()(
        {f"{ICU}:available": "", "beds.burn:baseline": "", "service.dialysis:withdraw": "on"}
    )
    assert reading(ICU) == {"baseline": 24}
    assert set(board()["mercy"]["withdrawn"]) == {"beds.burn", "service.dialysis"}


def test_a_service_that_is_back_loses_its_old_colour_and_reason(open_form):
    open_form()({"service.dialysis:ok": "true"})
    assert reading("service.dialysis") == {"ok": True}


def test_a_sub_category_does_not_replace_a_count_that_another_changed(open_form):
    report(f"{ICU}.cardiac", {"available": 1}, ago(hours=4))
    post = open_form()
    report(ICU, {"available": 7}, ago(hours=1))
    post()
    assert reading(ICU) == {"available": 7}
    assert age(ICU) >= timedelta(hours=1)


@pytest.mark.parametrize(
    ("own", "typed", "expected"),
    [(None, {}, 2), (None, {f"{ICU}:available": "4"}, 4), (9, {}, 9)],
    ids=["a sum follows", "unless it is set too", "a count of its own stays"],
)
def test_editing_a_sub_category_keeps_its_type_right(open_form, own, typed, expected):
    parts = {f"{ICU}.cardiac": {"available": 3}, f"{ICU}.neuro": {"available": 2}}
    readings = parts | {ICU: {"available": own, "baseline": 24}}
    send({"id": "mercy", "reported_at": ago(hours=1), "readings": readings})
    assert f"{expected} free of 24" in open_form()({f"{ICU}.cardiac:available": "0"} | typed).text
    assert reading(ICU) == {"available": expected, "baseline": 24}


def test_the_total_of_one_part_does_not_become_that_of_a_larger_type(open_form):
    readings = {ICU: {"available": 10}, f"{ICU}.cardiac": {"available": 3}}
    send({"id": "mercy", "reported_at": ago(hours=1), "readings": readings})
    open_form()({f"{ICU}.cardiac:baseline": "4"})
    assert reading(f"{ICU}.cardiac") == {"available": 3, "baseline": 4}
    assert reading(ICU) == {"available": 10}


def test_an_entry_records_a_number_that_was_typed_again(open_form):
    open_form()({f"{ICU}:available": "4", f"{ICU}:baseline": "24"}, touched=f"{ICU}:available")
    assert Entry.objects.get().typed == {ICU: ["available"]}


def test_a_service_of_ones_own_and_needs_can_be_entered(open_form):
    added = open_form()({"name-services": "Cholera treatment"}, add="services")
    assert 'value="Cholera treatment"' in added.text
    open_form(added)(
        {
            "service.cholera_treatment:name": "Cholera treatment",
            "service.cholera_treatment:ok": "true",
            "resource.general:needs": "40 oxygen cylinders\r\nDiesel",
        }
    )
    assert reading("service.cholera_treatment") == {"name": "Cholera treatment", "ok": True}
    needs = [{"name": "oxygen cylinders", "quantity": 40}, {"name": "Diesel"}]
    assert reading("resource.general") == {"needs": needs}


def test_every_reading_of_the_vocabulary_is_shown_or_can_be_added():
    shown = keys_to_show({}, TERMS)
    offered = {key for section in SECTIONS for key, _ in addable(section, TERMS, shown)}
    assert offered | set(shown) >= {*TERMS, "future.dialysis"}


def test_the_main_bed_types_are_offered_only_until_a_facility_has_reported_its_own():
    def beds(readings):
        return [key for key in keys_to_show(readings, TERMS) if key.startswith(("beds", "service"))]

    assert beds({}) == [ICU, "beds.medical_surgical"]
    assert beds({"beds.burn": {"available": 1}}) == ["beds.burn"]


def test_an_address_can_unfold_a_section(client, open_form):
    assert 'data-section="triage" open' not in client.get(URL).text
    assert 'data-section="triage" open' in client.get(f"{URL}?unfold=triage").text


def test_a_stale_value_says_so(client, open_form):
    assert "Stale" not in client.get(URL).text
    report("beds.nursery", {"available": 1}, ago(days=2))
    assert client.get(URL).text.count("Stale") == 1


def test_a_post_that_is_not_from_the_form_sends_nothing(open_form):
    assert "could not be read" in open_form()(loaded="nonsense").text
    assert not Entry.objects.exists()


def test_a_commander_finds_a_facility_and_reports_on_its_behalf(client, make_user, open_form):
    assert client.get("/report/").url == URL
    Facility.objects.create(name="Riverbend", slug="riverbend")
    client.force_login(make_user("commander", name="ana"))
    found = client.get("/report/?q=merc").text
    assert URL in found
    assert "Riverbend" not in found
    open_form()({f"{ICU}:available": "2"})
    assert Entry.objects.get().on_behalf
    assert Document.objects.latest("pk").name == "Entered by ana on behalf of Mercy"


def test_only_its_reporters_get_the_form(client, make_user, mercy, nurse):
    other = Facility.objects.create(name="Riverbend", slug="riverbend")
    outsider = make_user("reporter", facility=other)
    for user, status in ((nurse, 200), (make_user("viewer"), 403), (outsider, 404)):
        client.force_login(user)
        assert client.get(URL).status_code == status
        assert (URL in client.get("/facilities/mercy/").text) == (user == nurse)


def test_extending_the_diversion_on_screen_outlasts_an_open_that_arrived_meanwhile(open_form):
    diversion = {"status": "closed", "reason": "Flood", "until": ago(minutes=-5)}
    report("ed.traffic", diversion, ago(hours=1))
    post = open_form()
    report("ed.traffic", {"status": "normal"}, ago(minutes=30))
    post({"ed.traffic:lasts": "2"})
    traffic = reading("ed.traffic")
    assert (traffic["status"], traffic["reason"]) == ("closed", "Flood")
    assert datetime.fromisoformat(traffic["until"]) == Entry.objects.get().at + timedelta(hours=2)


def test_a_note_on_a_service_shown_as_down_does_not_report_it_as_working(open_form):
    post = open_form()
    report("service.dialysis", {"ok": True}, ago(hours=1))
    post({"service.dialysis:comment": "Plumber called"}, unfolded="services")
    assert reading("service.dialysis")["ok"] is False


def test_send_leaves_a_stale_count_stale_and_no_change_confirms_it(client, open_form):
    then = ago(days=21).replace(microsecond=0)
    report("beds.nursery", {"available": 3}, then)
    diversion = {"status": "closed", "cause": "CT down", "lasts": "2"}
    sent = open_form()({f"ed.traffic:{name}": typed for name, typed in diversion.items()})
    assert "Not confirmed, because it is stale" in sent.text
    assert age(ICU) < timedelta(minutes=1)
    assert age("beds.nursery") >= timedelta(days=21)

    page = client.get(URL)
    assert page.text.count(f'<time data-age datetime="{then.isoformat()}">') == 2
    open_form(page)(no_change="")
    assert age("beds.nursery") < timedelta(minutes=1)


@pytest.mark.parametrize(
    ("key", "field", "typed", "expected"),
    [
        ("ed.traffic", "status", "normal", "normal"),
        (ICU, "available", "2", 2),
        ("service.dialysis", "ok", "true", True),
    ],
)
def test_words_that_were_not_understood_stay_until_a_value_is_entered(
    client, open_form, key, field, typed, expected
):
    report(key, {"unrecognized": "<Code Zebra>"}, ago(hours=1))
    assert "“&lt;Code Zebra&gt;”" in client.get(URL).text
    for button in ({}, {"no_change": ""}):
        assert "could not read" in open_form()(button, unfolded="traffic beds services").text
        assert age(key) >= timedelta(hours=1)
    open_form()({f"{key}:comment": "Asking"})
    assert reading(key) == {"unrecognized": "<Code Zebra>", "comment": "Asking"}
    open_form()({f"{key}:{field}": typed})
    assert reading(key) == {field: expected, "comment": "Asking"}


def test_editing_one_part_does_not_freshen_a_sum_whose_other_part_is_stale(client, make_user):
    send({"name": "Birch", "reported_at": ago(days=2), "readings": {NEURO: {"available": 2}}})
    send({"id": "birch", "reported_at": ago(hours=1), "readings": {CARDIAC: {"available": 3}}})
    client.force_login(make_user("commander"))
    url = "/facilities/birch/report/"
    client.post(url, client.get(url).context["form"].hidden() | {f"{CARDIAC}:available": "1"})
    birch = board()["birch"]
    assert birch["readings"][ICU]["available"] == 3
    assert set(birch["stale_keys"]) == {ICU, NEURO}


def test_beds_that_are_not_accepting_say_so_in_one_line(client, open_form):
    assert "Not accepting patients" not in client.get(URL).text
    report("beds.adult_icu", {"available": 4, "accepting": False}, ago(hours=1))
    page = client.get(URL).text
    assert page.count("Not accepting patients") == 1
    assert '<details class="more" open>' not in page
