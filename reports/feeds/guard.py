"""Provide an HTTP client for URLs that users give, which cannot reach our own network (SSRF)."""

import asyncio
import socket
import ssl
import threading
from concurrent.futures import Future
from functools import cache
from ipaddress import ip_network

import httpx
from django.conf import settings
from django.utils.translation import gettext

from .addresses import is_allowed
from .causes import find_cause
from .proxy import ProxyFailed, TunnelTransport

SECONDS_PER_ADDRESS = 5
"""This is the connect timeout, which applies while the host has another address to try."""


class AddressRefused(httpx.TransportError):
    """The site may not call this address. The message is for the admin."""


def guarded_client() -> httpx.AsyncClient:
    """Return a client that checks the address of every request and redirect.

    It reaches public addresses through the operator's proxy, if there is one.
    It has no timeout, since a slow drip resets one: bound all use of it with `asyncio.timeout`.
    """
    return httpx.AsyncClient(
        transport=_GuardedTransport(),
        trust_env=False,
        timeout=None,
        headers={"User-Agent": "Haveboard"},
    )


def describe_refusal(error: BaseException) -> str:
    """Return why the guard, the proxy or a certificate stopped a request, or "" if none did."""
    if isinstance(error, AddressRefused | ProxyFailed):
        return str(error)
    if untrusted := find_cause(error, ssl.SSLCertVerificationError):
        message = gettext("The server's certificate is not trusted: %(reason)s.")
        return message % {"reason": untrusted.verify_message.rstrip(".")}
    return ""


class _GuardedTransport(httpx.AsyncBaseTransport):
    """This transport connects to the very address that it checked, to defeat DNS rebinding."""

    def __init__(self) -> None:
        # Connections are pooled by address, and one that was verified for a name serves no other.
        limits, tls = httpx.Limits(max_keepalive_connections=0), _get_ssl_context()
        self._private = self._public = httpx.AsyncHTTPTransport(verify=tls, limits=limits)
        if settings.OUTBOUND_PROXY:
            self._public = TunnelTransport(settings.OUTBOUND_PROXY, tls)

    async def aclose(self) -> None:
        await self._private.aclose()
        await self._public.aclose()

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        if request.url.scheme not in {"http", "https"}:
            raise AddressRefused(gettext("Only http and https addresses can be used."))
        *others, last = await _resolve_allowed_addresses(request.url.raw_host.decode())
        for address in others:
            try:
                return await self._send(request, address, SECONDS_PER_ADDRESS)
            except (httpx.ConnectError, httpx.ConnectTimeout, ProxyFailed) as error:
                # The next address may be unreachable, which would hide the real cause.
                if find_cause(error, ssl.SSLCertVerificationError):
                    raise
        return await self._send(request, last, None)

    async def _send(
        self, request: httpx.Request, address: str, seconds: float | None
    ) -> httpx.Response:
        pinned = httpx.Request(
            request.method,
            request.url.copy_with(host=address),
            headers=request.headers,
            stream=request.stream,
            extensions={
                "sni_hostname": request.url.raw_host.decode(),
                "timeout": {"connect": seconds},
            },
        )
        is_public = is_allowed(address, private_networks=())
        return await (self._public if is_public else self._private).handle_async_request(pinned)


async def _resolve_allowed_addresses(host: str) -> list[str]:
    try:
        addresses = await _resolve(host)
    except (OSError, UnicodeError) as error:
        raise httpx.ConnectError(f"{host} was not found") from error
    if allowed := [
        address for address in addresses if is_allowed(address, settings.PRIVATE_NETWORKS)
    ]:
        return allowed
    message = gettext(
        "%(address)s is not a public address. To allow it, restart the site with "
        "%(network)s in HAVEBOARD_PRIVATE_NETWORKS."
    )
    raise AddressRefused(message % {"address": addresses[0], "network": ip_network(addresses[0])})


async def _resolve(host: str) -> list[str]:
    """Look up a host in a new thread: look-ups cannot be cancelled, and would fill a pool."""
    future: Future[list[str]] = Future()
    future.set_running_or_notify_cancel()

    def look_up() -> None:
        try:
            found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
            future.set_result(list(dict.fromkeys(str(entry[4][0]) for entry in found)))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=look_up, daemon=True).start()
    return await asyncio.wrap_future(future)


@cache
def _get_ssl_context() -> ssl.SSLContext:
    """Return the SSL context, which is cached because it is slow to make.

    SSL_CERT_FILE may name a hospital's own certificate authority.
    """
    return httpx.create_ssl_context()
