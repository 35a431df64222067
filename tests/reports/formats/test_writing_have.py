from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree

from have_site.demo import simulation
from have_site.demo.roster import MEMBERS
from reports.formats import read
from reports.formats.report import Description, FacilityReport, Identifier
from reports.formats.spelling import clean
from reports.formats.validation import validate
from reports.formats.vocabulary import KINDS, TERMS, term_for
from reports.formats.writers import WRITERS

NOW = datetime(2026, 3, 1, 15, tzinfo=UTC)
EARLIER = NOW - timedelta(hours=1)
FORMATS = ("have1", "have2", "have1-de", "have2-de")
ICU = {"beds.adult_icu": {"available": 4}}


def write(format, *reports):
    return WRITERS[format].write(reports, NOW)


def mercy(readings=ICU, reported_at=EARLIER, **rest):
    facility = Description(id="mercy", name="Mercy")
    return FacilityReport(facility=facility, reported_at=reported_at, readings=readings, **rest)


def said(written):
    return "\n".join(finding.message for finding in written.findings)


@pytest.fixture(scope="module")
def assert_valid(shared):
    have, de = (
        etree.XMLSchema(file=str(shared / "have" / "schemas" / name))
        for name in ("have-1.0/edxl-have.xsd", "de-1.0/EDXL-DE_Schema_v1.0.xsd")
    )

    def check(reports):
        have.assertValid(etree.fromstring(write("have1", *reports).data))
        for format in ("have2-de", "have1-de"):
            envelope = etree.fromstring(write(format, *reports).data)
            de.assertValid(envelope)
        have.assertValid(envelope.find(".//{*}HospitalStatus"))

    return check


def test_the_demo_is_written_validly(assert_valid):
    for hours in (-90, 0, 3):
        assert_valid([simulation.report(m, NOW + timedelta(hours=hours), NOW) for m in MEMBERS])


AWKWARD = [
    "]]>",
    "<a>&amp;",
    "\x00\x1b",
    "\ud800\uffff",
    " \r\n",
    "'\"",
    "%zz#[",
    "é🚑",
    "a:b",
    "7",
]
TEXT = st.lists(st.sampled_from(AWKWARD) | st.text(max_size=4), max_size=3).map("".join)
VALUES = {
    "count": st.integers(0, 999),
    "balance": st.integers(-9, 999),
    "number": st.floats(0, 999),
    "flag": st.booleans(),
    "text": TEXT,
    "time": st.sampled_from(["2026-03-01T10:00:00Z", "2026-03-01T10:00:00"]),
    "supplies": st.lists(st.fixed_dictionaries({"name": TEXT}), max_size=2),
    "json": st.sampled_from([[1], {"comment": {"fr": "\x00"}}, [{"list": 1, "value": "<"}]]),
}


def reading(key):
    fields = {
        field.name: VALUES.get(field.type)
        if not field.choices
        else st.sampled_from([choice.value for choice in field.choices])
        for field in term_for(key).fields
    }
    return st.tuples(st.just(key), st.fixed_dictionaries({}, optional=fields))


BEDS = ("beds.adult_icu", "beds.pediatrics", "beds.operating_rooms")
KEYS = [*TERMS, "beds.burn.ward_7", "beds.cholera", "future.dialysis", "operation.power"]
REPORTS = st.builds(
    FacilityReport,
    facility=st.builds(
        Description,
        **dict.fromkeys(("id", "name", "parent", "address", "city", "country", "phone"), TEXT),
        kind=st.sampled_from(["", *KINDS]),
        identifiers=st.lists(st.builds(Identifier, TEXT, TEXT), max_size=2),
        lat=st.floats(-90, 90),
        lon=st.none() | st.floats(-180, 180),
    ),
    reported_at=st.just(EARLIER),
    readings=st.lists(st.sampled_from(KEYS).flatmap(reading), min_size=8, max_size=30).map(dict),
)


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(report=REPORTS)
def test_any_status_with_awkward_text_is_valid_and_its_counts_read_back(assert_valid, report):
    assert_valid([report])
    for format in ("have1", "have2"):
        if not (written := write(format, report)).data:
            assert "none follows from its readings" in said(written)
            assert not any(report.readings.get(key, {}).get("available") for key in BEDS)
            continue
        [back] = read(written.data).reports
        assert back.reported_at == EARLIER
        remarks = clean(report.readings.get("remarks", {}).get("text", ""))
        assert remarks in back.readings.get("remarks", {}).get("text", "")
        for key in BEDS:
            beds = report.readings.get(key, {})
            if (meant := beds.get("available")) is not None:
                is_barred = beds.get("accepting") is False and "unrecognized" not in beds
                assert back.readings[key]["available"] == (min(meant, 0) if is_barred else meant)


@pytest.mark.parametrize("format", FORMATS)
def test_a_full_sample_keeps_all_its_readings_in_its_own_version(format, sample):
    reports = sample(f"written/{format[:5]}-full.xml").reports
    back = read(write(format, *reports).data)
    assert [finding for finding in back.findings if finding.level != "note"] == []
    for before, after in zip(reports, back.reports, strict=True):
        assert (after.reported_at, after.readings) == (before.reported_at, before.readings)
        for fact in ("name", "kind", "identifiers", "parent", "lat", "lon", "address", "phone"):
            assert getattr(after.facility, fact) == getattr(before.facility, fact)


