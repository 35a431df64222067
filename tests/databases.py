"""Fixtures that migrate once, give out copies, and leave no database behind."""

import os
import shutil
import signal
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connection

from tests.running import ADMIN, Site, new_database


def pytest_configure():
    """Clean up after `kill` or `timeout`, as after Ctrl-C."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)


@pytest.fixture(scope="session")
def empty_folder(tmp_path_factory):
    """A data folder with every table and no user. Copy it, since migrating takes seconds."""
    folder = tmp_path_factory.mktemp("empty")
    Site(folder).run("migrate", "--skip-checks")
    return folder


@pytest.fixture(scope="session")
def migrated_folder(empty_folder, tmp_path_factory):
    """A data folder with every table and the admin "chief"."""
    folder = shutil.copytree(empty_folder, tmp_path_factory.mktemp("migrated") / "data")
    Site(folder).run("adduser", ADMIN, "--role", "admin")
    return folder


@pytest.fixture(scope="session")
def django_db_keepdb():
    """Have pytest-django use the database that the next fixture makes and removes."""
    return True


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    """Make the tests' database. SQLite's is a file, so that threads wait as they do in use."""
    test_settings = connection.settings_dict["TEST"]
    if connection.vendor == "sqlite":
        empty = request.getfixturevalue("empty_folder") / "haveboard.sqlite3"
        test_settings["NAME"] = str(shutil.copy(empty, settings.DATA_DIR / "test.sqlite3"))
        yield
    else:
        with new_database(os.environ["DATABASE_URL"]) as url:
            test_settings["NAME"] = urlsplit(url).path.removeprefix("/")
            yield
            connection.close()
            connection.close_pool()
