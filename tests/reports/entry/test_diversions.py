from datetime import timedelta
from uuid import uuid4

import pytest

from facilities.models import Facility, Region
from reports.entry.diversions import end_diversion, extend_diversion
from reports.entry.end_times import HOUR
from reports.entry.sending import NotSentError, state_of
from reports.formats.times import format_time
from reports.models import Entry, Source
from tests.reporting import at, send

ED, STROKE, TRAUMA = "ed.traffic", "service.stroke", "trauma.adult"
DIVERTED = {
    ED: {"status": "closed", "reason": "CT down"},
    STROKE: {"ok": False, "description": "CT down"},
}
either = pytest.mark.parametrize("key", DIVERTED)


class Desk:
    """Reports for one hospital, at noon unless told otherwise."""

    def __init__(self, facility, source):
        self.facility, self.source = facility, source

    def given(self, key, value, until=None, when=None):
        value = value | ({"until": until} if until else {})
        when = when or at(10)
        send({"id": "mercy", "reported_at": when, "readings": {key: value}}, now=when)

    def limit(self, hours):
        self.facility.region = Region.objects.create(name="North", longest_diversion_hours=hours)
        self.facility.save()

    def extend(self, key, seen, tap=None):
        options = {"idempotency_key": tap or uuid4(), "seen_until": seen}
        return extend_diversion(self.facility, self.source, key, HOUR, at(12), **options)

    def end(self, key, tap=None):
        return end_diversion(
            self.facility, self.source, key, at(12), idempotency_key=tap or uuid4()
        )

    def __getitem__(self, key):
        return state_of(self.facility).values[key]


@pytest.fixture
def desk(make_user):
    readings = {"beds.adult_icu": {"available": 4}}
    send({"name": "Mercy", "reported_at": at(9), "readings": readings}, now=at(9))
    facility = Facility.objects.get()
    return Desk(facility, Source.of(make_user("reporter", facility=facility)))


def diverted(key, until):
    return DIVERTED[key] | {"until": format_time(until)}


@either
def test_extending_freshens_nothing_else(desk, key):
    desk.given(key, DIVERTED[key], at(16))
    desk.extend(key, at(16))
    assert state_of(desk.facility).times["beds.adult_icu"] == format_time(at(9))


@either
@pytest.mark.parametrize(("end", "expected"), [(at(16), at(17)), (at(11), at(13))])
def test_extending_adds_to_the_end_or_to_now_once_it_has_passed(desk, key, end, expected):
    desk.given(key, DIVERTED[key], end)
    desk.extend(key, end)
    assert desk[key] == diverted(key, expected)


def test_a_double_tap_or_a_colleagues_tap_adds_once(desk):
    desk.given(ED, DIVERTED[ED], at(16))
    tap = uuid4()
    assert desk.extend(ED, at(16), tap) == desk.extend(ED, at(16), tap)
    with pytest.raises(NotSentError, match=r"already been extended, until .*17:00"):
        desk.extend(ED, at(16))
    assert desk[ED] == diverted(ED, at(17))
    assert Entry.objects.count() == 1


def test_a_key_that_was_used_for_another_reading_does_not_pass_for_success(desk):
    for key, value in DIVERTED.items():
        desk.given(key, value, at(16))
    desk.end(ED, tap := uuid4())
    with pytest.raises(NotSentError, match="out of date"):
        desk.end(STROKE, tap)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"status": "normal"}, "has ended"),
        (DIVERTED[ED], "no end time"),
        (DIVERTED[ED] | {"until": "9999-12-31T23:59:59Z"}, "nothing was added"),
    ],
)
def test_extending_neither_revives_a_diversion_nor_shortens_an_endless_one(desk, value, message):
    desk.given(ED, value)
    with pytest.raises(NotSentError, match=message):
        desk.extend(ED, None)
    assert desk[ED] == value


@either
def test_the_regions_limit_caps_an_extension(desk, key):
    desk.limit(hours=2)
    desk.given(key, DIVERTED[key], at(13, 30))
    assert "at most 2 h ahead" in desk.extend(key, at(13, 30)).message
    assert desk[key] == diverted(key, at(14))
    with pytest.raises(NotSentError, match=r"nothing was added.*at most 2 h"):
        desk.extend(key, at(14))


def test_an_advisory_is_extended_past_the_limit_for_diversions(desk):
    desk.limit(hours=2)
    desk.given(ED, {"status": "advisory"}, at(16))
    desk.extend(ED, at(16))
    assert desk[ED] == {"status": "advisory", "until": format_time(at(16) + timedelta(hours=1))}


def test_ending_keeps_the_readings_other_facts(desk):
    desk.given(TRAUMA, {"level": 2, "ok": False, "colour": "red", "description": "Full"}, at(11))
    desk.given(ED, DIVERTED[ED] | {"colour": "red"}, at(16))
    desk.end(TRAUMA)
    desk.end(ED)
    assert (desk[TRAUMA], desk[ED]) == ({"level": 2, "ok": True}, {"status": "normal"})


def test_ending_does_not_report_a_service_that_was_never_diverted(desk):
    with pytest.raises(NotSentError, match="already ended"):
        desk.end(STROKE)


def test_only_the_ed_or_a_service_has_a_diversion_to_end(desk):
    with pytest.raises(NotSentError, match="Only the ED or a service"):
        desk.end("beds.adult_icu")
    assert not Entry.objects.exists()
