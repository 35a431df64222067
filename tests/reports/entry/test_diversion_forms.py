from datetime import datetime, timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from facilities.models import Region
from reports.entry.forms import EntryForm
from reports.entry.views import report_form
from reports.formats.times import format_time
from reports.models import Document, Entry, Source
from reports.undo import void_document
from tests.reports.entry.mercy import URL, age, ago, reading, report

ED, STROKE = "ed.traffic", "service.stroke"
INPUTS = {ED: ED, STROKE: f"divert.{STROKE}"}
DIVERTED = {
    ED: {"status": "closed", "reason": "CT down"},
    STROKE: {"ok": False, "description": "CT down"},
}
either = pytest.mark.parametrize("key", DIVERTED)


@pytest.fixture
def two_hour_limit(mercy):
    mercy.region = Region.objects.create(name="North", longest_diversion_hours=2)
    mercy.save()


def taps(key, **inputs):
    return {f"{INPUTS[key]}:{name}": typed for name, typed in inputs.items()}


def divert(key, hours):
    """Report, as of an hour ago, a diversion that ends some hours from now. Return its value."""
    value = DIVERTED[key] | {"until": format_time(ago(hours=-hours).replace(microsecond=0))}
    report(key, value, ago(hours=1))
    return value


def hours_left(key):
    left = datetime.fromisoformat(reading(key)["until"]) - timezone.now()
    return round(left / timedelta(hours=1), 1)


def typed_time(mercy, hours):
    return f"{ago(hours=-hours).astimezone(mercy.zone):%Y-%m-%dT%H:%M}"


def test_a_specialty_is_diverted_alone_and_keeps_its_other_facts(open_form):
    report(STROKE, {"ok": True, "colour": "green", "hours": "24/7"}, ago(hours=2))
    sent = open_form()(taps(STROKE, status="closed", cause="CT down", lasts="2"))
    assert "Unavailable: CT down, until" in sent.text
    until = format_time(Entry.objects.get().at + timedelta(hours=2))
    assert reading(STROKE) == DIVERTED[STROKE] | {"hours": "24/7", "until": until}
    assert reading(ED) == {"status": "normal"}
    open_form()(taps(STROKE, status="normal"))
    assert reading(STROKE) == {"ok": True, "hours": "24/7"}


def test_a_specialty_needs_a_reason_and_an_end_unless_it_is_unticked_again(open_form):
    refused = open_form()(taps(STROKE, status="closed"))
    assert "needs a reason" in refused.text
    assert "needs an end time" in refused.text
    open_form()(taps(STROKE, cause="Staffing", lasts="1"), touched=f"{INPUTS[STROKE]}:status")
    assert Entry.objects.get().edited == {}


@either
def test_a_button_adds_to_a_running_diversion_and_never_shortens_it(open_form, mercy, key):
    divert(key, hours=4)
    refused = open_form()(taps(key, lasts="1"))
    assert "To end it sooner" in refused.text
    assert "As last reported, it ends" in refused.text
    assert hours_left(key) == 4
    open_form()(taps(key, lasts="+1"))
    assert hours_left(key) == 5
    open_form()(taps(key, until=typed_time(mercy, 1)))
    assert hours_left(key) == 1
    assert reading(key).items() >= DIVERTED[key].items()


def test_a_diversion_that_follows_a_long_advisory_has_its_own_length(open_form):
    report(ED, {"status": "advisory", "until": ago(hours=-20)}, ago(hours=1))
    open_form()(taps(ED, status="closed", cause="Capacity", lasts="1"))
    assert hours_left(ED) == 1


@either
def test_shortening_a_diversion_that_began_after_the_form_loaded_asks_first(open_form, key):
    post, inputs = open_form(), taps(key, status="closed", cause="Capacity", lasts="1")
    divert(key, hours=4)
    [doubt] = post(inputs).context["doubts"]
    assert "would end it sooner" in doubt
    assert hours_left(key) == 4
    post(inputs, doubt=doubt, sure="")
    assert hours_left(key) == 1


@either
def test_the_regions_limit_refuses_a_later_end_and_caps_an_extension(
    client, open_form, mercy, two_hour_limit, key
):
    page = client.get(URL).text
    assert "at most 2 h ahead" in page
    assert 'lasts" value="4"' not in page
    inputs = taps(key, status="closed", cause="Capacity", lasts="until", until=typed_time(mercy, 3))
    assert "Choose an end no later than" in open_form()(inputs).text
    assert not Entry.objects.exists()
    divert(key, hours=1.5)
    open_form()(taps(key, lasts="+2"))
    assert hours_left(key) == 2


