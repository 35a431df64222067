import json
import re
from datetime import datetime

import pytest

from facilities.models import Facility
from reports.exports import export
from reports.formats import read
from reports.formats.report import Description, FacilityReport, Identifier
from reports.formats.writers import WRITERS
from reports.intake import receive
from reports.models import Source
from reports.status import status_now
from tests.reporting import at, board, icu, send

FLAT, GROUPED, PLACE = "measurereport-flat", "measurereport-grouped", "location"
IDENTIFIER = {"system": "urn:oid:1.2.3", "value": "7"}


@pytest.fixture
def saner(shared):
    return lambda name: json.loads((shared / "data/fhir" / f"saner-{name}.json").read_bytes())


def bundle(*resources, url=None):
    entries = [{"fullUrl": url, "resource": resource} for resource in resources]
    return {"resourceType": "Bundle", "type": "collection", "entry": entries}


def population(code, **members):
    return {"code": {"coding": [{"code": code}]}, **members}


def measures(*populations, **members):
    return {
        "resourceType": "MeasureReport",
        "status": "complete",
        "subject": {"reference": "Location/a", "display": "Mercy"},
        "period": {"start": "2026-03-01", "end": "2026-03-01"},
        "group": [{"population": list(populations) or [population("numBeds", count=9)]}],
    } | members


def location(**members):
    position = {"latitude": 37.5, "longitude": -77.4}
    return {"resourceType": "Location", "id": "a", "name": "Mercy", "position": position} | members


def parse(resource):
    return read(json.dumps(resource).encode())


def said(outcome):
    return " ".join(finding.message for finding in outcome.findings)


def take(data):
    receipt = receive(data, Source.command_line(), at(12))
    assert (receipt.rejected, receipt.held) == (0, 0)


def test_the_flat_example_is_timed_by_its_period(saner):
    contents = parse(saner(FLAT))
    [report] = contents.reports
    assert (contents.format, contents.findings) == ("fhir", [])
    assert report.readings["beds.inpatient"] == {"available": 7, "baseline": 9}
    assert report.reported_at == datetime.fromisoformat("2020-04-05")


@pytest.mark.django_db
@pytest.mark.parametrize("bundled", [False, True])
@pytest.mark.parametrize("order", [(FLAT, GROUPED, PLACE), (PLACE, GROUPED, FLAT)])
def test_the_examples_reach_the_board_in_any_order(saner, order, bundled):
    resources = [saner(name) for name in order]
    for resource in [bundle(*resources)] if bundled else resources:
        take(json.dumps(resource).encode())
    clarke, littleton = sorted(board().values(), key=lambda facility: facility["name"])
    assert (clarke["lat"], clarke["lon"]) == (41.908342, -87.841101)
    beds = [clarke["readings"]["beds.inpatient"], clarke["readings"]["beds.icu"]]
    beds.append(littleton["readings"]["beds.inpatient"])
    assert [(b["available"], b["baseline"]) for b in beds] == [(163, 206), (7, 13), (7, 9)]
    assert beds[2]["at"].startswith("2020-04-05")


@pytest.mark.parametrize(
    ("subject", "url"),
    [
        ({"reference": "Location/a/_history/2"}, None),
        ({"reference": "https://ehr.example/Location/a"}, "https://ehr.example/Location/a"),
        ({"reference": "urn:uuid:1"}, "urn:uuid:1"),
        ({"identifier": IDENTIFIER}, None),
    ],
)
def test_a_subject_finds_its_location(subject, url):
    document = bundle(location(identifier=[IDENTIFIER]), url=url)
    document["entry"].append({"resource": measures(subject=subject)})
    [report] = parse(document).reports
    assert (report.facility.lat, report.readings["nhsn"]) == (37.5, {"numbeds": 9})


def test_a_contained_locations_id_identifies_no_facility():
    [report] = parse(measures(subject={"reference": "#a"}, contained=[location()])).reports
    assert (report.facility.lat, report.facility.local_id) == (37.5, "")


def test_another_servers_location_of_the_same_id_is_not_the_subject():
    document = bundle(location(), url="https://one.example/Location/a")
    subject = {"reference": "https://two.example/Location/a"}
    document["entry"].append({"resource": measures(subject=subject)})
    assert [report.facility.lat for report in parse(document).reports] == [None, 37.5]


