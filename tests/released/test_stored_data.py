import gzip
import json
from types import SimpleNamespace

import pytest
from django.apps import apps

from have_site.backup import archive
from have_site.backup.tables import list_models
from tests.released.fixtures import BACKUP, DATABASE, EXPECTED
from tests.running import Site, new_database

pytestmark = pytest.mark.system

# Django adds rows to these for each new model.
GROWING = {"auth.permission", "contenttypes.contenttype"}


def tables_in(backup):
    """Return the rows of each table, as dictionaries."""
    tables = {}
    for item in archive.read_content(backup):
        if isinstance(item, archive.TableHeader):
            fields, rows = item.fields, tables.setdefault(item.model, [])
        else:
            rows.append(dict(zip(fields, item, strict=True)))
    return tables


def narrowed(rows, released):
    """Return the rows without the columns or members that were added after the release."""
    return [{name: row[name] for name in released[0]} for row in rows]


def examine(site):
    # `backup` reads every column of today's models, so it fails unless all was migrated.
    site.run("backup", copy := site.folder / "copy.backup")
    script = "from tests.released.visit import main; main()"
    seen = json.loads(site.run("shell", "-v0", "-c", script).stdout)
    return SimpleNamespace(tables=tables_in(copy), **seen)


def restore(site):
    site.run("restore", BACKUP)
    site.run("migrate", "--check")  # Unlike the site's own commands, it migrates nothing first.
    return site


@pytest.fixture(
    scope="module",
    params=["database", "backup", pytest.param("postgresql", marks=pytest.mark.services)],
)
def opened(request, tmp_path_factory, service):
    """What today's code finds in the release's database, or in its restored backup."""
    folder = tmp_path_factory.mktemp("released")
    if request.param == "postgresql":
        with new_database(service("TEST_DATABASE_URL")) as url:
            return examine(restore(Site(folder, DATABASE_URL=url)))
    if request.param == "backup":
        return examine(restore(Site(folder)))
    (folder / "haveboard.sqlite3").write_bytes(gzip.decompress(DATABASE.read_bytes()))
    (folder / "secret_key").write_text(archive.verify(BACKUP).secret_key)
    return examine(Site(folder))


def test_every_row_keeps_every_value(opened):
    released = tables_in(BACKUP)
    assert {table: len(rows) for table, rows in released.items()} == EXPECTED["rows"]
    [before], [after] = released.pop("facilities.sequence"), opened.tables["facilities.sequence"]
    assert after["value"] >= before["value"]
    for table, rows in released.items():
        found = opened.tables[table][: len(rows) if table in GROWING else None]
        assert narrowed(found, rows) == rows, table


def test_the_site_has_all_of_todays_tables(opened):
    assert set(opened.tables) == {model._meta.label_lower for model in list_models(apps)}


@pytest.mark.parametrize("moment", ["status", "earlier_status"])
def test_the_board_shows_what_the_release_showed(opened, moment):
    assert narrowed(opened.opened[moment], EXPECTED[moment]) == EXPECTED[moment]


def test_rebuild_agrees_with_what_the_release_derived(opened):
    assert len(opened.opened["changes"]) == EXPECTED["rows"]["reports.change"]
    assert opened.rebuilt == opened.opened


def test_passwords_second_factors_and_sessions_still_work(opened):
    assert opened.sign_in == {
        "nurse": "/facilities/mercy/home/",
        "commander": "/accounts/2fa/authenticate/",
    }
    assert opened.pages == dict.fromkeys(opened.pages, 200)


def test_links_and_tokens_still_work(opened):
    assert (opened.report_link, opened.request_link, opened.revoked_link) == (5, 6, 410)


def test_a_shared_link_and_queued_mail_end_with_a_recipients_role(opened):
    assert opened.without_nurse["request_link"] == 410
    assert opened.without_nurse["mail"] == [
        ["commander@example.org", "delivered"],
        ["desk@example.org", "delivered"],
        ["ed@mercy.example", "delivered"],
        ["nurse@example.org", "not_sent"],
    ]
