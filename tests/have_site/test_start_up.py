"""A command loads only what it needs, and still finds every migration and admin page."""

import subprocess
import sys

from django.db.migrations.loader import MigrationLoader

from have_site.database import list_migrations
from tests.reporting import at, document, icu

_LIST_MODULES = "import sys; from have_site.cli import main; main(); print(*sys.modules)"
_CHECK_FAULTY_PAGE = """
import django
django.setup()
from django.contrib import admin
from django.core import checks
admin.ModelAdmin.save_on_top = "yes"
print(*(message.obj.__module__ for message in checks.run_checks(tags=["admin"])))
"""


def test_the_listed_migrations_are_those_that_django_finds():
    assert list_migrations() == set(MigrationLoader(None).disk_migrations)


def test_ingest_loads_no_admin_page_migration_or_http_client(site, tmp_path):
    path = tmp_path / "beds.json"
    path.write_bytes(document(icu(1, at(10))))
    site.run("ingest", path)
    site.program = [sys.executable, "-c", _LIST_MODULES]
    loaded = set(site.run("ingest", path).stdout.split())
    assert "reports.intake" in loaded
    assert not loaded & {"httpx", "facilities.admin", "reports.migrations.0001_initial"}


def test_the_system_checks_cover_the_admin_pages(site):
    env = site.env | {"DJANGO_SETTINGS_MODULE": "have_site.settings"}
    printed = subprocess.check_output(
        [sys.executable, "-c", _CHECK_FAULTY_PAGE], env=env, text=True
    )
    assert "reports.admin.feeds" in printed.split()
