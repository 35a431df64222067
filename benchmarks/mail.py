"""Time 40 emails through a server that allows three connections and takes a second for each."""

import time
from collections.abc import Iterator

from tests.mailing import receiving_mail

from .figures import Figure
from .sites import new_site

MAILS = 40
GIVE_UP_SECONDS = 180
_POST = f"""
from alerts.outbox import post
from django.db.transaction import atomic
from django.utils.timezone import now
with atomic():
    [post(now(), "Please report", "", email=f"nurse{{n}}@example.org") for n in range({MAILS})]
"""


def measure(postgres: str) -> Iterator[Figure]:
    with new_site(postgres) as site, receiving_mail() as mailbox:
        mailbox.limit, mailbox.seconds_each = 3, 1
        site.env["HAVEBOARD_EMAIL_URL"] = f"smtp://127.0.0.1:{mailbox.port}"
        with site.serving():
            site.run("shell", "-v0", "-c", _POST)
            start = time.monotonic()
            while len(mailbox.messages) < MAILS and time.monotonic() < start + GIVE_UP_SECONDS:
                time.sleep(0.1)
            seconds = time.monotonic() - start
    yield Figure("40 emails, three connections, a second each", seconds, "s", 30)
    yield Figure("  the most connections at once", mailbox.most_open, "", 3)
