"""The browser's copy of the interpretation of readings, held to the cases and to the server's."""

import json
import random
from dataclasses import is_dataclass
from datetime import datetime, timedelta

import pytest

from reports.formats.times import format_time
from reports.status import rules
from reports.status.commitments import Commitment
from reports.status.readings import FacilityReadings
from reports.status.suspensions import SuspensionStatus
from tests.reporting import at
from tests.reports.status.cases import CASES, dated_readings, suspension_end
from tests.reports.status.random_readings import BEDS, SERVICES, SPECIALTIES, TRAUMA, random_shift

NOW = at(12, day=20)
STALE_AFTER = timedelta(hours=24)

INTERPRET = """async ({ now, staleAfter, questions }) => {
    const { FacilityReadings } = await import("/static/js/board/interpretation.js");
    const { rules } = await import("/static/js/board/wording.js");
    const each = (keys, answer) => Object.fromEntries(keys.map((key) => [key, answer(key)]));
    return JSON.stringify(JSON.parse(questions).map(({ values, beds, services, taken, end }) => {
        const suspension = end && { until: end, reason: "All are full" };
        const readings = new FacilityReadings(rules, values, now, staleAfter, taken, suspension);
        const diversions = readings.specialtyDiversions();
        return {
            ed: readings.freshEdStatus(),
            barred: readings.barriers.length > 0,
            free: each(beds, (key) => readings.beds(key).free),
            offers: each(services, (key) => readings.offers(key)),
            states: each(services, (key) => readings.service(key).state),
            trauma_level: readings.traumaLevel("trauma.adult"),
            room: readings.casualtyRoom(),
            suspended: readings.ed.suspended,
            diversions: diversions.map(({ key, expired, stale }) => ({ key, expired, stale })),
            crowding: readings.crowding(),
            reasons: {
                diversions,
                crowding: readings.crowding(),
                reported: readings.reportedEd,
                ed: readings.ed,
                ...each(beds, (key) => readings.beds(key)),
                ...each(services, (key) => readings.service(key)),
            },
        };
    }));
}"""


def milliseconds(time):
    return time.timestamp() * 1000


@pytest.fixture
def interpret(visit, make_user):
    """Return the browser's answers about each facility's `values`, `beds` and `services`."""
    page = visit(make_user("viewer"), "/")
    setup = {"now": milliseconds(NOW), "staleAfter": STALE_AFTER.total_seconds() * 1000}
    # As text, since Playwright is slow to pass large structures.
    return lambda questions: json.loads(
        page.evaluate(INTERPRET, setup | {"questions": json.dumps(questions)})
    )


def test_readings_mean_in_the_browser_what_the_cases_say(interpret):
    questions = [
        {
            "values": dated_readings(case, NOW),
            "beds": list(case.get("free", ())),
            "services": [*case.get("offers", ()), *case.get("states", ())],
            "end": (end := suspension_end(case, NOW)) and format_time(end),
        }
        for case in CASES
    ]

    for case, answer in zip(CASES, interpret(questions), strict=True):
        for name in ("offers", "states"):
            answer[name] = {key: answer[name][key] for key in case.get(name, ())}
        expected = {"barred": False} | {name: case[name] for name in answer if name in case}
        assert {name: answer[name] for name in expected} == expected, case["name"]


def test_the_browser_gives_the_servers_answers_for_the_servers_reasons(interpret):
    rng = random.Random(12)
    beds, services = [*BEDS, "ventilators"], [*SERVICES, *SPECIALTIES, *TRAUMA]
    facilities = [random_shift(rng, NOW) for _ in range(1000)]

    rooms = [*BEDS, "red", "yellow", "green"]
    claims = [{key: rng.randint(1, 4) for key in rng.sample(rooms, 4)} for _ in facilities]
    ends = [format_time(NOW + timedelta(hours=rng.choice((0, 1)))) for _ in facilities]
    samples = list(zip(facilities, claims, ends, strict=True))
    asked = {"beds": beds, "services": services}

    answers = interpret([asked | {"values": v, "taken": t, "end": e} for v, t, e in samples])

    assert sum(answer["suspended"] for answer in answers) > 10
    for (values, taken, end), answer in zip(samples, answers, strict=True):
        stale = [k for k in values if datetime.fromisoformat(values[k]["at"]) <= NOW - STALE_AFTER]
        suspension = SuspensionStatus(end, "All are full")
        readings = FacilityReadings(values, stale, NOW, Commitment(taken), suspension)
        reasons = {"ed": readings.ed(), "reported": readings.reported_ed()}
        reasons["crowding"] = readings.crowding()
        reasons["diversions"] = [
            one if one.key in rules.SPECIALTIES else one._replace(word=None)
            for one in readings.specialty_diversions()
        ]
        reasons |= {key: readings.beds(key) for key in beds}
        reasons |= {key: readings.service(key) for key in services}
        assert answer["reasons"] == as_in_javascript(reasons), values
        assert answer["offers"] == {key: readings.offers(key) for key in services}, values
        assert answer["trauma_level"] == readings.trauma_level("trauma.adult"), values
        assert answer["room"] == readings.casualty_room(), values


def as_in_javascript(value):
    if is_dataclass(value):
        return as_in_javascript(vars(value))
    if hasattr(value, "_asdict"):
        return as_in_javascript(value._asdict())
    if isinstance(value, dict):
        return {name: as_in_javascript(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [as_in_javascript(item) for item in value]
    return milliseconds(value) if isinstance(value, datetime) else value