def test_no_change_does_not_confirm_an_endless_diversion_where_there_is_a_limit(
    open_form, two_hour_limit
):
    report(ED, DIVERTED[ED], ago(hours=1))
    assert "longer than this region allows" in open_form()(no_change="", unfolded="traffic").text
    assert (reading(ED), age(ED) >= timedelta(hours=1)) == (DIVERTED[ED], True)


def test_an_outage_needs_no_end_whatever_the_limit(open_form, two_hour_limit):
    report(STROKE, {"ok": True, "until": ago(hours=1)}, ago(hours=2))
    open_form()({f"{STROKE}:ok": "false"})
    assert reading(STROKE) == {"ok": False}


def test_no_change_confirms_a_running_specialty_diversion_but_no_folded_service(open_form):
    report("service.ct", {"ok": True}, ago(hours=1))
    value = divert(STROKE, hours=2)
    open_form()(no_change="")
    assert reading(STROKE) == value
    assert age(STROKE) < timedelta(hours=1) <= age("service.ct")


def test_an_expired_specialty_diversion_waits_for_someone_to_say_what_holds(client, open_form):
    value = divert(STROKE, hours=-0.5)
    assert "Diversion expired, unconfirmed" in client.get(URL).text
    assert "its end time has passed" in open_form()(no_change="").text
    assert (reading(STROKE), age(STROKE) >= timedelta(hours=1)) == (value, True)
    assert "needs an end time" in open_form()(taps(STROKE, status="closed")).text
    open_form()(taps(STROKE, status="closed", lasts="1"))
    assert (hours_left(STROKE), reading(STROKE)["description"]) == (1, "CT down")


@either
@pytest.mark.parametrize(("name", "typed"), [("comment", "Call first"), ("colour", "red")])
def test_another_edit_keeps_a_diversions_reason_and_end(open_form, key, name, typed):
    value = divert(key, hours=2)
    open_form()({f"{key}:{name}": typed})
    assert reading(key) == value | {name: typed}


def test_a_service_that_is_back_loses_its_end_and_cannot_be_given_one(open_form, mercy):
    divert(STROKE, hours=2)
    open_form()({f"{STROKE}:ok": "true"})
    assert reading(STROKE) == {"ok": True}
    refused = open_form()({f"{STROKE}:until": typed_time(mercy, 1)})
    assert "Only a service that is not available has an end time" in refused.text


def test_any_service_can_be_given_an_end_and_is_then_listed_as_diverted(client, open_form, mercy):
    assert "has passed" in open_form()({"service.dialysis:until": typed_time(mercy, -1)}).text
    open_form()({"service.dialysis:until": typed_time(mercy, 3)})
    open_form()({"divert.service.dialysis:lasts": "+1"})
    assert hours_left("service.dialysis") == 4


def test_two_answers_about_one_service_are_refused(open_form):
    divert(STROKE, hours=2)
    refused = open_form()(taps(STROKE, lasts="+1") | {f"{STROKE}:ok": "true"})
    assert "Undo one of the two changes" in refused.text
    assert not Entry.objects.exists()


def test_a_form_that_asks_for_set_readings_takes_no_specialty(rf, client, nurse, mercy):
    def serve(request):
        request.user = nurse
        return report_form(request, mercy, Source.of(nurse), standalone=True, keys=[ED])

    assert "Divert one specialty" not in serve(rf.get(URL)).text
    hidden = EntryForm.for_readings(mercy, [ED], {ED: reading(ED)}, timezone.now()).hidden()
    serve(rf.post(URL, hidden | taps(STROKE, status="closed", cause="Capacity", lasts="1")))
    assert (list(Entry.objects.get().confirmed), reading(STROKE)) == ([ED], None)


def test_crowding_is_asked_of_all_and_more_boarders_than_patients_asks_first(client, open_form):
    assert "to show a crowding level" in client.get(URL).text
    counts = {"patients": 41, "boarders": 9, "waiting": 12, "wait_minutes": 95}
    inputs = {f"ed.crowding:{name}": count for name, count in counts.items()}
    doubted = open_form()(inputs | {"ed.crowding:patients": 4})
    assert "9 boarders is more than the 4 patients" in doubted.text
    open_form()(inputs)
    assert reading("ed.crowding") == counts
    report("beds.emergency_department", {"baseline": 30})
    assert "to show a crowding level" not in client.get(URL).text