def test_absent_unknown_and_contradictory_counts_are_named_and_never_zero():
    url = "http://hl7.org/fhir/StructureDefinition/data-absent-reason"
    contents = parse(
        measures(
            population("numbeds", count=9),
            population("numBedsOcc", _count={"extension": [{"url": url, "valueCode": "masked"}]}),
            population("numCots", count=3),
            population("numVent", count=1),
            population("numVent", count=2),
        )
    )
    readings = contents.reports[0].readings
    assert readings == {
        "nhsn": {"numbeds": 9},
        "beds.inpatient": {"baseline": 9},
        "ventilators": {"unrecognized": "1 or 2"},
    }
    assert all(word in said(contents) for word in ("numBedsOcc", "masked", "numCots", "numvent"))


def test_counts_are_no_fresher_than_the_writing_of_their_report():
    period = {"start": "2026-03-01T00:00:00Z", "end": "2026-03-01T23:59:59Z"}
    [report] = parse(measures(period=period, date="2026-03-01T08:00:00Z")).reports
    assert report.reported_at == at(8)


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({"status": "error"}, '"error"'),
        ({"status": "pending"}, '"pending"'),
        ({"period": None, "date": "2026-03-01"}, "no period"),
        ({"period": {"start": "2026-03-02", "end": "2026-03-01"}}, "ends before"),
        ({"subject": {"reference": "Patient/1"}}, '"Patient"'),
        ({"subject": {"reference": "#b"}}, "no such Location"),
        ({"group": "beds"}, "list of objects"),
        ({"group": []}, "none of SANER's counts"),
        ({"modifierExtension": [{"url": "urn:x"}]}, "urn:x"),
        (location(physicalType={"coding": [{"code": "bd"}]}), "not a site"),
    ],
)
def test_a_bad_resource_is_refused_with_its_reason_and_sinks_no_other(members, reason):
    contents = parse(bundle(measures(**members), measures(subject={"display": "Other"})))
    assert (len(contents.reports), contents.rejected) == (1, 1)
    assert reason in said(contents)


def test_another_resource_is_refused_by_name():
    contents = parse({"resourceType": "Patient"})
    assert (contents.rejected, contents.reports) == (1, [])
    assert '"Patient"' in said(contents)


def test_a_resources_type_is_read_in_any_letter_case():
    assert parse(location(resourceType="LOCATION")).reports[0].facility.lat == 37.5


def write(*reports):
    written = WRITERS["fhir"].write(reports, at(12))
    assert not re.search(rb':(null|\[\]|\{\}|"")', written.data)
    return written


def test_the_examples_read_back(saner):
    reports = parse(bundle(saner(FLAT), saner(GROUPED), saner(PLACE))).reports
    written = write(*reports)
    assert (read(written.data).reports, written.findings) == (reports, [])


def test_awkward_ids_are_carried_as_identifiers_and_a_facility_has_one_location():
    identifiers = [Identifier("ccn", "050515"), Identifier("state licence", "7")]
    facility = Description(local_id="Zürich 1", identifiers=identifiers)
    readings = {"beds.icu": {"available": -2, "baseline": 0}}
    days = [
        FacilityReport(facility=facility, reported_at=at(hour), readings=readings, exercise=True)
        for hour in (1, 2)
    ]
    data = write(*days).data
    ids = {entry["resource"]["id"] for entry in json.loads(data)["entry"]}
    assert [bool(re.fullmatch(r"[A-Za-z0-9.-]{1,64}", id)) for id in ids] == [True] * 3
    again = [(r.facility, r.readings["beds.icu"], r.exercise) for r in read(data).reports]
    assert again == [(facility, readings["beds.icu"], True)] * 2


def test_old_counts_never_look_fresh_and_what_is_left_out_is_named():
    total = {"baseline": 5}
    written = write(
        FacilityReport(
            facility=Description(name="Mercy"),
            reported_at=at(11),
            readings=dict.fromkeys(
                ["beds.icu", "beds.inpatient", "ventilators", "beds.burn"], total
            ),
            times={"ventilators": at(1), "beds.icu": at(9), "beds.burn": at(8)},
            stale=frozenset({"ventilators"}),
        )
    )
    [report] = read(written.data).reports
    assert (report.reported_at, report.readings["nhsn"]) == (at(9), {"numbeds": 5, "numicubeds": 5})
    assert "Ventilators is stale" in said(written)
    assert "does not carry Burn" in said(written)


