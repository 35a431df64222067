"""`haveboard layout` prints the layout that is guessed for a table."""

import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from reports.formats.sheets.layout_files import dump_layout
from reports.management.files import print_findings, read_file, write_result
from reports.site_reading import read_document


class Command(BaseCommand):
    help = "Print the layout that is guessed for a table, as JSON. Needs no database."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        contents = read_document(read_file(file))
        print_findings(self, file, contents.findings)
        for question in contents.questions:
            self.stderr.write(f"{file}: question: {question.text}", style_func=str)
        if contents.layout is None:
            raise CommandError(f"{file} holds no table, so it has no layout.")
        # A refused table's layout is printed too, since editing it is how to make it readable.
        write_result(dump_layout(contents.layout))
        if not contents.format:
            sys.exit(1)
