"""Configure allauth to refuse sign-ups, send the site's own mail and audit every sign-in."""

from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import mail
from accounts.models import User
from facilities import audit

from .landing import find_landing_url

_MISMATCH = _("The username or password is wrong.")
# The keys are allauth's templates. Its other messages are dropped, since one such as "Signed in"
# would push the board down the page.
_MESSAGES = {
    "account/messages/password_changed.txt": _("Your password is changed."),
    "account/messages/password_set.txt": _("Your password is set."),
    "mfa/messages/totp_activated.txt": _("Two-step sign-in is on."),
    "mfa/messages/totp_deactivated.txt": _("Two-step sign-in is off."),
}


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "username_password_mismatch": _MISMATCH,
        "email_password_mismatch": _MISMATCH,
        "too_many_login_attempts": _("Too many failed attempts. Try again in five minutes."),
        "enter_current_password": _("That is not your current password."),
        "incorrect_password": _("That is not your password."),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        audit.record(user, "signed in", "", after={"address": self.get_client_ip(request)})

    def post_login(self, request: HttpRequest, user: User, **options: Any) -> HttpResponse:
        """Lead to the user's usual page, unless they asked for more than the site's address."""
        response: HttpResponse = super().post_login(request, user, **options)
        if response.get("Location") == reverse("board"):
            response["Location"] = find_landing_url(user)
        return response

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        user: User | None = super().authenticate(request, **credentials)
        if user is None or not user.is_active:
            name = credentials.get("username", "")
            person = User.objects.filter(Q(username__iexact=name) | Q(email__iexact=name)).first()
            # An unknown name is not kept: it is often a password, typed in the wrong field.
            reason = gettext("deactivated") if user else gettext("wrong name or password")
            self.record_failure(request, person, reason)
        return user

    def record_failure(self, request: HttpRequest, person: User | str | None, reason: str) -> None:
        """Record a failed sign-in in the audit log, with its reason and the IP address."""
        details = {"reason": reason, "address": self.get_client_ip(request)}
        audit.record(
            None, "failed to sign in as", person or gettext("an unknown name"), after=details
        )

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth's includes the Host header, so each port in it would get attempts of its own.
        return str(credentials.get("email") or credentials.get("username", "")).lower()

    def is_reauthentication_required(self, *, app: str) -> bool:
        """Skip reauthentication for single sign-on users, who have no password or code here."""
        can_reauthenticate = bool(self.get_reauthentication_methods(self.request.user))
        return can_reauthenticate and super().is_reauthentication_required(app=app)

    def set_password(self, user: User, password: str) -> None:
        super().set_password(user, password)
        audit.record(user, "chose a password", "")

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("account")

    def add_message(
        self, request: HttpRequest, level: int, message_template: Any = None, *args: Any, **kw: Any
    ) -> None:
        if message_template in _MESSAGES:
            messages.add_message(request, level, _MESSAGES[message_template])

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        link = mail.absolute_url(self.request, urlsplit(context["password_reset_url"]).path)
        mail.send_mail_to(email, "accounts/password_reset.txt", {"person": user, "link": link})
