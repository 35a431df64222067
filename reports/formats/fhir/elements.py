"""Get the parts of a FHIR resource, and refuse a part whose shape is wrong."""

from typing import Any

from reports.formats.findings import UnreadableError, quote
from reports.formats.translation import gettext as _

Element = dict[str, Any]


def get_child(element: Element, name: str) -> Element:
    """Return a child object, or an empty one if it is absent."""
    found = element.get(name)
    if found is None:
        return {}
    if not isinstance(found, dict):
        raise UnreadableError(
            "bad-fhir",
            _("%(name)s is %(found)s; use an object.") % {"name": name, "found": quote(found)},
        )
    return found


def get_children(element: Element, name: str) -> list[Element]:
    """Return a list of child objects.

    A lone object counts as a list of one, since converters from XML write it that way.
    """
    found = element.get(name)
    items = found if isinstance(found, list) else [found]
    for item in items:
        if item is not None and not isinstance(item, dict):
            raise UnreadableError(
                "bad-fhir",
                _("%(name)s holds %(item)s; use a list of objects.")
                % {"name": name, "item": quote(item)},
            )
    return [item for item in items if item]


def get_string(element: Element, name: str) -> str:
    """Return a child's text, or "" if it is absent."""
    found = element.get(name)
    if isinstance(found, dict | list):
        raise UnreadableError(
            "bad-fhir",
            _("%(name)s is %(found)s; use text.") % {"name": name, "found": quote(found)},
        )
    return "" if found is None else str(found).strip()


def list_codes(concept: Element) -> list[str]:
    """Return a concept's codes in any system, since SANER's has changed with each edition."""
    return [
        code for coding in get_children(concept, "coding") if (code := get_string(coding, "code"))
    ]
