from datetime import timedelta

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from lxml import etree
from msgspec.structs import replace

from have_site.demo import simulation
from have_site.demo.roster import MEMBERS
from reports.exports import write_reports
from reports.formats import read
from reports.formats.have.echoes import is_echo
from reports.formats.report import Description
from reports.formats.validation import validate
from reports.formats.vocabulary import TERMS

from .test_writing_have import ICU, KEYS, NOW, REPORTS, mercy, reading, said, write

OPEN = {"ed.traffic": {"status": "normal"}}


def errors(data):
    return [str(finding) for finding in validate(data).findings if finding.level == "error"]


def write_valid(readings, **rest):
    written = write("have2", mercy(readings, **rest))
    assert errors(written.data) == []
    return written


def text_at(written, path):
    steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
    return etree.fromstring(written.data).findtext(f"{{*}}facility/{steps}")


def understood(pair):
    key, value = pair
    return key, {name: field for name, field in value.items() if name != "unrecognized"}


# Most keys are services, so the others are drawn apart, or they would seldom meet.
RARE_KEYS = [key for key in KEYS if not key.startswith(("service.", "hrd", "safr", "nhsn"))]
SPARSE = st.lists(st.sampled_from(RARE_KEYS).flatmap(reading).map(understood), max_size=8).map(dict)


@settings(
    max_examples=60,
    deadline=None,
    derandomize=True,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(full=REPORTS, sparse=SPARSE, exercise=st.booleans())
def test_every_document_that_is_written_is_valid(full, sparse, exercise):
    reports = [replace(each, exercise=exercise) for each in (full, mercy(sparse))]
    for format in ("have2", "have2-de"):
        written = write(format, *reports)
        if b"<HAVE" in written.data:
            assert errors(written.data) == []
        else:
            assert "none follows from its readings" in said(written)


def test_every_reading_alone_and_without_a_status_is_valid():
    examples = {"count": 2, "balance": 2, "number": 2.0, "flag": False, "text": "x"}
    reports = [
        mercy(ICU | {key: {field.name: value}})
        for key, term in TERMS.items()
        if term.family not in ("service", "beds", "hrd", "safr", "nhsn")
        for field in term.fields
        for value in [choice.value for choice in field.choices] or [examples.get(field.type)]
        if value is not None
    ]
    for number, report in enumerate(reports):
        report.facility = Description(id=f"f{number}")
    data = write("have2", *reports).data
    assert errors(data) == []
    assert data.count(b"<facility ") == len(reports)


@pytest.mark.django_db
@pytest.mark.parametrize("hours", [-90, 0, 3])
def test_the_demo_is_valid_for_every_facility(hours):
    reports = [simulation.report(m, NOW + timedelta(hours=hours), NOW) for m in MEMBERS]
    data = write_reports(reports, "have2", NOW).data
    assert errors(data) == []
    assert len(read(data).reports) == len(MEMBERS)


@pytest.mark.parametrize(
    ("readings", "path", "is_ok", "colour"),
    [
        (ICU, "status", "true", None),
        (ICU, "services/service/status", "true", None),
        ({"beds.burn": {"available": 0}}, "services/service/status", "false", "yellow"),
        (ICU | {"ed.traffic": {"status": "closed"}}, "status", "true", "yellow"),
        ({"ed.traffic": {"status": "closed"}}, "emergencyDepartment/status", "false", "red"),
        ({"ed.traffic": {"status": "advisory"}}, "services/service/status", "true", "yellow"),
        (OPEN | {"operation.security": {"status": "lockdown"}}, "status", "false", "red"),
        (OPEN | {"operation.clinical": {"unrecognized": "?"}}, "status", "false", "red"),
        (OPEN | {"facility.status": {"ok": False}}, "emergencyDepartment/status", "false", "red"),
        ({"trauma.adult": {"level": 1}}, "traumaCenter/adult/status", "true", None),
    ],
)
def test_a_derived_status_says_so_and_is_not_read_back(readings, path, is_ok, colour):
    written = write_valid(readings)
    assert text_at(written, f"{path}/isOK") == is_ok
    assert text_at(written, f"{path}/colourStatus/colourCode") == colour
    assert "Not reported, but derived from" in text_at(written, f"{path}/remarks")
    assert read(written.data).reports[0].readings.keys() == readings.keys()


def test_red_traffic_without_a_status_leaves_as_a_diversion():
    written = write_valid({"ed.traffic": {"colour": "red"}})
    assert text_at(written, "emergencyDepartment/traffic/status") == "closed"


def test_stale_bad_news_counts_in_a_derived_status():
    readings = ICU | {"operation.facility": {"status": "closed"}}
    written = write_valid(readings, stale=frozenset({"operation.facility"}))
    assert text_at(written, "status/isOK") == "false"


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("activity", {"admissions": 3}, "admissions, discharges and deaths together"),
        ("ed.offload.land", {"minutes": 20}, "the status of the emergency department"),
        ("future.dialysis", {"ok": True}, "its start and end"),
    ],
)
def test_a_reading_without_what_is_required_is_left_out_and_named(key, value, reason):
    written = write_valid(ICU | {key: value})
    assert f"was left out, since HAVE 2.0 requires {reason}" in said(written)
    assert read(written.data).reports[0].readings == ICU


