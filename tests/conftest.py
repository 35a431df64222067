import gc
import os
import shutil
from pathlib import Path

import pytest
from django.utils import timezone
from hypothesis import settings

from accounts.models import User
from accounts.site_settings import ignore_stored_settings
from facilities.models import Grant
from reports import heartbeat
from tests.mailing import receiving_mail
from tests.running import Site, new_database

pytest_plugins = ["tests.browsing", "tests.databases"]

gc.set_threshold(100_000)  # As the `haveboard` command does. It spares a fifth of the time.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def just_started(monkeypatch):
    """No worker runs beside the tests, so pages would warn of that a minute into the run."""
    monkeypatch.setattr(heartbeat, "STARTED_AT", timezone.now())


@pytest.fixture(autouse=True)
def no_site_settings():
    """Forget the last test's settings, and keep the periodic rereading out of query counts."""
    ignore_stored_settings()
    timezone.deactivate()


@pytest.fixture(scope="session")
def shared():
    """The folder of outside schemas, samples and data."""
    path = Path(__file__).resolve().parents[2] / "shared"
    if not path.is_dir():
        if os.environ.get("CI"):
            pytest.fail(f"CI needs the shared material in {path}")
        pytest.skip("../shared, with the outside samples, is absent")
    return path


@pytest.fixture
def make_user(db):
    """Makes a user whose password is "secret", with a role on a region, a facility or the site."""

    def make(role, *, name=None, **scope):
        user = User.objects.create_user(name or f"{role}{User.objects.count()}", password="secret")
        Grant.objects.create(user=user, role=role, **scope)
        return user

    return make


@pytest.fixture
def mailbox(db, settings):
    """A mail server on loopback, to which the site sends."""
    with receiving_mail() as mailbox:
        settings.MAIL_IS_SET = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", mailbox.port
        yield mailbox


@pytest.fixture
def site(migrated_folder, tmp_path):
    """An empty site of real processes, with the admin "chief"."""
    return Site(shutil.copytree(migrated_folder, tmp_path / "data"))


@pytest.fixture(scope="session")
def service():
    """Gives the address of a real server, from the variable that names it."""

    def address(variable):
        if not os.environ.get(variable):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{variable} is not set")
        return os.environ[variable]

    return address


@pytest.fixture
def postgresql_site(service, tmp_path):
    """A site of real processes on a new PostgreSQL database."""
    with new_database(service("TEST_DATABASE_URL")) as url:
        yield Site(tmp_path, DATABASE_URL=url)
