"""Build the table and the totals of the answers to a status request."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from incidents.models import Asked, Incident, StatusRequest, Triage
from reports.formats.times import format_time
from reports.status.merge import FacilityState, Readings
from reports.status.past import states_at
from reports.status.readings import FacilityReadings
from reports.status.rules import TRIAGE_CAPACITY
from reports.status.verdicts import COUNTED, judge_reading
from reports.wording import facts_of, number_text, reading_text

LISTED = 50
"""A list shows at most this many requests."""
_SUMMED_FIELDS = ("available", "red", "yellow", "green", "black")


class AnswerTotal(NamedTuple):
    label: str
    """This names the field that is summed, or else the state that is counted."""
    figure: int
    facilities: int
    """This is how many facilities the total covers."""
    barred: int = 0
    """This many of them offered places that no patient could have, which the figure leaves out."""
    taken: int = 0
    """The figure also leaves out this many places, which casualties already sent have taken."""


class AnswerColumn(NamedTuple):
    key: str
    label: str
    colour: str = ""
    """This is the triage colour, for a reading that has a column for each."""


class AnswerCell(NamedTuple):
    text: str
    is_count: bool = False
    is_none_left: bool = False
    whole: int | None = None
    why: str = ""
    """This explains what overrules the answer, if anything does."""


def build_columns(request: StatusRequest) -> list[AnswerColumn]:
    """Return a column for each question, or one per colour for triage capacity."""
    columns = []
    for key, label in zip(request.keys, request.labels, strict=True):
        if key == TRIAGE_CAPACITY:
            columns += [AnswerColumn(key, str(colour.label), colour) for colour in Triage]
        else:
            columns.append(AnswerColumn(key, label))
    return columns


def load_answers(
    rows: Iterable[Asked], columns: Sequence[AnswerColumn]
) -> list[tuple[Asked, list[AnswerCell]]]:
    """Return the table's rows: each facility that answered, with a cell for each column."""
    answered = [row for row in rows if row.heard_at]
    if not answered:
        return []
    moment = _find_reference_time(answered)
    board = states_at([row.facility_id for row in answered], moment)
    return [
        (row, [_build_cell(board[row.facility_id], row, column, moment) for column in columns])
        for row in answered
    ]


def _build_cell(
    state: FacilityState, row: Asked, column: AnswerColumn, moment: datetime
) -> AnswerCell:
    key, field = column.key, column.colour or "available"
    value = row.readings.get(key)
    if not value:
        return AnswerCell("–")
    if "unrecognized" in value:
        return AnswerCell(reading_text(key, value))
    readings = _overlay_answer(state, row, key, moment)
    verdict = judge_reading(readings, key)
    if (count := value.get(field)) is None:
        if column.colour:
            return AnswerCell("–")
        return AnswerCell(
            verdict.word if verdict.why else reading_text(key, value), why=verdict.why
        )
    usable = _get_usable_counts(readings, key).get(field)
    if usable is None:
        return AnswerCell(verdict.word, why=verdict.why)
    why = verdict.why if usable < count else ""
    return AnswerCell(
        number_text(min(count, usable)), True, usable == 0, value.get("baseline"), why
    )


def drill_answers(incident: Incident) -> dict[int, list[tuple[datetime, Readings]]]:
    """Return a drill's answers by facility id, oldest first.

    The result is empty for a real incident, whose answers are on the board.
    """
    answers = defaultdict(list)
    rows = Asked.objects.filter(request__incident=incident, request__incident__drill=True)
    for row in rows.order_by("readings_at", "pk"):
        if row.readings_at:
            answers[row.facility_id].append((row.readings_at, row.readings))
    return dict(answers)


def sum_answers(
    key: str, rows: Iterable[Asked], taken: Mapping[int, Mapping[str, int]] | None = None
) -> list[AnswerTotal]:
    """Return the sums of the places that a patient could have, or else a tally of the states.

    An answer is read beside the rest of its facility's status, which may bar what it offers.
    `taken` holds the places to subtract, by facility id and then by colour or bed key.
    """
    answered = [row for row in rows if row.readings.get(key)]
    if not answered:
        return []
    moment = _find_reference_time(answered)
    board = states_at([row.facility_id for row in answered], moment)
    counts, states = defaultdict(list), []
    barred: Counter[str] = Counter()
    used: Counter[str] = Counter()
    for row in answered:
        value = row.readings[key]
        readings = _overlay_answer(board[row.facility_id], row, key, moment)
        usable = _get_usable_counts(readings, key)
        facts = [fact for fact in facts_of(key, value) if fact.field.name in usable]
        claims = (taken or {}).get(row.facility_id, {})
        for fact in facts:
            name = fact.field.name
            claimed = min(usable[name], claims.get(name if key == TRIAGE_CAPACITY else key, 0))
            counts[_SUMMED_FIELDS.index(name), fact.label].append(usable[name] - claimed)
            barred[fact.label] += usable[name] < value.get(name, 0)
            used[fact.label] += claimed
        if not facts and "baseline" not in value and (state := judge_reading(readings, key).word):
            states.append(state)
    return [
        AnswerTotal(label, sum(values), len(values), barred[label], used[label])
        for (_, label), values in sorted(counts.items())
    ] + [AnswerTotal(state, states.count(state), len(states)) for state in sorted(set(states))]


def _find_reference_time(rows: Sequence[Asked]) -> datetime:
    """Return now, or for a request that is over, when it was last answered or fell due."""
    request, now = rows[0].request, timezone.now()
    if request.is_live(now):
        return now
    return min(now, max(request.deadline, *(row.heard_at or request.deadline for row in rows)))


def _overlay_answer(
    state: FacilityState, row: Asked, key: str, moment: datetime
) -> FacilityReadings:
    """Lay an answer over the board's readings, since a drill's answers are not among them."""
    at = row.readings_at or moment
    answer = {
        name: value
        for name, value in row.readings.items()
        if name == key or state.times.get(name, "") <= format_time(at)
    }
    state = FacilityState(values=dict(state.values), times=dict(state.times))
    state.lay_over(at, answer)
    values = {name: {**v, "at": state.times[name]} for name, v in state.values.items() if v}
    return FacilityReadings(values, (), moment)


def _get_usable_counts(readings: FacilityReadings, key: str) -> dict[str, int]:
    """Return a reading's counts by field, leaving out those that are unknown."""
    value = readings.get(key)
    if key.startswith(COUNTED):
        free = readings.free_beds(key)
        return {} if free is None else {"available": free}
    if "unrecognized" in value:
        return {}
    counts = {name: max(value[name], 0) for name in _SUMMED_FIELDS if name in value}
    return counts | readings.casualty_room() if key == TRIAGE_CAPACITY else counts
