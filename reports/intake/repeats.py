"""Drop repeated readings, so that they neither look fresh nor erase another source's bad news."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from django.utils.translation import gettext as _

from facilities.models import RegionTree
from reports.formats.report import Value
from reports.formats.unrecognized import has_deciding_field
from reports.models import Document
from reports.status.merge import FacilityState, Readings
from reports.status.rules import is_bad_news
from reports.status.traffic import has_expired
from reports.wording import reading_subject, reading_text

from .differences import warn_of_differences
from .duplicates import drop_duplicates
from .lookups import CurrentReadings, load_last_sent, merge_into
from .pending import PendingReport
from .receipt import Receipt
from .restoring import restore_bad_news
from .restrictions import (
    can_outrank,
    is_fresh,
    is_in_force,
    is_restriction,
    is_same_status,
    lacks_status,
)


def without_repeats(
    pending_reports: list[PendingReport], document: Document, receipt: Receipt
) -> list[PendingReport]:
    """Return the pending reports to store, in merge order, without duplicates and repeats.

    The receipt gets a warning for what did not reach the board.
    """
    board = CurrentReadings(
        {pending.facility_id for pending in pending_reports}, document.received_at
    )
    drop_duplicates(pending_reports, document, board.latest, receipt)
    # A report with a time and no readings is stored too, once, to show that it checked in.
    check_ins = {
        pending for pending in pending_reports if not (pending.sent or pending.is_duplicate)
    }
    to_compare = _select_for_comparison(pending_reports, document, board)
    restored = _compare_with_board(to_compare, document, board, receipt) if to_compare else []
    to_store = [pending for pending in pending_reports if pending.readings or pending in check_ins]
    return sorted(to_store + restored, key=lambda pending: pending.at)


def _compare_with_board(
    to_compare: list[PendingReport], document: Document, board: CurrentReadings, receipt: Receipt
) -> list[PendingReport]:
    """Drop the reports' repeats, and return the extra reports that restore hidden bad news."""
    regions = RegionTree()
    earlier = load_last_sent(_select_for_history(to_compare, document, board), document)
    for pending in to_compare:
        shown = board[pending.facility_id]
        _drop_readings_without_status(pending, shown, receipt)
        if sent := earlier.get(pending.facility_id):
            comparison = _Comparison(
                sent, shown, pending.at, regions.stale_after(pending.region_id)
            )
            if not pending.has_own_time:
                pending.readings = comparison.drop_undated_repeats(pending.readings)
            elif document.is_polled:
                pending.readings = comparison.drop_restamps(pending.readings)
            merge_into(sent, pending.at, pending.readings)
        merge_into(shown, pending.at, pending.readings)
    restored = restore_bad_news(to_compare, document, board, regions)
    for pending in restored:
        merge_into(board[pending.facility_id], pending.at, pending.readings)
    warn_of_differences(to_compare, board, receipt)
    return restored


def _drop_readings_without_status(
    pending: PendingReport, shown: FacilityState, receipt: Receipt
) -> None:
    """Keep a comment or a reason that comes alone from ending the bad news that it is about."""
    for key, value in list(pending.readings.items()):
        current = shown.values.get(key)
        if not (lacks_status(key, value) and is_restriction(key, current)):
            continue
        if datetime.fromisoformat(shown.times[key]) > pending.at:
            continue
        del pending.readings[key]
        pending.sent.pop(key, None)
        message = _(
            "%(subject)s has no status here, so it was left out and “%(shown)s” stands. "
            "Send the status with it."
        ) % {"subject": reading_subject(key, current), "shown": reading_text(key, current)}
        receipt.note(pending.reports[-1], "warning", "no-status", message)


def _select_for_comparison(
    pending_reports: list[PendingReport], document: Document, board: CurrentReadings
) -> list[PendingReport]:
    """Return the reports to compare with the board.

    A facility is left out if its reports are plainly newer than all that is stored for it.
    """
    facility_ids = set()
    for pending in pending_reports:
        if latest := board.latest.get(pending.facility_id):
            is_newer = pending.has_own_time and pending.at > latest and not pending.is_duplicate
            if document.is_polled or not is_newer or _may_hide_bad_news(pending):
                facility_ids.add(pending.facility_id)
    return [pending for pending in pending_reports if pending.facility_id in facility_ids]


