"""Word what stands beside an ED's status: specialty diversions, crowding and ambulances.

`static/js/board/notes.js` gives the board the same words, from the phrases that are defined here.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports import wording

from .commitments import Commitment
from .readings import FacilityReadings

PHRASES = {
    "noSpecialty": gettext_noop("no {specialty} until {time}"),
    "specialtyExpired": gettext_noop("{specialty} diversion expired, unconfirmed"),
    "lastSaid": gettext_noop("Last said: {status}"),
    "enRoute": gettext_noop("{count} en route"),
    "waiting": gettext_noop("{count} waiting"),
    "waitingOne": gettext_noop("{waiting}, {wait}"),
    "waitingLongest": gettext_noop("{waiting}, longest {wait}"),
    "minutes": gettext_noop("{count} min"),
    "crowdingShare": gettext_noop("{count}% of ED beds"),
    "edPatients": gettext_noop("{count} in the ED"),
    "edBoarders": gettext_noop("{count} boarding"),
    "edWaiting": gettext_noop("{count} in the waiting room"),
    "edWait": gettext_noop("{count} min wait"),
}
CROWDING_TONES = {"normal": "plain", "busy": "plain", "crowded": "yellow", "overcrowded": "orange"}

_HOUR_IS_CLEAR_WITHIN = timedelta(hours=12)


class EdNote(NamedTuple):
    """Holds a few words that a page shows beside an emergency department's status."""

    tone: str
    text: str
    detail: str = ""


def list_ed_notes(readings: FacilityReadings) -> list[EdNote]:
    """Return the notes on a suspended diversion, specialty diversions, crowding and ambulances."""
    notes = []
    if (suspension := readings.suspension) and readings.ed().suspended:
        time = short_time(suspension.ends_at, readings.now)
        text = _("Diversion suspended by a commander until %(time)s") % {"time": time}
        notes.append(EdNote("yellow", text, suspension.reason))
    notes += describe_specialty_diversions(readings)
    if crowding := describe_crowding(readings):
        notes.append(crowding)
    if incoming := describe_incoming(readings.commitment, readings.now):
        notes.append(EdNote("plain", incoming))
    return notes


def describe_specialty_diversions(readings: FacilityReadings) -> list[EdNote]:
    """Return a note such as "no stroke until 14:00" for each specialty diversion."""
    notes = []
    for diversion in readings.specialty_diversions():
        phrase = "specialtyExpired" if diversion.expired else "noSpecialty"
        time = short_time(diversion.until, readings.now)
        text = _say(phrase, specialty=diversion.word, time=time)
        text = _say("lastSaid", status=text) if diversion.stale else text
        notes.append(EdNote("red", text, diversion.reason))
    return notes


def describe_crowding(readings: FacilityReadings) -> EdNote | None:
    """Return the crowding level with its counts, or only the counts if there is no level.

    An ED that is not crowded has no note. Nor do stale counts, since crowding changes by the hour.
    """
    crowding = readings.crowding()
    if crowding is None or crowding.stale or crowding.level == "normal":
        return None
    counts = {
        "edPatients": crowding.patients,
        "crowdingShare": crowding.percent,
        "edBoarders": crowding.boarders,
        "edWaiting": crowding.waiting,
        "edWait": crowding.wait_minutes,
    }
    facts = [_say(phrase, count=count) for phrase, count in counts.items() if count is not None]
    if crowding.level:
        return EdNote(CROWDING_TONES[crowding.level], crowding.word, ", ".join(facts))
    return EdNote("plain", facts[0], ", ".join(facts[1:])) if facts else None


def describe_incoming(commitment: Commitment, now: datetime) -> str:
    """Return text such as "2 en route · 3 waiting, longest 42 min", or "" if nobody is coming."""
    parts = []
    if commitment.on_their_way:
        parts.append(_say("enRoute", count=commitment.on_their_way))
    if commitment.waiting and commitment.waiting_since:
        minutes = (now - datetime.fromisoformat(commitment.waiting_since)) // timedelta(minutes=1)
        parts.append(
            _say(
                "waitingOne" if commitment.waiting == 1 else "waitingLongest",
                waiting=_say("waiting", count=commitment.waiting),
                wait=_say("minutes", count=max(minutes, 0)),
            )
        )
    return " · ".join(parts)


def short_time(time: datetime, now: datetime) -> str:
    """Format a time as "14:00", with its date if the hour could be taken for another day's."""
    if abs(time - now) < _HOUR_IS_CLEAR_WITHIN:
        return f"{timezone.localtime(time):%H:%M}"
    return wording.time_text(time, year=False)


def _say(phrase: str, **values: str | int) -> str:
    words = {
        name: wording.number_text(value) if isinstance(value, int) else value
        for name, value in values.items()
    }
    return _(PHRASES[phrase]).format_map(words)
