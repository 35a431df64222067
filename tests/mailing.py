"""A real SMTP server on this machine, which keeps what it receives."""

import asyncio
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP

from tests.running import free_port


class Mailbox:
    def __init__(self):
        self.port = free_port()
        self.messages = []
        self.connections = 0
        self.refused = {}
        """The server's answer for each address that it refuses."""
        self.refusal_of_sender = ""
        self.seconds_each = 0
        self.limit = None
        """Over this many open connections, mail is refused as Exchange Online refuses it."""
        self.open = self.most_open = 0

    @property
    def recipients(self):
        return sorted(message["To"] for message in self.messages)

    async def handle_EHLO(self, server, session, envelope, hostname, responses):
        session.host_name = hostname
        self.connections += 1
        return responses

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.refusal_of_sender:
            return self.refusal_of_sender
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return self.refused[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.limit is not None and self.open > self.limit:
            return "432 4.3.2 Concurrent connections limit exceeded"
        await asyncio.sleep(self.seconds_each)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


class CountedConnection(SMTP):
    is_counted = False

    async def smtp_EHLO(self, hostname):
        if not self.is_counted:
            mailbox, self.is_counted = self.event_handler, True
            mailbox.open += 1
            mailbox.most_open = max(mailbox.most_open, mailbox.open)
        await super().smtp_EHLO(hostname)

    async def smtp_QUIT(self, arg):
        self.uncount()
        await super().smtp_QUIT(arg)

    def connection_lost(self, error):
        self.uncount()
        super().connection_lost(error)

    def uncount(self):
        self.event_handler.open -= self.is_counted
        self.is_counted = False


class CountingController(Controller):
    def factory(self):
        return CountedConnection(self.handler, **self.SMTP_kwargs)


@contextmanager
def receiving_mail(**options):
    mailbox = Mailbox()
    server = CountingController(mailbox, hostname="127.0.0.1", port=mailbox.port, **options)
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()
