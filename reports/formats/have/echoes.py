"""Detect an echo: a duplicate of a reading that was written as HAVE and read again."""

from reports.formats.report import Value
from reports.formats.vocabulary import colour_of, is_service, status_of
from reports.formats.vocabulary.barriers import STOP_COLOURS

from .barred_beds import withhold_free_beds

_DERIVED_FIELDS = frozenset({"name", "kind", "ok", "colour"})
"""HAVE makes a writer derive these fields from the rest of a reading that lacks them."""


def is_echo(key: str, value: Value | None, original: Value | None) -> bool:
    """Return whether `value` holds only what a round trip through HAVE keeps of `original`."""
    if not (value and original):
        return False
    if key.startswith("beds.") and _is_withheld(value, original):
        return True
    reported = {
        name: raw for name, raw in value.items() if name in original or name not in _DERIVED_FIELDS
    }
    # 2.0 has no status such as "lockdown", so a writer gives it as a description.
    status = status_of(key, original)
    if status and "description" not in original and reported.get("description") == status.label:
        del reported["description"]
    colour, original_colour = colour_of(key, value), colour_of(key, original)
    if _is_unavailable_without_colour(key, value) and original_colour in STOP_COLOURS:
        reported.pop("ok", None)
        colour = original_colour
    return reported.items() <= original.items() and (reported == value or colour == original_colour)


def _is_withheld(value: Value, original: Value) -> bool:
    """Return whether these are the original's beds, as they are written while they are barred."""
    withheld = withhold_free_beds(original)
    written = original | withheld | {"accepting": False}
    return bool(withheld) and withheld.items() <= value.items() <= written.items()


def _is_unavailable_without_colour(key: str, value: Value) -> bool:
    """Return whether a service is just unavailable, which is how 1.0 writes red or black."""
    return is_service(key) and value.get("ok") is False and "colour" not in value
