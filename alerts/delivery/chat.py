"""Send a message by SMS or chat, through those of apprise's services that are safe to offer."""

import socket
from contextlib import suppress
from ipaddress import ip_address
from threading import Lock
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from alerts.models import Message
from alerts.outbox import split_by_target
from reports.feeds.addresses import is_allowed

from . import services
from .messages import DeliveryError, Send, UndeliverableError, build_message_text

if TYPE_CHECKING:
    from apprise import NotifyBase

FIXED_HOST = (
    *("twilio", "vonage", "plivo", "sinch", "msgbird", "clicksend"),
    *("slack", "discord", "tgram", "gchat", "pover"),
)
SELF_HOSTED = ("mmost", "mmosts", "gotify", "gotifys")
SCHEMES = FIXED_HOST + SELF_HOSTED
_ROOMS = ("slack", "discord", "tgram", "gchat", "mmost", "mmosts")

# In a room, @channel, @everyone, <!here> and <users/all> would ping all its members.
_INERT = str.maketrans(
    {
        "@": "@\N{ZERO WIDTH SPACE}",
        "<": "\N{FULLWIDTH LESS-THAN SIGN}",
        ">": "\N{FULLWIDTH GREATER-THAN SIGN}",
    }
)

# apprise passes a text on whole, and Pushover refuses one of over 1,024 characters.
_LONGEST_BODY = 750

_import_lock = Lock()


def prepare(message: Message) -> Send:
    """Return a function that sends the message to one number or room, truncated to fit.

    A message to several is first split, so that a retry for one is not sent to the others again.
    """
    service, scheme = load_service(message.address), message.address.partition("://")[0]
    _keep_one_target(service, "channels" if scheme == "slack" else "targets", message)
    subject, detail = message.subject, message.detail
    if scheme in _ROOMS:
        subject, detail = subject.translate(_INERT), detail.translate(_INERT)
    text = build_short_text(message, detail)

    def send() -> None:
        if scheme in SELF_HOSTED:
            _check_host(service.host.strip("[]"))
        services.send(service, message.address, subject, text)

    return send


def build_short_text(message: Message, detail: str) -> str:
    """Return what follows the subject in an SMS or chat message."""
    return build_message_text(message, Truncator(detail).chars(_LONGEST_BODY))


def _keep_one_target(service: "NotifyBase", attribute: str, message: Message) -> None:
    """Narrow the service's list of numbers or rooms to the one that the message is for."""
    targets = {_name_target(target): target for target in getattr(service, attribute, ())}
    if len(targets) > 1 and not message.target:
        split_by_target(message, list(targets))
    if message.target:
        setattr(service, attribute, [targets[message.target]])


def _name_target(target: Any) -> str:
    """Return a name for a number or room, which some services pair with a mode or a thread."""
    parts = target if isinstance(target, tuple) else [target]
    return " ".join(str(part) for part in parts if part)


def load_service(address: str) -> "NotifyBase":
    """Return the Apprise service for an address, without using the network.

    Raise `UndeliverableError` if the address is malformed or not allowed.
    """
    scheme = address.partition("://")[0]
    if scheme not in SCHEMES:
        text = _("Use the address of one of these services: %(schemes)s.")
        raise UndeliverableError(text % {"schemes": ", ".join(f"{name}://" for name in SCHEMES)})
    # Options can name a file to read or another address to fetch, or turn TLS checks off.
    if "?" in address:
        raise UndeliverableError(_("Leave out the options, from the “?” on."))
    with _import_lock:
        import apprise

        asset = apprise.AppriseAsset(http_redirects=False)
        service = apprise.Apprise.instantiate(address, asset=asset)
    if service is None:
        raise UndeliverableError(_("A part of the address is missing or wrong."))
    # apprise resolves the name again after our check. TLS protects against DNS rebinding.
    if scheme in SELF_HOSTED and not service.secure and not _is_ip(service.host):
        text = _("Use %(scheme)ss://, or give the server's IP address.")
        raise UndeliverableError(text % {"scheme": scheme})
    return service


def _is_ip(host: str) -> bool:
    with suppress(ValueError):
        return bool(ip_address(host.strip("[]")))
    return False


def _check_host(host: str) -> None:
    """Raise `DeliveryError` unless every IP address of the host is public or allowed."""
    try:
        addresses = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise DeliveryError(_("The server's name was not found.")) from None
    for *_kind, (address, *_port) in addresses:
        if not is_allowed(str(address), settings.PRIVATE_NETWORKS):
            text = _("%(address)s is neither public nor in HAVEBOARD_PRIVATE_NETWORKS.")
            raise DeliveryError(text % {"address": address})
