"""These models store the destinations of alerts and the messages sent to them."""

from typing import TypedDict
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.secrets import EncryptedAddressField, EncryptedTextField, is_unreadable


class Channel(models.TextChoices):
    APP = "app", _("In the app")
    EMAIL = "email", _("Email")
    SMS = "sms", _("Text message")
    APPRISE = "apprise", _("SMS or chat")
    WEBHOOK = "webhook", _("Webhook")


def redact_address(channel: str, address: str) -> str:
    """Return the address without the credentials that a service or webhook URL may hold."""
    if is_unreadable(address):
        return str(_("cannot be read, because the site's secret key has changed"))
    scheme, _separator, rest = address.partition("://")
    if channel == Channel.APPRISE:
        return f"{scheme}://…{rest[-4:] if len(rest) > 24 else ''}"
    if channel == Channel.WEBHOOK:
        return rest.partition("/")[0].partition("?")[0].rpartition("@")[2]
    return address


class Destination(models.Model):
    """A destination is an email address, chat service or webhook that receives a user's alerts."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="destinations")
    channel = models.CharField(_("channel"), max_length=10, choices=Channel)
    address = EncryptedAddressField(_("address"), max_length=1000, blank=True)
    secret = EncryptedTextField(max_length=100, blank=True, editable=False)
    """This secret signs a webhook's requests."""
    attach_have = models.BooleanField(_("attach the HAVE document"), default=False)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.get_channel_display()}: {redact_address(self.channel, self.address)}"


class Topic(TypedDict):
    """A topic is one alert in a message, with the role that its reader needs at its facilities."""

    sentence: str
    role: str
    facility_ids: list[int]


class Message(models.Model):
    """A message is one notification to one recipient, with the state of its delivery."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DELIVERED = "delivered", _("Delivered")
        NOT_SENT = "not_sent", _("Not sent")
        FAILED = "failed", _("Failed")

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="alert_messages"
    )
    destination = models.ForeignKey(Destination, models.SET_NULL, null=True)
    channel = models.CharField(max_length=10, choices=Channel)
    address = EncryptedAddressField(max_length=1000, blank=True)
    target = models.TextField(blank=True, default="")
    """If the address names several numbers or rooms, this is the one that gets this message."""
    kind = models.TextField(blank=True)
    """A webhook sends this as its `type`."""
    subject = models.TextField()
    body = models.TextField(blank=True)
    path = models.TextField(blank=True)
    """This is the path of the message's link on this site. It may hold a report link's token."""
    facility_ids = models.JSONField(default=list)
    topics = models.JSONField(default=list)
    """This lists a `Topic` for each alert in the message."""
    staff_of = models.ForeignKey("facilities.Facility", models.CASCADE, null=True, related_name="+")
    """If this is set, only that facility's contacts and reporters may receive the message."""
    created_at = models.DateTimeField(db_index=True)

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    due_at = models.DateTimeField()
    lease = models.UUIDField(null=True)
    leased_until = models.DateTimeField(null=True)
    mail_connection = models.PositiveSmallIntegerField(null=True)
    """While an email is leased, this numbers the connection that it takes to the mail server."""
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)
    delivered_at = models.DateTimeField(null=True)
    read_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-created_at",)
        indexes = (models.Index(fields=["state", "due_at"]),)

    def __str__(self) -> str:
        return self.subject

    @property
    def is_alert(self) -> bool:
        return self.kind in {"alert", "digest"}

    @property
    def recipient(self) -> str:
        address = redact_address(self.channel, self.address)
        return f"{address} ({self.target})" if self.target else address

    @property
    def detail(self) -> str:
        """Return the body, or "" if it only repeats the subject."""
        return "" if self.body.removesuffix(".") == self.subject else self.body
