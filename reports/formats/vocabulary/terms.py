"""Define the types with which the vocabulary is declared."""

from typing import Literal

from msgspec import Struct

Colour = Literal["green", "yellow", "orange", "red", "black"]

FieldType = Literal[
    "count",  # a whole number, zero or more
    "balance",  # a whole number, negative when over capacity
    "number",
    "flag",
    "text",
    "time",
    "choice",
    "supplies",  # [{"name", "quantity"?, "unit"?, "list"?, "comment"?}]
    "json",  # kept as sent
]


class Choice(Struct, frozen=True):
    """A choice is one allowed value of a field, with its label and colour."""

    value: str
    label: str
    colour: Colour | None = None
    definition: str = ""


class Field(Struct, frozen=True):
    """A field is one named, typed part of a reading."""

    name: str
    type: FieldType
    label: str
    choices: tuple[Choice, ...] = ()

    def choice(self, value: object) -> Choice | None:
        return next((choice for choice in self.choices if choice.value == value), None)


class Term(Struct, frozen=True):
    """A term gives the label and fields of one reading's key."""

    key: str
    label: str
    fields: tuple[Field, ...]
    short: str = ""
    """This is used in a column heading, where the label is too long."""
    definition: str = ""
    other_codes: bool = False
    """A reading may also have counts under codes of the sender's own."""

    @property
    def family(self) -> str:
        return self.key.partition(".")[0]

    @property
    def subject(self) -> str:
        """Return the label for use away from its family's heading: "Burn beds", not "Burn"."""
        if self.family == "beds" and not self.label.endswith(("beds", "rooms")):
            return f"{self.label} beds"
        kind = {"service": " service", "future": " planned service"}.get(self.family, "")
        return self.label + kind

    def field(self, name: str) -> Field | None:
        return next((field for field in self.fields if field.name == name), None)
