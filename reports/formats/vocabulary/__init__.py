"""Define the vocabulary of readings: keys, fields, labels, allowed values and their colours.

Forms, columns, filters and exports are driven from here, so a new reading is one entry in `keys`.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import get_args

from reports.formats.report import Value

from .fields import COLOUR, EVERY_READING
from .keys import FAMILIES, KINDS, TERMS
from .terms import Choice, Colour, Field, Term

__all__ = [
    "COLOURS",
    "FAMILIES",
    "KINDS",
    "TERMS",
    "TIME_FIELDS",
    "Choice",
    "Colour",
    "Field",
    "Term",
    "colour_of",
    "is_service",
    "name_for",
    "status_of",
    "term_for",
]

COLOURS: tuple[Colour, ...] = get_args(Colour)
"""The colours are ordered from best to worst."""

TIME_FIELDS = frozenset(
    field.name for term in TERMS.values() for field in term.fields if field.type == "time"
)


@lru_cache(maxsize=4096)
def term_for(key: str) -> Term | None:
    """Return the term for a declared key or a report's own, or `None` outside the vocabulary."""
    if key in TERMS:
        return TERMS[key]
    family, _, code = key.partition(".")
    if family not in FAMILIES or not code:
        return None
    parent, _, last = key.rpartition(".")
    label = last.replace("_", " ").capitalize()
    if family == "future" and (service := term_for(f"service.{code}")):
        label = service.label
    elif family == "service" and (beds := TERMS.get(f"beds.{code}")):
        label = beds.label  # HAVE 2.0 gives each type of bed as a service.
    elif parent_term := term_for(parent):
        label = f"{parent_term.label}: {label}"
    return Term(key, label, (*FAMILIES[family][1], *EVERY_READING))


def is_service(key: str) -> bool:
    """Return whether a key is that of a service, which includes trauma care."""
    return key.startswith(("service.", "trauma."))


def name_for(key: str, fields: Iterable[str] = ()) -> str:
    """Name a reading, or some of its fields, for a finding: "Burn beds (Free, Total)"."""
    if not (term := term_for(key)):
        return key
    labels = [field.label if (field := term.field(name)) else name for name in fields]
    return f"{term.subject} ({', '.join(labels)})" if labels else term.subject


def status_of(key: str, value: Value) -> Choice | None:
    """Return the choice that a reading's status names, or `None` if it has none."""
    term = term_for(key)
    field = term.field("status") if term else None
    return field.choice(value.get("status")) if field else None


def colour_of(key: str, value: Value) -> Colour | None:
    """Return the worst colour that a reading's status, colour and `ok` give, or `None`."""
    stated = COLOUR.choice(value.get("colour"))
    choices = (status_of(key, value), stated)
    colours = [choice.colour for choice in choices if choice and choice.colour]
    if value.get("ok") is False and (stated is None or stated.colour == "green"):
        colours.append("red")
    elif value.get("ok"):
        colours.append("green")
    return max(colours, key=COLOURS.index, default=None)
