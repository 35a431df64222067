"""Read a MeasureReport's time and counts."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.nhsn.counts import parse_counts
from reports.formats.translation import gettext as _

from . import codes, safr
from .elements import Element, get_child, get_children, get_string, list_codes
from .free_counts import read_free_counts


def read_measures(report: Element, draft: ReportBuilder) -> None:
    """Add a MeasureReport's time and counts to the draft, or reject it if it is incomplete."""
    status = get_string(report, "status")
    if not status:
        draft.note("missing", "MeasureReport", "status")
    elif status.lower() != "complete":
        message = _("its status is %(status)s, so nothing was taken; send it when complete.") % {
            "status": quote(status)
        }
        raise UnreadableError("not-complete", message)
    draft.report.reported_at = _read_time(report, draft)
    if safr.recognises(report):
        safr.read_groups(report, draft)
        return
    fields = _read_fields(report, draft)
    if not fields:
        message = _(
            "it has none of SANER's counts, nor of SAFR's; "
            "give populations such as numbeds and numBedsOcc, or groups such as AdultICUUnoccupied."
        )
        raise UnreadableError("no-counts", message)
    readings = parse_counts(draft, fields)
    read_free_counts(draft, fields, readings)
    for key, value in readings.items():
        if value:
            draft.put(key, value)


def _read_time(report: Element, draft: ReportBuilder) -> datetime:
    """Return the end of the period.

    The report's `date` is when it was written, maybe days later.
    """
    period = get_child(report, "period")
    start = draft.parse_time(period.get("start"), "period.start")
    end = draft.parse_time(period.get("end"), "period.end") or start
    if end is None:
        message = _("it has no period, so the age of its counts is not known; give period.end.")
        raise UnreadableError("bad-time", message)
    if start and _is_backwards(start, end):
        raise UnreadableError("bad-time", _("its period ends before it starts; fix the period."))
    # A report for today, written at 08:00, knows nothing of the evening.
    written = draft.parse(values.time, report.get("date"), "date")
    if written and _is_backwards(end, written_at := datetime.fromisoformat(written)):
        return written_at
    return end


def _is_backwards(start: datetime, end: datetime) -> bool:
    """Return whether a period ends before it starts.

    A bare date is a whole day, in a zone that is not known yet.
    """
    if start.tzinfo and end.tzinfo:
        return end < start
    days_of_doubt = 1 if start.tzinfo or end.tzinfo else 0
    return (start.date() - end.date()).days > days_of_doubt


def _read_fields(report: Element, draft: ReportBuilder) -> dict[str, object]:
    """Return each CDC field that the report names, with `None` where its count is unknown."""
    given: defaultdict[str, list[object]] = defaultdict(list)
    for group in get_children(report, "group"):
        if group.get("stratifier"):
            draft.warn("stratified", _("its strata were left out; only the totals are read."))
        for concept, count, reason in _iter_counts(group):
            code = _find_cdc_code(concept)
            name = code or next(iter(list_codes(concept)), get_string(concept, "text"))
            if count is None:
                why = (
                    _("absent (%(reason)s)") % {"reason": quote(reason)}
                    if reason
                    else _("without a count")
                )
                draft.note("data-absent", quote(name), why)
            elif not code:
                what = quote(name) if name else _("a population without a code")
                draft.warn(
                    "unknown-field",
                    _("%(what)s was left out; it is none of CDC's counts.") % {"what": what},
                )
            if code:
                given[code.lower()].append(count)
    fields: dict[str, object] = {}
    for name, counts in given.items():
        fields[name] = counts[0]
        if any(count != counts[0] for count in counts):
            # They may be the parts of a total, so neither the first nor the last can stand.
            draft.warn(
                "repeated", _("%(name)s has different counts; give it once.") % {"name": name}
            )
            fields[name] = _(" or ").join(map(quote, counts))
    return fields


def _iter_counts(group: Element) -> Iterator[tuple[Element, object, str]]:
    """Yield what is counted, its count, and the reason for a missing count."""
    concept, populations = get_child(group, "code"), get_children(group, "population")
    has_own_codes = any(_find_cdc_code(get_child(population, "code")) for population in populations)
    score = get_child(group, "measureScore")
    if has_own_codes or not (_find_cdc_code(concept) or score):
        for population in populations:
            yield (
                get_child(population, "code"),
                population.get("count"),
                _get_absent_reason(population, "count"),
            )
    elif score.get("value") is None and len(populations) == 1:
        # The flat form: a group for each count, named by the group's code.
        reason = _get_absent_reason(populations[0], "count") or _get_absent_reason(score, "value")
        yield concept, populations[0].get("count"), reason
    elif score.get("comparator"):
        yield concept, f"{get_string(score, 'comparator')}{get_string(score, 'value')}", ""
    else:
        yield concept, score.get("value"), _get_absent_reason(score, "value")


def _find_cdc_code(concept: Element) -> str:
    return next((code for code in list_codes(concept) if code.lower() in codes.FIELDS), "")


def _get_absent_reason(element: Element, name: str) -> str:
    extensions = get_children(get_child(element, f"_{name}"), "extension") + get_children(
        element, "extension"
    )
    reasons = (get_string(e, "valueCode") for e in extensions if e.get("url") == codes.DATA_ABSENT)
    return next(reasons, "")
