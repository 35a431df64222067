"""Feeds and webhooks through a proxy. Some loopback addresses stand in for public ones."""

import asyncio
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured

from alerts.delivery import webhook
from alerts.delivery.messages import DeliveryError
from have_site import environment
from reports.feeds import addresses, guard
from reports.feeds.fetching import FetchError
from tests.proxying import proxying
from tests.publishing import publishing
from tests.reports.feeds.test_fetching import fetch, redirect, resolving
from tests.running import free_port

PUBLIC = "127.0.0.2"


@pytest.fixture
def proxy(settings, monkeypatch):
    monkeypatch.setattr(addresses, "_is_public", lambda ip: str(ip) in {PUBLIC, "::1"})
    with proxying() as server:
        settings.OUTBOUND_PROXY = server.url
        yield server


@pytest.fixture
def outside(proxy):
    with publishing(PUBLIC) as server:
        proxy.routes[f"{PUBLIC}:{server.server_port}"] = server
        yield server


@pytest.fixture
def secure(tmp_path, monkeypatch):
    """A server at PUBLIC with a self-signed certificate for mercy.test."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=mercy"
    options = ["-addext", "subjectAltName=DNS:mercy.test", "-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *options], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    trusted = ssl.create_default_context(cafile=certificate)
    monkeypatch.setattr(guard, "_get_ssl_context", lambda: trusted)
    with publishing(PUBLIC, tls) as server:
        server.publish(b"beds")
        yield server


def post(url):
    with ThreadPoolExecutor() as pool:
        pool.submit(asyncio.run, webhook._post(url, {}, "{}")).result()


def test_the_proxy_gets_the_checked_address_and_never_a_name(proxy, outside, monkeypatch):
    resolving(monkeypatch, lambda: [PUBLIC])
    url = outside.publish(b"beds").replace(PUBLIC, "mercy.test")
    assert fetch(url).content == b"beds"
    post(url)
    assert proxy.targets == [f"{PUBLIC}:{outside.server_port}"] * 2
    assert outside.asked()[0]["Host"] == f"mercy.test:{outside.server_port}"


def test_a_certificate_is_checked_against_the_name_through_the_tunnel(proxy, secure, monkeypatch):
    proxy.routes[f"{PUBLIC}:{secure.server_port}"] = secure
    resolving(monkeypatch, lambda: [PUBLIC, "::1"])
    url = f"https://mercy.test:{secure.server_port}/status"
    assert fetch(url).content == b"beds"
    with pytest.raises(FetchError, match="certificate is not trusted"):
        fetch(url.replace("mercy", "other"))
    with pytest.raises(DeliveryError, match="certificate is not trusted"):
        post(url.replace("mercy", "other"))


def test_the_next_address_is_tried_if_the_proxy_cannot_reach_one(proxy, outside, monkeypatch):
    resolving(monkeypatch, lambda: ["::1", PUBLIC])
    assert fetch(outside.publish(b"beds").replace(PUBLIC, "mercy.test")).content == b"beds"
    assert proxy.targets[0] == f"[::1]:{outside.server_port}"


def test_a_private_address_is_refused_even_after_a_redirect(proxy, outside):
    with publishing() as inside:
        proxy.routes[f"127.0.0.1:{inside.server_port}"] = inside
        with pytest.raises(FetchError, match="not a public address"):
            fetch(redirect(outside, inside.publish(b"x")))
        with pytest.raises(DeliveryError, match="not a public address"):
            post(inside.publish())
    assert inside.requests == []
    assert proxy.targets == [f"{PUBLIC}:{outside.server_port}"]


def test_an_allowed_private_network_is_called_directly(proxy, hospital):
    assert fetch(hospital.publish(b"beds")).content == b"beds"
    assert proxy.targets == []


def test_the_proxys_password_goes_to_the_proxy_alone(proxy, outside, settings):
    proxy.authorization = "Basic dXNlcjpwQHNz"  # user:p@ss
    with pytest.raises(FetchError, match="Check the user and password"):
        fetch(outside.publish(b"beds"))
    settings.OUTBOUND_PROXY = proxy.url.replace("//", "//user:p%40ss@")
    assert fetch(outside.publish(b"beds")).content == b"beds"
    assert "Proxy-Authorization" not in outside.asked()[0]


def test_a_proxy_that_refuses_or_is_down_is_named_and_not_bypassed(proxy, outside, settings):
    proxy.routes.clear()
    with pytest.raises(FetchError, match=f"proxy answered 403 when asked to connect to {PUBLIC}"):
        fetch(outside.publish())
    settings.OUTBOUND_PROXY = f"http://127.0.0.1:{free_port()}"
    with pytest.raises(DeliveryError, match="proxy did not answer"):
        post(outside.publish())
    assert outside.requests == []


@pytest.mark.parametrize("value", ["proxy:3128", "socks5://u:hunter2@proxy", "http://proxy:x"])
def test_a_bad_proxy_setting_is_refused_without_showing_it(monkeypatch, value):
    monkeypatch.setenv("HAVEBOARD_OUTBOUND_PROXY", value)
    with pytest.raises(ImproperlyConfigured, match="HAVEBOARD_OUTBOUND_PROXY") as raised:
        environment.proxy("HAVEBOARD_OUTBOUND_PROXY")
    assert value not in str(raised.value)
