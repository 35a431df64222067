import csv
import json

import pytest

from facilities.models import Facility
from reports.exports import FORMATS, export, write_reports
from reports.formats import read
from reports.formats.report import Description, FacilityReport
from reports.intake import receive
from reports.models import Source
from reports.status import status_now
from tests.reporting import at, board, send

BEDS = {"available": 7, "baseline": 20}
KEYS = ("beds.all", "beds.inpatient", "beds.icu", "beds.adult_icu", "ventilators")
COUNTS = dict.fromkeys(KEYS, BEDS)
EVACUATING = {"operation.facility": {"status": "evacuating"}}
FOREIGN = sorted(FORMATS.keys() - {"json"})


def write(readings, format, **more):
    facility = Description(id="mercy", name="Mercy", kind="hospital", lat=37.5, lon=-77.4)
    report = FacilityReport(facility=facility, reported_at=at(9), readings=readings, **more)
    return write_reports([report], format, at(12))


def offered(written, format):
    """The free counts that a receiver would take from the counts alone."""
    if format == "geojson":
        properties = json.loads(written.data)["features"][0]["properties"]
        return {name: n for name, n in properties.items() if name.endswith("_available")}
    if format == "csv":
        [row] = csv.DictReader(written.data.decode("utf-8-sig").splitlines())
        return {name: cell for name, cell in row.items() if name.endswith(": Free") and cell}
    return {
        key: value["available"]
        for report in read(written.data).reports
        for key, value in report.readings.items()
        if value and value.get("available", 0) > 0 and value.get("accepting") is not False
    }


@pytest.mark.parametrize("format", [format for format in FOREIGN if format != "xlsx"])
@pytest.mark.parametrize("stale", [frozenset(), frozenset(EVACUATING)], ids=["fresh", "stale"])
def test_an_evacuating_hospital_offers_nothing(db, format, stale):
    assert offered(write(COUNTS, format), format)
    assert offered(write(COUNTS | EVACUATING, format, stale=stale), format) == {}


@pytest.mark.parametrize("format", ["nhsn", "jsonld", "fhir"])
@pytest.mark.parametrize(
    "bad_news",
    [{"service.intensive_care": {"ok": False}}, {"beds.icu": BEDS | {"accepting": False}}],
)
def test_cdcs_own_counts_of_barred_beds_keep_only_their_total(db, format, bad_news):
    cdc = {"numbeds": 20, "numbedsocc": 13, "numicubeds": 20, "numicubedsocc": 13}
    written = write({"nhsn": cdc, "beds.inpatient": BEDS, "beds.icu": BEDS} | bad_news, format)
    readings = read(written.data).reports[0].readings
    assert (readings["beds.icu"], readings["beds.inpatient"]) == ({"baseline": 20}, BEDS)
    assert any("ICU beds cannot take a patient" in each.message for each in written.findings)


def test_an_open_ed_is_not_closed_by_a_hospital_that_has_no_other_bed():
    readings = {"beds.emergency_department": BEDS, "beds.all": {"available": 0}}
    readings |= {"ed.traffic": {"status": "normal"}}
    written = write(readings, "have1", times={"beds.all": at(10)})
    assert read(written.data).reports[0].readings["beds.emergency_department"] == {"baseline": 20}


def test_native_json_gives_barred_beds_as_they_were_sent():
    assert read(write(COUNTS | EVACUATING, "json").data).reports[0].readings == COUNTS | EVACUATING


@pytest.mark.parametrize("format", ["csv", "xlsx", "geojson"])
def test_a_format_that_is_read_back_whole_gives_the_same_readings(format):
    readings = COUNTS | EVACUATING | {"beds.burn": BEDS | {"accepting": True}}
    contents = read(write(readings, format).data)
    assert (contents.reports[0].readings, contents.findings) == (readings, [])


def test_a_free_count_typed_into_an_export_outranks_the_barred_one():
    sheet = b"Facility,Burn beds: Free,Burn beds: Empty but barred\nMercy,0,7\nHope,,7\n"
    counts = [report.readings["beds.burn"] for report in read(sheet).reports]
    assert counts == [{"available": 0}, {"available": 7}]


@pytest.mark.parametrize("format", [format for format in FOREIGN if format != "safr"])
def test_our_own_export_leaves_no_bed_closed_after_an_evacuation(db, format):
    send({"name": "Mercy", "reported_at": at(0), "readings": COUNTS | EVACUATING}, now=at(1))
    before = board(at(2))["mercy"]["readings"]
    data = export(status_now(Facility.objects.all(), at(2)), format, at(2)).data
    receive(data, Source.command_line(), at(2), facility=Facility.objects.get())
    after = board(at(2))["mercy"]["readings"]
    assert {key: after[key] for key in KEYS} == {key: before[key] for key in KEYS}


@pytest.mark.parametrize("format", ["fhir", "nhsn", "jsonld"])
def test_cdcs_counts_do_not_offer_beds_that_are_not_accepting_and_have_no_count(format):
    readings = {"nhsn": {"numicubeds": 10, "numicubedsocc": 2}, "beds.icu": {"accepting": False}}
    assert offered(write(readings, format), format) == {}
