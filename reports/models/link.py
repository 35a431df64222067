"""Define the links that open one facility's report form without a password."""

import secrets
from datetime import datetime
from typing import Self

from django.core import signing
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from facilities.models import Facility

from .source import Source

_SALT = "reports.ReportLink"


def new_nonce() -> str:
    return secrets.token_urlsafe(9)


class ReportLinkQuerySet(models.QuerySet["ReportLink"]):
    def working(self, now: datetime) -> Self:
        """Return the links that have no `fault`."""
        return self.filter(revoked_at=None, expires_at__gt=now, source__facility__retired_at=None)


class ReportLink(models.Model):
    """Opens one facility's report form until it expires or is revoked.

    Its URL is signed with the site's secret key, so a copy of the table alone opens nothing.
    """

    source = models.OneToOneField(Source, models.PROTECT, related_name="link")
    nonce = models.CharField(max_length=20, unique=True, default=new_nonce, editable=False)
    label = models.CharField(_("label"), max_length=80, blank=True)
    shows_incoming = models.BooleanField(_("shows requests and incoming patients"), default=False)
    """The link opens the hospital's own page, and not just its report form."""
    made_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    made_at = models.DateTimeField(_("made"))
    expires_at = models.DateTimeField(_("expires"))
    revoked_at = models.DateTimeField(_("revoked"), null=True)
    last_used_at = models.DateTimeField(_("last used"), null=True)

    objects = ReportLinkQuerySet.as_manager()

    class Meta:
        verbose_name = _("report link")

    def __str__(self) -> str:
        return self.source.name

    def get_absolute_url(self) -> str:
        return reverse("report-link", args=[self.token])

    @property
    def token(self) -> str:
        return signing.Signer(salt=_SALT, sep=".").sign(self.nonce)

    @classmethod
    def by_token(cls, token: str) -> "ReportLink | None":
        """Return the link for a signed token, or `None`. Call `fault` to see if it still works."""
        try:
            nonce = signing.Signer(salt=_SALT, sep=".").unsign(token)
        except signing.BadSignature:
            return None
        return cls.objects.select_related("source__facility").filter(nonce=nonce).first()

    @property
    def facility(self) -> Facility:
        assert self.source.facility, "A link's source reaches one facility."
        return self.source.facility

    def fault(self, now: datetime) -> str:
        """Return why the link no longer works: "retired", "revoked" or "expired", or else ""."""
        if self.facility.retired_at:
            return "retired"
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at <= now else ""
