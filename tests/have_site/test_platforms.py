import signal
import sys
from pathlib import Path

import httpx
import pytest

from tests.publishing import publishing
from tests.reporting import at, document, icu
from tests.running import MANAGE, Site, wait_for

IMPORT_EVERYTHING = """
import importlib, pkgutil
from have_site.cli import APPS
from have_site.demo.sandbox import sandbox
for app in APPS:
    for module in pkgutil.walk_packages(importlib.import_module(app).__path__, f"{app}."):
        if module.name != "have_site.signin.oidc":  # It needs a provider.
            importlib.import_module(module.name)
with sandbox():
    print("Łódź")
"""


def remove_posix(site):
    script = Path(__file__).with_name("without_posix.py")
    site.program = [sys.executable, "-X", "warn_default_encoding", script]
    site.env["PYTHONPATH"] = str(MANAGE.parent)
    return site


@pytest.fixture
def laptop(site):
    return remove_posix(site)


def test_a_new_site_imports_every_module_and_prints_any_name_without_posix(tmp_path):
    laptop = remove_posix(Site(tmp_path / "new"))
    assert laptop.run("shell", "-v0", "-c", IMPORT_EVERYTHING).stdout == "Łódź\n"


@pytest.mark.system
def test_a_site_serves_polls_backs_up_and_stops_without_posix(laptop, tmp_path):
    with publishing() as hospital, laptop.serving() as server:
        laptop.run("addfeed", hospital.publish(document(icu(4, at(9)))), "--every", 1)
        wait_for(lambda: len(hospital.asked()) > 1)
        assert httpx.get(f"{laptop.url}/accounts/login/", trust_env=False).status_code == 200
        server.send_signal(signal.SIGINT)
        assert server.wait(20) == 0
    laptop.run("backup", tmp_path / "site.backup")
    assert (tmp_path / "site.backup").stat().st_size
