from uuid import uuid4

import pytest

from board import timeline
from board.timeline import is_routine, timeline_of
from facilities.models import Facility
from reports.models import Entry, Source
from tests.reporting import at, icu, send

pytestmark = pytest.mark.django_db


def traffic(when, status, **fields):
    readings = {"ed.traffic": {"status": status, **fields}}
    return {"name": "Mercy", "reported_at": when, "readings": readings}


def told(entry):
    shown, folded = entry.sentences()
    return [sentence.text for sentence in shown + folded]


def test_routine_counts_fold_between_the_events():
    send(*(icu(hour, at(hour)) for hour in range(1, 9)))
    send(traffic(at(5, 30), "closed", reason="CT down"))
    entries = timeline_of(Facility.objects.get()).entries
    assert [(entry.routine, len(entry.rows), told(entry)) for entry in entries] == [
        (True, 3, ["Adult ICU beds went from 5 free to 8 free"]),
        (False, 1, ["ED went on diversion: CT down"]),
        (True, 4, ["Adult ICU beds went from 1 free to 5 free"]),
        (False, 1, ["Adult ICU beds: 1 free"]),
    ]
    assert entries[1].sources == ["Command line"]


def test_within_a_report_the_ed_comes_first_and_then_the_worst():
    report = traffic(at(1), "normal")
    report["readings"] |= {"beds.burn": {"available": 2}, "service.dialysis": {"ok": False}}
    send(report)
    [entry] = timeline_of(Facility.objects.get()).entries
    assert told(entry) == ["ED was reported open", "Dialysis: Unavailable", "Burn beds: 2 free"]


def test_good_news_is_not_green_at_a_facility_that_is_evacuating():
    evacuating = {"operation.facility": {"status": "evacuating"}}
    send({"name": "Mercy", "reported_at": at(1), "readings": evacuating})
    send(traffic(at(2), "normal"))
    entries = timeline_of(Facility.objects.get()).entries
    assert [entry.sentences().shown[0].tone for entry in entries] == ["", "red"]


@pytest.mark.parametrize("fold", [True, False])
def test_pages_hold_every_change_once(monkeypatch, fold):
    monkeypatch.setattr(timeline, "CHANGES_PER_PAGE", 7)
    send(*(icu(minute, at(1, minute)) for minute in range(40)))
    send(*(traffic(at(1, minute), ["normal", "closed"][minute % 2]) for minute in range(20)))
    facility = Facility.objects.get()
    pages = [timeline_of(facility, fold=fold)]
    while pages[-1].older:
        pages.append(timeline_of(facility, pages[-1].older, fold=fold))
    rows = [(row.at, row.key) for page in pages for entry in page.entries for row in entry.rows]
    assert len(pages) > 2
    assert len(rows) == len(set(rows)) == 60


@pytest.mark.parametrize(
    ("after", "routine"),
    [
        ({"available": 0, "baseline": 22}, True),
        ({"available": -1, "baseline": 24}, False),
        ({"available": 4, "baseline": 240}, False),
        ({"available": 4, "baseline": 24, "accepting": False}, False),
        (None, False),
    ],
)
def test_only_an_ordinary_move_of_a_count_is_routine(after, routine):
    assert is_routine("beds.adult_icu", {"available": 4, "baseline": 24}, after) is routine


def test_a_report_made_for_the_facility_says_so(make_user):
    source = Source.of(make_user("commander", name="dana"))
    send(traffic(at(1), "normal"))
    send(traffic(at(2), "closed"), traffic(at(3), "normal"), source=source)
    mercy = Facility.objects.get()
    made = at(2).replace(microsecond=5000)
    Entry.objects.create(key=uuid4(), facility=mercy, source=source, at=made, on_behalf=True)
    origins = [entry.newest.origin for entry in timeline_of(mercy).entries]
    assert origins == ["dana", "dana, on the facility’s behalf", "Command line"]
