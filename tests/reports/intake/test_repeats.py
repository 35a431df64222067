"""A repeat is not news, does not erase another source's bad news, and can restore its own."""

from datetime import UTC, datetime, timedelta
from uuid import uuid4
from zoneinfo import ZoneInfo

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from facilities.models import Facility
from reports.entry import sending
from reports.entry.answers import Answer
from reports.formats.times import format_time
from reports.intake import Hints, match_held, preview, receive
from reports.models import Change, Document, HeldReport, Source
from reports.status.derive import rebuild
from tests.reporting import at, board, document, send
from tests.reports.formats.documents import envelope, have1, hospital, tag

pytestmark = pytest.mark.django_db

ED, ICU, BURN = "ed.traffic", "beds.adult_icu", "beds.burn"
OPEN, DIVERSION = {"status": "normal"}, {"status": "closed"}
UNTIL_NOON = DIVERSION | {"reason": "CT down", "until": "2026-03-01T12:00:00Z"}


@pytest.fixture(autouse=True)
def mercy():
    """The hospital. Whatever a test has sent, `rebuild` must then change nothing."""
    yield Facility.objects.create(name="Mercy", slug="mercy")

    def derived():
        changes = Change.objects.order_by("facility", "at", "key")
        return board(), list(changes.values_list("facility", "at", "key", "before", "after"))

    before = derived()
    rebuild()
    assert derived() == before


@pytest.fixture
def nurse(make_user):
    return Source.of(make_user("reporter"))


@pytest.fixture
def feed():
    return Source.objects.create(kind="feed", name="County")


def post(source, now, readings, dated=None, name="Mercy"):
    return send({"name": name, "reported_at": dated, "readings": readings}, source=source, now=now)


def stamp(source, now, readings, name="Mercy"):
    return post(source, now, readings, dated=now, name=name)


def enter(source, now, readings, made_at=None):
    answer = Answer(uuid4(), made_at or now, readings, {})
    return sending.send(answer, Facility.objects.get(slug="mercy"), source, now)


def shown(key=ED):
    return {name: raw for name, raw in board()["mercy"]["readings"][key].items() if name != "at"}


def time_of(key=ED):
    return datetime.fromisoformat(board()["mercy"]["readings"][key]["at"])


def free(count):
    return {"available": count}


def warnings(receipt):
    return [one.message for one in receipt.findings if one.code == "differs-from-board"]


def match_all(facility):
    match_held(HeldReport.objects.filter(facility=None).first(), facility)


def test_an_undated_sheet_posted_again_leaves_its_senders_diversion_and_warns(nurse):
    sheet = b"Hospital,ED status\nMercy,Open\n"
    receive(sheet, nurse, at(9))
    enter(nurse, at(10), {ED: UNTIL_NOON})
    foreseen = preview(sheet, nurse, at(11))
    receipt = receive(sheet, nurse, at(11))
    assert shown() == UNTIL_NOON
    assert (receipt.accepted, receipt.unchanged) == (0, 1)
    (warning,) = warnings(receipt)
    assert all(words in warning for words in ("Mercy", "Open", "Diversion", "date and time"))
    assert foreseen.receipt == receipt


def test_giving_the_repeat_a_time_makes_it_count(nurse):
    post(nurse, at(9), {ED: OPEN})
    enter(nurse, at(10), {ED: UNTIL_NOON})
    assert stamp(nurse, at(11), {ED: OPEN}).findings == []
    assert shown() == OPEN


def test_a_file_that_says_what_its_sender_entered_on_the_form_is_news(nurse):
    enter(nurse, at(10), {ICU: free(4)})
    assert post(nurse, at(11), {ICU: free(4)}).accepted == 1
    assert time_of(ICU) == at(11)


