import csv
import json
import random
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from facilities.models import Facility
from reports.exports import export, write_reports
from reports.formats import read
from reports.formats.fhir.safr_codes import BED_TYPES
from reports.formats.marks.carriers import iter_objects
from reports.formats.report import Description, FacilityReport, Identifier
from reports.intake import receive
from reports.models import Source
from reports.status import status_now
from tests.reporting import at, board, send

MERCY = Description(id="mercy", name="Mercy", identifiers=[Identifier("nhsn", "10001")])
ICU = {"available": 4, "baseline": 10}


@pytest.fixture
def sample(shared):
    return json.loads((shared / "data/safr/bundle-constructed.json").read_bytes())


def resources(bundle, kind):
    return [e["resource"] for e in bundle["entry"] if e["resource"]["resourceType"] == kind]


def group(count, *codes):
    return {"code": {"coding": [{"code": c} for c in codes]}, "population": [{"count": count}]}


def parse(bundle, *groups, **members):
    [report] = resources(bundle, "MeasureReport")
    report.update(members, group=list(groups) or report["group"])
    return read(json.dumps(bundle).encode())


def write(readings, **more):
    report = FacilityReport(facility=MERCY, reported_at=at(9), readings=readings, **more)
    return write_reports([report], "safr", at(12))


def counts(written):
    """What a receiver that knows only the standard gets."""
    [report] = resources(json.loads(written.data), "MeasureReport")
    return {each["code"]["text"]: each["population"][0].get("count") for each in report["group"]}


def test_the_sample_gives_its_hospital_and_beds_as_of_its_date(sample):
    contents = parse(sample)
    [report] = contents.reports
    assert (contents.format, contents.findings) == ("safr", [])
    assert report.facility.name == "Memorial Hospital"
    assert report.facility.identifiers == [Identifier("nhsn", "10001")]
    assert report.readings["beds.adult_icu"] == {"available": 0, "baseline": 4}
    assert report.readings["beds.medical_surgical"] == {"available": 2, "baseline": 54}
    assert report.reported_at == datetime.fromisoformat("2025-03-05T08:15:00-05:00")


@pytest.mark.parametrize(
    ("end", "time"),
    [("2025-03-05T06:00:00Z", "2025-03-05T06:00:00Z"), ("2025-03-09", "2025-03-05T13:15:00Z")],
)
def test_the_time_is_the_earlier_of_the_periods_end_and_the_date(sample, end, time):
    [report] = parse(sample, period={"end": end}).reports
    assert report.reported_at == datetime.fromisoformat(time)


@pytest.mark.parametrize("column", ["loinc", "name"])
def test_every_count_that_cdc_lists_is_kept_and_written_again(sample, shared, column):
    listed = (shared / "data/safr/bed-capacity-codes.csv").read_text("utf-8").splitlines()
    rows = [row for row in csv.DictReader(listed) if row["name"]]
    contents = parse(sample, *(group(n, row[column]) for n, row in enumerate(rows)))
    assert contents.findings == []
    written = write_reports(contents.reports, "safr", at(12))
    assert sorted(counts(written).values()) == list(range(len(rows)))
    assert read(written.data).reports[0].readings == contents.reports[0].readings


def test_loinc_outranks_a_name(sample):
    [report] = parse(sample, group(3, "NICU3Unoccupied", "112541-8")).reports
    assert report.readings == {"safr": {"nicu3plusunoccupied": 3}}


@pytest.mark.parametrize(
    ("groups", "readings"),
    [
        ([(31, "112508-7"), (9, "112507-9")], {"ed.crowding": {"patients": 31, "boarders": 9}}),
        ([("rammed", "112508-7")], {"ed.crowding": {"unrecognized": "rammed"}}),
        ([(20, "AdultEDCensus")], {"safr": {"adultedcensus": 20}}),
        (
            [(20, "AdultEDCensus"), (4, "PedsEDTotalCensus")],
            {
                "ed.crowding": {"patients": 24},
                "safr": {"adultedcensus": 20, "pedsedtotalcensus": 4},
            },
        ),
        ([(4, "112575-6")], {"safr": {"adulticuoccupied": 4}}),
        ([(4, "112574-9")], {"beds.adult_icu": {"available": 4}}),
        ([("few", "112574-9")], {"beds.adult_icu": {"unrecognized": "few"}}),
        ([(1, "112574-9"), (2, "112574-9")], {"beds.adult_icu": {"unrecognized": "1 or 2"}}),
        (
            [(3, "AdultMTMSUnoccupied")],
            {"beds.medical_surgical": {"available": 3}, "safr": {"adultmtmsunoccupied": 3}},
        ),
    ],
)
def test_a_count_says_no_more_than_it_does(sample, groups, readings):
    assert parse(sample, *(group(*each) for each in groups)).reports[0].readings == readings


