"""`haveboard convert` prints a file's reports in another format."""

import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils import timezone

from reports.exports import write_reports
from reports.formats.writers import WRITERS
from reports.management.files import (
    add_layout_argument,
    print_findings,
    read_file,
    read_layout,
    write_result,
)
from reports.site_reading import read_document


class Command(BaseCommand):
    help = "Print a file's reports in another format. Needs no database."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="or - for standard input")
        parser.add_argument("--to", required=True, choices=sorted(WRITERS))
        add_layout_argument(parser)

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        layout = read_layout(options["layout"])
        contents = read_document(read_file(file), layout=layout)
        findings = contents.findings
        if contents.format:
            written = write_reports(contents.reports, options["to"], timezone.now())
            findings += written.findings
            write_result(written.data)
        print_findings(self, file, findings)
        if any(finding.level == "error" for finding in findings):
            sys.exit(1)
