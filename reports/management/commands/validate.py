"""`haveboard validate` checks a file against its standard."""

import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from reports.formats.validation import SchemaError, load_schema, validate
from reports.management.files import print_findings, read_file
from reports.site_reading import read_document
from reports.validate.wording import describe_import_outcome, verdict_headline


class Command(BaseCommand):
    help = "Say whether a file meets its standard, and what to mend. Needs no database."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="or - for standard input")
        parser.add_argument(
            "--schema", metavar="XSD", type=Path, help="use this schema instead of Haveboard's"
        )

    def handle(self, *args: Any, file: str, schema: Path | None, **options: Any) -> None:
        try:
            verdict = validate(
                read_file(file), load_schema(schema) if schema else None, reader=read_document
            )
        except SchemaError as error:
            raise CommandError(str(error), returncode=2) from None
        print_findings(self, file, verdict.findings)
        self.stdout.write(f"{file}: {verdict_headline(verdict)} {describe_import_outcome(verdict)}")
        if not verdict.valid:
            sys.exit(1)