def _may_hide_bad_news(pending: PendingReport) -> bool:
    return any(
        lacks_status(key, value) and has_deciding_field(key)
        for key, value in pending.readings.items()
    )


def _select_for_history(
    pending_reports: list[PendingReport], document: Document, board: CurrentReadings
) -> set[int]:
    """Return the ids of the facilities for which the source's earlier reports matter."""
    return {
        pending.facility_id
        for pending in pending_reports
        if not pending.has_own_time
        or (
            document.is_polled
            and pending.readings
            and _contradicts(pending, board[pending.facility_id])
        )
    }


def _contradicts(pending: PendingReport, shown: FacilityState) -> bool:
    """Return whether the report may lift a restriction, or bring back one that has expired."""
    return any(
        value != (sent := pending.sent.get(key))
        and (is_restriction(key, value) or has_expired(sent or {}, pending.at))
        for key, value in shown.values.items()
    )


@dataclass
class _Comparison:
    """Compares one facility's report of the time `at` with the board and earlier reports."""

    sent: FacilityState
    """This is what the report's source has sent before."""
    shown: FacilityState
    """This is what the board shows."""
    at: datetime
    stale_after: timedelta

    def drop_restamps(self, readings: Readings) -> Readings:
        """Return the readings, less the unchanged ones that must yield to another source's."""
        return {
            key: value
            for key, value in readings.items()
            if not (self._would_lift(key, value) or self._would_revive(key, value))
        }

    def drop_undated_repeats(self, readings: Readings) -> Readings:
        """Return the readings to keep from a report that has no time of its own.

        One changed value shows that the report is a new one, which confirms its other values. It
        does not show that those are newer than what another source has reported since.
        """
        readings = self.drop_restamps(readings)
        repeats = {k for k, v in readings.items() if self._was_sent(k) and self.sent.values[k] == v}
        if len(repeats) == len(readings):
            return {}
        overtaken = {
            key
            for key in repeats
            if self._was_replaced(key, since=self.sent.times[key])
            and not is_restriction(key, readings[key])
            and not is_restriction(key, self.shown.values[key])
        }
        return {key: value for key, value in readings.items() if key not in overtaken}

    def _would_lift(self, key: str, value: Value | None) -> bool:
        """Return whether the value is a repeat that would end another source's restriction."""
        if not (self._restricted_keys and self._is_unchanged(key, value)):
            return False
        if is_bad_news(key, value) and not is_bad_news(key, self.shown.values.get(key)):
            return False
        return any(
            can_outrank(key, other) and self._was_replaced(other, since=self.sent.times[key])
            for other in self._restricted_keys
        )

    def _would_revive(self, key: str, value: Value | None) -> bool:
        """Return whether the value repeats an expired restriction that another source replaced."""
        return (
            has_expired(value or {}, self.at)
            and self._is_unchanged(key, value)
            and self._was_replaced(key, since=self.sent.times[key])
        )

    def _is_unchanged(self, key: str, value: Value | None) -> bool:
        return self._was_sent(key) and is_same_status(value, self.sent.values[key])

    @cached_property
    def _restricted_keys(self) -> list[str]:
        return [k for k, value in self.shown.values.items() if is_in_force(k, value, self.at)]

    def _was_sent(self, key: str) -> bool:
        return key in self.sent.times and datetime.fromisoformat(self.sent.times[key]) <= self.at

    def _was_replaced(self, key: str, since: str) -> bool:
        """Return whether another source has given the key a value since, which is still fresh."""
        return (
            self.shown.times.get(key, "") >= since
            and self.shown.values[key] != self.sent.values.get(key)
            and is_fresh(self.shown.times[key], self.stale_after, self.at)
        )
