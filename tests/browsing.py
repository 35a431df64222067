"""Fixtures that drive Chromium. A test that uses one is marked `browser`."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 844}
LOOPBACK_ONLY = "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"

expect.set_options(timeout=20_000)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
    yield
    # Last, since Django's test client fails in a thread where Playwright's loop is running.
    items.sort(key=lambda item: "browser" in item.fixturenames)


@pytest.fixture(scope="session")
def browser():
    # Playwright runs an event loop in this thread, which Django takes for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            # Pages must work with no internet, so only this machine can be reached.
            args=["--no-proxy-server", f"--host-resolver-rules={LOOPBACK_ONLY}"],
        )


@pytest.fixture
def page(browser):
    """A desktop page that fails its test on an error in a script."""
    context = browser.new_context(viewport=DESKTOP)
    page = context.new_page()
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda log: "Content Security" in log.text and errors.append(log.text))
    yield page
    context.close()
    assert errors == []


@pytest.fixture
def visit(live_server, page):
    """Opens a path as a user, on a server that shares the test's database."""

    def open_as(user, path):
        client = Client()
        client.force_login(user)
        name = settings.SESSION_COOKIE_NAME
        cookie = {"name": name, "value": client.cookies[name].value, "url": live_server.url}
        page.context.add_cookies([cookie])
        page.goto(live_server.url + path)
        return page

    return open_as


def cut_off_board(page):
    """Take a live board offline. Wait until it notices, or a last heartbeat may reset its clock."""
    page.context.set_offline(True)
    expect(page.locator("#frozen")).to_be_visible()


def serious_violations(page):
    # Preloading copies stylesheets inline, which the Content-Security-Policy refuses.
    options = {"resultTypes": ["violations"], "preload": False}
    violations = Axe().run(page, options=options).response["violations"]
    return [
        (violation["id"], [node["html"] for node in violation["nodes"]])
        for violation in violations
        if violation["impact"] in {"serious", "critical"}
    ]
