"""Put the bed type that names a worksheet or a stacked table into that table's headings."""

import re
from collections import Counter, defaultdict
from datetime import date

from reports.formats.dating.prose import find_stamps_in_name
from reports.formats.limits import MAX_NAME
from reports.formats.spelling import one_line

from . import labels
from .table import Table, normalise

_BEFORE_DATE = re.compile(
    r"(.+?)[ ,:(–-]+(?:as of|\d|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z.]* \d)",
    re.IGNORECASE,
)
_TITLE_WORDS = re.compile(
    r"\b(?:daily|regional|report|poll|status|availability|capacity|census)\b", re.IGNORECASE
)
_NO_SUBJECT = re.compile(r"(?:sheet|feuille?|table|page)\d*|all(?:beds)?|totals?|summary|[ap]m|")


def name_subjects(tables: list[Table], today: date) -> None:
    """Rename "Beds available" to "ICU Beds available" in each table that is named for the ICU.

    A name that is no known bed type may be a region or a day. It is taken for a bed type only
    where another table counts the same thing at the same facility, so the two would collide.
    """
    if len(tables) == 1 and not _find_subject(tables[0]):
        return
    families: defaultdict[frozenset[str], list[Table]] = defaultdict(list)
    for table in tables:
        families[frozenset(filter(labels.is_count, table.headings))].append(table)
    for family in families.values():
        names = [_list_facilities(table) if len(family) > 1 else set() for table in family]
        uses = Counter(name for own in names for name in own)
        subjects = list(map(_find_subject, family))
        has_subject = any(subjects)
        for table, own, subject in zip(family, names, subjects, strict=True):
            if subject:
                _rename_headings(table, subject, is_shared=len(set(subjects)) > 1)
            elif has_subject or any(uses[name] > 1 for name in own):
                label = _get_label(table, family)
                if _may_be_subject(label, table, today, is_expected=has_subject):
                    # "Adult" is no bed type, but sets "ICU" apart from that of a "Pediatric" tab.
                    is_shared = has_subject and normalise(label).startswith("adult")
                    _rename_headings(table, label, is_shared=is_shared)


def _list_facilities(table: Table) -> set[str]:
    index = labels.find_name_index(table)
    return {row.cells[index].casefold() for row in table.rows if row.count_filled() > 1} - {"total"}


def _find_subject(table: Table) -> str:
    """Return the known bed type that the table's caption or worksheet is named for, if any."""
    for text in (one_line(table.caption[:MAX_NAME]), table.name):
        dated = _BEFORE_DATE.match(text)
        for words in (dated[1] if dated else "", text):
            label = " ".join(_TITLE_WORDS.sub("", words).split())
            if label and labels.is_subject(label):
                return label
    return ""


def _get_label(table: Table, family: list[Table]) -> str:
    """Return the worksheet's name, or the caption if the tables share a worksheet."""
    is_stacked = family[0].name == family[-1].name
    return one_line(table.caption[:MAX_NAME]) if is_stacked else table.name


def _may_be_subject(label: str, table: Table, today: date, *, is_expected: bool) -> bool:
    if _NO_SUBJECT.fullmatch(normalise(label)) or find_stamps_in_name(label, "", today):
        return False
    return is_expected or labels.TIME_TARGETS.isdisjoint(labels.find_targets(table))


def _rename_headings(table: Table, subject: str, *, is_shared: bool) -> None:
    """Put the subject before each heading that lacks one, or that other subjects share."""
    chosen = table.layout.columns
    for index, heading in enumerate(table.headings):
        joined = labels.join_labels(subject, heading)
        if heading in chosen and joined not in chosen:
            continue
        is_completed = heading and not labels.find_target(heading) and labels.is_reading(joined)
        if is_completed or (labels.is_count if is_shared else labels.is_bare_count)(heading):
            table.headings[index], table.keys[index] = joined, normalise(joined)
