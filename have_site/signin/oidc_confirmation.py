"""Have a signed-in person sign in again at the OpenID Connect provider, and check the answer."""

import logging
from typing import Any, NoReturn

from allauth.account import app_settings
from allauth.account.utils import get_next_redirect_url
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import get_adapter
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from .confirmation import is_recent, record_provider_confirmation

_PURPOSE = "confirmation"

logger = logging.getLogger(__name__)


@require_POST
def start_confirmation(request: HttpRequest) -> HttpResponse:
    """Redirect to the provider, asking it for a fresh sign-in."""
    next_url = get_next_redirect_url(request) or reverse("account")
    # `max_age` obliges the provider to say when the person signed in. Some providers mishandle 0.
    parameters = {"prompt": "login", "max_age": app_settings.REAUTHENTICATION_TIMEOUT}
    provider = get_adapter().get_provider(request, "sso")
    try:
        response: HttpResponse = provider.redirect(
            request, "login", next_url, data=_PURPOSE, auth_params=parameters
        )
    except (OSError, KeyError) as error:
        report_unreachable(request, error)
        return redirect(next_url)
    return response


def report_unreachable(request: HttpRequest, error: Exception) -> None:
    """Log that the provider is down, or that its address is not a provider's, and tell the user."""
    logger.error("The OpenID Connect provider cannot be used: %r", error)
    messages.error(request, _("%s cannot be reached. Try again later.") % settings.OIDC_NAME)


def is_confirmation(sociallogin: Any) -> bool:
    """Return whether the provider is answering `start_confirmation`, and not a sign-in."""
    return bool(sociallogin.state.get("data") == _PURPOSE)


def finish_confirmation(request: HttpRequest, sociallogin: Any) -> NoReturn:
    """Accept the answer if the same person has just signed in, and redirect to where they were."""
    names = {"provider": settings.OIDC_NAME}
    if sociallogin.user != request.user:
        messages.error(request, _("You signed in to %(provider)s as someone else.") % names)
    elif not is_recent(sociallogin.account.extra_data.get("id_token", {}).get("auth_time")):
        text = _("%(provider)s did not confirm a new sign-in. Sign out there, and try again.")
        messages.error(request, text % names)
    else:
        record_provider_confirmation(request)
    raise ImmediateHttpResponse(redirect(sociallogin.state["next"]))