@pytest.mark.parametrize("way", ["form", "page"])
@pytest.mark.parametrize(
    "earlier",
    [None, {"ok": False, "description": "No stroke unit"}, {"colour": "yellow"}, {"ok": True}],
)
def test_ending_a_mistaken_diversion_puts_back_what_the_board_had(client, open_form, earlier, way):
    if earlier:
        report(STROKE, earlier, ago(hours=2))
    open_form()(taps(STROKE, status="closed", cause="Capacity", lasts="1"))
    open_form()(taps(STROKE, lasts="+1"))
    assert hours_left(STROKE) == 2
    if way == "form":
        open_form()(taps(STROKE, status="normal"))
    else:
        tap = {"diversion": STROKE, "change": "end", "idempotency_key": uuid4()}
        page = client.post("/facilities/mercy/home/act/", tap, follow=True)
        assert ("say so under “Services”" in page.text) is (earlier != {"ok": True})
    assert reading(STROKE) == earlier


@pytest.mark.parametrize(
    ("earlier", "expected"),
    [({"hours": "24/7"}, {"ok": True, "hours": "24/7"}), ({"description": "We transfer"}, None)],
)
def test_a_service_without_a_status_ends_as_available_only_if_facts_show_that_it_exists(
    open_form, earlier, expected
):
    report(STROKE, earlier, ago(hours=2))
    open_form()(taps(STROKE, status="closed", cause="Capacity", lasts="1"))
    open_form()(taps(STROKE, status="normal"))
    assert reading(STROKE) == expected


def test_ending_from_an_old_form_keeps_what_a_colleague_has_said_since(open_form):
    open_form()(taps(STROKE, status="closed", cause="Capacity", lasts="1"))
    post = open_form()
    open_form()({f"{STROKE}:ok": "true"})
    post(taps(STROKE, status="normal"))
    assert reading(STROKE) == {"ok": True}


def tap_end(client, key):
    tap = {"diversion": key, "change": "end", "idempotency_key": uuid4()}
    return client.post("/facilities/mercy/home/act/", tap, follow=True).text


def test_a_limit_that_a_service_had_outlasts_its_diversion(client, open_form):
    limited = {"ok": True, "colour": "yellow", "description": "No thrombectomy"}
    report(STROKE, limited, ago(hours=2))
    open_form()(taps(STROKE, status="closed", cause="Capacity", lasts="1"))
    tap_end(client, STROKE)
    assert reading(STROKE) == limited


def test_undoing_the_start_of_a_mistaken_diversion_makes_no_stroke_center(
    client, open_form, time_machine
):
    open_form()(taps(STROKE, status="closed", cause="Capacity", lasts="1"))
    start = Document.objects.latest("pk")
    time_machine.move_to(ago(minutes=-1))
    open_form()(taps(STROKE, lasts="+1"))
    void_document(start, None, timezone.now())
    tap_end(client, STROKE)
    assert reading(STROKE) is None


@pytest.mark.parametrize(
    ("key", "other", "value", "expected"),
    [
        ("service.trauma_center", "trauma.adult", {"level": 2}, {"ok": True}),
        ("service.trauma_center", "trauma.pediatric", {"level": 2}, None),
        ("service.obgyn", "service.obgyn.labor_delivery", {"ok": True}, {"ok": True}),
        ("service.obgyn", "service.obgyn.labor_delivery", {"ok": False}, None),
    ],
)
def test_a_specialty_ends_as_available_if_another_reading_shows_that_it_works(
    client, open_form, key, other, value, expected
):
    report(other, value, ago(hours=2))
    inputs = {"status": "closed", "cause": "Capacity", "lasts": "1"}
    open_form()({f"divert.{key}:{name}": one for name, one in inputs.items()})
    assert reading(key)["until"]
    tap_end(client, key)
    assert reading(key) == expected


def test_send_does_not_revive_crowding_that_the_board_no_longer_shows(client, open_form):
    report("ed.crowding", {"patients": 30}, ago(hours=5))
    send_form = open_form()
    assert "Stale: reported" in client.get(URL).text
    send_form({"ed.traffic:status": "advisory"}, unfolded="traffic ed")
    assert Entry.objects.get().passed_over == {"ed.crowding": "stale"}
