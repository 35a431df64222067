import pytest
from django.utils import timezone

from reports.formats import read
from reports.wording import change_text, facts_of, headline_of, label_of, reading_text

OPEN = {"status": "normal"}
DIVERSION = {"status": "closed", "reason": "CT down"}
ICU = "beds.adult_icu"


@pytest.mark.parametrize(
    ("key", "before", "after", "sentence"),
    [
        ("ed.traffic", OPEN, DIVERSION, "ED went on diversion: CT down"),
        ("ed.traffic", DIVERSION, OPEN, "ED opened to all ambulances"),
        ("ed.traffic", None, OPEN, "ED was reported open"),
        (
            "ed.traffic",
            DIVERSION,
            DIVERSION | {"until": "2026-03-01T15:30:00Z"},
            "ED stayed on diversion: CT down, until Mar 1, 15:30 UTC",
        ),
        (ICU, {"available": 2}, None, "Adult ICU beds: no longer known"),
        (ICU, None, {"available": 4, "baseline": 24}, "Adult ICU beds: 4 free of 24"),
        (ICU, {"available": 2}, {"available": -3}, "Adult ICU beds ran out: 3 over capacity"),
        (
            ICU,
            None,
            {"available": 4, "accepting": False},
            "Adult ICU beds: 4 free; Not accepting patients",
        ),
        (ICU, None, {"baseline": 9}, "Adult ICU beds: free count unknown (9 in all)"),
        (
            ICU,
            {"available": 2, "accepting": True, "comment": "Tight"},
            {"available": 2, "accepting": False},
            "Adult ICU beds: Not accepting patients; Comment no longer given",
        ),
        (
            "service.dialysis",
            {"ok": True},
            {"ok": False, "description": "No water"},
            "Dialysis went from Available to Unavailable: No water",
        ),
        (
            "ed.offload.land",
            {"status": "normal", "minutes": 10},
            {"status": "delayed", "minutes": 45},
            "Ambulance offload went from Normal to Delayed (Offload time rose from 10 to 45 min)",
        ),
        (
            "ed.offload.land",
            {"minutes": 10},
            {"minutes": 56},
            "Offload time rose from 10 to 56 min",
        ),
        (
            "ed.offload.air",
            {"minutes": 20},
            {"minutes": 9},
            "Air offload: Offload time fell from 20 to 9 min",
        ),
        ("remarks", {"text": "Old"}, {"text": "Use the north door"}, "Remarks: Use the north door"),
    ],
)
def test_a_change_reads_as_a_sentence(key, before, after, sentence):
    assert change_text(key, before, after) == sentence


def test_a_reading_reads_as_one_line():
    needs = [{"name": "Oxygen", "quantity": 1200, "unit": "litres"}, {"name": "Gloves"}]
    assert (
        reading_text("resource.general", {"status": "insufficient", "needs": needs})
        == "Insufficient; Needs: 1,200 × Oxygen (litres); Gloves"
    )
    assert reading_text(ICU, None) == "Unknown"
    diversion = DIVERSION | {"until": "2026-03-01T15:30:00Z", "comment": "Call first"}
    text = "Diversion: CT down, until Mar 1, 15:30 UTC; Comment: Call first"
    assert reading_text("ed.traffic", diversion) == text


def test_a_service_that_is_green_but_not_ok_is_unavailable():
    assert headline_of("service.dialysis", {"ok": False, "colour": "green"}).text == "Unavailable"


def test_a_senders_own_names_and_codes_are_put_in_words():
    assert label_of("beds.cholera_treatment") == "Cholera treatment"
    assert label_of("operation.hvac", {"name": "HVAC"}) == "HVAC"
    assert reading_text("ed.census", {"walking_wounded": 7}) == "Walking wounded: 7"


@pytest.mark.parametrize(
    ("until", "text"),
    [
        ("2026-03-01T15:30:00Z", "Mar 2, 2026, 00:30 JST"),
        ("9999-12-31T23:59:59Z", "Dec 31, 9999, 23:59 UTC"),
    ],
)
def test_times_are_in_the_current_zone_where_it_reaches(until, text):
    with timezone.override("Asia/Tokyo"):
        assert facts_of("ed.traffic", {"until": until})[0].text == text


@pytest.mark.parametrize("sample", ["have1-full.xml", "have2-full.xml"])
def test_every_field_of_the_full_samples_has_words_without_enum_spellings(shared, sample):
    reports = read((shared / "have/samples/written" / sample).read_bytes()).reports
    assert reports
    for key, value in reports[0].readings.items():
        assert {fact.field.name for fact in facts_of(key, value)} == value.keys()
        assert not any(
            "urn:" in fact.text for fact in facts_of(key, value) if fact.field.type == "json"
        )
        assert "_" not in change_text(key, None, value)


STROKE_DIVERSION = {"ok": False, "description": "CT down", "until": "2026-03-01T15:30:00Z"}


@pytest.mark.parametrize(
    ("before", "after", "text"),
    [
        (None, STROKE_DIVERSION, "Stroke care went on diversion: CT down, until Mar 1, 15:30 UTC"),
        (
            STROKE_DIVERSION,
            STROKE_DIVERSION | {"until": "2026-03-01T16:30:00Z"},
            "Stroke care stayed on diversion: CT down, until Mar 1, 16:30 UTC",
        ),
        (STROKE_DIVERSION, {"ok": True}, "Stroke care came off diversion"),
        (
            STROKE_DIVERSION,
            {"ok": False, "description": "CT down"},
            "Stroke care: Until no longer given",
        ),
    ],
)
def test_a_specialty_diversion_is_worded_as_the_eds_is(before, after, text):
    assert change_text("service.stroke", before, after) == text
