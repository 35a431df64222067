"""Simulate reports as a function of time alone, so that the history and live feeds join up."""

import math
from datetime import datetime
from functools import lru_cache
from hashlib import blake2b
from zoneinfo import ZoneInfo

from reports.formats.report import FacilityReport, Value
from reports.formats.times import format_time

from . import story
from .roster import DemoFacility
from .sandbox import TIME_ZONE

_ZONE = ZoneInfo(TIME_ZONE)
_MINUTE, _HOUR = 60, 3600
_ED = "beds.emergency_department"

# The share of beds that is free on average, how far it swings in a day, and the fullest hour.
_BED_CYCLES = {
    _ED: (0.32, 0.17, 18),
    "beds.adult_icu": (0.2, 0.05, 4),
    "beds.medical_surgical": (0.15, 0.06, 6),
    "beds.operating_rooms": (0.55, 0.33, 11),
    "beds.adult_psychiatric": (0.14, 0.02, 6),
    "beds.rehab_long_term_care": (0.11, 0.01, 6),
}
_DEFAULT_BED_CYCLE = (0.3, 0.04, 6)
_SERVICE_OF_BEDS = {
    _ED: "service.emergency_department",
    "beds.burn": "service.burn_unit",
    "beds.pediatrics": "service.pediatrics",
    "beds.adult_psychiatric": "service.psychiatric.adult_general",
}
_ICU_TYPES = ("beds.adult_icu", "beds.pediatric_icu", "beds.neonatal_icu")
_NOT_INPATIENT = (_ED, "beds.operating_rooms")
_CLINIC_HOURS = range(7, 23)
_NORMAL: Value = {"ok": True, "colour": "green"}


def report(member: DemoFacility, at: datetime, start: datetime) -> FacilityReport:
    """Return the facility's report at the time `at`. Episodes are timed from the demo's `start`."""
    readings = _simulate_ordinary_day(member, at) | story.CONSTANT_READINGS.get(member.id, {})
    for episode, end in story.current_episodes(member.id, at, start):
        for key, fields in episode.readings.items():
            readings[key] = readings.get(key, {}) | fields
            if key == "ed.traffic" or fields.get("ok") is False:
                readings[key]["until"] = format_time(end)
    if _ED in readings:
        readings |= _simulate_emergency_department(member, readings, at)
    if member.facility.kind == "hospital" and member.channel != "form":
        readings |= _simulate_totals(member, readings, at)
    return FacilityReport(facility=member.facility, reported_at=at, readings=dict(readings))


def _simulate_ordinary_day(member: DemoFacility, at: datetime) -> dict[str, Value]:
    readings = {
        key: _simulate_beds(member.id, key, total, at) for key, total in member.beds.items()
    }
    with_beds = (service for key, service in _SERVICE_OF_BEDS.items() if key in member.beds)
    readings |= dict.fromkeys((*member.services, *with_beds), _NORMAL)
    readings |= {key: _NORMAL | {"level": level} for key, level in member.trauma_levels.items()}
    readings["ed.traffic"] = {"status": "normal" if _ED in member.beds else "not_applicable"}
    if member.facility.kind == "urgent_care_clinic":
        readings["service.urgent_care"] = _simulate_urgent_care(member.id, at)
    elif member.facility.kind == "hospital":
        readings |= {
            "operation.facility": {"status": "normal"},
            "operation.clinical": {"status": "normal"},
            "operation.security": {"status": "normal"},
            "operation.eoc": {"status": "inactive"},
            "resource.staffing": {"status": "adequate"},
        }
    return readings


