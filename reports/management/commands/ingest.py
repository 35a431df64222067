"""`haveboard ingest` imports reports from files."""

import sys
from argparse import ArgumentTypeError
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from facilities.models import Facility
from reports.intake import Hints, Receipt, receive
from reports.intake.row_filter import FIELDS
from reports.management.files import add_layout_argument, print_findings, read_file, read_layout
from reports.models import Source

LARGE_FILE_BYTES = 2**20
"""Progress is printed for a file of at least this many bytes. A smaller one is done quickly."""


def parse_row_choice(text: str) -> tuple[str, str]:
    """Return the field and the value of an argument such as `county=Henrico`."""
    field, _, value = (part.strip() for part in text.partition("="))
    if field.lower() not in FIELDS or not value:
        raise ArgumentTypeError(f"use FIELD=VALUE, where FIELD is one of {', '.join(FIELDS)}")
    return field.lower(), value


class Command(BaseCommand):
    help = "Take reports in from files, in any format."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help="or - for standard input")
        parser.add_argument("--facility", metavar="ID", help="for a report that matches no other")
        add_layout_argument(parser)
        parser.add_argument(
            "--update", action="store_true", help="replace the registry's facts with the file's"
        )
        parser.add_argument(
            "--only",
            action="append",
            type=parse_row_choice,
            metavar="FIELD=VALUE",
            help=f"take only the rows with this {', '.join(FIELDS)}; may be repeated",
        )
        parser.add_argument("--json", action="store_true", help="print the receipt as JSON")

    def handle(self, *args: Any, files: list[str], **options: Any) -> None:
        try:
            facility = Facility.objects.by_id(options["facility"]) if options["facility"] else None
        except LookupError as error:
            raise CommandError(error, returncode=2) from None
        if missing := [name for name in files if name != "-" and not Path(name).exists()]:
            raise CommandError(f"There is no file {missing[0]}.", returncode=2)
        only: dict[str, list[str]] = {}
        for field, value in options["only"] or ():
            only.setdefault(field, []).append(value)
        hints = Hints(layout=read_layout(options["layout"]), update=options["update"], only=only)
        source, total = Source.command_line(), Receipt()
        for name in files:
            data = read_file(name)
            progress = partial(self._print_progress, name, len(data))
            receipt = receive(
                data,
                source,
                timezone.now(),
                name=Path(name).name,
                facility=facility,
                hints=hints,
                tell=progress,
            )
            receipt.advise("no-facility", "Or name the facility with --facility ID.")
            receipt.advise("facts-differ", "To take the file's, add --update.")
            print_findings(self, name, receipt.findings)
            if not options["json"]:
                stored_as = f" (document {receipt.document})" if receipt.document else ""
                self.stdout.write(f"{name}: {receipt}{stored_as}")
            total.add(receipt)
        if options["json"]:
            self.stdout.write(total.to_json().decode())
        if total.rejected:
            sys.exit(1)

    def _print_progress(self, name: str, size: int, stage: str) -> None:
        if size >= LARGE_FILE_BYTES:
            self.stderr.write(f"{name}: {stage}...", style_func=str)
