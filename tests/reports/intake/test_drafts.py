"""A large document is drafted before the lock is taken, while others go on writing."""

from itertools import count

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from facilities.models import Facility, Grant, Region, Sequence
from reports.intake import drafts, pipeline
from reports.intake.facility_merge import merge_facilities
from reports.intake.parsing import Hints
from reports.models import Change, Document, HeldReport, LocalId, Report, Source, Status
from reports.status import derive
from reports.undo import void_document
from tests.reporting import at, board, free_icu, icu, send

pytestmark = pytest.mark.django_db

COUNT = pipeline._LARGE_DOCUMENT
ICU = "beds.adult_icu"


def hospitals(available, hour, baseline=20, **facts):
    readings = {ICU: {"available": available, "baseline": baseline}}
    return [
        {"name": f"Hospital {n}", "reported_at": at(hour), "readings": readings, **facts}
        for n in range(COUNT)
    ]


@pytest.fixture(autouse=True)
def registered():
    send(*hospitals(1, 8), now=at(8))


@pytest.fixture
def nurse(make_user):
    return Source.of(make_user("admin", name="nurse"))


@pytest.fixture
def send_interrupted(monkeypatch):
    """Sends a document, and runs `meanwhile` after it is drafted and before it has the lock."""

    def run(meanwhile, *facilities, **options):
        def draft_and_wait(*arguments):
            draft = drafts.draft_ahead(*arguments)
            meanwhile()
            return draft

        with monkeypatch.context() as patch:
            patch.setattr(pipeline, "draft_ahead", draft_and_wait)
            return send(*facilities, **options)

    return run


def first():
    return Facility.objects.get(slug="hospital-0")


def rename(nurse):
    facility = first()
    facility.name, facility.phone = "Mercy", "555-0100"
    facility.save()


def retire(nurse):
    facility = first()
    facility.retired_at = at(9)
    facility.save()


def report(when, value=None, key=ICU, **facts):
    def meanwhile(nurse):
        readings = {key: value or {"available": 7, "baseline": 200}}
        facility = {"id": "hospital-0", "reported_at": when, "readings": readings}
        assert send(facility | facts, source=nurse, now=at(11)).accepted

    return meanwhile


MEANWHILE = {
    "nothing": lambda nurse: None,
    "an earlier report": report(at(9)),
    "a report of the same time": report(at(10)),
    "the same report": report(at(10), {"available": 2, "baseline": 200}),
    "a later report": report(at(11)),
    "a diversion": report(at(9), {"status": "closed"}, "ed.traffic"),
    "a report that fills a gap": report(at(9), city="Salem"),
    "a report that adds the new facility": lambda nurse: send(
        icu(5, at(9), "Newcomer"), source=nurse, now=at(9)
    ),
    "the sender's own id for another facility": lambda nurse: send(
        {"id": "own-id", "name": "Hospital 1"}, now=at(9)
    ),
    "a new name": rename,
    "retirement": retire,
    "a merge": lambda nurse: merge_facilities(
        Facility.objects.get(slug="hospital-1"), first(), nurse.user
    ),
    "an undo": lambda nurse: void_document(Document.objects.get(), nurse.user, at(9)),
}


def dump():
    """Everything that an import writes, without the ids of rows."""
    receipt = ("accepted", "unchanged", "held", "rejected", "findings")
    changes = ("facility__slug", "key", "at", "before", "after", "jump", "report__readings")
    tables = (
        Facility.objects.values_list("slug", "name", "city", "phone"),
        LocalId.objects.values_list("facility__slug", "source", "value"),
        Document.objects.values_list(*receipt),
        HeldReport.objects.values_list("name", "reason"),
        Report.objects.values_list("facility__slug", "source", "reported_at", "readings"),
        Status.objects.values_list("facility__slug", "reported_at", "row", "sequence"),
        Change.objects.values_list(*changes, "report__facility__slug"),
    )
    return [sorted(table, key=repr) for table in tables]


