"""Implement `haveboard adduser`."""

import os
from getpass import getpass
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.models import Role, User
from facilities.models import Facility, Grant, Region
from facilities.people import add_account


class Command(BaseCommand):
    help = "Add a user with a role. The password is HAVEBOARD_PASSWORD, else asked for."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--email", default="")
        scope = parser.add_mutually_exclusive_group()
        scope.add_argument("--region", metavar="ID", help="only this region and those inside it")
        scope.add_argument("--facility", metavar="ID", help="only this facility")

    def handle(self, *args: Any, **options: Any) -> None:
        grant = Grant(role=options["role"])
        user = User(username=options["name"], email=options["email"])
        if User.objects.filter(username__iexact=user.username).exists():
            raise CommandError(
                f'The user "{user}" already exists. Give them a new password with changepassword, '
                "or add an admin under another name, who can change their roles."
            )
        try:
            if options["facility"] is not None:
                grant.facility = Facility.objects.by_id(options["facility"])
            if options["region"] is not None:
                grant.region = Region.objects.get(slug=options["region"])
            user.full_clean(exclude=["password"])
        except LookupError as error:
            raise CommandError(error, returncode=2) from None
        except Region.DoesNotExist:
            raise CommandError(f'There is no region "{options["region"]}".', returncode=2) from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        user.set_password(os.environ.get("HAVEBOARD_PASSWORD") or _ask_password())
        add_account(None, user, grant)
        self.stdout.write(f"Added {grant}.")


def _ask_password() -> str:
    try:
        password, again = getpass("Password: "), getpass("Again: ")
    except EOFError:
        raise CommandError("No password was given; set HAVEBOARD_PASSWORD.", returncode=2) from None
    if not password or password != again:
        raise CommandError("The two passwords must be the same, and not empty.")
    return password
