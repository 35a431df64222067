"""Build validation findings, and the phrases that their messages share."""

from collections.abc import Iterable
from difflib import get_close_matches

from reports.formats.markup import Element, line_number
from reports.formats.report import Finding, Level
from reports.formats.translation import gettext as _


def make_finding(element: Element, code: str, message: str, level: Level = "error") -> Finding:
    return Finding(level=level, line=line_number(element), message=message, code=code)


def join_alternatives(words: Iterable[str]) -> str:
    *rest, last = dict.fromkeys(words)
    return _("%(names)s or %(last)s") % {"names": ", ".join(rest), "last": last} if rest else last


def find_closest_name(word: str, known: Iterable[str]) -> str | None:
    """Return the known name that a misspelt word most likely means, if any is close."""
    # By letters alone, "Available" is nearer to NotAvailable, its opposite, than Vacant/Available.
    spellings = {part.lower(): each for each in known for part in (each, *each.split("/"))}
    matches = get_close_matches(word.strip().lower()[:80], spellings, n=1, cutoff=0.7)
    return spellings[matches[0]] if matches else None


def namespace_uri(name: object) -> str:
    return str(name).rpartition("}")[0].lstrip("{")


def describe_namespace(name: object) -> str:
    if namespace := namespace_uri(name):
        return _("in the namespace %(namespace)s") % {"namespace": namespace[:120]}
    return _("in no namespace")


def describe_wrong_namespace(subject: str, given: object, expected: object) -> str:
    """Return the message for a name that is in the namespace of `given`, not of `expected`."""
    return _("%(subject)s is %(given)s; it must be %(expected)s.") % {
        "subject": subject,
        "given": describe_namespace(given),
        "expected": describe_namespace(expected),
    }


def suggest(guess: str | None) -> str:
    """Return a sentence that offers the guess after another sentence, or "" without a guess."""
    return _(" Did you mean %(guess)s?") % {"guess": guess} if guess else ""
