"""An unreadable status or count gives a reading with the sender's words, in every format."""

import json

import pytest

from reports.formats import native, read
from reports.formats.sheets.writing import write_csv

from .documents import (
    TIME,
    codes,
    facility,
    have1,
    have2,
    hospital,
    outcome,
    read_json,
    read_text,
    tag,
    workbook,
)


def words(text, **fields):
    return {"unrecognized": text, **fields}


def nested(path, *content):
    """`nested("a/b", 1)` is `<a><b>1</b></a>`."""
    outer, _, rest = path.partition("/")
    return tag(outer, nested(rest, *content)) if rest else tag(outer, *content)


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("ed.traffic", {"status": "Code Zebra", "reason": "CT"}, words("Code Zebra", reason="CT")),
        ("ed.traffic", {"status": "normal", "colour": "puce"}, words("puce", status="normal")),
        ("ed.traffic", {"status": "unknown", "colour": "puce"}, words("puce")),
        ("ed.traffic", {"status": {"code": 3}}, words('{"code": 3}')),
        ("ed.traffic", {"state": "closed"}, words("state: closed")),
        ("ed.traffic", "Code Zebra", words("Code Zebra")),
        ("ed.traffic", ["closed"], words('["closed"]')),
        ("ed.offload.land", {"minutes": "ages"}, words("ages")),
        ("ed.triage_capacity", {"red": "?!", "green": 4}, words("?!", green=4)),
        ("ed.triage_capacity", {"blue": "some"}, words("some")),
        ("beds.burn", {"available": "a few", "baseline": 8}, words("a few", baseline=8)),
        ("beds.burn", {"available": 4, "accepting": "ask"}, words("ask", available=4)),
        ("beds.burn", {"available": "few", "accepting": "ask"}, words("few; ask")),
        ("beds.burn", {"available": True}, words("true")),
        ("beds.burn", {"available": float("nan")}, words("NaN")),
        ("beds.burn", {"available": 1_000_001}, words("1000001")),
        ("beds.burn.east", {"available": "a few"}, words("a few")),
        ("beds.burn", 4, words("4")),
        ("service.dialysis", {"ok": "partly"}, words("partly")),
        ("service.dialysis", {"ok": True, "status": "down"}, words("status: down", ok=True)),
        ("service.dialysis", False, words("false")),
        # Secondary fields are only dropped.
        ("beds.burn", {"available": 4, "surge_24h": "lots", "baseline": "?"}, {"available": 4}),
        ("beds.burn", {"available": 4, "floor": 2}, {"available": 4}),
        ("beds.burn", {"available": "N/A", "surge_24h": "lots"}, None),
        ("ed.traffic", {"status": "closed", "until": "later"}, {"status": "closed"}),
    ],
)
def test_json(key, given, expected):
    contents = read_json({"name": "Mercy", "readings": {key: given}})
    assert contents.reports[0].readings[key] == expected
    assert {finding.level for finding in contents.findings} == {"warning"}


@pytest.mark.parametrize(
    ("headings", "cells", "key", "expected"),
    [
        ("ED status", "Code Zebra", "ed.traffic", words("Code Zebra")),
        ("ED status,Diversion until", "Divert,later", "ed.traffic", {"status": "closed"}),
        ("ED status,Diversion until", "N/A,later", "ed.traffic", None),
        ("Dialysis", "partly", "service.dialysis", words("partly")),
        ("MCI red,MCI green", "some,4", "ed.triage_capacity", words("some", green=4)),
        ("ICU free,ICU total", "a few,12", "beds.icu", words("a few", baseline=12)),
        ("ICU free", "Out of service", "beds.icu", words("Out of service")),
        ("ICU free", "few/12", "beds.icu", words("few", baseline=12)),
        ("ICU free,ICU used,ICU total", "few,2,12", "beds.icu", words("few", baseline=12)),
        ("ICU used,ICU total", "most,12", "beds.icu", words("most", baseline=12)),
        ("ICU used,ICU total", "2,#DIV/0!", "beds.icu", words("#DIV/0!")),
        ("ICU free,ICU used,ICU total", "4,most,all", "beds.icu", {"available": 4}),
        ("ICU free,ICU surge 24h", "N/A,lots", "beds.icu", None),
        ("ICU free", "#N/A", "beds.icu", None),
    ],
)
def test_a_sheet_in_csv_and_excel(headings, cells, key, expected):
    rows = [["Hospital", *headings.split(",")], ["Mercy", *cells.split(",")]]
    for contents in (read_text("\n".join(map(",".join, rows))), read(workbook(Beds=rows))):
        assert contents.reports[0].readings == {key: expected}
        assert set(codes(contents)) == {"bad-value"}


