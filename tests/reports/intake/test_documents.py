from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from facilities.models import Facility
from reports.intake import receive
from reports.models import Document, Report, Source
from tests.reporting import at, board, document, free_icu, icu, send

pytestmark = pytest.mark.django_db


def test_the_bytes_are_kept_as_received():
    data = b"\xef\xbb\xbf" + document(icu(1, at(10)))
    receive(data, Source.command_line(), at(11), name="beds.json")
    kept = Report.objects.get().document
    assert (kept.original(), kept.name, kept.accepted) == (data, "beds.json", 1)


def test_an_unreadable_document_changes_nothing_and_is_kept_once():
    for _ in range(2):
        receipt = receive(b'{"facilities": [\n{"name": }', Source.command_line(), at(11))
    assert (receipt.rejected, receipt.findings[0].line) == (1, 2)
    assert Document.objects.get().read_findings() == receipt.findings
    assert board() == {}


def test_one_bad_facility_does_not_sink_the_others():
    receipt = send(icu(1, "last Tuesday", name="Bad"), icu(2, at(10)))
    assert (receipt.accepted, receipt.rejected) == (1, 1)
    assert free_icu() == 2


def test_an_exercise_is_kept_and_applied_only_in_exercise_mode(shared, settings):
    data = (shared / "have/samples/uicds/EDXL-HAVE1.xml").read_bytes()
    receipt = receive(data, Source.command_line(), at(11))
    assert "exercise" in {finding.code for finding in receipt.findings}
    assert (board(), Document.objects.count()) == ({}, 1)
    settings.EXERCISE = True
    assert receive(data, Source.command_line(), at(11)).accepted == 2


def test_the_number_of_queries_does_not_grow_with_the_facilities():
    def queries(count, hour, prefix):
        reports = [
            icu(hour, hour and at(hour, n % 60), name=f"{prefix} {n}", id=f"{prefix}{n}")
            for n in range(count)
        ]
        with CaptureQueriesContext(connection) as captured:
            assert send(*(r | {"reported_at": r["reported_at"] or None} for r in reports)).accepted
        return len(captured)

    queries(1, 1, "first")
    new, newer, late, undated = 10, 12, 11, 0
    for hour in (new, newer, late, undated):
        assert queries(60, hour, "few") == queries(300, hour, "many")


@pytest.mark.django_db(transaction=True)
def test_reports_at_once_for_one_new_facility_make_one_and_lose_none():
    source = Source.command_line()

    def report(minute):
        try:
            return send(icu(minute, at(10, minute)), source=source).accepted
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(report, range(16))) == 16
    assert Facility.objects.get().changes.count() == 16
    assert free_icu() == 15
