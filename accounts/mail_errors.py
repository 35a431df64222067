"""Name the cause of a failure to send mail, for the site admin who can remedy it."""

import re
import smtplib
import socket
import ssl

from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

_NO_ANSWER = _("The server did not answer in time. Check the port, the security and any firewall.")
_NOT_SMTP = _("The server hung up, or does not speak SMTP. Check the port and the security.")
_SITE_REFUSED = _("The server refused to take mail from this site.")

# Postfix refuses a site only once it names a recipient, and Exchange only after the message.
# These replies mean no sign-in, a bad sender (RFC 3463), no right to send as it, or no relaying.
_BLAMES_SITE = re.compile(
    r"^53[058] |^5\d\d 5\.(1\.[78]|2\.252|7\.60)\b|^5.*relay\w*( access)? (denied|not permitted)",
    re.IGNORECASE,
)

# The first match is used, so each class comes before its base classes.
_CAUSES = (
    (socket.gaierror, _("The server's name was not found. Check its spelling.")),
    (ConnectionRefusedError, _("The server refused the connection. Check its name and the port.")),
    (TimeoutError, _NO_ANSWER),
    (
        ssl.SSLCertVerificationError,
        _(
            "The server's certificate is not trusted. Use the name on the certificate, "
            "or name your own certificate authority in SSL_CERT_FILE."
        ),
    ),
    (ssl.SSLError, _("TLS could not be started. Check that the security suits the port.")),
    (smtplib.SMTPAuthenticationError, _("The server refused the user name or the password.")),
    (
        smtplib.SMTPSenderRefused,
        _("The server refused the from address, or wants STARTTLS or a user name first."),
    ),
    (smtplib.SMTPRecipientsRefused, _("The server refused the recipient's address.")),
    (smtplib.SMTPDataError, _("The server refused the message.")),
    (smtplib.SMTPResponseException, _SITE_REFUSED),
    (smtplib.SMTPServerDisconnected, _NOT_SMTP),
    (
        smtplib.SMTPException,
        _("The server offers no way to sign in. Choose STARTTLS or TLS, or empty the user name."),
    ),
    (ValueError, _("An address, the user name or the password cannot be written in SMTP.")),
)


def describe_mail_error(error: OSError | ValueError) -> str:
    """Return the likely cause of the error and its remedy, with the server's reply if any."""
    if isinstance(error.__context__, TimeoutError):  # smtplib reports this as a disconnection.
        return str(_NO_ANSWER)
    if isinstance(error, smtplib.SMTPNotSupportedError) and "STARTTLS" in str(error):
        return gettext("The server does not offer STARTTLS. Check the port and the security.")
    if isinstance(error, smtplib.SMTPResponseException) and error.smtp_code < 0:
        return str(_NOT_SMTP)
    if get_reply_code(error) == 432:
        return f"{gettext('The server is busy.')} {_quote_reply(error)}"
    if _is_late_refusal(error) and not is_refusal_of_one_email(error):
        return f"{_SITE_REFUSED} {_quote_reply(error)}"
    for kind, cause in _CAUSES:
        if isinstance(error, kind):
            return f"{cause} {_quote_reply(error)}".strip()
    return gettext("The server could not be reached. Check its name and the network.")


def is_refusal_of_one_email(error: Exception) -> bool:
    """Return whether the server refused only this recipient or message, and not the site."""
    return _is_late_refusal(error) and not _BLAMES_SITE.search(_format_reply(error))


def _is_late_refusal(error: Exception) -> bool:
    return isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError)


def get_reply_code(error: Exception) -> int:
    """Return the SMTP code with which the server refused, or 0 if it gave none."""
    return _get_reply(error)[0]


def _get_reply(error: Exception) -> tuple[int, bytes | str]:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code, error.smtp_error
    return 0, ""


def _format_reply(error: Exception) -> str:
    code, reply = _get_reply(error)
    return f"{code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}"


def _quote_reply(error: Exception) -> str:
    if not get_reply_code(error):
        return ""
    return gettext("It said: %(reply)s") % {"reply": Truncator(_format_reply(error)).chars(300)}