def test_a_week_of_respiratory_data_is_as_of_its_wednesday(sample):
    groups = group(20, "numInPtBeds"), group(15, "numInPtBedsOcc"), group(9999, "numICUBeds")
    [report] = parse(sample, *groups, period={"start": "2025-02-23", "end": "2025-03-01"}).reports
    assert report.readings["beds.inpatient"] == {"available": 5, "baseline": 20}
    assert report.readings["beds.icu"] is None
    assert report.reported_at == datetime.fromisoformat("2025-02-26")


def test_a_sender_of_several_hospitals_gives_its_id_to_none(sample):
    [first] = resources(sample, "MeasureReport")
    sample["entry"].append({"resource": first | {"subject": {"display": "Memorial Hospital East"}}})
    reports = read(json.dumps(sample).encode()).reports
    assert [report.facility.identifiers for report in reports] == [[], []]


@pytest.mark.parametrize("name", ["State Health Department", "Memorial"])
def test_a_sender_of_another_name_is_not_the_hospital(sample, name):
    resources(sample, "Organization")[0]["name"] = name
    contents = parse(sample)
    assert contents.reports[0].facility == Description(name="Memorial Hospital Facility")
    assert [finding.code for finding in contents.findings] == ["other-reporter"]


BEDS = st.fixed_dictionaries(
    {},
    optional={
        "available": st.integers(-5, 50),
        "baseline": st.integers(0, 50),
        "accepting": st.just(False),
    },
).filter(bool)


@given(st.sampled_from(sorted(BED_TYPES)), BEDS)
def test_a_type_of_bed_is_read_back_as_it_was(key, value):
    written = write({key: value})
    [report] = read(written.data).reports
    assert (report.facility, report.reported_at, report.readings) == (MERCY, at(9), {key: value})
    assert all(count is None or count >= 0 for count in counts(written).values())


@pytest.mark.parametrize(
    "barrier",
    [
        {"beds.adult_icu": ICU | {"accepting": False}},
        {"beds.icu": {"accepting": False}},
        {"service.intensive_care.adult": {"ok": False}},
        {"operation.facility": {"status": "evacuating"}},
    ],
)
def test_beds_that_no_patient_could_have_do_not_leave_as_free(barrier):
    written = write({"beds.adult_icu": ICU, "safr": {"adulttotalunoccupied": 4}} | barrier)
    assert counts(written) == {"AdultICUOccupied": 6, "AdultICUUnoccupied": 0}
    assert read(written.data).reports[0].readings["beds.adult_icu"]["accepting"] is False


def test_a_count_that_was_not_understood_leaves_as_words():
    written = write({"beds.adult_icu": ICU | {"unrecognized": "4?"}})
    assert counts(written) == {"AdultICUUnoccupied": None}
    [report] = read(written.data).reports
    assert report.readings == {"beds.adult_icu": {"baseline": 10, "unrecognized": "4?"}}
    assert [finding.code for finding in written.findings] == ["unrecognized"]


def test_no_count_looks_fresher_than_it_is():
    readings = dict.fromkeys(("beds.adult_icu", "beds.burn", "beds.nursery"), ICU)
    times = {"beds.burn": at(8), "beds.nursery": at(1)}
    [report] = read(write(readings, times=times, stale=frozenset({"beds.nursery"})).data).reports
    assert (report.reported_at, list(report.readings)) == (at(8), ["beds.adult_icu", "beds.burn"])


def test_an_export_with_no_count_says_so():
    written = write({"ed.traffic": {"status": "normal"}})
    assert written.data == b""
    assert "Nothing was written" in written.findings[-1].message


@pytest.mark.django_db
def test_a_board_reads_its_own_export_back_unchanged():
    readings = {"beds.adult_icu": ICU | {"accepting": False, "comment": "Leak"}, "beds.burn": ICU}
    send({"name": "Mercy", "reported_at": at(9), "readings": readings})
    before = board(at(10))
    data = export(status_now(Facility.objects.all(), at(10)), "safr", at(10)).data
    assert receive(data, Source.command_line(), at(10)).unchanged == 1
    assert board(at(10)) == before


def test_a_damaged_bundle_never_breaks_the_reader():
    data = write(
        {"beds.adult_icu": ICU | {"accepting": False}, "ed.crowding": {"patients": 9}}
    ).data
    rng = random.Random(1)
    for _ in range(300):
        bundle = json.loads(data)
        node = rng.choice(list(iter_objects(bundle)))
        node[rng.choice(list(node))] = rng.choice(
            [None, "", "x", -1, 1e99, True, [], [1], {"a": 1}]
        )
        findings = read(json.dumps(bundle).encode()).findings
        assert "reader-failed" not in [finding.code for finding in findings], bundle


@pytest.mark.parametrize("beds", [None, {"comment": "Counting"}])
def test_a_wards_count_does_not_stand_in_for_beds_that_are_now_unknown(beds):
    wards = {"adultmtmsoccupied": 20, "adultmtmsunoccupied": 6}
    [report] = read(write({"safr": wards, "beds.medical_surgical": beds}).data).reports
    assert report.readings == {"safr": {"adultmtmsoccupied": 20}}
