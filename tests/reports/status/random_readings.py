"""Random readings of one facility, for tests that two interpretations of them agree.

Most are healthy and fresh, so that "can take the patient" is about as common as "cannot". Every
key is one that intake stores as it is sent, so a set can be reported or interpreted directly.
"""

import random
from datetime import datetime, timedelta

BEDS = (
    "beds.adult_icu",
    "beds.medical_surgical",
    "beds.burn",
    "beds.pediatric_icu",
    "beds.emergency_department",
    "beds.negative_flow_isolation",
    "beds.icu",
    "beds.inpatient",
    "beds.all",
)
SERVICES = (
    "service.surgery",
    "service.surgery.hand",
    "service.surgery.neurosurgery",
    "service.cardiology",
    "service.cardiology.stemi",
    "service.dialysis",
    "service.burn_unit",
    "service.airborne_infection_isolation",
    "service.intensive_care",
    "service.intensive_care.adult",
    "service.trauma_center",
    "service.emergency_department",
)
TRAUMA = ("trauma.adult", "trauma.pediatric")
SPECIALTIES = ("service.stroke", "service.ct", "service.pediatrics")
OPERATIONS = {
    "operation.facility": ("compromised", "evacuating", "closed"),
    "operation.security": ("elevated", "restricted_access", "lockdown", "quarantine"),
    "operation.clinical": ("level_1", "level_2", "full"),
}
# None is near the usual limit of a day, so a slow test does not see a reading turn stale.
_HOURS_OLD = {0: 10, 1: 3, 6: 2, 20: 1, 30: 2, 200: 1}


def random_readings(rng: random.Random, now: datetime) -> dict:
    """Return readings as in native JSON, each with an `at` that is fresh, hours old or stale."""
    makers = [
        ("ed.traffic", 0.8, lambda: _traffic(rng, now)),
        ("ed.status", 0.2, lambda: _condition(rng)),
        ("ed.triage_capacity", 0.5, lambda: _triage_capacity(rng)),
        ("facility.status", 0.2, lambda: _condition(rng)),
        ("ventilators", 0.3, lambda: _counts(rng)),
        *((key, 0.25, lambda key=key: _operation(rng, key)) for key in OPERATIONS),
        *((key, 0.7, lambda: _beds(rng)) for key in BEDS[:2]),
        *((key, 0.3, lambda: _beds(rng)) for key in BEDS[2:]),
        *((key, 0.35, lambda: _service(rng)) for key in SERVICES),
        *((key, 0.35, lambda: _trauma(rng)) for key in TRAUMA),
    ]
    is_overdue = rng.random() < 0.05
    readings = {}
    for key, chance, make in makers:
        if rng.random() < chance:
            hours = _weighted(rng, _HOURS_OLD) + (30 if is_overdue else 0)
            value = _unrecognized(rng) if rng.random() < 0.02 else make()
            readings[key] = value | {"at": _time(now - timedelta(hours=hours))}
    return readings


def random_shift(rng: random.Random, now: datetime) -> dict:
    """Return random readings that also have specialty diversions and counts of ED patients."""
    readings = random_readings(rng, now)
    makers = {key: lambda: _service(rng) for key in SPECIALTIES} | {
        "ed.crowding": lambda: _some_counts(rng, "patients", "boarders", "waiting", "wait_minutes"),
    }
    for key, make in makers.items():
        if rng.random() < 0.6:
            value = _unrecognized(rng) if rng.random() < 0.05 else make()
            readings[key] = value | {"at": _time(now - timedelta(hours=_weighted(rng, _HOURS_OLD)))}
    for key, value in readings.items():
        if key.startswith(("service.", "trauma.")) and "ok" in value and rng.random() < 0.5:
            value["until"] = _time(now + timedelta(hours=rng.choice((-2, 2))))
    return readings


def _some_counts(rng, *names):
    return {name: rng.randint(0, 50) for name in rng.sample(names, rng.randint(1, len(names)))}


def _traffic(rng, now):
    status = _weighted(rng, {"normal": 14, "advisory": 2, "closed": 3, "not_applicable": 1, "": 1})
    value = {"status": status} if status else {}
    if not status or rng.random() < 0.1:
        value["colour"] = rng.choice(("green", "yellow", "red", "black"))
    if status in ("advisory", "closed"):
        value["reason"] = rng.choice(("CT down", "Saturation"))
        if rng.random() < 0.6:
            value["until"] = _time(now + timedelta(hours=rng.choice((-2, 2))))
    return value


def _operation(rng, key):
    return {"status": "normal" if rng.random() < 0.8 else rng.choice(OPERATIONS[key])}


def _condition(rng):
    if rng.random() < 0.75:
        return dict(rng.choice(({"ok": True}, {"ok": True, "colour": "green"})))
    return dict(
        rng.choice(
            (
                {"ok": False},
                {"ok": False, "description": "Flooded"},
                {"ok": False, "colour": "yellow"},
                {"ok": True, "colour": "yellow"},
                {"ok": True, "colour": "red"},
                {"colour": "orange"},
                {"colour": "black"},
                {"comment": "Call first"},
            )
        )
    )


def _service(rng):
    if rng.random() < 0.06:
        return dict(rng.choice(({"ok": True, "capacity": 0}, {"wait_minutes": 20})))
    return _condition(rng)


def _trauma(rng):
    return {"level": rng.randint(1, 4)} | (_condition(rng) if rng.random() < 0.7 else {})


def _counts(rng):
    value = {"available": rng.choice((-2, 0)) if rng.random() < 0.12 else rng.randint(1, 12)}
    return value | ({"baseline": rng.randint(12, 40)} if rng.random() < 0.8 else {})


def _beds(rng):
    if rng.random() < 0.04:
        return dict(rng.choice(({"accepting": False}, {"baseline": 20})))
    return _counts(rng) | ({"accepting": rng.random() < 0.7} if rng.random() < 0.15 else {})


def _triage_capacity(rng):
    return {colour: rng.randint(0, 10) for colour in ("red", "yellow", "green")}


def _unrecognized(rng):
    return {"unrecognized": rng.choice(("Code Zebra", "a few", "<b>see note</b>"))}


def _weighted(rng, weights):
    return rng.choices(list(weights), list(weights.values()))[0]


def _time(time):
    return f"{time:%Y-%m-%dT%H:%M:%S}Z"
