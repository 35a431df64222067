"""An undo or a restore takes account of what has happened since the document arrived."""

import pytest

from facilities.models import Facility
from reports.intake import match_held
from reports.intake.facility_merge import merge_facilities
from reports.models import Document, HeldReport, RepeatedRestrictions, Report, Source
from reports.undo import void_report
from tests.reporting import at, board, free_icu, icu, send

from .test_documents import CCN, NOW, redo, shown_traffic, traffic, undo

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("when", [None, "2026-03-01", at(9)], ids=["undated", "date", "time"])
@pytest.mark.parametrize("beside", [[], [icu(2, name="Riverside")]], ids=["alone", "beside news"])
def test_a_diversion_that_a_later_file_repeats_outlives_the_undo_of_the_first(when, beside):
    send(traffic("normal", at(0)), now=at(0))
    wrong = send(traffic("closed", when), icu(99, name="Riverside"), now=at(9))
    later = send(traffic("closed", when), *beside, now=at(10))
    assert (later.accepted, later.unchanged) == (len(beside), 1)
    undo(wrong)
    assert shown_traffic() == "closed"
    undo(later)
    assert shown_traffic() == "normal"


def test_resends_of_a_file_are_not_stored_and_are_undone_with_it():
    send(traffic("normal"), now=at(8))
    wrong = send(traffic("closed"), now=at(9))
    send(traffic("closed"), now=at(10))
    undo(wrong)
    assert (shown_traffic(), Document.objects.count()) == ("normal", 2)


def test_a_repeat_counts_as_of_its_receipt_and_can_itself_be_voided():
    send(traffic("normal"), now=at(8))
    wrong = send(traffic("closed"), icu(99, name="Riverside"), now=at(9))
    send(traffic("closed"), now=at(10))
    undo(wrong)
    assert board(NOW)["mercy"]["reported_at"] == "2026-03-01T10:00:00Z"
    void_report(Report.objects.latest("pk"), None, NOW)
    redo(wrong)
    undo(wrong)
    assert shown_traffic() == "normal"


def test_a_repeat_does_not_outrank_what_was_reported_after_it():
    wrong = send(traffic("closed"), icu(99, name="Riverside"), now=at(9))
    send(traffic("closed"), now=at(10))
    send(traffic("normal"), now=at(11))
    undo(wrong)
    assert shown_traffic() == "normal"


def test_only_a_feeds_last_repeat_is_kept():
    feed = Source.objects.create(kind="feed", name="State", may_create=True)
    first, *_later = (
        send(traffic("closed"), icu(hour, name="Riverside"), source=feed, now=at(hour))
        for hour in (8, 9, 10)
    )
    assert RepeatedRestrictions.objects.count() == 1
    undo(first)
    assert shown_traffic() == "closed"


@pytest.fixture
def held_twice():
    """Return a void document whose held report has been sent again in another."""
    feed = Source.objects.create(kind="feed", name="State")
    first = send(icu(1, at(8)), source=feed, now=at(8))
    undo(first)
    send(icu(1, at(8)), icu(2, at(9), "Riverside"), source=feed, now=at(13))
    return first


def test_a_restore_does_not_double_a_held_report(held_twice):
    redo(held_twice)
    assert sorted(HeldReport.objects.values_list("name", flat=True)) == ["Mercy", "Riverside"]


def test_a_restore_does_not_hold_a_report_that_was_matched_meanwhile(held_twice):
    infirmary = Facility.objects.create(name="Infirmary", slug="infirmary")
    match_held(HeldReport.objects.get(name="Mercy"), infirmary)
    redo(held_twice)
    assert HeldReport.objects.get(facility=None).name == "Riverside"
    assert (Report.objects.count(), free_icu("infirmary")) == (1, 1)


@pytest.mark.parametrize("meanwhile", ["merged", "renamed", "added under another name"])
def test_a_restore_does_not_double_a_facility_that_now_has_another_name(meanwhile):
    first = send(icu(7, at(9), identifiers=CCN), now=at(10))
    undo(first)
    if meanwhile == "added under another name":
        send(icu(2, at(13), "Infirmary", identifiers=CCN), now=at(13))
    else:
        send(icu(2, at(13)), now=at(13))
    if meanwhile == "merged":
        kept = Facility.objects.create(name="Infirmary", slug="infirmary")
        merge_facilities(kept, Facility.objects.get(slug="mercy"), None)
    elif meanwhile == "renamed":
        Facility.objects.update(name="Infirmary", normal_name="infirmary")
    redo(first)
    only = Facility.objects.get()
    assert (only.name, free_icu(only.slug), free_icu(only.slug, as_of=at(10))) == (
        "Infirmary",
        2,
        7,
    )


def test_a_restore_leaves_a_namesake_elsewhere_that_took_the_id():
    first = send(icu(7, at(9), city="Richmond", state="VA"), now=at(10))
    undo(first)
    send(icu(2, at(13), city="Toledo", state="OH"), now=at(13))
    redo(first)
    assert Facility.objects.count() == 2
