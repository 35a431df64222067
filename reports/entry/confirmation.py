"""Describe a stored entry in words, for the reporter who sent it."""

from collections.abc import Collection
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports.models import Entry
from reports.status.merge import Readings
from reports.wording import reading_subject, reading_text

_WHY_PASSED_OVER = {
    "expired": gettext_noop("Not confirmed, because its end time has passed. Say what holds now."),
    "too_long": gettext_noop(
        "Not confirmed, because it lasts longer than this region allows. Give it an earlier end."
    ),
    "changed": gettext_noop(
        "Not confirmed, because someone changed it after you opened the form. "
        "The board now says: %(now)s."
    ),
    "unrecognized": gettext_noop(
        "Not confirmed, because the board could not read what was last reported. Enter a value."
    ),
    "stale": gettext_noop(
        "Not confirmed, because it is stale. Enter it again, or tap “No change” if it still holds."
    ),
    "outdated": gettext_noop("Kept in the history, but the board shows a newer report: %(now)s."),
}

Lines = list[tuple[str, str]]


class Confirmation(NamedTuple):
    edited: Lines
    confirmed: Lines
    passed_over: Lines
    blank: list[str]


def build_confirmation(entry: Entry, current: Readings, asked: Collection[str]) -> Confirmation:
    """Return the lines that say what was edited, confirmed, skipped and left blank.

    `current` holds the board's readings, which the reporter must see where they differ.
    """
    passed_over = [
        (
            reading_subject(key),
            _(_WHY_PASSED_OVER[why]) % {"now": reading_text(key, current.get(key))},
        )
        for key, why in entry.passed_over.items()
    ]
    answered = {*entry.edited, *entry.confirmed, *entry.passed_over}
    blank = [reading_subject(key) for key in asked if key not in answered]
    return Confirmation(
        _build_lines(entry.edited), _build_lines(entry.confirmed), passed_over, blank
    )


def _build_lines(readings: Readings) -> Lines:
    return [
        (reading_subject(key, value), reading_text(key, value)) for key, value in readings.items()
    ]
