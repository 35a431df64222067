"""Tell a sender which repeated values the board does not show, and how to make them count."""

from collections import defaultdict
from itertools import islice

from django.utils.translation import gettext as _

from reports.formats.have.echoes import is_echo
from reports.formats.limits import MAX_FINDINGS
from reports.formats.report import Value
from reports.wording import reading_subject, reading_text

from .lookups import CurrentReadings
from .pending import PendingReport, index_last_values
from .receipt import Receipt
from .restrictions import is_restriction

_CODE = "differs-from-board"
_MAX_NAMED = 3


def warn_of_differences(
    pending_reports: list[PendingReport], board: CurrentReadings, receipt: Receipt
) -> None:
    """Warn of each report with a value that was dropped as a repeat and is not on the board."""
    differing: defaultdict[PendingReport, list[str]] = defaultdict(list)
    for (facility_id, key), pending in index_last_values(pending_reports).items():
        shown = board[facility_id].values.get(key)
        if key not in pending.readings and _differs(key, pending.sent[key], shown):
            differing[pending].append(key)
    for pending, keys in islice(differing.items(), MAX_FINDINGS):
        receipt.note(
            pending.reports[-1], "warning", _CODE, _describe_differences(pending, keys, board)
        )
    if len(differing) > MAX_FINDINGS:
        message = _("%(count)s more reports repeat values that differ from the board.")
        message %= {"count": len(differing) - MAX_FINDINGS}
        receipt.add_finding("warning", _CODE, message)


def _differs(key: str, sent: Value | None, shown: Value | None) -> bool:
    """Return whether two values disagree. One with less detail than the board's does not."""
    if sent == shown:
        return False
    return not is_echo(key, sent, shown) or is_restriction(key, sent) != is_restriction(key, shown)


def _describe_differences(pending: PendingReport, keys: list[str], board: CurrentReadings) -> str:
    shown = board[pending.facility_id].values
    restrictions_first = sorted(keys, key=lambda key: not is_restriction(key, shown.get(key)))
    parts = [
        _("%(subject)s is “%(sent)s” here and “%(shown)s” on the board.")
        % {
            "subject": reading_subject(key, pending.sent[key]),
            "sent": reading_text(key, pending.sent[key]),
            "shown": reading_text(key, shown.get(key)),
        }
        for key in restrictions_first[:_MAX_NAMED]
    ]
    if len(keys) > _MAX_NAMED:
        parts.append(_("Other values that differ: %(count)s.") % {"count": len(keys) - _MAX_NAMED})
    parts.append(
        _(
            "A repeat of what was sent before does not change the board. If it is true now, post "
            "it with the current date and time, or enter it on the report form."
        )
    )
    return " ".join(parts)
