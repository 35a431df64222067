"""Send a message by email."""

from django.core.mail import EmailMessage
from django.utils.translation import gettext as _

from accounts.mail import MailConnection, MailError, build_email, is_mail_configured
from accounts.mail_errors import describe_mail_error, get_reply_code, is_refusal_of_one_email
from alerts.models import Message

from .messages import (
    AccountRejectedError,
    DeliveryError,
    RejectedError,
    Send,
    UndeliverableError,
    build_message_text,
)


def prepare(message: Message, connection: MailConnection) -> Send:
    """Return a function that emails the message, or raise if no mail server is configured."""
    if not is_mail_configured():
        raise UndeliverableError(_("This site has no mail server set."))
    try:
        mail = build_email(
            message.address, message.subject, build_message_text(message, message.body)
        )
    except MailError as error:
        raise DeliveryError(str(error)) from None
    domain = mail.from_email.rpartition("@")[2].rstrip(">")
    mail.extra_headers = {
        "Message-ID": f"<{message.pk}@{domain}>",
        "Auto-Submitted": "auto-generated",
    }
    return lambda: _send(mail, connection)


def _send(mail: EmailMessage, connection: MailConnection) -> None:
    """Send the email. A reply of 5xx is permanent, and any other failure may pass (RFC 5321)."""
    try:
        connection.send(mail)
    except OSError as error:
        reason = describe_mail_error(error)
        if get_reply_code(error) < 500:
            raise DeliveryError(reason) from None
        if is_refusal_of_one_email(error):
            raise RejectedError(reason) from None
        raise AccountRejectedError(reason) from None
    except ValueError as error:
        raise RejectedError(describe_mail_error(error)) from None