def test_counts_without_a_time_are_not_given_one():
    readings = {"beds.icu": {"baseline": 5}}
    written = write(FacilityReport(facility=Description(name="Mercy"), readings=readings))
    assert b"MeasureReport" not in written.data
    assert "no time" in said(written)


def test_a_report_has_the_reporter_and_the_subjects_identifier_that_saner_requires():
    facility = Description(name="Mercy", identifiers=[Identifier("npi", "123")])
    readings = {"beds.icu": {"baseline": 5}}
    data = write(FacilityReport(facility=facility, reported_at=at(9), readings=readings)).data
    place, report = json.loads(data)["entry"]
    assert report["resource"]["reporter"]["reference"] == place["fullUrl"]
    identifier = {"system": "http://hl7.org/fhir/sid/us-npi", "value": "123"}
    assert report["resource"]["subject"]["identifier"] == identifier


def test_a_closed_facility_is_an_inactive_location():
    data = write(FacilityReport(facility=Description(name="Mercy", closed=True))).data
    assert json.loads(data)["entry"][0]["resource"]["status"] == "inactive"


def test_an_empty_board_reads_back():
    contents = read(write().data)
    assert (contents.format, contents.reports, contents.rejected) == ("fhir", [], 0)


@pytest.mark.django_db
def test_a_boards_export_matches_its_own_facilities():
    send(icu(1, at(10)) | {"readings": {"beds.icu": {"available": 1, "baseline": 4}}})
    take(export(status_now(Facility.objects.all(), at(11)), "fhir", at(11)).data)
    [mercy] = board().values()
    assert mercy["readings"]["nhsn"]["numicubedsocc"] == 3


@pytest.mark.parametrize(
    ("counts", "key", "reading", "warnings"),
    [
        ({"numICUBedsAvail": 3}, "beds.icu", {"available": 3}, []),
        ({"numVent": 9, "numVentAvail": 0}, "ventilators", {"available": 0, "baseline": 9}, []),
        ({"numTotBeds": 9, "numTotBedsOcc": 11}, "beds.all", {"available": -2, "baseline": 9}, []),
        (
            {"numICUBeds": 9, "numICUBedsOcc": 4, "numICUBedsAvail": 2},
            *("beds.icu", {"available": 2, "baseline": 9}, []),
        ),
        (
            {"numICUBeds": 9, "numICUBedsOcc": 8, "numICUBedsAvail": 5},
            *("beds.icu", {"available": 1, "baseline": 9}, ["counts-disagree"]),
        ),
        (
            {"numVent": 9, "numVentUse": 4, "numVentAvail": "few"},
            *("ventilators", {"baseline": 9, "unrecognized": "few"}, ["bad-value"]),
        ),
        ({"numVent": 9, "numTotBedsOcc": 4}, "beds.all", None, ["no-total"]),
    ],
)
def test_saners_further_counts_give_the_lowest_free_count(counts, key, reading, warnings):
    contents = parse(measures(*(population(code, count=n) for code, n in counts.items())))
    assert contents.reports[0].readings.get(key) == reading
    assert [finding.code for finding in contents.findings] == warnings


def test_free_counts_are_written_and_times_have_the_25_characters_that_saner_requires():
    readings = {
        "beds.all": {"available": 5, "baseline": 40},
        "beds.icu": {"available": -2, "baseline": 8},
        "ventilators": {"available": 3},
    }
    facility, times = Description(name="Mercy"), {"ventilators": at(7)}
    written = write(
        FacilityReport(facility=facility, reported_at=at(9), readings=readings, times=times)
    )
    report = json.loads(written.data)["entry"][1]["resource"]
    populations = [each for group in report["group"] for each in group["population"]]
    assert {each["code"]["coding"][0]["code"]: each["count"] for each in populations} == {
        **{"numTotBeds": 40, "numTotBedsOcc": 35, "numTotBedsAvail": 5},
        **{"numICUBeds": 8, "numICUBedsOcc": 10, "numICUBedsAvail": 0, "numVentAvail": 3},
    }
    assert report["date"] == "2026-03-01T12:00:00+00:00"
    assert report["period"] == dict.fromkeys(["start", "end"], "2026-03-01T07:00:00+00:00")
    assert read(written.data).reports[0].readings.items() >= readings.items()
    assert written.findings == []