@pytest.mark.parametrize("format", FORMATS)
def test_stale_readings_are_left_out_and_the_oldest_fresh_time_is_given(format):
    readings = ICU | {"beds.burn": {"available": 1}, "beds.nursery": {"available": 2}}
    times = {"beds.burn": EARLIER, "beds.nursery": NOW - timedelta(days=3)}
    written = write(format, mercy(readings, NOW, times=times, stale=frozenset({"beds.nursery"})))
    [back] = read(written.data).reports
    assert (back.reported_at, set(back.readings)) == (EARLIER, {"beds.adult_icu", "beds.burn"})
    assert "Stale readings were left out" in said(written)


def test_stroke_stemi_and_ct_from_a_sheet_survive_have2():
    [report] = read(b"Hospital,Stroke,STEMI,CT\nMercy,Y,N,Y\n").reports
    [back] = read(write("have2", mercy(report.readings)).data).reports
    keys = ("service.stroke", "service.cardiology.stemi", "service.ct")
    assert [back.readings[key]["ok"] for key in keys] == [True, False, True]


def test_what_a_version_cannot_carry_is_said_once():
    report = mercy(
        {"ventilators": {"available": 1}, "ed.traffic": {"status": "closed", "until": "x"}}
    )
    assert said(write("have1", report, report)).splitlines() == [
        "HAVE 1.0 cannot carry Ventilators. (2 times in all.)",
        "HAVE 1.0 cannot carry ED traffic (Until). (2 times in all.)",
    ]


@pytest.mark.parametrize(
    ("format", "time"),
    [("have1", None), ("have2-de", None), ("have2", EARLIER.replace(tzinfo=None))],
)
def test_a_time_is_never_made_up(format, time):
    written = write(format, mercy(reported_at=time))
    assert b"Mercy" not in written.data
    assert "Mercy: it was left out" in said(written)


def test_have2_has_an_offset_and_one_entry_for_a_facility():
    written = write("have2", mercy(reported_at=NOW), mercy())
    root = etree.fromstring(written.data)
    assert [time.text for time in root.iter("{*}lastUpdate")] == ["2026-03-01T15:00:00+00:00"]


def test_one_local_id_from_two_senders_stays_two_facilities(sample):
    reports = [sample(f"written/have2-{name}.xml").reports[0] for name in ("full", "in-de2")]
    reports[1].time_basis = "exact"
    back = read(write("have2", *reports).data).reports
    assert len({report.facility.local_id for report in back}) == 2


def test_an_exercise_never_passes_for_real_in_silence():
    drill = mercy(exercise=True)
    assert [report.exercise for report in read(write("have1-de", drill).data).reports] == [True]
    assert len(read(write("have1-de", drill, mercy()).data).reports) == 1
    assert "the mark of an exercise" in said(write("have1", drill))


@pytest.mark.parametrize(
    ("key", "value", "ok"),
    [
        ("service.dialysis", {"ok": True, "colour": "black"}, False),
        ("service.surgery.hand", {"colour": "red"}, False),
        ("service.dialysis", {"colour": "green"}, True),
        ("trauma.adult", {"level": 3, "colour": "red"}, False),
    ],
)
def test_have1_never_offers_a_service_that_the_board_holds_to_be_down(key, value, ok):
    report = mercy({key: value, "service.trauma_center": {"ok": True}})
    assert read(write("have1", report).data).reports[0].readings[key]["ok"] is ok


def test_have2_names_an_operation_as_people_do_and_reads_it_back():
    data = write("have2", mercy({"operation.eoc": {"status": "active"}})).data
    assert b">Emergency operations center<" in data
    assert read(data).reports[0].readings.keys() == {"operation.eoc"}


EXTENSIONS = [{"community": "urn:a", "id": "b", "parameters": [{"name": "urn:c", "values": ["d"]}]}]
PERIOD = {"period_start": "2026-03-02T00:00:00Z", "period_end": "2026-03-03T00:00:00Z"}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("ed.traffic", {"status": "not_applicable"}),
        ("future.dialysis", {"ok": True, "comment": "From Monday", **PERIOD}),
    ],
)
def test_have2_is_valid_where_all_that_it_requires_is_known(key, value):
    known = ("facility.status", "service.dialysis", "ed.status")
    report = mercy({key: value} | {each: {"ok": True} for each in known})
    report.facility = Description(id="mercy", name="Mercy", kind="hospital", lat=37.5, lon=-77.4)
    assert validate(write("have2", report).data).findings == []


def test_have2_keeps_a_trauma_centers_extensions():
    readings = {"trauma.adult": {"level": 1, "ok": True, "extensions": EXTENSIONS}}
    assert read(write("have2", mercy(readings)).data).reports[0].readings == readings


@pytest.mark.parametrize("format", ["have1", "have2"])
def test_a_closure_is_not_lost_in_silence(format):
    report = mercy()
    report.facility.closed = True
    assert "permanently closed" in said(write(format, report))
