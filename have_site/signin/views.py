"""Serve the pages for signing in, resetting a forgotten password and accepting an invitation."""

from typing import Any

from allauth.account import views
from allauth.account.forms import SetPasswordForm
from allauth.account.utils import perform_login
from csp.decorators import csp_update
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts import links
from accounts.mail import MailError, is_mail_configured
from accounts.models import Role
from board.hospital.visitors import find_own_facility
from facilities.access import highest_role
from have_site.environment import origin

from .first_run import is_first_run


class _SignInView(views.LoginView):  # type: ignore[misc]
    extra_context = {
        "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
        "is_first_run": is_first_run,
    }

    def get_form_kwargs(self) -> dict[str, Any]:
        """Accept Django's usual `username` field, which scripts post, as allauth's `login`."""
        kwargs: dict[str, Any] = super().get_form_kwargs()
        if "data" in kwargs:
            kwargs["data"] = data = kwargs["data"].copy()
            data.setdefault("login", data.get("username", ""))
        return kwargs


# Browsers apply `form-action` to a form's redirects, and a provider may redirect to other hosts.
_PROVIDER = [origin(settings.OIDC_ISSUER), "https:"] if settings.OIDC_ISSUER else []
allow_provider_redirect = csp_update({"form-action": _PROVIDER})
sign_in = allow_provider_redirect(_SignInView.as_view())


class PasswordResetView(views.PasswordResetView):  # type: ignore[misc]
    """Email a password reset link, or explain that the site cannot send mail."""

    def get_template_names(self) -> list[str]:
        return ["account/password_reset.html" if is_mail_configured() else "accounts/no_mail.html"]

    def form_valid(self, form: Any) -> Any:
        if not is_mail_configured():
            return self.form_invalid(form)
        try:
            return super().form_valid(form)
        except MailError as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)


@login_not_required
@never_cache
@sensitive_post_parameters()
def invitation(request: HttpRequest, key: str) -> HttpResponse:
    """Let the holder of an invitation link choose a password, and then sign them in."""
    found = links.read_key(key, "password")
    if found is None:
        return render(request, "accounts/dead_link.html", status=404)
    person = found[0]
    form = SetPasswordForm(data=request.POST if request.method == "POST" else None, user=person)
    if not form.is_valid():
        return render(request, "accounts/invitation.html", {"form": form, "person": person})
    form.save()
    # A new reporter of several facilities starts by choosing one.
    must_choose = highest_role(person) == Role.REPORTER and not find_own_facility(person)
    next_url = reverse("report" if must_choose else "board")
    # allauth asks for a two-step code here, if the person has set one up.
    response: HttpResponse = perform_login(request, person, redirect_url=next_url)
    return response
