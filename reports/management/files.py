"""Read the input files of commands, and write their output."""

import sys
from collections.abc import Iterable
from pathlib import Path

from django.core.management.base import BaseCommand, CommandError, CommandParser
from msgspec.structs import replace

from reports.formats.findings import UnreadableError
from reports.formats.limits import MAX_BYTES, MAX_NAME
from reports.formats.report import Finding
from reports.formats.sheets.layout import Layout
from reports.formats.sheets.layout_files import parse_layout


def read_file(name: str) -> bytes:
    """Return the bytes of a file, or of standard input if the name is `-`.

    Reading stops one byte past the size limit, which is enough for the reader to refuse the file.
    """
    if name == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    try:
        with Path(name).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(f"{name} cannot be opened: {error.strerror}.", returncode=2) from None


def add_layout_argument(parser: CommandParser) -> None:
    """Add the `--layout` option, whose value `read_layout` takes."""
    parser.add_argument("--layout", metavar="FILE", help="read tables with this layout")


def read_layout(name: str | None) -> Layout | None:
    """Return the layout in a file, if one is named. An unnamed layout takes the file's name."""
    if name is None:
        return None
    try:
        layout = parse_layout(read_file(name))
    except UnreadableError as error:
        raise CommandError(f"{name}: {error.message}", returncode=2) from None
    file_name = "".join(filter(str.isprintable, Path(name).name))
    return replace(layout, name=layout.name or file_name[:MAX_NAME])


def write_result(data: bytes) -> None:
    """Write bytes to standard output, after any text that is waiting there."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def print_findings(command: BaseCommand, file: str, findings: Iterable[Finding]) -> None:
    """Write a file's findings to the command's standard error, one to a line."""
    for finding in findings:
        command.stderr.write(f"{file}: {finding.level}: {finding}", style_func=str)
