"""A specialty diversion bars one need, and says until when."""

import pytest

from board.nearest.forms import NeedsForm
from facilities.models import Facility
from incidents.distribution.needs import needs_of
from reports.status import status_now
from reports.status.commitments import NO_COMMITMENT
from reports.status.eligibility import assess_patient
from reports.status.patients import Patient
from reports.status.readings import FacilityReadings
from reports.status.rules import SPECIALTIES, service_of_beds, service_synonyms
from reports.status.verdicts import judge_reading
from tests.reporting import at, send

pytestmark = pytest.mark.django_db

STROKE = "service.stroke"
DIVERTED = {"ok": False, "description": "Team is busy", "until": at(14)}
WORKING = {key: {"ok": True} for key in SPECIALTIES} | {
    "ed.traffic": {"status": "normal"},
    "service.obgyn.labor_delivery": {"ok": True},
    "trauma.adult": {"level": 1},
    "trauma.pediatric": {"level": 1},
    "beds.adult_psychiatric": {"available": 2},
    "beds.pediatric_icu": {"available": 2},
}
PATIENTS = {
    "anyone": Patient(),
    "child": Patient(age="child"),
    "injured child": Patient(("service.trauma_center",), age="child"),
    "level 2 trauma": Patient(trauma_level=2),
    "psychiatric bed": Patient(beds=("beds.adult_psychiatric",)),
    "PICU bed": Patient(beds=("beds.pediatric_icu",)),
} | {str(word): Patient((key,)) for key, word in SPECIALTIES.items()}


def status_with(readings, now):
    send({"name": "Mercy", "reported_at": at(12), "readings": WORKING | readings}, now=at(12))
    return status_now(Facility.objects.all(), now).facilities[0]


@pytest.mark.parametrize(
    ("key", "barred"),
    [
        ("service.trauma_center", {"trauma", "injured child", "level 2 trauma"}),
        (STROKE, {"stroke"}),
        ("service.cardiology.stemi", {"STEMI"}),
        ("service.ct", {"CT", "stroke"}),
        ("service.obgyn", {"obstetrics"}),
        ("service.pediatrics", {"pediatrics", "child", "injured child", "PICU bed"}),
        ("service.psychiatric", {"psychiatry", "psychiatric bed"}),
        ("service.trauma", {"trauma", "injured child", "level 2 trauma"}),
        ("service.obstetrics", {"obstetrics"}),
        ("service.psychiatry", {"psychiatry", "psychiatric bed"}),
    ],
)
def test_a_specialty_diversion_bars_only_the_patients_who_need_it(key, barred):
    status = status_with({key: DIVERTED}, at(13))

    obstacles = {
        name: assess_patient(status, patient, at(13), NO_COMMITMENT).obstacles
        for name, patient in PATIENTS.items()
    }

    assert {name: len(found) for name, found in obstacles.items() if found} == dict.fromkeys(
        barred, 1
    )


@pytest.mark.parametrize(
    ("now", "code", "text", "word"),
    [
        (at(13, 59), "service_down", "diversion until Mar 1, 14:00 UTC", "Diversion"),
        (
            at(14),
            "diversion_expired",
            "diversion expired, unconfirmed",
            "Diversion expired, unconfirmed",
        ),
    ],
)
def test_the_reason_says_until_when_and_then_that_it_is_unconfirmed(now, code, text, word):
    status = status_with({STROKE: DIVERTED}, now)

    [obstacle] = assess_patient(status, PATIENTS["stroke"], now, NO_COMMITMENT).obstacles
    verdict = judge_reading(FacilityReadings.of(status, now), STROKE)

    assert (obstacle.code, obstacle.text) == (code, f"Stroke care: {text} (Team is busy)")
    assert (verdict.tone, verdict.word) == ("red", word)


def test_diversions_are_named_for_a_sentence_and_carry_their_reason():
    own = {"ok": False, "name": "ECMO team", "comment": "On a run", "until": at(15)}
    readings = {"service.ecmo": own, "service.burn_unit": DIVERTED, "service.ct": DIVERTED}
    facility = FacilityReadings.of(status_with(readings, at(13)), at(13))

    assert [(one.word, one.until, one.reason) for one in facility.specialty_diversions()] == [
        ("CT", at(14), "Team is busy"),
        ("burn unit", at(14), "Team is busy"),
        ("ECMO team", at(15), "On a run"),
    ]
    assert facility.service(STROKE).until == at(14)
    assert sorted(facility.list_ends()) == [at(14), at(14), at(15)]


@pytest.mark.parametrize(
    ("pediatrics", "barriers"),
    [(DIVERTED, [("service_down", "service.pediatrics")]), ({"ok": False}, []), ({"ok": True}, [])],
)
def test_only_a_pediatric_diversion_bars_a_child(pediatrics, barriers):
    status = status_with({"service.pediatrics": pediatrics}, at(13))

    assert FacilityReadings.of(status, at(13)).child_barriers() == barriers


@pytest.mark.parametrize(("key", "word"), SPECIALTIES.items())
def test_a_dispatcher_may_name_a_specialty_as_the_board_does(key, word):
    form = NeedsForm({"service": [str(word)]})
    assert form.is_valid()
    needs = needs_of(str(word))

    assert form.build_patient().services[0] in service_synonyms(key)
    assert (needs.service or service_of_beds(needs.beds)) == key
