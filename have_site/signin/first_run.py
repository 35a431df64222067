"""Create a new site's first admin, through a link that `haveboard serve` prints."""

from typing import Any

from allauth.account.utils import perform_login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import BaseUserCreationForm
from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts import links
from accounts.mail import build_site_url
from accounts.models import Role, User
from facilities.models import Grant, Sequence
from facilities.people import add_account
from facilities.zones import zone_labels
from have_site.settings_page.forms import SiteSettingsForm
from reports.formats.dating.countries import find_country

_SALT = "first-run"


class _AdminForm(BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ["username", "email"]
        help_texts = {"username": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["username"].widget.attrs["autofocus"]  # It is not the page's first field.
        self.fields["password2"].help_text = ""


class _SiteForm(SiteSettingsForm):
    class Meta(SiteSettingsForm.Meta):
        fields = ["name", "time_zone", "units"]


def is_first_run() -> bool:
    """Return whether the site has no users, not even a deactivated one."""
    return not User.objects.exists()


def make_first_run_link() -> str:
    """Return a link that works until the site has a user, and for a week at most."""
    return build_site_url(reverse("first-run", args=[signing.dumps("", salt=_SALT)]))


@login_not_required
@never_cache
@sensitive_post_parameters()
def first_run(request: HttpRequest, key: str) -> HttpResponse:
    """Let the holder of the link name the site and become its admin, and then sign them in."""
    if not (_is_valid_key(key) and is_first_run()):
        return _render_dead_link(request)
    data = request.POST if request.method == "POST" else None
    site_form, admin_form = _SiteForm(data), _AdminForm(data)
    if not (site_form.is_valid() and admin_form.is_valid()):
        suggestions = {
            "isFresh": data is None,
            "mileZones": [zone for zone in zone_labels() if find_country(zone) == "US"],
        }
        context = {"site_form": site_form, "admin_form": admin_form, "suggestions": suggestions}
        return render(request, "accounts/first_run.html", context)
    user = admin_form.save(commit=False)  # Hash the password before taking the lock.
    with transaction.atomic():
        Sequence.lock()
        if not is_first_run():
            return _render_dead_link(request)
        add_account(user, user, Grant(role=Role.ADMIN))
        site_form.save_as(user)
    response: HttpResponse = perform_login(request, user, redirect_url=reverse("admin:index"))
    return response


def _is_valid_key(key: str) -> bool:
    try:
        signing.loads(key, salt=_SALT, max_age=links.LIFETIME)
    except signing.BadSignature:
        return False
    return True


def _render_dead_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", status=404)
