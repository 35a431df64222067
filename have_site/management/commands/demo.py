"""Implement `haveboard demo`."""

import os
import secrets
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from have_site.demo.sandbox import is_sandbox
from have_site.management.ports import add_port


class Command(BaseCommand):
    help = "Run a fictional region with live feeds, in a data folder of its own."

    def add_arguments(self, parser: CommandParser) -> None:
        add_port(parser)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        # Import late, so that listing the commands stays quick.
        from have_site.demo.ambulances import keep_ambulances_moving
        from have_site.demo.feeds import serve_demo_feeds
        from have_site.demo.seeding import seed
        from have_site.server import serve

        if not is_sandbox(settings.DATA_DIR):
            message = "Run it as `haveboard demo`, which keeps it away from your own data."
            raise CommandError(message, returncode=2)
        password = os.environ.get("HAVEBOARD_PASSWORD") or secrets.token_hex(6)
        start = timezone.now().replace(microsecond=0)
        self.stderr.write("Making up a week of history…", style_func=str)
        with serve_demo_feeds(start) as feeds_url:
            logins = seed(start, feeds_url, password)
            with keep_ambulances_moving(start):
                serve("127.0.0.1", port, lambda: self._print_logins(logins, password))

    def _print_logins(self, logins: dict[str, str], password: str) -> None:
        lines = [
            f"\n  {'Username':<11}Password",
            *(f"  {name:<11}{password:<8}  {purpose}" for name, purpose in logins.items()),
            "\nEvery facility is fictional. Ctrl-C stops the demo and removes its data.",
        ]
        self.stdout.write("\n".join(lines))
        self.stdout.flush()
