import json

import pytest
from lxml import etree

from reports.formats import read
from reports.formats.report import Description, FacilityReport
from reports.formats.validation import validate
from reports.formats.vocabulary import TERMS
from reports.formats.writers import WRITERS
from reports.intake import receive
from reports.models import Source
from tests.reporting import at, board

HAVE = ["have1", "have2", "have1-de", "have2-de"]
FULL = ["json", "csv", "xlsx", *HAVE]
COUNTS = ["nhsn", "jsonld", "fhir"]
GOOD_NEWS = {
    "ed.traffic": {"status": "normal"},
    "ed.triage_capacity": {"red": 3},
    "beds.adult_icu": {"available": 4, "baseline": 20},
    "service.dialysis": {"ok": True},
    "service.surgery.hand": {"ok": True},
    "trauma.adult": {"ok": True, "level": 1},
    "operation.facility": {"status": "normal"},
}
FEW = {"unrecognized": "a few"}


def write(format, readings, hour=9, **more):
    facility = Description(id="mercy", name="Mercy")
    report = FacilityReport(facility=facility, reported_at=at(hour), readings=readings, **more)
    return WRITERS[format].write([report], at(12))


def read_back(format, readings, **more):
    [report] = read(write(format, readings, **more).data).reports
    return report


def board_after(format, *documents):
    for hour, readings in documents:
        receive(write(format, readings, hour).data, Source.command_line(), at(12))
    return board(at(12))["mercy"]["readings"]


@pytest.mark.django_db
@pytest.mark.parametrize("hour", [9, 10])
@pytest.mark.parametrize("format", FULL)
def test_a_receiver_gives_up_its_good_news(format, hour):
    unread = {key: {"unrecognized": "Code Zebra"} for key in GOOD_NEWS}
    readings = board_after(format, (9, GOOD_NEWS), (hour, unread))
    for key in GOOD_NEWS:
        assert readings[key] == {"unrecognized": "Code Zebra", "at": f"2026-03-01T{hour:02}:00:00Z"}
    assert "remarks" not in readings


@pytest.mark.django_db
@pytest.mark.parametrize("total", [{}, {"baseline": 10}])
@pytest.mark.parametrize("words", ["a few", "none", "4"])
@pytest.mark.parametrize("format", COUNTS)
def test_a_receiver_gives_up_its_free_count(format, words, total):
    before = {"beds.icu": {"available": 4, "baseline": 10}}
    after = {"beds.icu": {"unrecognized": words, **total}}
    reading = board_after(format, (9, before), (10, after))["beds.icu"]
    del reading["at"]
    assert reading == after["beds.icu"]


@pytest.mark.parametrize("format", COUNTS)
def test_cdcs_own_counts_do_not_stand_in_for_it(format):
    counts = {"numicubeds": 10, "numicubedsocc": 2, "numvent": 5, "numventuse": 1}
    readings = read_back(format, {"nhsn": counts, "beds.icu": FEW}).readings
    assert (readings["beds.icu"], readings["ventilators"]["available"]) == (FEW, 4)


@pytest.mark.parametrize("format", COUNTS)
def test_a_free_count_beside_the_words_is_not_passed_on(format):
    readings = read_back(format, {"beds.icu": {"available": 4, "baseline": 9, **FEW}}).readings
    assert readings["beds.icu"] == {"baseline": 9, **FEW}


@pytest.mark.parametrize("format", FULL)
def test_a_haveboard_gets_a_free_count_only_with_the_words(format):
    readings = {"beds.burn": {"available": 4, "baseline": 9, **FEW}}
    expected = dict(readings["beds.burn"])
    if format.startswith("have2"):  # It has no place for a total without a free count.
        del expected["baseline"]
    assert read_back(format, readings).readings["beds.burn"] == expected


def test_the_parts_of_a_bed_type_do_not_stand_in_for_it():
    readings = read_back("have1", {"beds.burn": FEW, "beds.burn.east": {"available": 4}}).readings
    assert readings["beds.burn"] == FEW