@pytest.mark.parametrize("name", MEANWHILE)
def test_an_import_ends_as_if_it_had_begun_after_what_happened_meanwhile(
    name, nurse, send_interrupted, monkeypatch
):
    update = [
        *hospitals(2, 10, baseline=200, city="Dover"),
        icu(3, at(10), "Newcomer", id="own-id"),
    ]
    with transaction.atomic():
        send_interrupted(lambda: MEANWHILE[name](nurse), *update, now=at(11))
        drafted = dump()
        transaction.set_rollback(True)
    monkeypatch.setattr(pipeline, "_LARGE_DOCUMENT", 1000)
    MEANWHILE[name](nurse)
    send(*update, now=at(11))
    assert drafted == dump()


def test_a_report_meanwhile_costs_only_its_own_facility_under_the_lock(
    nurse, send_interrupted, monkeypatch
):
    merged, merge_reports = [], derive.merge_reports

    def record(reports):
        merged.extend(reports)
        return merge_reports(reports)

    def meanwhile():
        report(at(9))(nurse)
        monkeypatch.setattr(derive, "merge_reports", record)
        monkeypatch.setattr(drafts, "Matcher", None)  # To match again would fail.

    assert send_interrupted(meanwhile, *hospitals(2, 10), now=at(11)).accepted == COUNT
    assert merged == [first().pk]
    assert (free_icu("hospital-0"), free_icu("hospital-1")) == (2, 2)


def test_drafting_writes_nothing_and_takes_no_lock(send_interrupted):
    Source.command_line()
    with CaptureQueriesContext(connection) as captured:
        drafting = []
        send_interrupted(
            lambda: drafting.extend(query["sql"] for query in captured),
            *hospitals(2, 10, city="Dover"),
            icu(3, at(10), "Newcomer"),
        )
    assert {sql.split()[0] for sql in drafting} == {"SELECT"}
    assert not any("FOR UPDATE" in sql for sql in drafting)


def test_a_role_that_is_taken_away_meanwhile_no_longer_counts(nurse, send_interrupted):
    def demote():
        Grant.objects.filter(user=nurse.user).update(region=elsewhere)

    elsewhere = Region.objects.create(name="Elsewhere", slug="elsewhere")
    receipt = send_interrupted(demote, *hospitals(2, 10), source=nurse)
    assert (receipt.accepted, free_icu("hospital-0")) == (0, 1)


def test_a_draft_that_trips_over_an_edit_is_made_again(monkeypatch, nurse):
    matcher, calls = drafts.Matcher, count()

    def match_during_edit(*arguments):
        if next(calls) == 0:
            retire(nurse)
            raise KeyError(first().pk)
        return matcher(*arguments)

    monkeypatch.setattr(drafts, "Matcher", match_during_edit)
    assert send(*hospitals(2, 10)).accepted == COUNT


def test_a_failure_while_storing_leaves_nothing_of_the_document(monkeypatch):
    before = (board(now=at(12)), Sequence.current(), Document.objects.count())
    monkeypatch.setattr(derive.bulk, "upsert", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        send(*hospitals(2, 10), icu(3, at(10), "Newcomer"))
    assert (board(now=at(12)), Sequence.current(), Document.objects.count()) == before


def test_an_admin_who_is_demoted_meanwhile_changes_no_facts(make_user, send_interrupted):
    regions = [Region.objects.create(name=name, slug=name) for name in ("north", "south")]
    Facility.objects.update(region=regions[0], phone="555-0100")
    user = make_user("admin", region=regions[0])
    Grant.objects.create(user=user, role="admin", region=regions[1])

    def demote():
        Grant.objects.filter(user=user).update(role="reporter")

    update = [
        each | {"id": f"hospital-{n}"} for n, each in enumerate(hospitals(2, 10, phone="555-0199"))
    ]
    send_interrupted(demote, *update, source=Source.of(user), hints=Hints(update=True))
    assert (first().phone, free_icu("hospital-0")) == ("555-0100", 2)
