"""Say what kind of label a piece of text is, which is the evidence for a table's shape."""

import re
from functools import lru_cache

from reports.formats.limits import MAX_NAME
from reports.formats.spelling import snake

from . import columns, counts
from .identifiers import SCHEMES
from .table import Table

IDENTIFYING_TARGETS = frozenset({"name", "id", "local_id", "identifiers", *SCHEMES})
TIME_TARGETS = frozenset({"reported_at", "date", "time"})

_NUMBER = re.compile(r"[+-]?\d[\d.,]*+ ?%?")
_MEASURE = re.compile(
    r"(?:measure|metric|indicator|variable|unit|ward)(?:_?(?:names?|type))?"
    r"|(?:\w+_)?beds?_?(?:capacity_)?(?:type|category|class)|type_(?:of_bed|de_lit)s?|unite"
)
_VALUE = re.compile(r"(?:(?:measure|metric)_)?(?:values?|valeur|count|number|quantity|qty|amount)")


@lru_cache(maxsize=4096)
def find_target(text: str) -> str:
    """Return the target that the text would have as a heading, or "" if it has none."""
    return columns.target_for(text) if 0 < len(text) <= MAX_NAME else ""


def find_targets(table: Table) -> list[str]:
    """Return each column's target by the table's layout, or else by its heading alone."""
    chosen = {heading.casefold(): target for heading, target in table.layout.columns.items()}
    return [chosen.get(heading.casefold()) or find_target(heading) for heading in table.headings]


def find_name_index(table: Table) -> int:
    """Return the index of the column of names, or of the first column if there is none."""
    targets = find_targets(table)
    return targets.index("name") if "name" in targets else 0


def join_labels(*labels: str) -> str:
    """Join labels into one heading, without repeating any."""
    return " ".join(dict.fromkeys(filter(None, labels)))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(counts.plain(text)))


def is_reading(text: str) -> bool:
    return columns.is_reading(find_target(text))


def is_count(text: str) -> bool:
    """Return whether the text heads a count of beds, of one type or of all."""
    return find_target(text).startswith("beds.") or is_bare_count(text)


def is_bare_count(text: str) -> bool:
    """Return whether the text names a count but no bed type, as "Beds available" does."""
    target = find_target(text)
    if target and not target.startswith("beds.all:"):
        return False
    # Any bed type would do as the probe.
    return bool(text) and find_target(f"Burn {text}").startswith("beds.burn:")


def is_subject(text: str) -> bool:
    """Return whether the text names something that is counted, as "ICU" and "Vents" do."""
    key, _, field = find_target(f"{text} beds available").partition(":")
    return field == "available" and key != "beds.all"


def is_measure(text: str) -> bool:
    """Return whether the text could say what a row holds: a bed type, a count or a reading."""
    return is_subject(text) or is_bare_count(text) or is_reading(text)


def is_measure_heading(text: str) -> bool:
    """Return whether the text heads a column of bed types or measures."""
    return len(text) <= MAX_NAME and bool(_MEASURE.fullmatch(snake(text)))


def is_value_heading(text: str) -> bool:
    """Return whether a heading says nothing of its numbers, as "Value" does."""
    return len(text) <= MAX_NAME and bool(_VALUE.fullmatch(snake(text)))