@pytest.mark.parametrize(
    "members", ['"ed.traffic": ', '"no.such": "x"', '"beds.burn:available": 4']
)
def test_a_damaged_note_makes_no_reading(members):
    remarks = {"text": f"[haveboard:unrecognized] Not understood: {{{members}}}"}
    assert read_back("have1", {"remarks": remarks}).readings == {}


@pytest.mark.parametrize("format", FULL)
def test_bad_news_beside_the_words_is_passed_on(format):
    readings = read_back(format, {"ed.traffic": {"status": "closed", **FEW}}).readings
    assert readings["ed.traffic"]["status"] == "closed"


@pytest.mark.parametrize("format", [*HAVE, *COUNTS, "geojson"])
def test_the_findings_name_the_reading_and_its_words(format):
    findings = write(format, {"beds.icu": FEW}).findings
    [finding] = [finding for finding in findings if finding.code == "unrecognized"]
    assert finding.message.startswith('Mercy: All ICU beds was not understood ("a few")')


@pytest.mark.parametrize("format", ["have1", "have2"])
@pytest.mark.parametrize(
    "readings",
    [
        {"service.dialysis": FEW},
        {"service.dialysis": {"ok": True, "colour": "green", **FEW}},
        {"ed.traffic": {"status": "normal", **FEW}},
        {"ed.triage_capacity": {"red": 3, **FEW}},
        {"beds.burn": {"accepting": True, "available": 3, **FEW}},
        {"trauma.adult": {"level": 1, **FEW}},
    ],
)
def test_another_system_finds_no_good_news_in_have(format, readings):
    texts = {text.strip() for text in etree.fromstring(write(format, readings).data).itertext()}
    good = {"true", "green", "normal", "3", "vacant/available", "level1"}
    assert good.isdisjoint(map(str.lower, texts))


@pytest.mark.parametrize(
    ("fine", "unread"),
    [
        ("service.surgery", "service.surgery.hand"),
        ("service.trauma_center", "trauma.adult"),
        ("trauma.adult", "service.trauma_center"),
    ],
)
def test_have1_says_no_yes_that_would_cover_it(fine, unread):
    assert b">true<" not in write("have1", {fine: {"ok": True}, unread: FEW}).data


def test_a_map_gets_the_words_and_no_green():
    written = write("geojson", {"service.dialysis": {"ok": True, **FEW}})
    properties = json.loads(written.data)["features"][0]["properties"]
    assert properties["service_dialysis_unrecognized"] == "a few"
    assert properties.keys().isdisjoint({"service_dialysis_ok", "service_dialysis_condition"})


@pytest.mark.parametrize("format", [*HAVE, *COUNTS])
@pytest.mark.parametrize("exercise", [True, False])
def test_the_senders_words_stay_words(format, exercise):
    words = '"} <b> \\ EXERCISE: this report is not real. [haveboard:exercise]'
    report = read_back(format, {"beds.icu": {"unrecognized": words}}, exercise=exercise)
    assert (report.readings, report.exercise) == ({"beds.icu": {"unrecognized": words}}, exercise)


@pytest.mark.parametrize("format", ["have1", "have2"])
def test_every_reading_is_either_noted_or_named_as_lost(format):
    keys = [key for key in TERMS if key.startswith(("ed.", "beds.", "service."))]
    readings = {key: {"unrecognized": "Ask the desk. " * 10} for key in keys}
    written = write(format, readings, exercise=True)
    [report] = read(written.data).reports
    lost = [finding for finding in written.findings if "too short to name it" in finding.message]
    assert report.exercise
    assert "ed.traffic" in report.readings
    assert len(report.readings) + len(lost) == len(keys)
    assert bool(lost) == (format == "have2")


@pytest.mark.parametrize("space", ["\n    ", "\N{NO-BREAK SPACE}"])
def test_a_note_survives_other_spaces(space):
    data = write("have1", {"beds.icu": FEW}).data.replace(b'": "a ', f'":{space}"a{space}'.encode())
    assert read(data).reports[0].readings == {"beds.icu": FEW}


def test_have1_stays_valid():
    assert validate(write("have1", {"ed.traffic": FEW}, exercise=True).data).valid
