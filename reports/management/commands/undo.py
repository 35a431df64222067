"""`haveboard undo` voids a document, or restores one."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from reports.models import Document
from reports.undo import UndoError, restore_document, void_document


class Command(BaseCommand):
    help = "Undo a document that was imported by mistake."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "document", type=int, metavar="DOCUMENT", help="its id, as in `ingest --json`"
        )
        parser.add_argument("--restore", action="store_true", help="make it count again")

    def handle(self, *args: Any, **options: Any) -> None:
        document = Document.objects.defer("compressed").filter(pk=options["document"]).first()
        if document is None:
            raise CommandError(f"There is no document {options['document']}.", returncode=2)
        try:
            if options["restore"]:
                outcome = restore_document(document, None)
            else:
                outcome = void_document(document, None, timezone.now())
        except UndoError as error:
            raise CommandError(error) from None
        self.stdout.write(str(outcome))
