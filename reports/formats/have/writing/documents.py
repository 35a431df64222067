"""Make a whole document of either version, bare or in an EDXL-DE 1.0 envelope."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from reports.formats.findings import Findings
from reports.formats.have import confidentiality
from reports.formats.have.envelope import DE_1
from reports.formats.have.v2 import LONGEST_TEXT
from reports.formats.limits import MAX_TEXT
from reports.formats.marks.exercise import warn_of_mark
from reports.formats.markup import Element
from reports.formats.report import FacilityReport, WrittenDocument
from reports.formats.translation import gettext as _

from . import have1, have2, tree
from .outgoing import OutgoingFacility
from .tree import add_element, add_value
from .types2 import format_date_time

# The envelope needs actor@domain. This names the software, under a domain that can be nobody's.
_SENDER = "haveboard@haveboard.invalid"


@dataclass(frozen=True)
class HaveVersion:
    """Writes the documents of one version of HAVE."""

    name: str
    build: Callable[[Sequence[OutgoingFacility]], Element]
    longest_text: int = MAX_TEXT

    def write(self, reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
        """Write a bare document. Without a facility it cannot be valid, so it has no bytes."""
        findings = Findings()
        warn_of_mark(
            reports,
            findings,
            _("%(name)s outside EDXL-DE") % {"name": self.name},
            _("each facility's remarks"),
        )
        facilities = []
        for outgoing in self._prepare_facilities(reports, findings):
            # A report that never had a time loses nothing. Any other would look new without it.
            if outgoing.time is None and (outgoing.report.times or not outgoing.readings):
                outgoing.warn_left_out(_("it has no dated report"))
                continue
            facilities.append(outgoing)
        root = self.build(facilities)
        if not len(root):
            findings.add(
                "error",
                "empty",
                _("%(name)s needs a facility, and none can be written.") % {"name": self.name},
            )
        return WrittenDocument(tree.serialise(root) if len(root) else b"", findings.to_list())

    def write_in_envelope(
        self, reports: Sequence[FacilityReport], now: datetime
    ) -> WrittenDocument:
        """Write a document in EDXL-DE, without undated reports or exercises among real ones."""
        findings = Findings()
        exercise = bool(reports) and all(report.exercise for report in reports)
        facilities = []
        prepared = self._prepare_facilities(reports, findings)
        for outgoing in prepared:
            for name in confidentiality.to_details(
                confidentiality.list_markings(outgoing.facility)
            ):
                del outgoing.details[name]
            if outgoing.time is None:
                outgoing.warn_left_out(
                    _("it has no dated report, and would take the envelope's time")
                )
            elif outgoing.report.exercise and not exercise:
                outgoing.warn_left_out(_("it is an exercise, and the other reports are real"))
            else:
                facilities.append(outgoing)
        marking = confidentiality.combine_markings(each.facility for each in facilities or prepared)
        envelope = _build_envelope(self.build(facilities), now, marking, exercise=exercise)
        return WrittenDocument(tree.serialise(envelope), findings.to_list())

    def _prepare_facilities(
        self, reports: Sequence[FacilityReport], findings: Findings
    ) -> list[OutgoingFacility]:
        return [
            OutgoingFacility(report, self.name, findings, self.longest_text) for report in reports
        ]


def _build_envelope(payload: Element, now: datetime, marking: str, *, exercise: bool) -> Element:
    envelope, sent = tree.make_root("EDXLDistribution", {None: DE_1}), format_date_time(now)
    digest = hashlib.sha256(
        tree.serialise(payload) + f"{sent}{exercise}{marking}".encode(errors="replace")
    )
    add_value(envelope, "distributionID", digest.hexdigest()[:32])
    add_value(envelope, "senderID", _SENDER)
    add_value(envelope, "dateTimeSent", sent)
    add_value(envelope, "distributionStatus", "Exercise" if exercise else "Actual")
    add_value(envelope, "distributionType", "Report")
    add_value(envelope, "combinedConfidentiality", marking)
    if len(payload):
        add_element(envelope, "contentObject/xmlContent/embeddedXMLContent").append(payload)
    return envelope


HAVE1 = HaveVersion("HAVE 1.0", have1.write)
HAVE2 = HaveVersion("HAVE 2.0", have2.write, LONGEST_TEXT)
