"""Serve the Settings page."""

from typing import Any, cast

from django.conf import settings
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.mail import MailError
from accounts.models import User
from accounts.site_settings import apply_environment, get_site_settings
from alerts.delivery.messages import DeliveryError
from facilities.access import require_site_admin

from .examples import list_examples
from .forms import SiteSettingsForm
from .mail_form import MailForm
from .senders import SenderForm
from .sms_form import SmsForm


def site_settings(request: HttpRequest) -> HttpResponse:
    """Show the site's settings to a site admin, and save those that are posted."""
    require_site_admin(request.user)
    form = SiteSettingsForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if "test" in request.POST:
            examples = list_examples(apply_environment(form.instance), timezone.now())
            return _render_page(request, form=form, examples=examples, is_test=True)
        form.save_as(request.user)
        messages.success(request, _("The settings are saved."))
        return redirect("site-settings")
    return _render_page(request, form=form)


@require_POST
@sensitive_post_parameters()
def save_mail(request: HttpRequest) -> HttpResponse:
    """Save the mail settings, and send a test if one is asked for."""
    require_site_admin(request.user)
    return _save_sender(request, MailForm(request.POST))


@require_POST
@sensitive_post_parameters()
def save_sms(request: HttpRequest) -> HttpResponse:
    """Save the SMS gateway, and send a test if one is asked for."""
    require_site_admin(request.user)
    return _save_sender(request, SmsForm(request.POST))


def _save_sender(request: HttpRequest, form: SenderForm[Any]) -> HttpResponse:
    if not form.is_valid():
        messages.error(request, _("Nothing was saved. Correct the errors below."))
        return _render_page(request, **{f"{form.prefix}_form": form})
    form.save_as(request.user)
    messages.success(request, _("The settings are saved."))
    if "test" in request.POST:
        try:
            messages.success(request, form.send_test())
        except (MailError, DeliveryError) as error:
            messages.error(request, _("The test was not sent. %(cause)s") % {"cause": error})
    return redirect("site-settings")


def _render_page(request: HttpRequest, **overrides: Any) -> HttpResponse:
    context = {
        "title": _("Settings"),
        "form": SiteSettingsForm(),
        "mail_form": MailForm(test_to=cast(User, request.user).email),
        "sms_form": SmsForm(),
        "examples": list_examples(get_site_settings(), timezone.now()),
        **overrides,
        "site_url_setting": settings.SITE_URL,
        "private_networks": settings.PRIVATE_NETWORKS,
    }
    return render(request, "admin/settings/page.html", admin.site.each_context(request) | context)
