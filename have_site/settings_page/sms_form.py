"""Define the form for the site's SMS gateway."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.secrets import is_unreadable
from accounts.site_settings import get_site_settings
from alerts.delivery import sms
from alerts.delivery.messages import UndeliverableError
from alerts.models import SmsGateway
from alerts.phones import normalize_phone_number

from .senders import SenderForm


class SmsForm(SenderForm[SmsGateway]):
    bound_fields = ("service", "account")
    test_to = forms.CharField(label=_("Text the test to"), required=False, max_length=30)

    class Meta:
        model = SmsGateway
        fields = ("service", "account", "password", "from_number")
        widgets = {"account": forms.TextInput({"autocomplete": "off", "autocapitalize": "none"})}
        help_texts = {
            "service": _("With one chosen, people give only their phone number for alerts."),
            "from_number": _("A number of that account, with its country code."),
        }

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, SmsGateway.load(), "sms")
        for name in ("account", "from_number"):
            self.fields[name].required = bool(self.data.get("sms-service"))
        self.fields["test_to"].required = "test" in self.data

    def clean_from_number(self) -> str:
        number: str = self.cleaned_data["from_number"]
        return number and normalize_phone_number(number)

    def clean_test_to(self) -> str:
        number: str = self.cleaned_data["test_to"]
        near = self.cleaned_data.get("from_number", "")
        return number and normalize_phone_number(number, near=near)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not data.get("service"):
            return data | {"password": ""}
        self.resolve_password()
        if not self.errors and not is_unreadable(data["password"]):
            gateway = SmsGateway(**{name: data[name] for name in self.Meta.fields})
            try:
                sms.load_service(gateway, gateway.from_number)
            except UndeliverableError:
                message = gettext("This service has no such account or secret. Copy both again.")
                self.add_error("account", message)
        return data

    def send_test(self) -> str:
        to = self.cleaned_data["test_to"]
        text = gettext("Test from %(site)s") % {"site": get_site_settings().name}
        sms.send_text(self.instance, to, text)
        return gettext("The gateway took a test for %(to)s. Check that it arrives.") % {"to": to}
