"""These views show a user's inbox and the delivery log."""

from typing import cast

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from accounts.mail import is_mail_configured
from accounts.models import Role, User
from alerts.models import Channel, Message
from alerts.outbox import inbox_of, unread_by
from facilities.access import reach_of

_PER_PAGE = 50


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def inbox(request: HttpRequest) -> HttpResponse:
    """Show the user's in-app messages. A POST marks them all as read."""
    user = cast(User, request.user)
    if request.method == "POST":
        unread_by(user).update(read_at=timezone.now())
        return redirect("alerts")
    context = {"page": _paginate(request, inbox_of(user)), "unread": unread_by(user).count()}
    return render(request, "alerts/inbox.html", context)


@require_safe
@never_cache
def log(request: HttpRequest) -> HttpResponse:
    """Show the user's outgoing messages, or everyone's to a site-wide commander."""
    # A link may be a report link, and only these people could make one for any facility.
    sees_all = reach_of(request.user, Role.COMMANDER).site
    sent = Message.objects.exclude(channel=Channel.APP).select_related("user")
    if not sees_all:
        sent = sent.filter(user=cast(User, request.user))
    context = {
        "page": _paginate(request, sent),
        "sees_all": sees_all,
        "mail_is_set": is_mail_configured(),
    }
    return render(request, "alerts/log.html", context)


def _paginate(request: HttpRequest, messages: QuerySet[Message]) -> Page[Message]:
    newest_first = messages.order_by("-created_at", "pk")
    return Paginator(newest_first, _PER_PAGE).get_page(request.GET.get("page"))