def test_an_empty_cell_says_nothing():
    contents = read_text("Hospital,ED status,ICU free,Notes\nMercy,,,Busy")
    assert outcome(contents) == ({"remarks": {"text": "Busy"}}, [])


def test_an_error_cell_is_no_name_id_or_remark():
    rows = [["Hospital", "Id", "Notes", "ICU free"], ["#REF!", "", "", 1]]
    contents = read(workbook(Beds=[*rows, ["Mercy", "#N/A", "#VALUE!", 2]]))
    [report] = contents.reports
    assert (report.facility.local_id, report.readings) == ("", {"beds.icu": {"available": 2}})
    assert contents.rejected == 1


TRAFFIC = "EmergencyDepartmentStatus/EMSTraffic"
BURN = "HospitalBedCapacityStatus/BedCapacity"


@pytest.mark.parametrize(
    ("body", "keys"),
    [
        (nested(f"{TRAFFIC}/EMSTrafficStatus", "Zebra"), ["ed.traffic"]),
        (nested(f"{TRAFFIC}/State", "Zebra"), ["ed.traffic"]),
        (nested(TRAFFIC, "Zebra"), ["ed.traffic"]),
        (tag("EmergencyDepartmentStatus", "Zebra"), ["ed.traffic"]),
        (nested("HospitalFacilityStatus/FacilityStatus", "Zebra"), ["operation.facility"]),
        (nested("ServiceCoverageStatus/Dialysis", "Zebra"), ["service.dialysis"]),
        (
            nested("ServiceCoverageStatus/TraumaCenterServicesIndicator", "Zebra"),
            ["service.trauma_center", "trauma.adult"],
        ),
        (nested(BURN, tag("BedType", "Burn"), tag("Capacity", "Zebra")), ["beds.burn"]),
        (
            nested(BURN, tag("BedType", "Burn"), nested("Capacity/CapacityStatus", "Zebra")),
            ["beds.burn"],
        ),
        (
            nested(
                "EmergencyDepartmentStatus/EMSCapacity/TriageCode",
                tag("TriageCodeValue", "Red"),
                tag("TriageCountQuantity", "Zebra"),
            ),
            ["ed.triage_capacity"],
        ),
    ],
)
def test_have_1(body, keys):
    readings, found = outcome(read_text(have1(hospital(body))))
    assert readings == dict.fromkeys(keys, words("Zebra"))
    assert "bad-value" in found


def service(*content):
    return nested("services/service", tag("code", "burnUnit"), *content)


@pytest.mark.parametrize(
    ("body", "key"),
    [
        (nested("emergencyDepartment/traffic/status", "Zebra"), "ed.traffic"),
        (nested("emergencyDepartment/traffic", "Zebra"), "ed.traffic"),
        (nested("emergencyDepartment/triageCapacity/red", "Zebra"), "ed.triage_capacity"),
        (nested("emergencyDepartment/triageCapacity", "Zebra"), "ed.triage_capacity"),
        (nested("emergencyDepartment/status/isOK", "Zebra"), "ed.status"),
        (nested("status/colourStatus/colourCode", "Zebra"), "facility.status"),
        (tag("status", "Zebra"), "facility.status"),
        (nested("traumaCenter/adult", "Zebra"), "trauma.adult"),
        (service(nested("status/isOK", "Zebra")), "service.burn_unit"),
        (service(nested("bedCapacity/availableCount", "Zebra")), "beds.burn"),
        (service(tag("bedCapacity", "Zebra")), "beds.burn"),
        (
            tag("facilityInformation") + nested(f"e{TRAFFIC[1:]}/EMSTrafficStatus", "Zebra"),
            "ed.traffic",
        ),
    ],
)
def test_have_2_and_its_working_draft(body, key):
    readings, found = outcome(read_text(have2(facility(body))))
    assert readings == {key: words("Zebra")}
    assert "bad-value" in found


