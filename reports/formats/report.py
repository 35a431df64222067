"""Define the facility reports and findings that readers return and writers take."""

import re
from datetime import datetime
from typing import Any, Literal

from msgspec import Struct

from .sheets.layout import Layout, Question, TableSample
from .translation import gettext as _

Value = dict[str, Any]
"""A value holds a reading's fields, as JSON.

An unknown field is absent, never `None` or zero. A time is an ISO 8601 string in whole seconds: in
UTC with `Z`, or bare where the sender gave no zone, for intake to place.
"""

Level = Literal["error", "warning", "note"]

TimeBasis = Literal["exact", "date", "ambiguous", "envelope"]
"""The basis says how far a report's time can be trusted.

It is the sender's own (`exact`), a `date` with no time of day, the first of two moments that an
`ambiguous` time names on the night that the clocks go back, or only when its `envelope` was sent.
"""

DESCRIBED = (
    *("name", "id", "local_id", "sender", "parent", "kind"),
    *("address", "city", "state", "postcode", "country", "phone"),
)
"""These fields of a `Description` are each one line of text."""

DESIGNATED = ("trauma_level", "pediatric_trauma_level", "for_children")
"""These fields of a `Description` say what a facility is meant for, and are `None` if unknown."""


class Finding(Struct, kw_only=True):
    """A finding is an error, a warning or a note for the sender of a document.

    An error lost a facility's report or the whole document, a warning lost or doubts a value, and a
    note is a tolerated fault that lost nothing. The message names the facility but not the line.
    """

    level: Level
    line: int | None = None
    message: str
    code: str

    def __str__(self) -> str:
        return self.describe(_("Line"))

    def describe(self, unit: str) -> str:
        """Return the message after its place, which is counted in lines or another unit."""
        if not self.line:
            return self.message
        return f"{unit} {self.line}, {re.sub('^Th(?=e |is )', 'th', self.message)}"


class Identifier(Struct, frozen=True, order=True):
    """An identifier, such as a licence number, is valid everywhere. Its scheme is lower case."""

    scheme: str
    value: str


class Contact(Struct, frozen=True):
    """A contact is a person or desk to call at a facility."""

    name: str = ""
    role: str = ""
    phone: str = ""
    email: str = ""


class Description(Struct, kw_only=True, omit_defaults=True):
    """Describes the facility itself, for matching and for filling gaps in the registry."""

    id: str = ""
    """This is the facility's id on a Haveboard."""
    local_id: str = ""
    """This id is valid only within its source and `sender`."""
    sender: str = ""
    parent: str = ""
    """This is the `local_id` or `id` of the facility that this one belongs to."""
    identifiers: list[Identifier] = []
    name: str = ""
    kind: str = ""
    lat: float | None = None
    lon: float | None = None
    address: str = ""
    city: str = ""
    state: str = ""
    postcode: str = ""
    country: str = ""
    phone: str = ""
    closed: bool = False
    """The facility is permanently closed. If it is new to the registry, it is added as retired."""
    details: dict[str, Any] = {}
    """This holds the rest as JSON: `organisation`, `hours`, `translations` and more contacts."""
    trauma_level: int | None = None
    """This is the designated level for adults, from 1 to 5, or 0 if it has no designation."""
    pediatric_trauma_level: int | None = None
    for_children: bool | None = None
    region_name: str = ""
    """A list puts the facility in the region with this name."""
    contacts: list[Contact] = []

    @property
    def label(self) -> str:
        """Return the name by which a finding refers to the facility."""
        ids = (identifier.value for identifier in self.identifiers)
        return self.name or self.id or self.local_id or next(ids, "Unnamed facility")


class FacilityReport(Struct, kw_only=True, omit_defaults=True):
    """Holds one facility's readings. Times are in whole seconds, and naive if given no zone."""

    facility: Description
    reported_at: datetime | None = None
    readings: dict[str, Value | None] = {}
    """This maps each key to its value. `None` withdraws the reading."""
    times: dict[str, datetime] = {}
    """This holds the time of each reading that has one of its own."""
    stale: frozenset[str] = frozenset()
    """This tells writers which keys were stale on the board that the report comes from."""
    exercise: bool = False
    """The report is marked as part of an exercise, and is not real."""
    line: int | None = None
    time_basis: TimeBasis = "exact"
    summed: dict[str, list[str]] = {}
    """This lists each bed type's fields that were summed from its parts, not reported."""

    def time_of(self, key: str) -> datetime | None:
        """Return a reading's own time, or the report's time if it has none."""
        return self.times.get(key, self.reported_at)


class Contents(Struct, kw_only=True):
    """Holds everything that was read from one document."""

    format: str = ""
    """The format is empty if the document could not be read. The findings then say why."""
    reports: list[FacilityReport] = []
    findings: list[Finding] = []
    rejected: int = 0
    """This counts the unreadable facility reports, or is 1 for an unreadable document."""
    remarks: list[str] = []
    """These remarks are about the document, rather than about a facility."""
    unknown_columns: list[str] = []
    """These are a sheet's headings, as written, that were left out and could be mapped."""
    layout: Layout | None = None
    """This is the layout with which a table was read, including what was guessed."""
    questions: list[Question] = []
    samples: list[TableSample] = []


class WrittenDocument(Struct):
    """Holds an exported document, and findings about what its format could not carry."""

    data: bytes
    findings: list[Finding] = []