@pytest.mark.parametrize("kind", ["command", "feed"])
@pytest.mark.parametrize(
    "second", [{BURN: free(1)}, {ICU: free(4), BURN: free(1)}], ids=["apart", "overlapping"]
)
def test_two_undated_files_posted_in_turn_get_no_fresher(kind, second):
    source, first = Source.objects.create(kind=kind), {ED: OPEN, ICU: free(4)}
    post(source, at(1), first)
    post(source, at(2), second)
    before = board()
    for hour in range(3, 9):
        receipt = post(source, at(hour), first if hour % 2 else second)
        assert (receipt.unchanged, receipt.findings) == (1, [])
    assert board() == before
    assert Document.objects.count() == 2


def post_in_envelope(source, now, traffic):
    status = tag("EmergencyDepartmentStatus", tag("EMSTraffic", tag("EMSTrafficStatus", traffic)))
    data = envelope(have1(hospital(status, time="")), sent=format_time(now))
    return receive(data.encode(), source, now)


def test_an_unchanged_payload_in_an_envelope_with_a_new_time_goes_stale(feed):
    assert post_in_envelope(feed, at(9), "Normal").accepted == 1
    for now in (at(10), at(8, day=2), at(10, day=2)):
        assert post_in_envelope(feed, now, "Normal").unchanged == 1
    assert (shown(), time_of()) == (OPEN, at(9))
    assert board(now=at(10, day=2))["mercy"]["stale"]


def test_a_changed_payload_takes_the_time_of_its_envelope(feed):
    for hour, traffic, value in [
        (9, "Normal", OPEN),
        (10, "Closed", DIVERSION),
        (11, "Normal", OPEN),
    ]:
        post_in_envelope(feed, at(hour), traffic)
        assert (shown(), time_of()) == (value, at(hour))


def test_part_of_an_earlier_report_is_no_news_even_if_that_was_dated(nurse):
    stamp(nurse, at(1), {ED: OPEN, ICU: free(4)})
    assert post(nurse, at(5), {ICU: free(4)}).unchanged == 1
    assert time_of(ICU) == at(1)


def test_rows_in_another_order_are_no_news_and_a_changed_row_freshens_only_itself():
    source, heading = Source.command_line(), "Hospital,ED status,Adult ICU beds available\n"
    receive(f"{heading}Mercy,Open,4\nHope,Open,2\n".encode(), source, at(1))
    assert receive(f"{heading}Hope,Open,2\nMercy,Open,4\n".encode(), source, at(2)).unchanged == 2
    receipt = receive(f"{heading}Hope,Open,1\nMercy,Open,4\n".encode(), source, at(3))
    assert (receipt.accepted, receipt.unchanged, time_of()) == (1, 1, at(1))


def test_one_changed_cell_confirms_the_rest_but_not_over_what_others_said_since(nurse):
    sheet = {ED: OPEN, ICU: free(4), BURN: free(1), "ventilators": free(7)}
    post(nurse, at(9), sheet)
    enter(nurse, at(10), {ED: UNTIL_NOON, ICU: free(0)})
    receipt = post(nurse, at(11), sheet | {BURN: free(2)})
    assert (receipt.accepted, len(warnings(receipt))) == (1, 1)
    assert (shown(), shown(ICU), shown(BURN)) == (UNTIL_NOON, free(0), free(2))
    assert time_of("ventilators") == at(11)


def test_a_value_that_yields_does_not_keep_the_rest_of_an_undated_feed_fresh(feed, nurse):
    post(feed, at(9), {ED: OPEN, ICU: free(4)})
    enter(nurse, at(10), {ED: UNTIL_NOON})
    post(feed, at(11), {ED: OPEN | {"comment": "Quiet"}, ICU: free(4)})
    assert (shown(), time_of(ICU)) == (UNTIL_NOON, at(9))


