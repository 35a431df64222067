"""Prepare the database for a process, safely even when several start at once."""

import pkgutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from filelock import FileLock

_ADVISORY_LOCK = 0x48415645  # "HAVE"


def migrate() -> None:
    """Apply any pending migrations, under a lock that lets one process do so at a time."""
    with _migration_lock():
        if list_migrations() - MigrationRecorder(connection).applied_migrations().keys():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def list_migrations() -> set[tuple[str, str]]:
    """Return each migration's app and name, without Django's slow import of them all."""
    found = set()
    for app in apps.get_app_configs():
        package, _ = MigrationLoader.migrations_module(app.label)
        if package and (spec := find_spec(package)):
            modules = pkgutil.iter_modules(spec.submodule_search_locations or ())
            found |= {(app.label, module.name) for module in modules}
    return found


@contextmanager
def keep_database_open() -> Iterator[None]:
    """Hold an idle connection, which keeps SQLite readable on a full disk.

    SQLite's last connection deletes two files as it closes, and no read works until they are
    created again.
    """
    if connection.vendor != "sqlite":
        yield
        return
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=120)) as idle:
        idle.execute("PRAGMA schema_version").fetchall()
        yield


@contextmanager
def _migration_lock() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
    else:
        with FileLock(settings.DATA_DIR / "migrate.lock"):
            yield


def is_server_down() -> bool:
    """Return whether a PostgreSQL server fails to answer promptly. Its pool would wait minutes."""
    if connection.vendor != "postgresql":
        return False
    driver = connection.Database  # type: ignore[attr-defined]
    try:
        driver.connect(**connection.get_connection_params() | {"connect_timeout": 2}).close()
    except driver.Error:
        return True
    return False
