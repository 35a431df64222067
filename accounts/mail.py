"""Send mail to a person, with links that lead to the site's own address."""

import logging
import random
from collections.abc import Mapping
from contextlib import suppress
from smtplib import SMTPRecipientsRefused, SMTPResponseException
from time import sleep
from typing import Any, Self

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from .mail_errors import describe_mail_error, get_reply_code
from .mail_settings import MailSettings
from .secrets import describe_unreadable, is_unreadable
from .site_settings import get_site_settings

logger = logging.getLogger(__name__)

SECONDS_TO_WAIT_IF_BUSY = 8
"""The outbox may hold every connection that the server allows. It lets go about this often."""
_TOO_MANY_CONNECTIONS = frozenset({421, 432})


class MailError(Exception):
    """An email was not sent. The message is shown to the person who asked for it."""


def absolute_url(request: HttpRequest, path: str) -> str:
    """Return the path's full URL, using `SITE_URL` if it is set and else the request's host."""
    return settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path)


def build_site_url(path: str) -> str:
    """Return the path's full URL outside a request, using `SITE_URL` or else the served address."""
    return (settings.SITE_URL or settings.SERVED_URL) + path


def is_mail_configured() -> bool:
    """Return whether the environment or the Settings page names a mail server."""
    return settings.MAIL_IS_SET or MailSettings.objects.exclude(host="").exists()


def build_email(to: str, subject: str, body: str) -> EmailMessage:
    """Return an email with today's server and sender, or raise `MailError` if none can be sent.

    All mail is built here. Sending the result does not use the database.
    """
    stored = MailSettings.load()
    sender = None if settings.MAIL_FROM_IS_SET else stored.from_address
    if settings.MAIL_IS_SET:
        return EmailMessage(subject, body, sender, [to])
    if not stored.host:
        raise MailError(_("This site is not set up to send email."))
    if is_unreadable(stored.password):
        raise MailError(describe_unreadable(_("The site's mail password")))
    connection = get_connection(
        host=stored.host,
        port=stored.port,
        username=stored.username,
        password=stored.password,
        use_tls=stored.security == MailSettings.Security.STARTTLS,
        use_ssl=stored.security == MailSettings.Security.TLS,
    )
    return EmailMessage(subject, body, sender, [to], connection=connection)


class MailConnection:
    """A mail connection opens for its first email, and is reused until it fails or is closed."""

    def __init__(self) -> None:
        self._backend: BaseEmailBackend | None = None
        self.could_not_open = False

    def send(self, email: EmailMessage) -> None:
        """Send an email from `build_email`, or raise an `OSError` or `ValueError`."""
        try:
            (self._backend or self._open(email)).send_messages([email])
        except (OSError, ValueError) as error:  # SMTP's errors are among these.
            if not _is_bad_address(error):
                self.close()
            raise

    def _open(self, email: EmailMessage) -> BaseEmailBackend:
        backend: BaseEmailBackend = email.get_connection()
        self._backend, self.could_not_open = backend, True
        backend.open()
        self.could_not_open = False
        return backend

    def close(self) -> None:
        """Close the connection if it is open."""
        backend, self._backend = self._backend, None
        if backend:
            with suppress(OSError):
                backend.close()


class Mailer:
    """A mailer sends many emails over one connection, since some servers allow only a few."""

    def __init__(self) -> None:
        self._connection = MailConnection()
        self._seconds_to_wait: float = SECONDS_TO_WAIT_IF_BUSY

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._connection.close()

    def send(self, to: str, template: str, context: Mapping[str, Any]) -> None:
        """Render and send an email, or raise `MailError`. Its first line is the subject."""
        refusal = MailError(_("The mail server did not take the email."))
        if self._connection.could_not_open:  # Each further try could wait for the whole timeout.
            raise refusal
        context = {"site_name": get_site_settings().name, **context}
        subject, body = render_to_string(template, context).strip().split("\n", 1)
        try:
            self._send_when_free(build_email(to, subject, body.lstrip()))
        except (OSError, ValueError) as error:
            logger.error("Mail to %s was not sent: %s", to, error)
            raise refusal from error

    def _send_when_free(self, email: EmailMessage) -> None:
        """Send the email, waiting a little if the server has no connection to spare."""
        while True:
            try:
                return self._connection.send(email)
            except SMTPResponseException as error:
                if error.smtp_code not in _TOO_MANY_CONNECTIONS or self._seconds_to_wait <= 0:
                    raise
            pause = random.uniform(0.2, 0.6)
            self._seconds_to_wait -= pause
            sleep(pause)


def _is_bad_address(error: Exception) -> bool:
    """Return whether only the recipient was refused, so that the connection is still good."""
    if isinstance(error, SMTPRecipientsRefused):
        return get_reply_code(error) >= 500
    return not isinstance(error, OSError)


def send_mail_to(to: str, template: str, context: Mapping[str, Any]) -> None:
    """Render and send one email, or raise `MailError`."""
    with Mailer() as mailer:
        mailer.send(to, template, context)


def send_test_mail(to: str) -> None:
    """Send a test at once, or raise a `MailError` that names the cause, for a site admin."""
    subject = _("Test from %(site)s") % {"site": get_site_settings().name}
    try:
        build_email(to, subject, _("This site can send email.")).send()
    except (OSError, ValueError) as error:
        raise MailError(describe_mail_error(error)) from error
