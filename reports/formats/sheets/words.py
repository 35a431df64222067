"""List the words that people type in a cell in place of a choice, a flag or a count."""

import re
from collections.abc import Mapping

from reports.formats import values
from reports.formats.spelling import fold_text, squash
from reports.formats.vocabulary import Field

from .layout import ANY_WORD

WITHDRAWN = "(withdrawn)"
"""In any column of a reading, even one of text, this makes the reading unknown."""

YES_OR_NO = {
    **dict.fromkeys(("y", "yes", "true"), "yes"),
    **dict.fromkeys(("n", "no", "false"), "no"),
}
FLAGS = {
    **YES_OR_NO,
    **dict.fromkeys(("available", "open", "up", "operational", "accepting"), "yes"),
    **dict.fromkeys(("unavailable", "notavailable", "closed", "down", "notaccepting"), "no"),
    "outofservice": "no",
}

_ACTIVATION = {"activated": "active", "notactivated": "inactive"}
_CHOICES = {
    "ed.traffic:status": {
        **dict.fromkeys(("accepting", "green"), "normal"),
        "yellow": "advisory",
        **dict.fromkeys(("full", "red"), "closed"),
        **values.TRAFFIC_WORDS,
    },
    "operation.clinical:status": {"1": "level_1", "2": "level_2"},
    "operation.eoc:status": _ACTIVATION,
    "operation.plan:status": _ACTIVATION,
}
"""A cell may use these words for a choice, as well as its value and its label."""

_ED = r"(?:ed|er|ems|ambulances?|emergency(?:department|room)|currently|now|status|yn|yesno)*"
_YES_AND_NO = (
    (
        "ed.traffic",
        rf"(?:is)?{_ED}(?:on)?{_ED}(?:diver(?:t|ting|sion)|bypass){_ED}",
        "closed",
        "normal",
    ),
    ("ed.traffic", rf"(?:is)?{_ED}(?:open|accepting){_ED}", "normal", "closed"),
    ("operation.eoc", ".*", "active", "inactive"),
    ("operation.plan", ".*", "active", "inactive"),
)
"""For a reading and a squashed heading, this gives the statuses that yes and no stand for."""


def find_choice(key: str, field: Field, heading: str, text: str) -> str:
    """Return the value of the choice that a cell names, or "" if it names none or doubts it."""
    if "?" in text:
        return ""
    words = {squash(word): c.value for c in field.choices for word in (c.value, c.label)}
    words |= _CHOICES.get(f"{key}:{field.name}", {})
    word = squash(text)
    if field.name == "status" and word in YES_OR_NO:
        for reading, pattern, yes, no in _YES_AND_NO:
            if reading == key and re.fullmatch(pattern, squash(heading)):
                return yes if YES_OR_NO[word] == "yes" else no
    return words.get(word, "")


def list_answers(field: Field) -> list[str]:
    """Return what a word in this field could mean. Good news is never the first offer."""
    if field.type == "flag":
        return ["no", "yes"]
    ranks = {"red": 0, "green": 2}
    return [c.value for c in sorted(field.choices, key=lambda c: ranks.get(c.colour or "", 1))]


class WordMap:
    """Applies a layout's words to the cells of one column."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self._words = {fold_text(word): text.strip() for word, text in words.items()}

    def replace(self, cell: str) -> str:
        """Return the text that is read in place of a cell."""
        if (word := fold_text(cell)) in self._words:
            return self._words[word]
        # A failed formula says nothing of the facility, so it must not pass for any other word.
        return self._words.get(ANY_WORD, cell) if word and not values.is_error_cell(cell) else cell
