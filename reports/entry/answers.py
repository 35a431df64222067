"""Apply an answer from the report form to a facility's readings, without the database."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from math import inf
from uuid import UUID

from django.utils.translation import gettext as _

from reports.formats.beds import COUNTS, get_parent_bed_type, sum_sub_categories
from reports.formats.report import Description, FacilityReport, Value
from reports.formats.times import format_time
from reports.formats.vocabulary import term_for
from reports.intake.restrictions import is_fresh, is_restriction
from reports.status.crowding import find_lifetime
from reports.status.merge import FacilityState, Readings
from reports.status.plausibility import is_over_total, is_tenfold
from reports.status.rules import is_service
from reports.status.traffic import TRAFFIC, expiry_time, has_expired
from reports.wording import facts_of, number_text, reading_subject, time_text

from .end_times import exceeds_limit, find_end_error, takes_end_time

_STATUS_FIELDS = frozenset({"status", "ok", "colour"})
_DESCRIPTIVE_FIELDS = frozenset({"name", "kind", "code_list", "translations", "external_codes"})
_FIGURE_TYPES = ("choice", "flag", "count", "balance", "number")
_SECONDARY_FIELDS = frozenset({"baseline", "surge_24h", "surge_72h", "stability", "level"})


@dataclass(frozen=True)
class Answer:
    """An answer is what the reporter edited and saw in one post of the report form."""

    key: UUID
    at: datetime
    edits: Readings
    """This holds the touched fields of each reading, by key. `None` withdraws a reading."""
    seen: dict[str, Value]
    """These are the readings that were unfolded on screen, as they were loaded."""
    accepted_doubts: frozenset[str] = frozenset()
    no_change: bool = False
    """The reporter pressed "No change", which confirms stale readings too. "Send" does not."""


@dataclass
class AnswerOutcome:
    """An outcome lists the readings that an answer edits, confirms and skips, and any doubts."""

    edited: Readings = field(default_factory=dict)
    typed: dict[str, list[str]] = field(default_factory=dict)
    confirmed: Readings = field(default_factory=dict)
    passed_over: dict[str, str] = field(default_factory=dict)
    """This says why each skipped reading was skipped. `confirmation.py` words the reasons."""
    doubts: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def apply_answer(
    answer: Answer,
    then: FacilityState,
    now: FacilityState,
    stale_after: timedelta,
    longest_diversion: timedelta | None = None,
) -> AnswerOutcome:
    """Return which readings the answer edits, confirms and skips.

    `then` is the state at the answer's own time, which differs from `now` only for a queued one.
    """
    outcome = AnswerOutcome()
    all_edits = answer.edits | _recompute_sums(answer.edits, then.values)
    for key, edits in all_edits.items():
        before = _choose_base_value(key, answer.seen.get(key), then.values.get(key))
        after = None if edits is None else apply_edits(key, before or {}, edits)
        if after or before:
            outcome.edited[key] = after
            outcome.typed[key] = sorted(edits or ())
            if key in answer.edits:
                outcome.doubts += _find_doubts(key, before or {}, after or {}, edits or {})
            if after and edits:
                if error := find_end_error(key, after, edits, answer.at, longest_diversion):
                    outcome.errors.append(error)
                outcome.doubts += _find_unseen_shortening(key, before or {}, after, answer)
            if now.times.get(key, "") > format_time(answer.at):
                outcome.passed_over[key] = "outdated"
    for key, value in answer.seen.items():
        if key in all_edits:
            continue
        if not value == then.values.get(key) == now.values.get(key):
            outcome.passed_over[key] = "changed"
        elif has_expired(value, answer.at):
            outcome.passed_over[key] = "expired"
        elif exceeds_limit(key, value, answer.at, longest_diversion):
            outcome.passed_over[key] = "too_long"
        elif "unrecognized" in value:
            outcome.passed_over[key] = "unrecognized"
        elif not answer.no_change and _is_stale(key, then, stale_after, answer.at):
            outcome.passed_over[key] = "stale"
        else:
            outcome.confirmed[key] = value
    _drop_unconfirmed_sums(outcome, answer, then)
    return outcome


def _drop_unconfirmed_sums(outcome: AnswerOutcome, answer: Answer, state: FacilityState) -> None:
    """Keep a bed type and its parts from vouching for each other's unconfirmed counts."""
    for part in sorted(state.parts):
        bed_type = get_parent_bed_type(part)
        if bed_type in state.summed:
            # Merging works the sum out again, and dates it by its oldest part.
            if part in outcome.passed_over and bed_type not in answer.edits:
                for sent in (outcome.edited, outcome.typed, outcome.confirmed):
                    sent.pop(bed_type, None)
        elif part in outcome.confirmed and bed_type in outcome.passed_over:
            # A confirmed part would replace the type's own count, which is more recent.
            del outcome.confirmed[part]
            outcome.passed_over[part] = outcome.passed_over[bed_type]


def _choose_base_value(key: str, seen: Value | None, current: Value | None) -> Value | None:
    """Return the value that an edit applies to: the board's, so that others' edits are kept.

    But whoever extends a diversion that is on their screen means a diversion, even if it has been
    lifted since the form loaded.
    """
    return seen if is_restriction(key, seen) and not is_restriction(key, current) else current


