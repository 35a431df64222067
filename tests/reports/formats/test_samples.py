from datetime import UTC, datetime

import pytest

from reports.formats import native, read
from reports.formats.liberties import LIBERTIES

from .documents import codes

UICDS = [
    "EDXL-HAVE1",
    "HAVE-EdxlDeRequest",
    "HAVE-EdxlDeRequest2",
    "HAVE-EdxlDeRequest-BadIncidentID",
]
WRITTEN = ["have1-full", "have1-prose", "have1-draft", "have1-sahana", "have2-full", "have2-in-de2"]


@pytest.mark.parametrize("name", UICDS)
def test_uicds_envelopes_give_two_hospitals_marked_as_an_exercise(sample, name):
    contents = sample(f"uicds/{name}.xml")
    first, second = contents.reports
    assert (first.facility.name, second.facility.name) == ("Hospital 1", "Hospital 2")
    assert first.readings == {"beds.burn": {"accepting": True, "available": 100}}
    assert second.readings == {}
    for report in contents.reports:
        facility = report.facility
        assert (facility.lat, facility.lon) == (45.256, -71.92)
        assert (facility.identifiers, facility.local_id) == ([], "")
        assert facility.sender == "RMApplication1@core1"
        assert report.reported_at == datetime(2010, 11, 11, 19, 59, 12, tzinfo=UTC)
        assert report.exercise
    assert codes(contents) == (["wrapped"] if "Request" in name else [])


def test_a_facility_with_no_time_takes_that_of_its_envelope(sample):
    contents = sample("written/have2-in-de2.xml")
    [report] = contents.reports
    assert (report.facility.local_id, report.facility.sender) == ("F1", "Another Coalition")
    assert report.reported_at == datetime(2026, 3, 1, 15, tzinfo=UTC)
    assert (report.exercise, contents.findings) == (False, [])


def test_the_spellings_of_the_standards_prose_are_read(sample):
    contents = sample("written/have1-prose.xml")
    [report] = contents.reports
    assert report.facility.lat is None
    assert report.readings == {
        "ed.traffic": {"status": "closed"},
        "ed.triage_capacity": {"red": 3, "yellow": 7},
        "ed.offload.land": {"status": "normal", "minutes": 20},
        "beds.adult_icu": {"accepting": True, "available": 12},
        "beds.adult_icu.surgery": {"accepting": True, "available": 7},
        "beds.adult_icu.general": {"accepting": True, "available": 5},
        "beds.burn": {"accepting": True, "baseline": 14, "unrecognized": "twelve"},
        "service.pediatrics": {"unrecognized": "text"},
        "service.infectious_disease": {"ok": True},
        "service.surgery.adult_general": {"ok": True},
        "service.surgery.neurosurgery": {"ok": False},
        "operation.clinical": {"status": "level_2"},
    }
    warnings = [finding for finding in contents.findings if finding.level == "warning"]
    assert [warning.line for warning in warnings] == [13, 62, 69]
    assert str(warnings[1]).startswith(
        'Line 62, Larkfield Memorial: AvailableCount is "twelve"; use a whole number.'
    )


def test_sahana_edens_output_is_read(sample):
    [report] = sample("written/have1-sahana.xml").reports
    readings = report.readings
    assert (report.facility.lat, report.facility.lon) == (18.54, -72.34)
    assert report.facility.local_id == "urn:uuid:7d0c2f1e-5b1a-4c55-9a70-0e6f3c1d2a44"
    assert report.reported_at.isoformat() == "2026-03-01T14:10:00"
    assert readings["beds.cholera_treatment"] == {
        "accepting": True,
        "available": 25,
        "baseline": 80,
    }
    assert readings["beds.adult_icu"] == {"accepting": True, "baseline": 6}
    assert readings["ed.traffic"] is None
    assert readings["resource.staffing"] == {"status": "insufficient"}


@pytest.mark.parametrize("name", WRITTEN)
def test_every_note_names_a_liberty(sample, name):
    findings = sample(f"written/{name}.xml").findings
    assert {finding.code for finding in findings if finding.level == "note"} <= LIBERTIES.keys()


@pytest.mark.parametrize("name", WRITTEN)
def test_a_have_report_survives_native_json(sample, name):
    reports = sample(f"written/{name}.xml").reports
    again = read(native.write(reports))
    for report in reports:
        # JSON carries sums themselves, but no member says where they came from.
        report.line, report.summed = None, {}
    assert (again.reports, again.findings) == (reports, [])
