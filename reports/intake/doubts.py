"""List the reasons why a report matches no facility, and explain them on its receipt."""

from dataclasses import dataclass
from typing import Literal

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from facilities.models import Facility
from reports.formats.report import FacilityReport

from .receipt import Receipt
from .registry import RegisteredFacility


@dataclass(frozen=True)
class Unmatched:
    """Says why a report has no facility, and whether it is held, rejected or skipped."""

    outcome: Literal["held", "rejected", "skipped"]
    code: str
    reason: str | Promise


def _make_doubt(reason: str | Promise) -> Unmatched:
    return Unmatched("held", "doubtful-facility", reason)


UNKNOWN = Unmatched("held", "unknown-facility", gettext_lazy("this facility is not registered"))
AMBIGUOUS = Unmatched(
    "held", "ambiguous-facility", gettext_lazy("several registered facilities fit it")
)
NAMESAKE = _make_doubt(gettext_lazy("a facility of this name is registered, but it may be another"))
OTHER_ID = _make_doubt(
    gettext_lazy("its identifiers differ from those of the facility it would match")
)
OTHER_FACILITY = _make_doubt(
    gettext_lazy("its id is that of a facility with another name and place")
)
OTHER_NAME = _make_doubt(gettext_lazy("its id is that of a facility with another name"))
OTHER_PLACE = _make_doubt(gettext_lazy("the facility that it would match is in another place"))
ID_AGAINST_NAME = _make_doubt(
    gettext_lazy("its id belongs to one facility and its name to another")
)
ID_AGAINST_ID = _make_doubt(gettext_lazy("its ids belong to different facilities"))
RENUMBERED = _make_doubt(gettext_lazy("a facility of this name was sent before under another id"))
OUT_OF_REACH = Unmatched(
    "rejected",
    "out-of-reach",
    gettext_lazy(
        "it is outside the region or facility that the sender reports for; an admin can change that"
    ),
)
SKIPPED = Unmatched("skipped", "skipped-row", gettext_lazy("the row was skipped, as chosen"))
ANONYMOUS = Unmatched(
    "rejected",
    "no-facility",
    gettext_lazy("the report does not say which facility it is for; give a name or an id"),
)


def near_name_doubt(facility: Facility | None) -> Unmatched:
    """Return the reason to hold a report whose name is close to a registered one.

    Pass the facility only if the sender has permission to know of it.
    """
    name = facility or _("a registered facility")
    return _make_doubt(_("its name is close to that of %(facility)s") % {"facility": name})


def report_match_outcomes(
    reports: list[FacilityReport], outcomes: list[RegisteredFacility | Unmatched], receipt: Receipt
) -> None:
    """Count the reports that have no facility, and say why any will not reach the board."""
    closed: set[RegisteredFacility] = set()
    for report, outcome in zip(reports, outcomes, strict=True):
        if isinstance(outcome, RegisteredFacility):
            if outcome.is_open:
                continue
            if report.readings:
                message = _("this facility is retired, so the report is kept but not on the board.")
                receipt.note(report, "warning", "retired-facility", message)
            elif outcome.facility.pk is None:
                closed.add(outcome)
        elif outcome.outcome == "held":
            receipt.held += 1
            message = _("%(reason)s, so the report is held until an admin matches it.") % {
                "reason": outcome.reason
            }
            receipt.note(report, "warning", outcome.code, message)
        elif outcome.outcome == "skipped":
            receipt.unchanged += 1
            receipt.note(report, "note", outcome.code, f"{outcome.reason}.")
        else:
            receipt.rejected += 1
            receipt.note(report, "error", outcome.code, f"{outcome.reason}.")
    if closed:
        message = _(
            "The document lists %(count)s of the new facilities as closed. A closed one is "
            "added as retired, and stays off the board unless an admin restores it."
        ) % {"count": f"{len(closed):,}"}
        receipt.add_finding("note", "added-as-retired", message)
