"""Refuse an oversized document by counting its delimiters, before a parser loads it."""

import re

from . import limits
from .findings import UnreadableError
from .translation import gettext as _

_ATTRIBUTE = r"""\s++[^\s<>=]++(?:\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s<>]*+))?+"""
_CROWDED_TAG = re.compile(
    # The lookahead quickly passes over a tag that is too short to hold so many.
    rf"<(?=[^<]{{{limits.MAX_ATTRIBUTES}}})[^\s<>/!]++"
    rf"(?:{_ATTRIBUTE}){{{limits.MAX_ATTRIBUTES + 1}}}"
)


def check_count(count: int, limit: int, noun: str) -> None:
    """Refuse the document if a count is over its limit."""
    if count > limit:
        raise UnreadableError(
            "too-large",
            _("it has more than %(limit)s %(noun)s; send it in parts.")
            % {"limit": f"{limit:,}", "noun": noun},
        )


def count_elements(text: str) -> int:
    """Estimate the elements and attributes. Delimiters in text count, so it is never too low."""
    return text.count("<") - text.count("</") + text.count("=")


def check_markup(text: str) -> None:
    """Refuse XML or HTML that has too many elements or attributes."""
    check_count(count_elements(text), limits.MAX_ELEMENTS, _("elements and attributes"))
    # The time to read an element's attributes grows with the square of their number.
    if crowded := _CROWDED_TAG.search(text):
        message = _("it has an element with over %(limit)s attributes; send fewer.") % {
            "limit": limits.MAX_ATTRIBUTES
        }
        raise UnreadableError("too-large", message, text.count("\n", 0, crowded.start()) + 1)


def check_json(text: str) -> None:
    """Refuse JSON that has too many objects, lists or values."""
    containers = text.count("{") + text.count("[")
    check_count(containers, limits.MAX_ELEMENTS, _("objects and lists"))
    check_count(containers + text.count(","), limits.MAX_VALUES, _("values"))


def build_depth_error(code: str, line: int | None = None) -> UnreadableError:
    message = _("it is nested more than %(limit)s deep; send a flatter document.") % {
        "limit": limits.MAX_NESTING
    }
    return UnreadableError(code, message, line)
