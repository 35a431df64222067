"""Send a text message to one phone number, through the site's gateway."""

from typing import Any
from urllib.parse import quote

from django.utils.translation import gettext as _

from accounts.secrets import describe_unreadable, is_unreadable
from alerts.models import Message, SmsGateway

from . import chat, services
from .messages import DeliveryError, Send, UndeliverableError


def prepare(message: Message) -> Send:
    """Return a function that texts the message to its one recipient."""
    gateway = SmsGateway.load()
    text = f"{message.subject}\n{chat.build_short_text(message, message.detail)}"
    return lambda: send_text(gateway, message.address, text.strip())


def load_service(gateway: SmsGateway, number: str) -> Any:
    """Return the Apprise service that texts the number, or raise `UndeliverableError`."""
    return chat.load_service(_build_address(gateway, number))


def _build_address(gateway: SmsGateway, number: str) -> str:
    login = f"{quote(gateway.account, safe='')}:{quote(gateway.password, safe='')}"
    return f"{gateway.service}://{login}@{gateway.from_number[1:]}/{number[1:]}"


def send_text(gateway: SmsGateway, number: str, text: str) -> None:
    """Send a text to an E.164 number, or raise a `DeliveryError` with the gateway's reason."""
    if not gateway.service:
        raise UndeliverableError(_("This site has no SMS gateway set."))
    if is_unreadable(gateway.password):
        raise DeliveryError(describe_unreadable(_("The SMS gateway's secret")))
    address = _build_address(gateway, number)
    services.send(chat.load_service(address), address, "", text)
