import pytest

from .documents import have1, hospital, outcome, read_text, tag


def read_bed_type(name):
    block = tag("BedCapacity", tag("BedType", name), tag("Capacity", tag("AvailableCount", 0)))
    return outcome(read_text(have1(hospital(tag("HospitalBedCapacityStatus", block)))))


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("ICU Adult", "beds.adult_icu"),
        ("ICUAdult", "beds.adult_icu"),
        ("icu_adult", "beds.adult_icu"),
        ("ICU (Pediatric)", "beds.pediatric_icu"),
        ("Surgical/Medical", "beds.medical_surgical"),
        ("Psychiatric, Adult", "beds.adult_psychiatric"),
        ("Long-term care rehab", "beds.rehab_long_term_care"),
    ],
)
def test_a_standard_type_with_its_words_in_another_order_is_that_type(name, key):
    assert read_bed_type(name) == ({key: {"available": 0}}, ["value-spelling"])


@pytest.mark.parametrize(
    ("name", "key"), [("ICU Adult Cardiac", "beds.icu_adult_cardiac"), ("Adult", "beds.adult")]
)
def test_a_type_with_a_word_more_or_less_is_the_senders_own(name, key):
    assert read_bed_type(name) == ({key: {"available": 0}}, ["own-value"])
