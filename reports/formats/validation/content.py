"""Explain schema errors in an element's text or attributes."""

import re
from collections.abc import Iterator
from typing import Any

from reports.formats.findings import quote
from reports.formats.markup import Element, element_name, local_name
from reports.formats.report import Finding
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from .faults import (
    describe_wrong_namespace,
    find_closest_name,
    join_alternatives,
    make_finding,
    namespace_uri,
    suggest,
)

_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
_EXPECTED = {
    "integer": gettext_noop("a whole number, such as 12"),
    "int": gettext_noop("a whole number, such as 12, of at most nine digits"),
    "positiveInteger": gettext_noop("a whole number above 0"),
    "decimal": gettext_noop("a number, such as 12.5"),
    "double": gettext_noop("a number, such as 12.5"),
    "boolean": gettext_noop("true or false"),
    "dateTime": gettext_noop("a date and time such as 2026-03-01T09:30:00-05:00"),
    "Time": gettext_noop(
        "a date and time such as 2026-03-01T09:30:00-05:00, with an offset rather than Z, and no "
        "fraction of a second"
    ),
    "ID": gettext_noop(
        "a name that starts with a letter and has no spaces or colons, such as F1, used once in "
        "the document"
    ),
    "NCName": gettext_noop(
        "a name that starts with a letter and has no spaces or colons, such as F1"
    ),
    "base64Binary": gettext_noop("base64 text"),
}
"""Each schema type's name maps to a description of the values that it takes."""
_ABOUT_ATTRIBUTE = re.compile(r"attribute (?:\{[^}]*\}|[\w.-]+:)?([\w.-]+)=")


def explain_attributes(element: Element, declaration: Any, error: Any) -> list[Finding]:
    """Return a finding for each attribute that is unknown, missing or in the wrong namespace."""
    messages = list(_find_attribute_faults(element, declaration.attributes))
    messages = messages or [f"{element_name(element)}: {_format_reason(error)}."]
    return [make_finding(element, "bad-attribute", message) for message in messages]


def _find_attribute_faults(element: Element, declared: Any) -> Iterator[str]:
    names = {local_name(name): name for name in declared if name}
    others, owner = declared.get(None), element_name(element)
    for given in element.attrib:
        if given in declared or namespace_uri(given) == _INSTANCE:
            continue
        if others is not None and others.is_matching(given):
            continue
        name = local_name(given)[:80]
        if name in names:
            yield describe_wrong_namespace(_name_attribute(name, owner), given, names[name])
        else:
            guess = find_closest_name(name, names)
            advice = _("did you mean %(guess)s?") % {"guess": guess} if guess else _("remove it.")
            yield _("%(owner)s cannot have the attribute %(name)s; %(advice)s") % {
                "owner": owner,
                "name": name,
                "advice": advice,
            }
    for name, full_name in names.items():
        if declared[full_name].use == "required" and full_name not in element.attrib:
            yield _("%(owner)s has no %(name)s attribute, which is required.") % {
                "owner": owner,
                "name": name,
            }


def explain_value(element: Element, declaration: Any, error: Any, *, any_case: bool) -> Finding:
    """Return a finding that names an invalid value, and what was expected in its place."""
    subject, value = element_name(element), element.text or ""
    if declaration is None:
        return make_finding(element, "bad-value", f"{subject}: {_format_reason(error)}.")
    kind = declaration.type
    about = _ABOUT_ATTRIBUTE.match(error.reason or "")
    for name, given in element.items():
        if about and local_name(name) == about[1] and name in declaration.attributes:
            subject, value = _name_attribute(about[1], subject), given
            kind = declaration.attributes[name].type
            break
    else:
        if not kind.is_simple() and not kind.has_simple_content():
            return make_finding(element, "bad-content", _describe_stray_content(element, error))
        if len(element):
            message = _("%(subject)s holds the element %(element)s; it takes only a value.") % {
                "subject": subject,
                "element": element_name(element[0]),
            }
            return make_finding(element, "bad-content", message)
    kind = kind if kind.is_simple() else kind.content
    found = _("%(subject)s is %(value)s") % {
        "subject": subject,
        "value": quote(value) if value else _("empty"),
    }
    if not (choices := [str(each) for each in kind.enumeration or ()]):
        expected = _describe_expected(kind)
        advice = (
            _("expected %(expected)s") % {"expected": expected}
            if expected
            else _format_reason(error)
        )
        return make_finding(element, "bad-value", f"{found}; {advice}.")
    guess = find_closest_name(value, choices)
    if guess == value.strip():
        message = _("%(found)s; remove the spaces and line breaks round it.") % {"found": found}
        return make_finding(element, "bad-value", message)
    if any_case and guess and guess.lower() == value.strip().lower():
        message = _("%(found)s; the standard spells it %(guess)s.")
        return make_finding(
            element, "letter-case", message % {"found": found, "guess": guess}, "warning"
        )
    advice = _("expected %(expected)s") % {"expected": join_alternatives(choices)}
    return make_finding(element, "bad-value", f"{found}; {advice}.{suggest(guess)}")


def _name_attribute(name: str, owner: str) -> str:
    return _("The attribute %(name)s of %(owner)s") % {"name": name, "owner": owner}


def _describe_stray_content(element: Element, error: Any) -> str:
    texts = [element.text, *(child.tail for child in element)]
    if text := next((text.strip() for text in texts if text and text.strip()), ""):
        return _("%(element)s holds the text %(text)s, where no text is allowed.") % {
            "element": element_name(element),
            "text": quote(text),
        }
    return f"{element_name(element)}: {_format_reason(error)}."


def _describe_expected(kind: Any) -> str | None:
    if kind.is_list():
        return _("numbers with spaces between them, such as 37.54 -77.43")
    if kind.local_name == "EDXLDateTimeType":
        return _(_EXPECTED["Time"])
    return _(_EXPECTED[kind.local_name]) if kind.local_name in _EXPECTED else None


def _format_reason(error: Any) -> str:
    """Return xmlschema's own reason, for the rare error that has no wording here."""
    reason = re.sub(r"\{[a-z]+:[^}]*\}", "", error.reason or _("the schema does not allow this"))
    return re.sub(r"Xsd\w+\(.*\)", _("its type"), reason)[:200].rstrip(".")