def _is_stale(key: str, state: FacilityState, stale_after: timedelta, moment: datetime) -> bool:
    lifetime = find_lifetime(key, stale_after)
    # A drill's readings have no times.
    return key in state.times and not is_fresh(state.times[key], lifetime, moment)


def _recompute_sums(edits: Readings, before: Readings) -> Readings:
    """Return edits that keep a bed type's count the sum of its parts, unless it was set too."""
    after = before | {
        key: fields and apply_edits(key, before.get(key) or {}, fields)
        for key, fields in edits.items()
    }
    sum_edits: Readings = {}
    for key in set(map(get_parent_bed_type, edits)):
        if (own := before.get(key)) and (own_edits := edits.get(key, {})) is not None:
            was, now = _sum_parts(key, before), _sum_parts(key, after)
            sums = {n: now.get(n) for n in COUNTS if own.get(n) == was.get(n) != now.get(n)}
            # A count that the type lacks is taken from the parts only if they are all of it.
            if any(own[n] != was.get(n) for n in COUNTS if n in own):
                sums = {n: count for n, count in sums.items() if n in own}
            if sums:
                sum_edits[key] = sums | own_edits
    return sum_edits


def _sum_parts(key: str, readings: Readings) -> Value:
    parts = {part: value for part, value in readings.items() if part.startswith(f"{key}.")}
    report = FacilityReport(facility=Description(), readings=parts)
    sum_sub_categories(report)
    return report.readings.get(key) or {}


def apply_edits(key: str, before: Value, edits: Value) -> Value | None:
    """Return the reading with the edits applied, or `None` if only descriptive fields remain."""
    after = dict(before)
    if any(edits[name] != before.get(name) for name in _STATUS_FIELDS & edits.keys()):
        # Else a service set to available would stay red, with the reason why it was down.
        for name in (*_STATUS_FIELDS, "description"):
            after.pop(name, None)
    if _replaces_unrecognized(key, edits):
        after.pop("unrecognized", None)
    if expiry_time(before) and edits.keys().isdisjoint({"status", "ok"}):
        # A new colour alone ends no diversion. Only a new status does.
        after |= {name: before[name] for name in ("status", "ok", "description") if name in before}
    after |= edits
    after = {name: raw for name, raw in after.items() if raw is not None}
    if key == TRAFFIC or is_service(key):
        if not takes_end_time(key, after):
            after.pop("reason", None)
            after.pop("until", None)
        elif not takes_end_time(key, before) and "until" not in edits:
            # An end time that a sender left on good news is not the end of this outage.
            after.pop("until", None)
    return after if after.keys() - _DESCRIPTIVE_FIELDS else None


def _replaces_unrecognized(key: str, edits: Value) -> bool:
    """Return whether the edits give a status or a count. A comment or a total answers nothing."""
    term = term_for(key)
    given = (
        name for name, raw in edits.items() if raw is not None and name not in _SECONDARY_FIELDS
    )
    fields = (term.field(name) if term else None for name in given)
    return any(one is None or one.type in _FIGURE_TYPES for one in fields)


def _find_unseen_shortening(key: str, before: Value, after: Value, answer: Answer) -> list[str]:
    """Return a warning if an edit would cut short an end time that the reporter never saw."""
    end, new_end = expiry_time(before), expiry_time(after)
    if not (end and new_end and new_end < end) or before.get("status") != after.get("status"):
        return []
    if end == expiry_time(answer.seen.get(key, {})):
        return []
    text = _("%(subject)s: someone has set its end to %(time)s. Your report would end it sooner.")
    return [text % {"subject": reading_subject(key, after), "time": time_text(end, year=False)}]


def _find_doubts(key: str, before: Value, after: Value, edits: Value) -> list[str]:
    """Return warnings for implausible numbers: more free than exist, or a tenfold change."""
    subject, doubts = reading_subject(key, after), []
    if is_over_total(after) and edits.keys() & {"available", "baseline"}:
        words = {name: number_text(after[name]) for name in ("available", "baseline")}
        text = _("%(subject)s: %(available)s free is more than the %(baseline)s that exist.")
        return [text % {"subject": subject, **words}]
    if edits.keys() & {"boarders", "patients"} and after.get("boarders", 0) > after.get(
        "patients", inf
    ):
        words = {name: number_text(after[name]) for name in ("boarders", "patients")}
        text = _(
            "%(subject)s: %(boarders)s boarders is more than the %(patients)s patients in all."
        )
        return [text % {"subject": subject, **words}]
    for fact in facts_of(key, after):
        was, now = before.get(fact.field.name, 0), after[fact.field.name]
        if fact.field.type in ("count", "balance") and is_tenfold(abs(was), abs(now)):
            words = {"field": fact.label, "was": number_text(was), "now": fact.text}
            text = _("%(subject)s: “%(field)s” goes from %(was)s to %(now)s, a tenfold change.")
            doubts.append(text % {"subject": subject, **words})
    return doubts
