"""Work out in memory what a document will change, if possible before the write lock is taken."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.core.exceptions import ObjectDoesNotExist
from django.utils.translation import gettext as _

from accounts.models import Role
from facilities.access import Reach, reach_of
from facilities.models import Facility, Sequence
from reports.formats.report import FacilityReport
from reports.models import Document, HeldReport, LocalId, RegistryChange, Source

from .holding import ReportToHold
from .matching import Matcher
from .parsing import Hints
from .pending import PendingReport, build_pending_reports
from .receipt import Receipt
from .registry import RegisteredFacility, RegistryEdit
from .roster import Roster, is_list
from .storage import draft_merges

_MAX_DRAFTED_MERGES = 8000
"""A larger document is merged in batches under the lock, which bounds its memory."""


@dataclass
class Matches:
    """Holds a document's reports, grouped into the matched and the doubtful."""

    matched: list[tuple[RegisteredFacility, FacilityReport]] = field(default_factory=list)
    doubts: list[ReportToHold] = field(default_factory=list)
    by_identity: dict[str, Facility] = field(default_factory=dict)
    """This maps the identity of each matched description to its facility."""
    registry_edits: list[RegistryEdit] = field(default_factory=list)
    decided: dict[str, tuple[Facility, FacilityReport]] = field(default_factory=dict)
    """The sender chose these matches, which are given by identity."""

    @property
    def pairs(self) -> list[tuple[Facility, FacilityReport]]:
        return [(registered.facility, report) for registered, report in self.matched]

    @property
    def edits_registry(self) -> bool:
        """Return whether the registry changes in more than the sender's own ids."""
        return any(edit.kind != RegistryChange.Kind.LOCAL_ID for edit in self.registry_edits)


class _Basis(NamedTuple):
    """Sums up what the matching of a source's reports depends on.

    Another source's reports are no part of it, unless they edit the registry. A source's own ids
    and remembered matches can be counted, since only an edit takes one away.
    """

    last_edit: int
    reach: Reach
    admin_reach: Reach | None
    home_for_new: tuple[bool, int | None]
    own_ids: int
    remembered_matches: int

    @classmethod
    def read(cls, source: Source) -> "_Basis":
        return cls(
            Sequence.objects.values_list("last_edit", flat=True).first() or 0,
            source.reach(),
            reach_of(source.user, Role.ADMIN) if source.user else None,
            source.home_for_new(),
            LocalId.objects.filter(source=source).count(),
            HeldReport.objects.filter(source=source).exclude(facility=None).count(),
        )


class Draft:
    """Matches a document's reports and places their times. It writes nothing until it is saved."""

    def __init__(
        self,
        reports: list[FacilityReport],
        document: Document,
        named: Facility | None,
        hints: Hints,
        receipt: Receipt,
    ) -> None:
        self.receipt = Receipt()
        """This continues a copy of the given receipt, so a discarded draft leaves no trace."""
        self.receipt.add(receipt)
        self.is_import = hints.update or is_list(reports)
        self.basis: _Basis | None = None
        self._document = document
        matcher = Matcher(document.source, reports, named, hints.decisions)
        self.outcomes = outcomes = matcher.match(document.received_at, self.receipt)
        self.roster = Roster(matcher.registry, reports, update=hints.update)
        self.roster.apply(outcomes, self.receipt)
        self.matches = matches = Matches()
        for report, identity, outcome in zip(reports, matcher.identities, outcomes, strict=True):
            if isinstance(outcome, RegisteredFacility):
                matches.matched.append((outcome, report))
                matches.by_identity[identity] = outcome.facility
                if outcome.facility.pk is None and report.facility.id and not report.facility.name:
                    message = _(
                        "no facility has this id, so it counts as a new one. "
                        "If the id is mistyped, undo this import and correct it."
                    )
                    self.receipt.note(report, "warning", "unknown-id", message)
                if identity in matcher.decided:
                    matches.decided[identity] = (outcome.facility, report)
            elif outcome.outcome == "held":
                matches.doubts.append(ReportToHold(report, identity, str(outcome.reason)))
        # The facility that the caller named applies to this document, not to reports held earlier.
        matches.by_identity.pop(matcher.named_identity, None)
        self._facilities: dict[int, Facility] = {}
        """These are by the id that their pending reports have, which for a new one is negative."""
        for number, (facility, _report) in enumerate(matches.pairs, 1):
            facility.pk = facility.pk or -number
            self._facilities[facility.pk] = facility
        self._time_warnings = Receipt()
        self._pending_reports = build_pending_reports(
            matches.pairs, document.source, document.received_at, self._time_warnings
        )

    def merge_ahead(self) -> None:
        """Merge the reports into their statuses in memory, but for a poll's probable repeats."""
        is_polled = self._document.is_polled
        probable_news = [p for p in self._pending_reports if p.has_own_time or not is_polled]
        if len(probable_news) <= _MAX_DRAFTED_MERGES:
            draft_merges(probable_news)

    def is_current(self) -> bool:
        """Return whether a draft that was made without the lock still has the right matches."""
        return self.basis == _Basis.read(self._document.source)

    def save_matches(self, sequence: int) -> None:
        """Save what the registry learns from the reports."""
        self.matches.registry_edits = self.roster.save(sequence)

    def take_pending_reports(self) -> list[PendingReport]:
        """Return the pending reports under their facilities' ids, and warn of their times."""
        for pending in self._pending_reports:
            facility = self._facilities[pending.facility_id]
            pending.facility_id, pending.region_id = facility.pk, facility.region_id
        self.receipt.add(self._time_warnings)
        return self._pending_reports


def draft_ahead(make_draft: Callable[[], Draft], source: Source) -> Draft | None:
    """Make a draft without the lock. Take the lock and ask `is_current` before saving it.

    Returns `None` if an edit removed a facility or region that the draft was reading.
    """
    basis = _Basis.read(source)
    try:
        draft = make_draft()
    except (LookupError, ObjectDoesNotExist):
        if basis == _Basis.read(source):
            raise
        return None
    draft.basis = basis
    draft.merge_ahead()
    return draft
