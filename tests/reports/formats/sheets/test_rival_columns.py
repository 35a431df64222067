import json
from datetime import UTC, datetime

import pytest

from reports.formats import read

NEW, OLD = "2026-03-14T09:05:00Z", "2020-03-01T08:00:00Z"


def read_record(**members):
    return read(json.dumps([{"name": "Mercy", "edStatus": "Open", **members}]).encode())


@pytest.mark.parametrize(
    "times",
    [
        {"lastModified": OLD, "updated": NEW},
        {"updated": NEW, "lastModified": OLD},
        {"updated": "", "lastModified": NEW},
        {"profileUpdated": OLD, "statusUpdated": NEW},
        {"profileUpdated": NEW},
    ],
)
def test_a_record_with_two_times_takes_that_of_its_status(times):
    [report] = read_record(**times).reports
    assert report.reported_at == datetime(2026, 3, 14, 9, 5, tzinfo=UTC)


@pytest.mark.parametrize(("other", "year", "warnings"), [(OLD, 2020, 1), (NEW, 2026, 0)])
def test_of_two_equally_good_times_the_older_is_used_with_a_warning(other, year, warnings):
    contents = read_record(bedsUpdated=NEW, statusUpdated=other)
    assert contents.reports[0].reported_at.year == year
    assert [finding.code for finding in contents.findings].count("several-times") == warnings


@pytest.mark.parametrize(
    "sheet",
    [
        b"Hospital,St,ED Phone\nMercy,ID,555-0100",
        b"Hospital,St,State,ED Phone,Phone\nMercy,Main,ID,555-0199,555-0100",
    ],
)
def test_a_second_choice_is_read_only_if_no_other_column_gives_the_same(sheet):
    [report] = read(sheet).reports
    assert (report.facility.state, report.facility.phone) == ("ID", "555-0100")
