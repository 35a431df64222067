"""Sign existing users in through OpenID Connect (single sign-on)."""

import logging
from typing import Any, NoReturn

from allauth.account.adapter import get_adapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.providers.openid_connect import views
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.models import Identity, User
from facilities import audit

from .claims import Claimant, read_claimant
from .oidc_confirmation import (
    finish_confirmation,
    is_confirmation,
    report_unreachable,
    start_confirmation,
)

logger = logging.getLogger(__name__)


class ProviderAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        """Find the active account that is linked to this person, or refuse the sign-in."""
        data = sociallogin.account.extra_data
        claimant = read_claimant(data.get("id_token", {}), data.get("userinfo", {}))
        person = User.objects.filter(
            identities__issuer=claimant.issuer, identities__subject=claimant.subject
        ).first() or _link_account(request, claimant)
        if not person.is_active:
            get_adapter().record_failure(request, person, _("deactivated"))
            _abort_sign_in(request, _("Your address at %(provider)s has no account here."))
        sociallogin.user = person
        if is_confirmation(sociallogin):
            finish_confirmation(request, sociallogin)
        sociallogin.state["process"] = "login"

    def on_authentication_error(self, request: HttpRequest, provider: Any, **details: Any) -> None:
        logger.warning("OpenID Connect failed: %s", details["exception"] or details["error"])
        _abort_sign_in(request, _("Signing in with %(provider)s did not finish. Try again."))


def _link_account(request: HttpRequest, claimant: Claimant) -> User:
    """Link a person's first sign-in to the account with their address, or refuse it."""
    if not claimant.addresses:
        logger.warning(
            "%s gave no verified or trusted address; see HAVEBOARD_OIDC_TRUSTED_ISSUER.",
            claimant.issuer,
        )
        get_adapter().record_failure(request, None, _("address not verified by the provider"))
        _abort_sign_in(request, _("%(provider)s has not verified your email address."))
    active = User.objects.filter(is_active=True)
    matches = (active.filter(email__iexact=address).first() for address in claimant.addresses)
    person = next(filter(None, matches), None)
    if person is None:
        get_adapter().record_failure(request, claimant.addresses[0], _("no account"))
        _abort_sign_in(request, _("Your address at %(provider)s has no account here."))
    try:
        with transaction.atomic():
            Identity.objects.create(user=person, issuer=claimant.issuer, subject=claimant.subject)
            audit.record(person, "linked single sign-on", "", after={"issuer": claimant.issuer})
    except IntegrityError:
        get_adapter().record_failure(request, person, _("linked to someone else at the provider"))
        text = _(
            "The account with your address is linked to someone else at %(provider)s. "
            "If it is yours, ask an admin to reset its single sign-on."
        )
        _abort_sign_in(request, text)
    return person


def _abort_sign_in(request: HttpRequest, text: str) -> NoReturn:
    messages.error(request, text % {"provider": settings.OIDC_NAME})
    raise ImmediateHttpResponse(redirect("account_login"))


@login_not_required
@require_POST
def start_sign_in(request: HttpRequest, provider_id: str) -> HttpResponse:
    """Redirect to the provider, or back to the sign-in page if it cannot be reached."""
    try:
        response: HttpResponse = views.login(request, provider_id)
    except (OSError, KeyError) as error:
        report_unreachable(request, error)
        return redirect("account_login")
    return response


urlpatterns = [
    path("confirm/", start_confirmation, name="openid_connect_confirm"),
    path("<slug:provider_id>/login/", start_sign_in, name="openid_connect_login"),
    path("<slug:provider_id>/login/callback/", views.callback, name="openid_connect_callback"),
]