def _simulate_beds(facility: str, key: str, total: int, at: datetime) -> Value:
    usual, swing, fullest = _BED_CYCLES.get(key, _DEFAULT_BED_CYCLE)
    seed = f"{facility} {key}"
    drift = 0.35 * _compute_noise(seed, at, 30 * _HOUR)
    share = usual * (1 + drift) - swing * _compute_daily_cycle(at, fullest)
    # Chance moves a small unit by a greater share of its beds than a large one.
    chance = 0.25 * _compute_noise(seed, at, 5 * _HOUR)
    if key in (_ED, "beds.medical_surgical", "beds.adult_icu"):
        chance += 0.15 * _compute_noise(seed, at, 3 * _MINUTE)
    free = round(share * total + chance * math.sqrt(total))
    return {"available": min(max(free, 0), total), "baseline": total}


def _simulate_totals(
    member: DemoFacility, readings: dict[str, Value], at: datetime
) -> dict[str, Value]:
    """Return the totals that CDC asks for, which agree with the types of bed."""
    parts = {
        "beds.inpatient": [key for key in member.beds if key not in _NOT_INPATIENT],
        "beds.icu": [key for key in member.beds if key in _ICU_TYPES],
    }
    totals: dict[str, Value] = {
        whole: {
            name: sum(readings[key][name] for key in keys) for name in ("available", "baseline")
        }
        for whole, keys in parts.items()
        if keys
    }
    if icu := totals.get("beds.icu"):
        totals["ventilators"] = _simulate_beds(member.id, "ventilators", icu["baseline"], at)
    return totals


def _simulate_emergency_department(
    member: DemoFacility, readings: dict[str, Value], at: datetime
) -> dict[str, Value]:
    """Derive triage capacity, crowding and offload times from how full the ED is."""
    diverting = readings["ed.traffic"]["status"] == "closed"
    total = member.beds[_ED]
    free = 0 if diverting else max(readings[_ED]["available"], 1)
    minutes = round(
        10 + 18 * (1 - free / total) ** 3 + 4 * _compute_noise(member.id, at, 10 * _MINUTE)
    )
    minutes += 30 * diverting
    boarders = 14 if diverting else (total - free) // 8
    waiting = total // 3 if diverting else max(total // 5 - free, 0)
    return {
        _ED: {"available": free, "baseline": total},
        "ed.triage_capacity": {
            "red": math.ceil(free / 5) if member.trauma_levels else free // 6,
            "yellow": math.ceil(free / 2),
            "green": free + (0 if diverting else total // 4),
        },
        "ed.crowding": {
            "patients": total - free + waiting,
            "boarders": boarders,
            "waiting": waiting,
            "wait_minutes": 2 * minutes,
        },
        "ed.offload.land": {"status": "delayed" if minutes > 30 else "normal", "minutes": minutes},
    }


def _simulate_urgent_care(facility: str, at: datetime) -> Value:
    hours = f"Daily, {_CLINIC_HOURS.start:02}:00 to {_CLINIC_HOURS.stop}:00"
    service = _NORMAL | {"name": "Urgent care", "hours": hours}
    if at.astimezone(_ZONE).hour not in _CLINIC_HOURS:
        return service | {"comment": "Closed for the night."}
    wait = 25 + 10 * _compute_daily_cycle(at, 17) + 12 * _compute_noise(facility, at, 20 * _MINUTE)
    return service | {"wait_minutes": round(wait)}


def _compute_daily_cycle(at: datetime, peak_hour: int) -> float:
    """Return a daily wave that is 1 at the local peak hour, and −1 twelve hours later."""
    local = at.astimezone(_ZONE)
    return math.cos((local.hour + local.minute / 60 - peak_hour) / 24 * math.tau)


def _compute_noise(seed: str, at: datetime, seconds: int) -> float:
    """Return repeatable noise between −1 and 1, which moves to a new value every `seconds`."""
    step, part = divmod(at.timestamp() / seconds, 1)
    last, following = _hash_to_number(seed, seconds, step), _hash_to_number(seed, seconds, step + 1)
    return (1 - part) * last + part * following


@lru_cache(maxsize=4096)
def _hash_to_number(*seed: object) -> float:
    return blake2b(repr(seed).encode(), digest_size=1).digest()[0] / 127.5 - 1