@pytest.mark.parametrize(
    ("key", "good", "bad"),
    [
        (ED, OPEN, UNTIL_NOON),
        (ED, OPEN, UNTIL_NOON | {"status": "advisory"}),
        (ED, None, DIVERSION),
        ("operation.facility", OPEN, {"status": "closed"}),
        ("operation.facility", OPEN, {"status": "evacuating"}),
        ("operation.security", OPEN, {"status": "lockdown"}),
        ("operation.clinical", OPEN, {"status": "full"}),
        (ICU, free(4), free(4) | {"accepting": False}),
        ("service.dialysis", {"ok": True}, {"ok": False}),
    ],
)
def test_a_feeds_restamp_leaves_a_persons_bad_news_and_freshens_the_rest(
    feed, nurse, key, good, bad
):
    stamp(feed, at(9, 59), {key: good, BURN: free(1)})
    enter(nurse, at(10), {key: bad})
    for minute in range(3):
        stamp(feed, at(10, minute), {key: good, BURN: free(1)})
        assert shown(key) == bad
    assert (time_of(key), time_of(BURN)) == (at(10), at(10, 2))


def test_a_feeds_restamp_of_a_part_does_not_outrank_bad_news_of_the_whole(feed, nurse):
    stamp(feed, at(9), {"service.surgery.hand": {"ok": True}})
    enter(nurse, at(10), {"service.surgery": {"ok": False}})
    stamp(feed, at(11), {"service.surgery.hand": {"ok": True}})
    assert time_of("service.surgery.hand") == at(9)


def test_a_feeds_restamp_leaves_a_status_that_could_not_be_read(feed, nurse):
    stamp(feed, at(9), {ED: OPEN})
    receive(b"Hospital,ED status\nMercy,Code Zebra\n", nurse, at(10))
    stamp(feed, at(11), {ED: OPEN})
    assert shown() == {"unrecognized": "Code Zebra"}


def test_a_new_comment_is_not_a_changed_value(feed, nurse):
    stamp(feed, at(9), {ED: OPEN | {"comment": "Checked at 9"}})
    enter(nurse, at(10), {ED: UNTIL_NOON})
    stamp(feed, at(11), {ED: OPEN | {"comment": "Checked at 11"}})
    assert shown()["status"] == "closed"


@pytest.mark.parametrize(
    ("bad", "end"), [(UNTIL_NOON, at(12)), (DIVERSION, at(10, day=2))], ids=["ends", "goes stale"]
)
def test_the_feed_counts_again_once_the_bad_news_is_over(feed, nurse, bad, end):
    stamp(feed, at(9), {ED: OPEN})
    enter(nurse, at(10), {ED: bad})
    assert stamp(feed, end - timedelta(minutes=1), {ED: OPEN}).unchanged == 1
    assert shown() == bad
    stamp(feed, end, {ED: OPEN})
    assert (shown(), time_of()) == (OPEN, end)


def test_a_frozen_feed_does_not_end_a_diversion_that_has_expired(feed, nurse):
    stamp(feed, at(9), {ED: OPEN})
    enter(nurse, at(10), {ED: UNTIL_NOON})
    for now in (at(11), at(13)):
        post(feed, now, {ED: OPEN}, dated=at(11))
    assert shown() == UNTIL_NOON


@pytest.mark.parametrize("is_dated", [True, False])
def test_a_feeds_restamp_of_its_expired_diversion_leaves_a_persons_end(feed, nurse, is_dated):
    stamp(feed, at(9), {ED: UNTIL_NOON, BURN: free(1)})
    enter(nurse, at(12, 30), {ED: OPEN})
    for hour in (13, 14):
        post(feed, at(hour), {ED: UNTIL_NOON, BURN: free(hour)}, at(hour) if is_dated else None)
        assert (shown(), shown(BURN)) == (OPEN, free(hour))
    extended = UNTIL_NOON | {"until": format_time(at(18))}
    stamp(feed, at(15), {ED: extended})
    assert shown() == extended


def test_a_feed_that_changes_its_value_wins(feed, nurse):
    stamp(feed, at(9), {ED: OPEN})
    enter(nurse, at(10), {ED: UNTIL_NOON})
    for minute, value in enumerate([DIVERSION, OPEN], 1):
        stamp(feed, at(10, minute), {ED: value})
        assert shown() == value


