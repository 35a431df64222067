"""Intake honours a specialty diversion's end, and warns of an end past the region's limit."""

import pytest

from facilities.models import Facility, Region
from reports.formats.times import format_time
from reports.intake import preview
from reports.models import Source
from tests.reporting import at, board, document, send

pytestmark = pytest.mark.django_db

STROKE = "service.stroke"
UP, DIVERTED = {"ok": True}, {"ok": False, "until": "2026-03-01T12:00:00Z"}


@pytest.fixture(autouse=True)
def state():
    state = Region.objects.create(name="State", slug="state", longest_diversion_hours=2)
    city = Region.objects.create(name="City", slug="city", parent=state)
    Facility.objects.create(name="Mercy", slug="mercy", region=city)
    return state


def report(when, readings):
    return {"name": "Mercy", "reported_at": when, "readings": readings}


def shown(key=STROKE):
    return {name: one for name, one in board()["mercy"]["readings"][key].items() if name != "at"}


def codes(receipt):
    return [finding.code for finding in receipt.findings]


def test_a_feeds_restamp_leaves_a_specialty_diversion_until_its_end():
    feed = Source.objects.create(kind="feed", name="County")
    send(report(at(9), {STROKE: UP}), source=feed, now=at(9))
    send(report(at(10), {STROKE: DIVERTED}), now=at(10))

    for now, expected in ((at(11, 59), DIVERTED), (at(12), UP)):
        send(report(now, {STROKE: UP}), source=feed, now=now)
        assert shown() == expected


@pytest.mark.parametrize(("now", "expected"), [(at(11, 59), DIVERTED), (at(12), UP)])
def test_a_posted_repeat_restores_a_specialty_diversion_only_before_its_end(
    make_user, now, expected
):
    send(report(None, {STROKE: DIVERTED}), now=at(10))
    send(report(at(11), {STROKE: UP}), source=Source.of(make_user("reporter")), now=at(11))
    send(report(None, {STROKE: DIVERTED}), now=now)
    assert shown() == expected


def test_an_end_time_alone_does_not_replace_a_specialty_diversion():
    send(report(at(10), {STROKE: DIVERTED}), now=at(10))
    receipt = send(report(at(11), {STROKE: {"until": at(11, 30)}}), now=at(11))
    assert (shown(), codes(receipt)) == (DIVERTED, ["no-status"])


@pytest.mark.parametrize(
    ("key", "value"), [("ed.traffic", {"status": "closed"}), (STROKE, {"ok": False})]
)
def test_a_diversion_past_the_regions_limit_is_kept_with_a_warning(key, value):
    value = value | {"until": format_time(at(13))}
    sent = report(at(10), {key: value})

    previewed = preview(document(sent), Source.command_line(), at(10))
    receipt = send(sent, now=at(10))

    assert shown(key) == value
    assert codes(receipt) == codes(previewed.receipt) == ["long-diversion"]
    assert "limit of 2 h" in receipt.findings[0].message

    previewed_again = preview(document(sent), Source.command_line(), at(10))
    assert codes(previewed_again.receipt) == codes(send(sent, now=at(10))) == []


@pytest.mark.parametrize(
    ("value", "now"),
    [
        ({"status": "closed", "until": at(12)}, at(10)),
        ({"status": "advisory", "until": at(20)}, at(10)),
        ({"status": "closed", "until": at(20)}, at(21)),
        ({"status": "closed"}, at(10)),
    ],
    ids=["at the limit", "an advisory", "already over", "no end"],
)
def test_other_restrictions_get_no_warning(value, now):
    assert codes(send(report(at(10), {"ed.traffic": value}), now=now)) == []


def test_without_a_limit_a_diversion_may_be_of_any_length(state):
    state.longest_diversion_hours = None
    state.save()
    diversion = {"status": "closed", "until": at(10, day=20)}
    assert codes(send(report(at(10), {"ed.traffic": diversion}), now=at(10))) == []
