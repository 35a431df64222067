"""Define the admin pages for people: invitations, roles and help with signing in."""

from typing import Any

from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from accounts.mail import is_mail_configured
from accounts.models import Role, User
from facilities import admin_rights, invitations, people
from facilities.access import Reach
from facilities.links import gives_loopback_links
from facilities.models import Grant, RegionTree

from .filters import ConditionFilter
from .scope import ScopedAdmin, ScopedInline, admin_reach
from .widgets import FacilitySearch


class GrantForm(forms.ModelForm[Grant]):
    """Ask where a role holds. It covers the whole site only if that box is ticked."""

    whole_site = forms.BooleanField(
        label=_("The whole site"), required=False, help_text=_("Every facility, in every region.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        grant = self.instance
        self.initial["whole_site"] = bool(grant.pk) and not (grant.region_id or grant.facility_id)

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        data = self.cleaned_data
        region, facility = data["region"], data["facility"]
        if "whole_site" in self.fields and bool(region or facility) == data["whole_site"]:
            if data["whole_site"]:
                text = _("Untick “The whole site” to limit the role to a region or a facility.")
            else:
                text = _("Choose a region or a facility, or else tick “The whole site”.")
            raise forms.ValidationError({"region": text})
        if facility and region in RegionTree().lineage(facility.region_id):
            data["region"] = None


class InvitationForm(GrantForm):
    """Ask for an email address and a role, within the inviting admin's reach."""

    email = forms.EmailField(label=_("Email"), max_length=254)
    field_order = ("email",)

    class Meta:
        model = Grant
        fields = ("role", "region", "facility")
        widgets = {"facility": FacilitySearch(Grant._meta.get_field("facility"))}
        labels = {"facility": _("Only this facility")}
        help_texts = {
            "role": _(
                "A viewer sees the board. A crew also tells hospitals that an ambulance is coming. "
                "A reporter also reports. A commander also runs incidents. "
                "An admin also manages facilities, feeds and people."
            )
        }

    def __init__(self, reach: Reach, data: Any) -> None:
        super().__init__(data, initial={"role": Role.REPORTER})
        self.reach = reach
        fields: dict[str, Any] = self.fields
        fields["role"].choices = Role.choices
        fields["facility"].queryset = reach.facilities().open()
        fields["region"].queryset = admin_rights.assignable_regions(reach)
        fields["region"].empty_label = "–"
        if not reach.site:
            del fields["whole_site"]

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if User.objects.filter(email__iexact=email, is_active=False).exists():
            raise forms.ValidationError(_("This person’s account is deactivated."))
        return email

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            data = self.cleaned_data
            admin_rights.check_scope(self.reach, data["region"], data["facility"])


class OwnGrantsFormSet(forms.BaseInlineFormSet[Grant, User, Any]):
    """Stop admins from changing their own admin role.

    This keeps them from locking themselves out, and ensures that the site always has an admin.
    """

    def clean(self) -> None:
        super().clean()
        if any(
            row.initial["role"] == Role.ADMIN and row.has_changed() for row in self.initial_forms
        ):
            raise forms.ValidationError(_("Only another admin can change your own admin role."))


class GrantInline(ScopedInline, admin.TabularInline[Grant, User]):
    model = Grant
    form = GrantForm
    fields = ("role", "region", "facility", "whole_site")
    region_path = "region"
    facility_path = "facility"
    empty_labels = {"region": "–"}
    extra = 0
    verbose_name_plural = _("Roles")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.fields if admin_reach(request).site else ("role", "region", "facility")

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        if obj == request.user:
            kwargs["formset"] = OwnGrantsFormSet
        formset = super().get_formset(request, obj, **kwargs)
        if not admin_reach(request).site:
            del formset.form.base_fields["whole_site"]
        return formset


class PersonForm(forms.ModelForm[User]):
    class Meta:
        labels = {"email": _("Email")}
        help_texts = {
            "username": "",
            "is_active": _("Untick it when they leave. The history keeps their name."),
        }


class AccountFilter(ConditionFilter):
    title = _("account")
    parameter_name = "account"
    conditions = {
        "active": (_("Active or invited"), Q(is_active=True)),
        "deactivated": (_("Deactivated"), Q(is_active=False)),
    }


@admin.register(User)
class PersonAdmin(ScopedAdmin):
    """Manage the people who have a role in the admin's reach."""

    form = PersonForm
    list_display = ("username", "full_name", "email", "roles", "state", "two_step", "last_seen")
    list_filter = (AccountFilter,)
    search_fields = ("username", "first_name", "last_name", "email")
    ordering = ("username",)
    fields = ("username", "first_name", "last_name", "email", "is_active")
    inlines = (GrantInline,)
    actions = ("send_password_link", "reset_two_step", "reset_single_sign_on", "revoke_tokens")

    def filter_by_reach(self, reach: Reach, rows: QuerySet[User]) -> QuerySet[User]:
        return rows.filter(pk__in=reach.grants().values("user"))

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        grants = admin_reach(request).grants().select_related("region", "facility")
        roles = Prefetch("grants", grants, to_attr="roles_in_reach")
        apps = Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP)
        rows: QuerySet[User] = super().get_queryset(request).annotate(has_two_step=Exists(apps))
        return rows.prefetch_related(roles)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj and not people.may_manage_account(admin_reach(request), obj):
            return self.fields
        return ("is_active",) if obj == request.user else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Forbid deletion. People are deactivated instead, so the history keeps their names."""
        return False

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.save(update_fields=form.changed_data)
        people.forget_old_emails(obj)

    @admin.display(description=_("name"), ordering="last_name")
    def full_name(self, person: User) -> str:
        return person.get_full_name()

    @admin.display(description=_("roles"))
    def roles(self, person: Any) -> str:
        return "; ".join(grant.label for grant in person.roles_in_reach)

    @admin.display(description=_("account"), ordering="is_active")
    def state(self, person: User) -> Any:
        if not person.is_active:
            return _("Deactivated")
        return _("Invited") if person.is_invited else _("Active")

    @admin.display(description=_("two-step"))
    def two_step(self, person: Any) -> Any:
        return _("On") if person.has_two_step else _("Off")

    @admin.display(description=_("last sign-in"), ordering="last_login")
    def last_seen(self, person: User) -> Any:
        return person.last_login or _("Never")

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        """Show the invitation form in place of Django's form for adding a user."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        data = request.POST if request.method == "POST" else None
        form = InvitationForm(admin_reach(request), data)
        if not form.is_valid():
            return self._render_invitation_page(request, _("Invite a person"), form=form)
        person = invitations.invite(request.user, form.cleaned_data["email"], form.instance)
        if person.is_invited:
            return self._deliver_password_links(request, [person])
        text = _("This address is that of the account “%s”, which now has the role.")
        messages.success(request, text % person.username)
        return redirect("admin:accounts_user_change", person.pk)

    @admin.action(description=_("Send a link to choose a password"), permissions=["change"])
    def send_password_link(self, request: HttpRequest, chosen: QuerySet[User]) -> HttpResponse:
        return self._deliver_password_links(
            request, self._filter_manageable(request, chosen.filter(is_active=True))
        )

    @admin.action(description=_("Reset two-step sign-in"), permissions=["change"])
    def reset_two_step(self, request: HttpRequest, chosen: QuerySet[User]) -> None:
        for person in self._filter_manageable(request, chosen):
            people.reset_two_step(request.user, person)
            messages.success(request, _("Two-step sign-in is off for %s.") % person)

    @admin.action(description=_("Reset single sign-on"), permissions=["change"])
    def reset_single_sign_on(self, request: HttpRequest, chosen: QuerySet[User]) -> None:
        for person in self._filter_manageable(request, chosen):
            people.reset_single_sign_on(request.user, person)
            text = _("The next single sign-on of %s will be matched by email address.")
            messages.success(request, text % person)

    @admin.action(description=_("Revoke API tokens"), permissions=["change"])
    def revoke_tokens(self, request: HttpRequest, chosen: QuerySet[User]) -> None:
        for person in self._filter_manageable(request, chosen):
            for token in person.tokens.all():
                people.revoke_token(request.user, token)
            messages.success(request, _("%s has no API tokens now.") % person)

    def _filter_manageable(self, request: HttpRequest, chosen: QuerySet[User]) -> list[User]:
        """Return the people whom the admin may manage, and show an error for each other one."""
        manageable = []
        for person in chosen:
            if people.may_manage_account(admin_reach(request), person):
                manageable.append(person)
            else:
                text = _("%s has roles outside your region. Ask a site admin to help them sign in.")
                messages.error(request, text % person)
        return manageable

    def _deliver_password_links(self, request: HttpRequest, recipients: list[User]) -> HttpResponse:
        """Email each person a password link, or else show it for the admin to pass on."""
        unsent = invitations.deliver_links(request, recipients)
        failed = {one.person for one in unsent}
        for person in recipients:
            if person not in failed:
                messages.success(request, _("A link was sent to %s.") % person.email)
        if unsent:
            return self._render_invitation_page(request, _("Pass this link on"), unsent=unsent)
        return redirect("admin:accounts_user_changelist")

    def _render_invitation_page(
        self, request: HttpRequest, title: Any, **context: Any
    ) -> HttpResponse:
        context |= {"title": title, "opts": self.opts, "mail_is_set": is_mail_configured()}
        context["is_loopback"] = gives_loopback_links(request)
        context |= self.admin_site.each_context(request)
        return TemplateResponse(request, "admin/accounts/user/invite.html", context)
