from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.utils import timezone
from playwright.sync_api import Error, expect

from board.offline import views
from board.offline.assets import find_assets
from facilities.models import Grant
from reports.models import Entry, ReportLink
from tests.browsing import PHONE, serious_violations
from tests.reporting import free_icu

HOME, FORM = "/facilities/mercy/home/", "/facilities/mercy/report/"
COUNT_COPIES = "async () => (await (await caches.open('copies')).keys()).length"


class Network:
    """Cuts off the pages and the service worker, whose requests `set_offline` may let through."""

    def __init__(self, context):
        self.context = context

    def cut(self):
        self.context.route("**", lambda route: route.abort("internetdisconnected"))
        self.context.set_offline(True)

    def restore(self):
        self.context.unroute("**")
        self.context.set_offline(False)


@pytest.fixture
def phone(page):
    page.set_viewport_size(PHONE)
    return page


@pytest.fixture
def network(phone):
    return Network(phone.context)


def wait_until(page, script, expected):
    """Poll an asynchronous script, which `wait_for_function` would not await."""
    for _ in range(400):
        if (found := page.evaluate(script)) == expected:
            return
        page.wait_for_timeout(50)
    assert found == expected


def expect_nothing_kept(page, network, address):
    wait_until(page, COUNT_COPIES, 0)
    network.cut()
    with pytest.raises(Error, match="net::ERR"):
        page.goto(address)


def report_free_icu(page, count):
    page.get_by_role("group", name="Adult ICU").get_by_role("textbox", name="Free").fill(count)
    page.get_by_role("button", name="Send report").click()
    expect(page.get_by_text("There is no connection")).to_be_visible()


def queued_times(page):
    return sorted(page.evaluate("Object.values(localStorage).map(one => JSON.parse(one).madeAt)"))


@pytest.fixture(params=["user", "link"])
def home(request, phone, visit, live_server, nurse, link):
    """The address of the hospital's page, which the phone has open and has kept."""
    if request.param == "user":
        visit(nurse, HOME)
    else:
        phone.goto(live_server.url + link.get_absolute_url())
    wait_until(phone, COUNT_COPIES, 2)
    return phone.url


@pytest.fixture
def signed_in(phone, visit, nurse):
    wait_until(visit(nurse, HOME), COUNT_COPIES, 2)
    return phone.url


def test_a_report_made_offline_arrives_once_with_its_own_time(phone, network, home):
    network.cut()
    phone.reload()
    expect(phone.get_by_text("Offline copy, saved")).to_be_visible()
    phone.get_by_role("link", name="Update beds").click()
    phone.wait_for_url("**/report/")
    report_free_icu(phone, "2")
    # Dated back, as if the connection had stayed away for three minutes.
    phone.evaluate("""() => {
        const [[name, text]] = Object.entries(localStorage), entry = JSON.parse(text);
        localStorage.setItem(name, JSON.stringify({...entry, madeAt: entry.madeAt - 180000}));
    }""")
    [made_at] = queued_times(phone)
    phone.goto(home)
    expect(phone.get_by_text("Not yet sent").locator("visible=true")).to_be_visible()
    assert free_icu() == 4

    network.restore()
    wait_until(phone, "localStorage.length", 0)
    expect(phone.get_by_text("Report sent")).to_be_visible()
    expect(phone.get_by_text("Offline copy, saved")).to_be_hidden()
    phone.reload()
    assert free_icu() == 2
    at = Entry.objects.get().at
    assert at.timestamp() == made_at // 1000
    assert timedelta(minutes=3) < timezone.now() - at < timedelta(minutes=5)


def test_two_reports_from_one_copy_both_arrive_in_order(phone, network, signed_in, live_server):
    network.cut()
    for count in ("2", "3"):
        phone.goto(live_server.url + FORM)
        report_free_icu(phone, count)
        wait_until(phone, "localStorage.length", int(count) - 1)
    network.restore()
    wait_until(phone, "localStorage.length", 0)
    sent = [entry.edited["beds.adult_icu"]["available"] for entry in Entry.objects.order_by("pk")]
    assert (sent, free_icu()) == ([2, 3], 3)


def test_any_page_sends_a_waiting_report_but_only_for_its_author(phone, visit, nurse, make_user):
    visit(nurse, FORM).context.route(f"**{FORM}", lambda route: route.abort())
    report_free_icu(phone, "2")
    visit(make_user("admin"), "/accounts/").context.unroute(f"**{FORM}")
    phone.reload(wait_until="networkidle")
    expect(phone.get_by_text("Not yet sent")).to_be_hidden()
    assert free_icu() == 4
    visit(nurse, "/accounts/")
    expect(phone.locator("#sent-late")).to_contain_text("Mercy · Report sent")
    assert (free_icu(), Entry.objects.count()) == (2, 1)


