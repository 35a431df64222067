"""This view lets users choose their alerts."""

from typing import cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.mail import is_mail_configured
from accounts.models import User
from alerts.rules.catalog import RULES, describe_subscription
from alerts.rules.forms import SubscriptionForm
from alerts.rules.subscribing import (
    subscribe,
    subscribe_if_new,
    subscribe_to_suggestions,
    suggest_subscriptions,
    unsubscribe,
)


@require_http_methods(["GET", "HEAD", "POST"])
def subscriptions(request: HttpRequest) -> HttpResponse:
    """List the user's subscriptions, and handle adding one, stopping one or taking suggestions."""
    user = cast(User, request.user)
    subscribe_if_new(user, timezone.now())  # A worker that came later would undo their choices.
    action = request.POST.get("action")
    form = SubscriptionForm(user, request.POST if action == "add" else None)
    if action == "suggested":
        subscribe_to_suggestions(user, timezone.now())
        messages.success(request, _("The suggested alerts are on."))
    elif action == "stop":
        for subscription in user.subscriptions.all():
            if str(subscription.pk) == request.POST.get("subscription"):
                unsubscribe(subscription)
                messages.success(request, _("The alert is off."))
    elif form.is_valid():
        subscribe(form.build_subscription(), timezone.now(), form.cleaned_data["destinations"])
        messages.success(request, _("The alert is on. You will hear of changes from now on."))
    else:
        return _render_page(request, user, form)
    return redirect("alert-subscriptions")


def _render_page(request: HttpRequest, user: User, form: SubscriptionForm) -> HttpResponse:
    own_subscriptions = user.subscriptions.select_related("facility", "region").prefetch_related(
        "destinations"
    )
    context = {
        "form": form,
        "mail_is_set": is_mail_configured(),
        "rows": [
            (subscription, describe_subscription(subscription))
            for subscription in own_subscriptions
        ],
        "suggestions": [
            describe_subscription(suggestion) for suggestion in suggest_subscriptions(user)
        ],
        "threshold_helps": {
            name: _(rule.threshold_help) for name, rule in RULES.items() if rule.threshold_help
        },
        "rules_by_field": {
            "beds": [name for name, rule in RULES.items() if rule.needs_beds],
            "threshold": [name for name, rule in RULES.items() if rule.least_threshold],
        },
    }
    return render(request, "alerts/subscriptions.html", context)
