"""Implement the `haveboard` command, which wraps Django's and prepares the data folder."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import NoReturn

import django
from django.conf import settings
from django.core import management
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError

from .database import is_server_down, migrate
from .demo.sandbox import sandbox

APPS = ("have_site", "board", "incidents", "alerts", "reports", "facilities", "accounts")
WITHOUT_DATABASE = {"convert", "layout", "validate"}
HELP = {"help", "--help", "-h"}


def main() -> None:
    """Run the management command that the command line names."""
    # Documents and boards are millions of objects with no cycles, which the default would rescan.
    gc.set_threshold(100_000)
    _write_output_as_utf8()
    arguments = sys.argv[1:] or ["help"]
    with sandbox() if arguments[0] == "demo" else nullcontext(), _allow_closed_pipe():
        _run_command(arguments)
    if arguments[0] in {"serve", "demo"}:
        # A thread of granian's that wakes while Python is shutting down aborts the process.
        os._exit(0)


@contextmanager
def _allow_closed_pipe() -> Iterator[None]:
    """Flush the output, and exit quietly if its reader, such as `head`, has stopped reading."""
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more as it exits, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _write_output_as_utf8() -> None:
    """Override the code page that Windows uses for redirected output, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=stream.errors)


def _run_command(arguments: list[str]) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "have_site.settings"
    try:
        _set_up_django()
        _prepare_command(arguments[0], wants_help=not HELP.isdisjoint(arguments))
    except ImproperlyConfigured as error:
        _exit_with_error(str(error), 2)
    except (OSError, OperationalError) as error:
        _exit_with_error(f"The site's data cannot be opened: {error}", 1)
    if len(arguments) == 1 and arguments[0] in HELP:
        print(_format_usage())
    else:
        management.execute_from_command_line(["haveboard", *arguments])


def _set_up_django() -> None:
    """Load the apps, and spare the garbage collector their objects, which last until exit."""
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()


def _prepare_command(command: str, *, wants_help: bool) -> None:
    """Reject an unknown command. Create the data folder and migrate, if the command needs it."""
    # These use models, which cannot be imported before Django is set up.
    from accounts.site_settings import ignore_stored_settings

    from .time_zone import activate_site_zone

    commands = management.get_commands()
    if command not in {*commands, *HELP, "version", "--version"}:
        _exit_with_error(f'There is no command "{command}".\n\n{_format_usage()}', 2)
    if wants_help or command not in commands:
        return
    if command in WITHOUT_DATABASE:  # These follow the stored settings only if they can be read.
        if is_server_down():
            ignore_stored_settings()
        return
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    # `restore` makes the tables itself, and a restore that is refused changes nothing.
    if commands[command] in APPS and command != "restore":
        migrate()
        activate_site_zone()


def _format_usage() -> str:
    lines = [
        f"  {name:<10}{management.load_command_class(app, name).help}"
        for name, app in sorted(management.get_commands().items())
        if app in APPS
    ]
    return "\n".join(["Usage: haveboard COMMAND [--help]", "", *lines])


def _exit_with_error(message: str, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
