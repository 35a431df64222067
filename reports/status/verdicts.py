"""Choose the colour and the word that pages show for a reading, given the facility's others."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from reports import wording

from .explanations import barrier_label, explain_barrier, explain_partial
from .readings import Barrier, FacilityReadings
from .rules import BARRING_COLOURS, ED_KEYS, ED_SERVICE, TRIAGE_CAPACITY, is_bad_news, is_service
from .traffic import TRAFFIC, traffic_word

COUNTED = ("beds.", "ventilators")
"""The keys of readings that count free beds start with one of these prefixes."""


class Verdict(NamedTuple):
    """Describes how a page shows one reading."""

    key: str
    """This is the key of the reading that decides the verdict."""
    tone: str
    """The tone is a colour, `unknown`, or empty if neutral. Staleness does not change it."""
    word: str
    stale: bool
    why: str = ""
    """This explains what overrules or limits the reading."""


def judge_reading(readings: FacilityReadings, key: str) -> Verdict:
    """Return the verdict on a reading, taking the facility's other readings into account."""
    if key.startswith(COUNTED):
        return _judge_beds(readings, key)
    if key in ED_KEYS:
        return _judge_ed_reading(readings, key)
    if is_service(key):
        return _judge_service(readings, key)
    if key == TRIAGE_CAPACITY and (barriers := [*readings.barriers(), *readings.ed_barriers()]):
        return _overrule(readings, key, barriers[0], _("No room"))
    if key == TRIAGE_CAPACITY and readings.ed().status == "not_applicable":
        why = _("No ED, so no room for red or yellow casualties")
        return as_reported(readings, key)._replace(why=why)
    return as_reported(readings, key)


def as_reported(readings: FacilityReadings, key: str) -> Verdict:
    """Return the verdict on a reading by itself, ignoring the facility's other readings.

    Room that casualties have taken is still subtracted.
    """
    value = readings.get_left(key)
    word = wording.headline_of(key, value).text
    if key == TRAFFIC and readings.has_expired(key):
        word = traffic_word(value["status"], expired=True)
    elif is_service(key) and readings.end_of(key):
        word = traffic_word("closed", expired=readings.has_expired(key))
    elif not word and "level" in value:
        word = _("Level %(level)d") % value
    why = "" if value == readings.get(key) else _("Less the room taken by casualties already sent")
    return Verdict(key, wording.reading_tone(key, value), word, readings.is_stale(key), why)


def ed_verdict(readings: FacilityReadings) -> Verdict | None:
    """Return the verdict on the emergency department, or `None` if no reading describes it."""
    ed = readings.ed()
    if not ed.key:
        return None
    reported = as_reported(readings, ed.key)._replace(stale=ed.stale)
    if ed.barrier and ed.status != "not_applicable":
        if ed.key == TRAFFIC and readings.get(TRAFFIC).get("status") in ("closed", None):
            return reported
        verdict = _overrule(readings, ed.key, ed.barrier, _("Not taking patients"))
        others = {*readings.ed_barriers(), *readings.barriers()} - {ed.barrier}
        first = verdict.why if ed.stale else explain_barrier(readings, ed.barrier)
        causes = [first, *(explain_barrier(readings, other) for other in sorted(others))]
        return verdict._replace(stale=ed.stale, why="; ".join(causes))
    word = traffic_word(ed.status or "", expired=ed.expired, suspended=ed.suspended)
    return Verdict(ed.key, wording.reading_tone(TRAFFIC, {"status": ed.status}), word, ed.stale)


def shown_count(readings: FacilityReadings, key: str) -> int | None:
    """Return the number to show for beds: those left, but at most 0 if they are barred."""
    (free, barrier), left = readings.beds(key), readings.count_left(key)
    if barrier is None:
        return left
    return None if free is None else min(left or 0, 0)


def _judge_beds(readings: FacilityReadings, key: str) -> Verdict:
    barrier = readings.beds(key).barrier
    if barrier is None or barrier == ("unrecognized", key):
        return as_reported(readings, key)
    return _overrule(readings, key, barrier, _("None free"))


def _judge_ed_reading(readings: FacilityReadings, key: str) -> Verdict:
    ed, overall, own = readings.ed(), ed_verdict(readings), as_reported(readings, key)
    if overall is None:
        return own
    if is_bad_news(key, readings.get(key)) and ed.suspended:
        return overall
    if is_bad_news(key, readings.get(key)):
        return own if own.tone in BARRING_COLOURS else overall
    if key == ED_SERVICE:
        return overall._replace(word=_("Available")) if ed.status == "normal" else overall
    return overall if ed.barrier and own.tone == "green" else own


def _judge_service(readings: FacilityReadings, key: str) -> Verdict:
    service = readings.service(key)
    own = as_reported(readings, key)
    if own.tone in BARRING_COLOURS and service.state != "partial":
        return own
    if service.barrier and service.barrier != ("unrecognized", key):
        return _overrule(readings, key, service.barrier, _("Unavailable"))
    if not service.barrier and (barriers := readings.barriers()):
        verdict = _overrule(readings, key, barriers[0], _("Unavailable"))
        return verdict._replace(stale=verdict.stale and service.stale)
    if service.state == "partial":
        why = explain_partial(readings, key, service)
        return Verdict(service.key, "yellow", _("In part"), service.stale, why)
    verdict = as_reported(readings, service.key or key)
    # A trauma level or a waiting time has no colour of its own.
    return verdict._replace(tone=verdict.tone or "green") if service.works else verdict


def _overrule(readings: FacilityReadings, key: str, barrier: Barrier, word: str) -> Verdict:
    stale = readings.is_stale(barrier.key) and (key not in readings or readings.is_stale(key))
    why = barrier_label(readings, barrier) if stale else explain_barrier(readings, barrier)
    if barrier.code == "unrecognized":
        return Verdict(barrier.key, "unknown", _("Unknown"), stale, why)
    return Verdict(barrier.key, "red", word, stale, why)
