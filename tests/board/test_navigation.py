"""The masthead offers each role the pages that it uses."""

import pytest
from lxml import html
from playwright.sync_api import expect

from accounts.models import Role
from board.navigation import navigation_links
from tests.browsing import PHONE


def list_links(client, user, place=""):
    client.force_login(user)
    links = html.fromstring(client.get("/nearest/").text).xpath("//nav//a")
    return {link.text_content(): link.get("href") for link in links if place in link.get("class")}


@pytest.mark.parametrize(
    ("role", "bar"),
    [
        ("viewer", ["Board", "Nearest"]),
        ("crew", ["Board", "Nearest", "Notices"]),
        ("reporter", ["Board", "Nearest", "Report"]),
    ],
)
def test_a_phones_bar_has_the_main_page_of_the_role(client, make_user, role, bar):
    assert list(list_links(client, make_user(role), "in-bar")) == bar


def test_a_crew_is_offered_few_pages_but_may_open_the_others(client, make_user, rf):
    request = rf.get("/")
    request.user = make_user("crew")
    labels = [link.label for link in navigation_links(request)]
    assert labels == ["Board", "Nearest", "Notices", "Alerts", "Services"]
    client.force_login(request.user)
    assert client.get("/sitrep/").status_code == 200


@pytest.mark.parametrize("role", Role.values)
def test_no_link_leads_to_a_refusal(client, make_user, role):
    links = list_links(client, make_user(role))
    refused = [label for label, url in links.items() if client.get(url).status_code >= 400]
    assert links
    assert refused == []


def test_a_crews_bar_is_one_line_on_a_phone(transactional_db, make_user, visit, page):
    page.set_viewport_size(PHONE)
    visit(make_user("crew"), "/")
    expect(page.locator("#liveness")).to_contain_text("Live")
    bar, links = (page.locator(name).bounding_box() for name in (".masthead", ".masthead nav"))
    assert bar["height"] == links["height"]