def test_a_count_typed_before_the_script_has_loaded_is_sent(phone, visit, nurse, live_server):
    held = []
    visit(nurse, "/accounts/").context.route("**/entry/main.js", lambda route: held.append(route))
    phone.goto(live_server.url + FORM, wait_until="commit")
    phone.get_by_role("group", name="Adult ICU").get_by_role("textbox", name="Free").fill("2")
    while not held:
        phone.wait_for_timeout(50)
    held[0].continue_()
    phone.wait_for_load_state()
    phone.get_by_role("button", name="Send report").click()
    expect(phone.get_by_role("heading", name="Report sent")).to_be_visible()
    assert free_icu() == 2


def test_a_copy_ages_and_refuses_what_cannot_wait(phone, network, signed_in):
    network.cut()
    phone.clock.install(time=timezone.now() + timedelta(hours=25, minutes=30))
    phone.reload()
    expect(phone.get_by_text("Offline copy, saved 25 h ago")).to_be_visible()
    expect(phone.get_by_text("unconfirmed")).to_be_visible()
    expect(
        phone.get_by_role("listitem").filter(has_text="Adult ICU").get_by_text("Stale")
    ).to_be_visible()
    phone.get_by_role("button", name="Extend").click()
    expect(phone.get_by_text("That needs a connection")).to_be_visible()
    assert serious_violations(phone) == []
    phone.get_by_role("button", name="No change").click()
    wait_until(phone, "localStorage.length", 1)
    assert not Entry.objects.exists()


def test_a_copy_stands_in_while_the_server_fails(phone, signed_in, monkeypatch):
    def answer_as_a_proxy(self, environ, start_response):
        start_response("502 Bad Gateway", [("Content-Length", "0")])
        return []

    with monkeypatch.context() as patch:
        patch.setattr(StaticFilesHandler, "__call__", answer_as_a_proxy)
        phone.reload()
        expect(phone.get_by_text("Offline copy, saved just now")).to_be_visible()
    expect(phone.get_by_text("Offline copy, saved")).to_be_hidden()


def test_signing_out_deletes_the_copies(phone, network, signed_in):
    phone.get_by_role("button", name="More").click()
    phone.locator("#more").get_by_role("button", name="Sign out").click()
    phone.wait_for_url("**/login/")
    expect_nothing_kept(phone, network, signed_in)


@pytest.mark.parametrize("model", [Session, Grant])
def test_any_page_finds_out_that_a_session_or_a_role_has_ended(
    phone, network, signed_in, live_server, model
):
    model.objects.all().delete()
    phone.goto(live_server.url + "/accounts/")
    expect_nothing_kept(phone, network, signed_in)


def test_the_next_user_of_the_device_finds_no_copy(
    phone, network, signed_in, visit, make_user, mercy
):
    visit(make_user("reporter", facility=mercy), "/accounts/")
    expect_nothing_kept(phone, network, signed_in)


@pytest.mark.parametrize("home", ["link"], indirect=True)
def test_an_open_copy_of_a_revoked_link_goes_once_it_is_online(phone, network, home):
    network.cut()
    phone.reload()
    expect(phone.get_by_text("Offline copy, saved")).to_be_visible()
    ReportLink.objects.update(revoked_at=timezone.now())
    network.restore()
    expect(phone.get_by_text("This link was revoked")).to_be_visible()
    expect_nothing_kept(phone, network, home + "report/")


@pytest.mark.parametrize("home", ["link"], indirect=True)
def test_a_copy_ends_with_its_link_even_offline(phone, network, home):
    network.cut()
    [worker] = phone.context.service_workers
    worker.evaluate("() => { const later = Date.now() + 25 * 3600000; Date.now = () => later; }")
    with pytest.raises(Error, match="net::ERR"):
        phone.reload()


def test_a_new_release_replaces_the_kept_files(phone, signed_in, monkeypatch):
    monkeypatch.setattr(views, "find_assets", lambda: find_assets()._replace(version="next"))
    phone.evaluate("navigator.serviceWorker.ready.then(one => one.update()).then(() => null)")
    wait_until(phone, "caches.keys().then(names => names.sort())", ["assets next", "copies"])