def test_an_unknown_name_kind_and_position_come_back_unknown():
    report = mercy()
    report.facility = Description(id="mercy")
    written = write("have2", report)
    assert errors(written.data) == []
    contents = read(written.data)
    back = contents.reports[0].facility
    assert (back.name, back.kind, back.lat, back.lon) == ("", "", None, None)
    assert [finding for finding in contents.findings if finding.level != "note"] == []


@pytest.mark.parametrize(("ours", "standard"), [("orange", "yellow"), ("black", "red")])
def test_a_colour_that_the_standard_lacks_survives_in_the_description(ours, standard):
    readings = {"facility.status": {"ok": False, "colour": ours, "description": "Flood"}}
    written = write_valid(readings)
    assert text_at(written, "status/colourStatus/colourCode") == standard
    assert read(written.data).reports[0].readings == readings
    assert "colourCode is" in errors(written.data.replace(standard.encode(), ours.encode()))[0]


@pytest.mark.parametrize("key", ["service.stroke", "trauma.pediatric"])
def test_a_diversion_outside_the_standards_list_names_ours_and_survives(key):
    diversion = {"ok": False, "until": "2026-03-01T17:00:00Z"}
    written = write_valid({key: diversion})
    code_list = text_at(written, "services/service/externalCode/ValueListURI")
    assert code_list == "urn:haveboard:services"
    back = read(written.data).reports[0].readings[key]
    assert {name: back[name] for name in back.keys() - {"name"}} == diversion


def test_a_service_code_from_no_list_is_an_error():
    data = write_valid(ICU).data.replace(b"intensiveCare.adult", b"intensiveCare.adults")
    [message] = errors(data)
    assert "not in the standard's list" in message
    assert "Did you mean intensiveCare.adult?" in message


def test_a_need_without_a_list_a_unit_or_a_status_is_valid_and_survives():
    readings = {"resource.general": {"needs": [{"name": "Oxygen", "quantity": 4}]}}
    assert read(write_valid(readings).data).reports[0].readings == readings


@pytest.mark.django_db
@pytest.mark.parametrize("format", ["have1", "have2"])
@pytest.mark.parametrize(
    "readings",
    [
        {"beds.adult_icu": {"available": 4, "accepting": False}},
        ICU | {"operation.facility": {"status": "evacuating"}},
        ICU | {"service.intensive_care.adult": {"ok": False}},
    ],
)
def test_barred_beds_leave_with_none_free_and_come_back_as_an_echo(format, readings):
    data = write_reports([mercy(readings)], format, NOW).data
    back = read(data).reports[0].readings["beds.adult_icu"]
    assert (back["available"], back["comment"]) == (0, "Not accepting patients. Empty beds: 4.")
    assert is_echo("beds.adult_icu", back, readings["beds.adult_icu"])
    assert not is_echo("beds.adult_icu", {"available": 0}, readings["beds.adult_icu"])


@pytest.mark.parametrize(
    ("whole", "part", "names", "counts"),
    [
        ({"available": 3}, {"available": 3}, ["cardiac"], ["3"]),
        ({"available": 5}, {"available": 3}, [], ["5"]),
        ({"available": 3, "accepting": False}, {"available": 3}, [], ["0"]),
        (*[{"available": 3, "accepting": False}] * 2, ["cardiac"], ["0"]),
    ],
)
def test_a_have1_bed_type_has_no_count_beside_sub_categories(whole, part, names, counts):
    report = mercy({"beds.adult_icu": whole, "beds.adult_icu.cardiac": part})
    root = etree.fromstring(write("have1", report).data)
    assert [each.text for each in root.iter("{*}SubCategoryBedType")] == names
    assert [each.text for each in root.iter("{*}AvailableCount")] == counts


@pytest.mark.parametrize(
    "left_over",
    [
        {"beds.emergency_department": {"available": 3}},
        {"service.emergency_department": {"ok": True}},
        {"ed.status": {"colour": "green"}},
    ],
)
def test_a_facility_with_no_ed_is_not_given_a_working_one(left_over):
    written = write_valid(ICU | {"ed.traffic": {"status": "not_applicable"}} | left_over)
    assert b"emergencyDepartment" not in written.data
    assert any("has no ED" in finding.message for finding in written.findings)
    assert read(written.data).reports[0].readings == ICU
