"""Define the receipt that tells a sender what became of a document."""

import msgspec
from django.utils.translation import gettext as _
from msgspec import Struct

from reports.formats.report import FacilityReport, Finding, Level

_SEVERITY_ORDER = {"error": 0, "warning": 1, "note": 2}


class Receipt(Struct):
    """Counts a document's reports by outcome, and lists its errors, warnings and notes."""

    accepted: int = 0
    unchanged: int = 0
    held: int = 0
    rejected: int = 0
    findings: list[Finding] = []
    document: int | None = None
    """This is the id by which to undo the document, or `None` if nothing was stored."""

    def __str__(self) -> str:
        return _(
            "%(accepted)s accepted, %(unchanged)s unchanged, %(held)s held, %(rejected)s rejected"
        ) % {
            "accepted": self.accepted,
            "unchanged": self.unchanged,
            "held": self.held,
            "rejected": self.rejected,
        }

    @property
    def failed(self) -> bool:
        """Return whether some reports were rejected and none was usable."""
        return bool(self.rejected) and not (self.accepted or self.unchanged or self.held)

    def has(self, code: str) -> bool:
        """Return whether any finding has this code."""
        return any(finding.code == code for finding in self.findings)

    def worst_first(self) -> list[Finding]:
        """Return the findings sorted by severity, then by line."""
        return sorted(
            self.findings, key=lambda finding: (_SEVERITY_ORDER[finding.level], finding.line or 0)
        )

    def advise(self, code: str, advice: str) -> None:
        """Append advice to the findings with this code, such as advice that suits only uploads."""
        for finding in self.findings:
            if finding.code == code:
                finding.message += f" {advice}"

    def add(self, other: "Receipt") -> None:
        """Add another receipt's counts and findings to this one, which takes the later document."""
        self.accepted += other.accepted
        self.unchanged += other.unchanged
        self.held += other.held
        self.rejected += other.rejected
        self.findings = self.findings + other.findings
        self.document = other.document or self.document

    def to_json(self) -> bytes:
        return msgspec.json.encode(self)

    def add_finding(self, level: Level, code: str, message: str) -> None:
        """Add a finding about the whole document."""
        self.findings.append(Finding(level=level, code=code, message=message))

    def note(self, report: FacilityReport, level: Level, code: str, message: str) -> None:
        """Add a finding about one report, prefixed with its facility's name."""
        message = f"{report.facility.label}: {message}"
        self.findings.append(Finding(level=level, line=report.line, message=message, code=code))
