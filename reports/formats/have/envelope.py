"""Read the sender, time and status that an EDXL-DE envelope or Atom entry gives its reports."""

from msgspec import Struct
from msgspec.structs import replace

from reports.formats.builders import ReportBuilder
from reports.formats.dating.members import find_stamps_in_element
from reports.formats.dating.stamps import Stamp, date_report
from reports.formats.findings import quote
from reports.formats.markup import Element, child_named, element_name, element_text, line_number
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from . import confidentiality
from .readings import read_time

_EXERCISE = frozenset({"test", "exercise", "system"})
_REAL = frozenset({"actual", "unknown", "noappropriatedefault", ""})

DE_1 = "urn:oasis:names:tc:emergency:EDXL:DE:1.0"
CANCEL = gettext_noop(
    "the envelope is a Cancel, which is not applied; send a corrected report instead."
)


class Envelope(Struct, frozen=True):
    """Holds what the elements around a HAVE report state about it."""

    sender: str = ""
    sent: Element | None = None
    """This is parsed only when needed, so a bad time rejects only the reports that rely on it."""
    document_times: tuple[Stamp, ...] = ()
    """These are non-standard times that the HAVE document gives for all its facilities."""
    wrapper_times: tuple[Stamp, ...] = ()
    """These are the times in the nearest enclosing element that has any."""
    exercise: bool = False
    cancel: bool = False
    markings: tuple[str, ...] = ()
    """These say how confidential the reports are."""
    subject: str = ""
    """This is the id of the only facility inside, used if it gives none of its own."""

    def apply_sent_time(self, builder: ReportBuilder) -> None:
        """Give this envelope's time to a report that has none of its own, and mark it as such."""
        report = builder.report
        if report.reported_at or self.sent is None:
            return
        report.reported_at = read_time(builder, self.sent)
        # Resource Finder's `observed` is when someone looked, not when the entry was sent.
        if report.reported_at and element_name(self.sent).lower() != "observed":
            report.time_basis = "envelope"


def apply_envelope(element: Element, envelope: Envelope, builder: ReportBuilder) -> None:
    """Date a report that lacks the standard's own time element by the nearest time there is.

    That is a time in the facility, else in its document, else in what wraps the document.
    The facility also gets the envelope's confidentiality markings.
    """
    report = builder.report
    if envelope.markings:
        builder.facility.details.update(confidentiality.to_details(envelope.markings))
    if not report.reported_at and report.readings:
        own = [*find_stamps_in_element(element), *builder.stray_times]
        date_report(report, own or envelope.document_times)
    envelope.apply_sent_time(builder)
    if not report.reported_at and report.readings:
        date_report(report, envelope.wrapper_times, is_envelope=True)


def read_distribution(element: Element, outer: Envelope, notes: ReportBuilder) -> Envelope:
    """Return the sender, time, and exercise and cancel flags of an EDXL-DE envelope.

    An unknown `distributionStatus` counts as an exercise, so that a test never passes for real.
    """
    status = element_text(child_named(element, "distributionStatus"))
    if status.lower() not in _REAL | _EXERCISE:
        message = _(
            "distributionStatus is %(status)s, which was taken for a test; "
            "use Actual for a real report."
        ) % {"status": quote(status)}
        notes.warn("bad-value", message, line_number(element))
    kind = child_named(element, "distributionType", "distributionKind")
    cancel = kind is not None and element_text(kind).lower() == "cancel"
    if kind is not None and cancel:
        notes.warn("cancel", _(CANCEL), line_number(kind))
    return Envelope(
        sender=element_text(child_named(element, "senderID")) or outer.sender,
        sent=_find_time_element(element, outer, "dateTimeSent"),
        exercise=outer.exercise or status.lower() not in _REAL,
        cancel=outer.cancel or cancel,
        markings=tuple(dict.fromkeys(outer.markings + confidentiality.read_markings(element))),
    )


def read_atom_entry(element: Element, outer: Envelope) -> Envelope:
    """Return the outer envelope with the time of this Atom entry."""
    # Its author is not the sender: several people report on one facility, under one id.
    return replace(
        outer, sent=_find_time_element(element, outer, "observed", "updated", "published")
    )


def _find_time_element(element: Element, outer: Envelope, *names: str) -> Element | None:
    times = (child_named(element, name) for name in names)
    return next((time for time in times if element_text(time)), outer.sent)