def test_a_feed_that_passed_our_diversion_on_may_end_it(feed, nurse):
    stamp(feed, at(9), {ED: OPEN})
    enter(nurse, at(10), {ED: UNTIL_NOON})
    for minute in (1, 2):
        assert post(feed, at(10, minute), {ED: UNTIL_NOON}, dated=at(10)).unchanged == 1
    stamp(feed, at(11), {ED: OPEN})
    assert shown() == OPEN


def test_a_feeds_restamp_replaces_good_news_and_counts(feed, nurse):
    stamp(feed, at(9), {ED: DIVERSION, ICU: free(4)})
    enter(nurse, at(10), {ED: OPEN, ICU: free(2)})
    stamp(feed, at(11), {ED: DIVERSION, ICU: free(4)})
    assert (shown(), shown(ICU)) == (DIVERSION, free(4))


def test_a_diversion_that_arrives_late_is_not_hidden_by_restamps(feed, nurse):
    for minute in (0, 2, 4):
        stamp(feed, at(10, minute), {ED: OPEN})
    entry = enter(nurse, at(10, 5), {ED: UNTIL_NOON}, made_at=at(10, 1))
    stamp(feed, at(10, 6), {ED: OPEN})
    assert (shown(), entry.passed_over) == (UNTIL_NOON, {})


@pytest.mark.parametrize("since", ["the feed changed", "a person spoke", "it ended"])
def test_a_late_diversion_yields_to_real_news(feed, nurse, since):
    stamp(feed, at(9), {ED: DIVERSION if since == "the feed changed" else OPEN})
    stamp(Source.command_line() if since == "a person spoke" else feed, at(11), {ED: OPEN})
    late = DIVERSION | {"until": format_time(at(11, 10) if since == "it ended" else at(12))}
    post(nurse, at(11, 30), {ED: late}, dated=at(10))
    assert shown() == OPEN


def test_a_feeds_held_restamps_leave_a_diversion_when_they_are_matched(feed, nurse, mercy):
    stamp(feed, at(9), {ED: OPEN}, name="Old Infirmary")
    enter(nurse, at(10), {ED: UNTIL_NOON})
    stamp(feed, at(11), {ED: OPEN}, name="Old Infirmary")
    match_all(mercy)
    assert shown() == UNTIL_NOON


@pytest.mark.parametrize("dated", [None, "2026-03-01"])
@pytest.mark.parametrize("name", ["Mercy", "Old Infirmary"], ids=["matched", "held"])
def test_diversion_open_diversion_with_no_time_of_day_ends_as_diversion(nurse, mercy, dated, name):
    for hour, value in enumerate([DIVERSION, OPEN, DIVERSION, DIVERSION], 9):
        post(nurse, at(hour), {ED: value}, dated, name)
    if name != "Mercy":
        assert HeldReport.objects.count() == 3
        match_all(mercy)
    assert shown() == DIVERSION
    assert Document.objects.count() == 3


@pytest.mark.parametrize("zone", [None, ZoneInfo("Europe/London")])
def test_a_sheet_with_a_date_restores_its_diversion_but_not_its_count(nurse, zone):
    for hour, cells in enumerate(["Diversion,4", "Open,2", "Diversion,4"], 9):
        sheet = f"Hospital,Updated,ED status,Adult ICU beds available\nMercy,2026-03-01,{cells}\n"
        receipt = receive(sheet.encode(), nurse, at(hour), hints=Hints(zone=zone))
    assert (shown(), shown(ICU)) == (DIVERSION, free(2))
    assert (receipt.accepted, len(warnings(receipt))) == (1, 1)


