"""These models store users, their roles and their API tokens."""

import hashlib
import secrets
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from .mail_settings import MailSettings  # noqa: F401
from .site_settings import SiteSettings  # noqa: F401 (Django finds models through this module)


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    CREW = "crew", _("Crew")
    REPORTER = "reporter", _("Reporter")
    COMMANDER = "commander", _("Commander")
    ADMIN = "admin", _("Admin")

    def and_above(self) -> list["Role"]:
        """Return this role and every role with more permissions."""
        roles = list(Role)
        return roles[roles.index(self) :]


class User(AbstractUser):
    class Meta:
        verbose_name = _("person")
        verbose_name_plural = _("people")
        # Users sign in with their username or email address, in upper or lower case.
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_account_per_username",
                violation_error_message=_("Another account has this username."),
            ),
            models.UniqueConstraint(
                Lower("email"),
                condition=~models.Q(email=""),
                name="one_account_per_email",
                violation_error_message=_("Another account has this email address."),
            ),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.email = self.email.lower()  # allauth looks addresses up in lower case.
        super().save(*args, **kwargs)

    @property
    def is_invited(self) -> bool:
        """Return whether the user has been invited and has not accepted yet."""
        return self.last_login is None and not self.has_usable_password()


class Identity(models.Model):
    """An identity links a user to the one person at a sign-in provider who may sign in as them.

    An address can change or pass to someone else. An issuer never reassigns a subject.
    """

    user = models.ForeignKey(User, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        verbose_name_plural = "identities"
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_per_identity"),
            models.UniqueConstraint(fields=["issuer", "user"], name="one_identity_per_issuer"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"


class Token(models.Model):
    """A token authenticates a user to the API. Only its hash is stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    last_used_at = models.DateTimeField(_("last used"), null=True, editable=False)

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def digest_of(secret: str) -> str:
        """Return the hash under which a token's secret is stored."""
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(cls, user: User, name: str) -> str:
        """Create a token and return its secret, which cannot be retrieved later."""
        secret = f"hb_{secrets.token_urlsafe(32)}"
        cls.objects.create(user=user, name=name, digest=cls.digest_of(secret))
        return secret
