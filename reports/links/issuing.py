"""Make, change and revoke report links."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from facilities import audit
from facilities.models import Facility
from reports.models import ReportLink, Source

USUAL_LIFE = timedelta(days=30)


@transaction.atomic
def issue_link(
    facility: Facility,
    by: User | None,
    now: datetime,
    lasts: timedelta = USUAL_LIFE,
    *,
    label: str = "",
    shows_incoming: bool = True,
) -> ReportLink:
    """Create a report link for a facility, and record it in the audit log.

    Each link is a source of its own, so that history says which one a report came through.
    """
    name = _("Report link: %(label)s") % {"label": label} if label else _("Report link")
    source = Source.objects.create(kind=Source.Kind.LINK, name=name, facility=facility)
    link = ReportLink.objects.create(
        source=source,
        label=label,
        shows_incoming=shows_incoming,
        made_by=by,
        made_at=now,
        expires_at=now + lasts,
    )
    audit.record(by, "made", link, after=_build_audit_details(link))
    return link


@transaction.atomic
def revoke_link(link: ReportLink, by: audit.Actor, now: datetime) -> None:
    """Revoke a report link and record it in the audit log, unless it is already revoked."""
    if ReportLink.objects.filter(pk=link.pk, revoked_at=None).update(revoked_at=now):
        link.revoked_at = now
        audit.record(by, "revoked", link, before=_build_audit_details(link))


@transaction.atomic
def set_shows_incoming(link: ReportLink, by: audit.Actor, *, shows_incoming: bool) -> None:
    """Choose whether a link shows requests and incoming patients, and audit any change."""
    before, link.shows_incoming = _build_audit_details(link), shows_incoming
    differing = ReportLink.objects.filter(pk=link.pk).exclude(shows_incoming=shows_incoming)
    if differing.update(shows_incoming=shows_incoming):
        audit.record(by, "changed", link, before=before, after=_build_audit_details(link))


def _build_audit_details(link: ReportLink) -> dict[str, str]:
    return {
        "facility": str(link.facility),
        "expires": link.expires_at.isoformat(timespec="minutes"),
        "opens": "the hospital's page" if link.shows_incoming else "the report form",
    }
