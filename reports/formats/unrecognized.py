"""Define which fields decide a reading, and keep the sender's words when one is unreadable."""

import json

from .limits import MAX_NAME
from .report import Value
from .spelling import one_line
from .translation import gettext_noop
from .vocabulary import term_for
from .vocabulary.fields import TRIAGE_COLOURS

UNRECOGNIZED = "unrecognized"

DECIDING_FIELDS = frozenset(
    {"status", "ok", "colour", "accepting", "available", "minutes", "units", *TRIAGE_COLOURS}
)
"""These fields say whether a patient can be taken. Any other, such as a trend, is secondary."""

CONSEQUENCE = gettext_noop(
    "Until then, what was sent replaces the earlier value and does not count as available"
)
"""This sentence follows the advice in a warning."""

_SEPARATOR = "; "


def has_deciding_field(key: str) -> bool:
    """Return whether a reading has a status or a free count. Remarks, for one, have neither."""
    term = term_for(key)
    return term is not None and any(field.name in DECIDING_FIELDS for field in term.fields)


def add_words(value: Value, raw: object) -> None:
    """Add what was sent to the reading's unrecognized words, as one short line."""
    words = one_line(raw[: 2 * MAX_NAME]) if isinstance(raw, str) else ""
    words = words or one_line(json.dumps(raw, ensure_ascii=isinstance(raw, str))[:MAX_NAME])
    earlier = value[UNRECOGNIZED].split(_SEPARATOR) if value.get(UNRECOGNIZED) else []
    if words not in earlier:
        value[UNRECOGNIZED] = _SEPARATOR.join([*earlier, words])[:MAX_NAME].rstrip()


def copy_words(value: Value) -> Value:
    """Return only the unrecognized words, to carry them to a reading that is made from this."""
    return {UNRECOGNIZED: value[UNRECOGNIZED]} if UNRECOGNIZED in value else {}
