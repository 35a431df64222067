"""Read the groups of a US SAFR MeasureReport: bed capacity, or Hospital Respiratory Data."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.limits import MAX_COUNT
from reports.formats.nhsn import hrd
from reports.formats.report import Value
from reports.formats.spelling import squash
from reports.formats.times import make_comparable
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import UNRECOGNIZED, copy_words
from reports.formats.vocabulary.federal import SAFR

from . import safr_codes as codes
from .elements import Element, get_child, get_children, get_string, list_codes

_BY_LOINC = {code: name for name, code in codes.LOINC.items() if code}
_BY_NAME = {squash(name): name for name in (*codes.LOINC, *hrd.FIELDS)}
_FURTHER = frozenset(field.name for field in SAFR)
_WEEKLY = timedelta(days=5)
"""A period that is longer than this is a week's."""


def recognises(report: Element) -> bool:
    """Return whether a MeasureReport has a group that only SAFR has."""
    with suppress(UnreadableError):  # It is refused when it is read.
        names = (_find_name(group) for group in get_children(report, "group"))
        return any(name in codes.LOINC or name in hrd.INPATIENT_FIELDS for name in names)
    return False


def read_groups(report: Element, draft: ReportBuilder) -> None:
    """Add a MeasureReport's counts to the draft, which already has its time."""
    groups: dict[str, Element] = {}
    counts: dict[str, object] = {}
    for group in get_children(report, "group"):
        if not (name := _find_name(group)):
            concept = get_child(group, "code")
            code = next(iter(list_codes(concept)), get_string(concept, "text"))
            what = quote(code) if code else _("a group without a code")
            draft.warn(
                "unknown-field",
                _("%(what)s was left out; it is none of SAFR's counts.") % {"what": what},
            )
            continue
        if group.get("stratifier"):
            draft.warn("stratified", _("its strata were left out; only the totals are read."))
        count = _get_count(group)
        if count is None and not _get_extensions(group):
            draft.note("data-absent", quote(name), _("without a count"))
        if counts.get(name, count) != count:
            # They may be the parts of a total, so neither the first nor the last can stand.
            draft.warn(
                "repeated", _("%(name)s has different counts; give it once.") % {"name": name}
            )
            count = _("%(counts)s or %(count)s") % {
                "counts": quote(counts[name]),
                "count": quote(count),
            }
        groups[name], counts[name] = group, count
    if respiratory := {name: counts.pop(name) for name in hrd.FIELDS if name in counts}:
        hrd.add_counts(draft, respiratory, {name: name for name in respiratory})
        _date_weekly_counts(report, draft)
    _add_capacity(draft, counts, groups)
    if not draft.readings:
        raise UnreadableError("no-counts", _("none of its groups has a count; give some."))


def _find_name(group: Element) -> str:
    """Return the name of what a group counts, by its LOINC code or else by name, or ""."""
    concept = get_child(group, "code")
    given = [*list_codes(concept), get_string(concept, "text")]
    by_loinc = (_BY_LOINC[code] for code in given if code in _BY_LOINC)
    by_name = (name for code in given if (name := _BY_NAME.get(squash(code))))
    return next(by_loinc, "") or next(by_name, "")


def _get_count(group: Element) -> object:
    """Return a group's count as it was sent. Populations that disagree give words."""
    populations = get_children(group, "population")
    found = [each["count"] for each in populations if each.get("count") is not None]
    if any(count != found[0] for count in found):
        return _(" or ").join(map(quote, found))
    if found:
        return found[0]
    score = get_child(group, "measureScore")
    if score.get("comparator") or "%" in (score.get("unit"), score.get("code")):
        return "".join(get_string(score, name) for name in ("comparator", "value", "unit")) + "?"
    return score.get("value")


def _get_extensions(group: Element) -> dict[str, object]:
    """Return the fields of the reading that a Haveboard gave beside a count."""
    by_url = {get_string(each, "url"): each for each in get_children(group, "extension")}
    return {
        field: by_url[url].get(member)
        for field, (url, member) in codes.EXTENSIONS.items()
        if url in by_url
    }


def _date_weekly_counts(report: Element, draft: ReportBuilder) -> None:
    """Move the time of a week's respiratory data back to the Wednesday of that week."""
    start = draft.parse_time(get_child(report, "period").get("start"), "period.start")
    end = draft.report.reported_at
    if start and end and make_comparable(end) - make_comparable(start) > _WEEKLY:
        draft.report.reported_at = hrd.find_wednesday(end.replace(tzinfo=None))


def _add_capacity(
    draft: ReportBuilder, raw_counts: Mapping[str, object], groups: Mapping[str, Element]
) -> None:
    stems = {
        key: stem if stem + codes.UNOCCUPIED in groups else codes.WARDS.get(key, stem)
        for key, stem in codes.BED_TYPES.items()
    }
    # The free count is given, so an unreadable number of occupied beds loses only the total.
    words: dict[str, Value] = {stem + codes.UNOCCUPIED: {} for stem in stems.values()}
    words[codes.ED_CENSUS["patients"]] = {}
    counts: dict[str, int] = {}
    for name, raw in raw_counts.items():
        count = draft.parse_field(
            words.get(name, {}), name, values.count, raw, name, decides=name in words
        )
        if count is not None:
            counts[name] = count
    used: set[str] = set()
    for key, stem in stems.items():
        occupied, free = stem + codes.OCCUPIED, stem + codes.UNOCCUPIED
        beds = copy_words(words[free])
        if exact := _get_extensions(groups.get(free, {})):
            for field, raw in exact.items():
                draft.parse_field(beds, field, values.get_parsers(key)[field], raw, free)
        elif free in counts:
            beds["available"] = counts[free]
            if occupied in counts:
                total = counts[free] + counts[occupied]
                draft.parse_field(
                    beds,
                    "baseline",
                    values.count,
                    total,
                    _("the total of %(stem)s") % {"stem": stem},
                )
        if beds:
            draft.put(key, beds)
        if "available" in beds and stem == codes.BED_TYPES[key]:
            used.add(occupied)
    further = {
        name.lower(): count
        for name, count in counts.items()
        if name.lower() in _FURTHER and name not in used
    }
    for key, value in (
        (codes.ED_KEY, _build_crowding(counts, words)),
        (codes.FURTHER_KEY, further),
    ):
        if value:
            draft.put(key, value)


def _build_crowding(counts: Mapping[str, int], words: Mapping[str, Value]) -> Value:
    """Return the ED's patients and boarders. A census that cannot be read replaces the last."""
    crowding = copy_words(words[codes.ED_CENSUS["patients"]])
    for field, total in codes.ED_CENSUS.items():
        parts = codes.ED_CENSUS_BY_AGE[field]
        if total in counts:
            crowding[field] = counts[total]
        elif UNRECOGNIZED not in crowding and all(part in counts for part in parts):
            crowding[field] = min(sum(counts[part] for part in parts), MAX_COUNT)
    return crowding
