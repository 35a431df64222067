"""The short cuts that keep a long history quick give the same answers as reading every report."""

import random
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from board import timeline
from board.history import records, totals
from board.history.figures import Punctuality, Spells, calculate_figures
from board.series import Window, readings_at_each
from facilities.models import Facility, Region
from reports.models import Report
from reports.status.merge import FacilityState
from tests.reporting import at, icu, send

pytestmark = pytest.mark.django_db

HALF_DAY = Window(at(0).timestamp(), at(12).timestamp())
KEYS = ("beds.adult_icu", "beds.adult_icu.cardiac", "beds.adult_icu.neuro", "beds.burn")


def diversion(when, name):
    return {"name": name, "reported_at": when, "readings": {"ed.traffic": {"status": "closed"}}}


def calculate_by_name():
    figures = calculate_figures(list(Facility.objects.all()), HALF_DAY)
    return {row.facility.name: row for row in figures}


def set_stale_limit(name, hours):
    region = Region.objects.create(name=name, slug=name.lower(), stale_after_hours=hours)
    Facility.objects.filter(name=name).update(region=region)


@pytest.mark.parametrize("batch_size", [1, 2, 50])
def test_facilities_read_together_keep_their_own_limits_and_retirement(monkeypatch, batch_size):
    monkeypatch.setattr(records, "_BATCH_SIZE", batch_size)
    send(*(diversion(at(0) - timedelta(hours=3), name) for name in ("Ash", "Birch")))
    send(*(diversion(at(hour), "Cedar") for hour in (1, 2, 11)))
    set_stale_limit("Ash", 2)
    set_stale_limit("Birch", 6)
    Facility.objects.filter(name="Cedar").update(retired_at=at(4))

    figures = calculate_by_name()

    assert figures["Ash"].diversion is None
    assert figures["Birch"].diversion == Spells(hours=3, times=1)
    assert figures["Birch"].punctuality == Punctuality(25, times_late=1, longest_gap_hours=12)
    assert figures["Cedar"].diversion == Spells(hours=3, times=1)
    assert figures["Cedar"].punctuality == Punctuality(100, times_late=0, longest_gap_hours=2)


def test_a_facility_that_never_reported_is_not_fresh_even_in_its_first_minute():
    Facility.objects.create(name="Ash", slug="ash")
    Facility.objects.update(created_at=at(1), retired_at=at(1) + timedelta(seconds=30))
    assert calculate_by_name()["Ash"].punctuality[:2] == (0, 0)


def test_a_void_report_keeps_nothing_fresh():
    send(*(diversion(at(hour), "Ash") for hour in (0, 4, 8)))
    set_stale_limit("Ash", 4)
    assert calculate_by_name()["Ash"].diversion == Spells(hours=12, times=1)

    Report.objects.filter(reported_at=at(4)).update(void=Report.Void.SINGLY)

    assert calculate_by_name()["Ash"].diversion == Spells(hours=8, times=2)


def test_more_facilities_take_no_more_queries(django_assert_num_queries):
    send(diversion(at(0), "Ash"))
    with CaptureQueriesContext(connection) as for_one:
        calculate_by_name()
    send(*(diversion(at(0), name) for name in ("Birch", "Cedar", "Damson")))
    with django_assert_num_queries(len(for_one)):
        assert len(calculate_by_name()) == 4


@pytest.mark.parametrize("seed", range(5))
def test_states_carried_between_samples_equal_a_replay_of_every_report(seed):
    chance = random.Random(seed)
    for _ in range(30):
        readings = {
            key: chance.choice([None, {"available": chance.randrange(9)}, {"accepting": False}])
            for key in chance.sample(KEYS, chance.randint(1, 2))
        }
        when = at(chance.randrange(4), day=chance.randint(1, 20)) + timedelta(seconds=0.7)
        send({"name": "Mercy", "reported_at": when, "readings": readings})
    mercy = Facility.objects.get()
    moments = [at(2, day=day) for day in range(1, 22, 3)]

    for moment, states in zip(moments, readings_at_each([mercy.pk], moments), strict=True):
        replayed = FacilityState()
        for report in mercy.reports.filter(reported_at__lte=moment).order_by(*Report.MERGE_ORDER):
            replayed.lay_over(report.reported_at, report.readings)
        assert states[mercy.pk] == replayed


def test_a_sampled_total_leaves_out_a_facility_once_it_is_retired(monkeypatch):
    send(icu(5, at(0)), icu(2, at(0), name="Hope"))
    Facility.objects.filter(name="Hope").update(retired_at=at(6))
    monkeypatch.setattr(totals, "MOST_REPORTS", 1)

    total = totals.totals_of(Facility.objects.all(), HALF_DAY).free["beds.adult_icu"]

    assert [(step.end, step.value) for step in total.amount] == [
        (at(5).timestamp(), 7),
        (at(12).timestamp(), 5),
    ]


@pytest.mark.parametrize("batch_size", [1, 2, 4, 500])
def test_a_timeline_read_in_batches_has_each_change_once(monkeypatch, batch_size):
    monkeypatch.setattr(timeline, "_BATCH_SIZE", batch_size)
    keys = ("beds.adult_icu", "beds.burn", "beds.pediatrics")
    for hour in range(5):
        readings = {key: {"available": hour} for key in keys}
        send({"name": "Mercy", "reported_at": at(hour), "readings": readings})

    entries = timeline.timeline_of(Facility.objects.get(), at(3), fold=False).entries

    found = [sorted((row.at, row.key) for row in entry.rows) for entry in entries]
    assert found == [[(at(hour), key) for key in keys] for hour in (3, 2, 1, 0)]
