"""Tell when a feed's document gives the board no reading, and say why."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from facilities.models import Facility
from reports.formats.report import FacilityReport
from reports.formats.unrecognized import UNRECOGNIZED
from reports.models import Source

from .receipt import Receipt

NO_READINGS = "no-readings"
"""A feed whose receipt has a finding with this code is failing."""


def warn_if_feed_is_empty(
    source: Source, pairs: Sequence[tuple[Facility, FacilityReport]], receipt: Receipt
) -> None:
    """Add a warning if none of a feed's matched reports has a reading that could be read.

    A reading counts though it repeats a stored one, so the same bytes always get the same verdict.
    """
    if source.kind != Source.Kind.FEED or any(_has_reading(report) for _, report in pairs):
        return
    if not receipt.failed:  # Otherwise its errors say why.
        message = _("The feed gives no reading. %(receipt)s") % {
            "receipt": _explain(receipt, has_matches=bool(pairs))
        }
        receipt.add_finding("warning", NO_READINGS, message)


def _has_reading(report: FacilityReport) -> bool:
    values = report.readings.values()
    return any(value is None or value.keys() - {UNRECOGNIZED} for value in values)


def _explain(receipt: Receipt, *, has_matches: bool) -> str:
    if receipt.held and not has_matches:
        return _("None of its reports matches a facility.")
    warnings = [finding for finding in receipt.findings if finding.level == "warning"]
    if not has_matches:
        return str(warnings[0]) if warnings else _("Its document lists no facility.")
    cause = _("It lists facilities, but no status or count that can be read.")
    return f"{cause} {warnings[0]}" if warnings else cause