@pytest.mark.parametrize("dated", [None, "2026-03-01"])
def test_a_posted_repeat_restores_a_diversion_over_another_sources_open(nurse, feed, dated):
    post(nurse, at(9), {ED: DIVERSION}, dated)
    stamp(feed, at(10), {ED: OPEN})
    assert post(nurse, at(11), {ED: DIVERSION}, dated).accepted == 1
    assert shown() == DIVERSION


@pytest.mark.parametrize(
    ("is_polled", "value", "dated"),
    [
        (True, DIVERSION, None),
        (True, DIVERSION, "2026-03-01"),
        (False, DIVERSION, at(9)),
        (False, DIVERSION, "2026-02-28"),
        (False, UNTIL_NOON, None),
    ],
    ids=["polled", "polled with a date", "a time of day", "an earlier day", "ended"],
)
def test_other_repeats_restore_nothing_and_warn(nurse, feed, is_polled, value, dated):
    source = feed if is_polled else nurse
    post(source, at(9), {ED: value}, dated)
    stamp(Source.command_line(), at(10), {ED: OPEN})
    receipt = post(source, at(13), {ED: value}, dated)
    assert (shown(), receipt.unchanged, len(warnings(receipt))) == (OPEN, 1, 1)


def test_open_diversion_open_with_a_date_stays_diversion_and_warns(nurse):
    for hour, value in enumerate([OPEN, DIVERSION, OPEN], 9):
        receipt = post(nurse, at(hour), {ED: value}, "2026-03-01")
    assert (shown(), len(warnings(receipt))) == (DIVERSION, 1)


def test_a_history_sent_again_warns_of_nothing(nurse):
    rows = [
        {"name": "Mercy", "reported_at": when, "readings": {ED: value}}
        for when, value in [("2026-03-01", DIVERSION), (at(8), OPEN)]
    ]
    send(*rows, source=nurse, now=at(9))
    receipt = send(*rows, source=nurse, now=at(10))
    assert (shown(), receipt.unchanged, receipt.findings) == (OPEN, 2, [])


def test_entries_within_one_second_count_in_order(nurse):
    for value in (OPEN, UNTIL_NOON, OPEN):
        enter(nurse, at(10), {ED: value})
    assert shown() == OPEN


@pytest.mark.parametrize("hints", [None, Hints(zone=ZoneInfo("America/New_York"))])
def test_the_later_post_wins_on_the_night_that_the_clocks_go_back(nurse, settings, hints):
    settings.TIME_ZONE = "America/New_York"

    def post_sheet(clock, status, hour, minute):
        sheet = f"Hospital,Updated,ED status\nMercy,2026-11-01 {clock},{status}\n".encode()
        return receive(sheet, nurse, datetime(2026, 11, 1, hour, minute, tzinfo=UTC), hints=hints)

    post_sheet("01:50", "Open", 5, 51)
    assert time_of() == datetime(2026, 11, 1, 5, 50, tzinfo=UTC)
    post_sheet("01:10", "Diversion", 6, 11)
    assert post_sheet("01:50", "Open", 6, 55).unchanged == 1
    assert post_sheet("01:10", "Diversion", 15, 0).unchanged == 1
    assert (shown(), time_of()) == (DIVERSION, datetime(2026, 11, 1, 6, 10, tzinfo=UTC))


def test_the_rules_take_no_query_for_each_facility(feed):
    def queries(count):
        def run(source, now, value, dated):
            rows = (
                {"id": f"h{count}-{n}", "reported_at": dated, "readings": {ED: value}}
                for n in range(count)
            )
            with CaptureQueriesContext(connection) as captured:
                receive(document(*rows), source, now)
            return len(captured)

        poster = Source.command_line()
        run(poster, at(8), DIVERSION, None)
        run(feed, at(9), OPEN, at(9))
        run(feed, at(9, 30), OPEN, at(9, 30))
        late = run(poster, at(9, 40), UNTIL_NOON, at(9, 10))
        return late, run(feed, at(10), OPEN, at(10)), run(poster, at(11), DIVERSION, None)

    assert queries(60) == queries(120)
