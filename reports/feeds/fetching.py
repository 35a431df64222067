"""Fetch a feed's document over HTTP, within a timeout and a size limit, and store nothing."""

import asyncio
import socket
from base64 import b64encode
from contextlib import aclosing
from dataclasses import dataclass
from datetime import timedelta

import httpx
from django.utils.translation import gettext as _

from accounts.secrets import describe_unreadable, is_unreadable
from reports.formats.decoding import decompress
from reports.formats.findings import UnreadableError
from reports.formats.limits import MAX_BYTES
from reports.models import Feed

from .causes import find_cause
from .guard import describe_refusal, guarded_client
from .headers import get_reliable_last_modified, get_safe_header, parse_retry_after

DEADLINE_SECONDS = 30
"""The timeout runs from the DNS look-up to the last byte, across redirects."""
MAX_REDIRECTS = 5


@dataclass(frozen=True)
class Fetched:
    """This is a fetched document, with the cache validators for the next conditional request."""

    content: bytes | None
    """This is `None` if the server answered 304 Not Modified."""
    etag: str = ""
    last_modified: str = ""


class FetchError(Exception):
    """A fetch failed. The message is for the admin, and holds no credential."""

    def __init__(
        self, message: str, *, answered: bool = False, retry_after: timedelta = timedelta()
    ) -> None:
        super().__init__(message)
        self.answered = answered
        self.retry_after = retry_after


async def fetch(feed: Feed, *, conditional: bool = False) -> Fetched:
    """Download a feed's document, or raise `FetchError`.

    `conditional` sends the stored ETag and Last-Modified. The feed need not be saved, and the
    database is not used.
    """
    headers = {"Accept-Encoding": "gzip"} | _build_auth_headers(feed)
    if conditional:
        validators = {"If-None-Match": feed.etag, "If-Modified-Since": feed.last_modified}
        headers |= {name: value for name, value in validators.items() if value}
    try:
        async with asyncio.timeout(DEADLINE_SECONDS), guarded_client() as client:
            return await _follow_redirects(
                client, client.build_request("GET", feed.url, headers=headers)
            )
    except TimeoutError:
        message = _("The whole document did not arrive within %(seconds)s seconds.")
        raise FetchError(message % {"seconds": DEADLINE_SECONDS}) from None
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        raise FetchError(_describe_error(error)) from None


def _build_auth_headers(feed: Feed) -> dict[str, str]:
    if is_unreadable(feed.secret):
        raise FetchError(describe_unreadable(_("The feed's password or token")))
    if feed.username:
        pair = b64encode(f"{feed.username}:{feed.secret}".encode()).decode()
        return {"Authorization": f"Basic {pair}"}
    return {"Authorization": f"Bearer {feed.secret}"} if feed.secret else {}


async def _follow_redirects(client: httpx.AsyncClient, request: httpx.Request) -> Fetched:
    """Follow redirects by hand, since httpx would read each one's body, of whatever size."""
    for _hop in range(MAX_REDIRECTS + 1):
        async with aclosing(await client.send(request, stream=True)) as response:
            if response.next_request is None:
                return await _read_response(response)
            request = response.next_request  # httpx drops credentials for another origin.
    message = _("The address redirects more than %(count)s times.") % {"count": MAX_REDIRECTS}
    raise FetchError(message, answered=True)


async def _read_response(response: httpx.Response) -> Fetched:
    sent = response.request.headers
    if response.status_code == 304 and ("If-None-Match" in sent or "If-Modified-Since" in sent):
        return Fetched(None)
    if response.status_code not in {200, 203}:
        raise _build_status_error(response)
    body = bytearray()
    async for chunk in response.aiter_raw():
        body += chunk
        _check_size(body)
    # Decompress twice, since a server may compress a .gz file again.
    content = await asyncio.to_thread(lambda: _decompress(_decompress(bytes(body))))
    return Fetched(content, get_safe_header(response, "ETag"), get_reliable_last_modified(response))


def _decompress(data: bytes) -> bytes:
    try:
        data = decompress(data)
    except UnreadableError:
        raise FetchError(_("The compressed document is damaged."), answered=True) from None
    _check_size(data)
    return data


def _check_size(data: bytes | bytearray) -> None:
    if len(data) > MAX_BYTES:
        message = _("The document is larger than %(size)s MB.") % {"size": MAX_BYTES // 2**20}
        raise FetchError(message, answered=True)


def _build_status_error(response: httpx.Response) -> FetchError:
    status = response.status_code
    message = _("The server answered %(status)s.") % {
        "status": f"{status} {httpx.codes.get_reason_phrase(status)}".strip()
    }
    if status in {401, 403}:
        message += " " + _("Check the feed's password or token.")
    elif status in {404, 410}:
        message += " " + _("Check the feed's address.")
    return FetchError(message, answered=True, retry_after=parse_retry_after(response))


def _describe_error(error: BaseException) -> str:
    """Describe a network error in our own words, since httpx's may quote a header."""
    if refusal := describe_refusal(error):
        return refusal
    if find_cause(error, socket.gaierror):
        return _("The server's name was not found. Check the feed's address.")
    if isinstance(error, httpx.ConnectError):
        return _("No connection could be made to the server.")
    if isinstance(error, httpx.InvalidURL | ValueError):
        return _("The address, or one that it redirects to, is not valid.")
    return _("The server's answer was cut short or garbled.")
