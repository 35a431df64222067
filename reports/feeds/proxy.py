"""Send requests through a tunnel in the operator's HTTP proxy.

The proxy is given the IP address that the guard checked, and never a name that it might resolve
to another. httpx's own proxy support cannot do that, since it would verify the server's
certificate against the address. Plain HTTP is tunnelled too, so no proxy serves a cached status.
"""

import ssl
from base64 import b64encode
from typing import Any

import httpcore
import httpx
from django.utils.translation import gettext as _


class ProxyFailed(httpx.TransportError):
    """The proxy opened no tunnel. The message is for the admin, and holds no credential."""


class TunnelTransport(httpx.AsyncHTTPTransport):
    """This transport opens a new tunnel for each request."""

    def __init__(self, proxy_url: str, tls: ssl.SSLContext) -> None:
        super().__init__(verify=tls)
        # httpx has no argument for httpcore's network backend.
        self._pool = httpcore.AsyncConnectionPool(
            tls, max_keepalive_connections=0, network_backend=_Tunnels(httpx.Proxy(proxy_url))
        )


class _Tunnels(httpcore.AsyncNetworkBackend):
    def __init__(self, proxy: httpx.Proxy) -> None:
        self._proxy = proxy

    async def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Any = None,
    ) -> httpcore.AsyncNetworkStream:
        """Return a stream to the address, or raise `ProxyFailed`."""
        target = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        request = self._build_request(target, timeout)
        connection = httpcore.AsyncHTTPConnection(request.url.origin)
        try:
            response = await connection.handle_async_request(request)
        except (httpcore.NetworkError, httpcore.TimeoutException, httpcore.ProtocolError):
            message = _("The proxy did not answer. Check HAVEBOARD_OUTBOUND_PROXY.")
            raise ProxyFailed(message) from None
        if not httpx.codes.is_success(response.status):
            await connection.aclose()
            raise ProxyFailed(_describe_status(response.status, target))
        stream: httpcore.AsyncNetworkStream = response.extensions["network_stream"]
        return stream

    def _build_request(self, target: str, timeout: float | None) -> httpcore.Request:
        headers = [("Host", target)]
        if self._proxy.raw_auth:
            credentials = b64encode(b":".join(self._proxy.raw_auth)).decode()
            headers.append(("Proxy-Authorization", f"Basic {credentials}"))
        extensions = {"target": target.encode(), "timeout": {"connect": timeout, "read": timeout}}
        return httpcore.Request(
            "CONNECT", str(self._proxy.url), headers=headers, extensions=extensions
        )


def _describe_status(status: int, target: str) -> str:
    if status == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
        return _("The proxy answered 407. Check the user and password in HAVEBOARD_OUTBOUND_PROXY.")
    message = _("The proxy answered %(status)s when asked to connect to %(target)s.")
    return message % {"status": status, "target": target}