def test_a_unit_that_was_not_understood_does_not_speak_for_a_service_that_has_a_working_one():
    def unit(name, ok):
        status = tag("status", tag("isOK", ok), nested("colourStatus/colourCode", "green"))
        return tag("service", tag("name", name), tag("code", "dialysis"), status)

    body = tag("services", unit("East", "Zebra"), unit("West", "true"))
    readings, _ = outcome(read_text(have2(facility(body))))
    assert readings["service.dialysis"] == {"ok": True, "colour": "green"}


@pytest.mark.parametrize(
    ("status", "implied"),
    [("On Divert", {}), ("Internal disaster", {"colour": "black"}), ("not accepting", {})],
)
def test_the_usual_words_for_a_diversion_are_one_in_every_format(status, implied):
    documents = (
        have1(hospital(nested(f"{TRAFFIC}/EMSTrafficStatus", status))),
        have2(facility(nested("emergencyDepartment/traffic/status", status))),
        f"Hospital,ED status\nMercy,{status}",
        json.dumps({"facilities": [{"name": "M", "readings": {"ed.traffic": {"status": status}}}]}),
    )
    for document in documents:
        assert outcome(read_text(document))[0] == {"ed.traffic": {"status": "closed", **implied}}


def federal_documents(total, occupied):
    record = {"cvdCollectionDate": TIME, "cvdNumICUBeds": total, "cvdNumICUBedsOcc": occupied}
    spans = "".join(f'<i itemprop="{name}">{text}</i>' for name, text in record.items())
    populations = [
        {"code": {"coding": [{"code": code}]}, "count": count}
        for code, count in (("numICUBeds", total), ("numICUBedsOcc", occupied))
    ]
    report = {"resourceType": "MeasureReport", "status": "complete", "period": {"end": TIME}}
    return (
        f"collectionDate,numICUBeds,numICUBedsOcc\n03/01/2026,{total},{occupied}",
        json.dumps(record),
        f'<div itemscope itemtype="https://schema.org/CDCPMDRecord">{spans}</div>',
        json.dumps(report | {"group": [{"population": populations}]}),
        "hospital_pk,collection_week,total_icu_beds_7_day_avg,icu_beds_used_7_day_avg\n"
        f"990001,2026-03-01,{total},{occupied}",
    )


@pytest.mark.parametrize(
    ("total", "occupied", "baseline"),
    [(12, "Zebra", 12), ("Zebra", 4, None), ("Zebra",) * 2 + (None,)],
)
def test_either_count_that_free_beds_are_worked_out_from(total, occupied, baseline):
    for document in federal_documents(total, occupied):
        icu = outcome(read_text(document))[0]["beds.icu"]
        assert (icu["unrecognized"], icu.get("baseline")) == ("Zebra", baseline)
        assert "available" not in icu


def test_the_warning_says_what_to_do_and_what_happens():
    [finding] = read_text("Hospital,ICU free\nMercy,a few").findings
    assert str(finding) == (
        'Line 2, Mercy: "ICU free" is "a few"; use a whole number. Until then, what was sent '
        "replaces the earlier value and does not count as available."
    )


def test_the_words_survive_an_export():
    reports = read_text(
        "Hospital,ED status,ICU free,Date\nMercy,Code Zebra,#REF!,2026-03-01"
    ).reports
    for data in (native.write(reports), write_csv(reports, None).data):
        assert outcome(read(data)) == (reports[0].readings, [])
