"""This table names every fault that the readers tolerate without loss, and gives its note.

Each placeholder stands for something that was found.
"""

import re

from .translation import gettext, gettext_noop

LIBERTIES = {
    "encoding": gettext_noop(
        "it was read as Western European text (Windows-1252); "
        "if a letter looks wrong, save it as UTF-8."
    ),
    "wrapped": gettext_noop(
        "the report was taken from inside %(wrapper)s; it can be sent by itself."
    ),
    "namespace": gettext_noop("%(element)s is not in its namespace; use %(namespace)s."),
    "working-draft": gettext_noop(
        "it has the names of the 2013 working draft; use the published HAVE 2.0."
    ),
    "element-name": gettext_noop("%(found)s was read as %(standard)s; use that name."),
    "extra-wrapper": gettext_noop(
        "%(element)s is not in the schema, and was looked through; leave it out."
    ),
    "misplaced": gettext_noop(
        "%(element)s was read although it does not belong directly in %(parent)s; "
        "follow the schema."
    ),
    "bare-value": gettext_noop(
        "%(element)s holds a value where the schema has elements; put it in its own element."
    ),
    "value-spelling": gettext_noop(
        "%(label)s is %(value)s, which was read as %(standard)s; use the standard's spelling."
    ),
    "own-value": gettext_noop(
        "%(label)s is %(value)s, which the standard does not list; other readers may refuse it."
    ),
    "unknown-value": gettext_noop(
        "%(label)s is %(value)s, which was read as not known; other readers may refuse it."
    ),
    "empty": gettext_noop("%(label)s is empty, and says nothing; leave it out."),
    "missing": gettext_noop("%(label)s has no %(part)s; the standard requires it."),
    "bed-order": gettext_noop(
        "each Capacity was matched to the bed type beside it; "
        "the schema wants all types, then all sub-categories, then all capacities."
    ),
    "no-time-zone": gettext_noop(
        "%(label)s has no time zone, so local time is assumed; add an offset."
    ),
    "near-miss": gettext_noop(
        "%(key)s was kept as a reading of its own; did you mean %(suggestion)s?"
    ),
    "data-absent": gettext_noop("%(label)s is %(value)s, and stays unknown."),
    "suppressed": gettext_noop(
        "%(label)s is %(value)s, which stands for a count that is withheld, and was read as "
        "unknown."
    ),
    "rounded": gettext_noop("%(label)s has decimals, which were rounded to whole numbers."),
    "test-data": gettext_noop("it is labelled as test data (HTEST), and was read like any other."),
}
_PLACEHOLDERS = {name: re.findall(r"%\((\w+)\)s", note) for name, note in LIBERTIES.items()}


def describe_liberty(name: str, *found: str) -> str:
    """Return a fault's note. Give what was found in the order of the English placeholders."""
    return gettext(LIBERTIES[name]) % dict(zip(_PLACEHOLDERS[name], found, strict=False))
