"""Decide from its words whether a heading, member or element names the time of a report."""

import re
from enum import IntEnum
from functools import lru_cache

from reports.formats.spelling import snake

from .zones import ZONE


class LabelRank(IntEnum):
    """Ranks how well a time says when a report was true. The highest rank is used."""

    NONE = 0
    PRODUCED = 1
    """The time is when the document was made, which may be long after its contents were true."""
    PLAIN = 2
    """The label names a date or time, but does not say of what."""
    STATED = 3
    """The time is when the contents were updated or reported."""
    DECLARED = 4
    """The time is in the format's own place for it, or in the column that a person chose."""


def _make_word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_STATED = _make_word_set(
    "updated update modified reported asof asat timestamp refreshed refresh submitted edited "
    "changed checked verified confirmed observed collected recorded entered polled lastupdate "
    "lastupdated lastmodified updatedat reportedat updatetime effective"
)
_PRODUCED = _make_word_set(
    "generated generation created creation printed exported export published issued sent "
    "retrieved downloaded extracted run"
)
_PLAIN = _make_word_set("date time datetime dated dt dttm ts when day week period stamp reportdate")
_SURE = _make_word_set("updated asof asat timestamp lastupdate lastupdated lastmodified datetime")
"""These words name a time, whatever stands beside them."""
_UNSURE_ALONE = _make_word_set("update confirmed verified checked day week period run export sent")
"""Alone, each of these may as well head a remark, a tick or a shift."""
_NEUTRAL = _make_word_set(
    "last latest most recent recently at on of and the as in report reporting status data bed beds "
    "census poll count counts snapshot collection submission entry record info information "
    "current survey observation completion completed response sitrep local start end ending from "
    "valid mm dd yy yyyy hh ss 24h 24hr am pm"
)
_ANOTHER_TIME = _make_word_set(
    "until till expires expiry expiration expire next due eta expected estimated planned scheduled "
    "deadline opened opening founded established built license licence licensed certification "
    "certified accreditation inspection drill birth since rev revision version template"
)
_NO_MOMENT = _make_word_set(
    "by who user wait waiting offload turnaround travel minutes mins hours duration zone timezone "
    "frequency interval avg average median per percent"
)
"""Beside one of these, a word of time may well head a person, a duration or a setting."""
_PROFILE = _make_word_set("profile address contact listing directory geometry")
"""A time with such a word is when the facility's description changed, and not its status."""
_ENDS = _make_word_set("end ends")
_PERIODS = _make_word_set("period week day report reporting collection")
_EVENTS = _make_word_set("diversion divert outage closure incident")
_JOINED = re.compile(r"(?<![a-z])as_(of|at)(?![a-z])")
_ZONE = re.compile(ZONE)


@lru_cache(maxsize=4096)
def _split_label(label: str) -> frozenset[str]:
    words = _JOINED.sub(r"as\1", snake(label)).split("_")
    return frozenset(word for word in words if word and not _ZONE.fullmatch(word))


def is_other_time_label(label: str) -> bool:
    """Return whether a time under this label is an end, a deadline or the like."""
    words = _split_label(label[:120])
    return bool(words & _ANOTHER_TIME or (words & _ENDS and not words & _PERIODS))


def is_event_label(label: str) -> bool:
    """Return whether a time under this label is that of one event, as "Diversion time" is."""
    words = _split_label(label[:120])
    return bool(words & _EVENTS) and words.isdisjoint(_STATED | {"status", "report"})


def rank_label(label: str) -> LabelRank:
    """Return the rank that a time has under this label; `NONE` if no word of it is of time."""
    words = _split_label(label[:120])
    if is_other_time_label(label):
        return LabelRank.NONE
    if words & _PRODUCED:
        return LabelRank.PRODUCED
    if words & _STATED:
        return LabelRank.PLAIN if words & _PROFILE else LabelRank.STATED
    return LabelRank.PLAIN if words & _PLAIN else LabelRank.NONE


def is_report_time_label(label: str) -> bool:
    """Return whether a label surely names the report's time: "Census date", not "Door time"."""
    words = _split_label(label[:120])
    if not rank_label(label) or words & _NO_MOMENT:
        return False
    if words & _SURE:
        return True
    is_plain = words <= _STATED | _PRODUCED | _PLAIN | _NEUTRAL
    is_vague = words - {"status", "bed", "beds"} <= _UNSURE_ALONE
    return is_plain and not is_vague
