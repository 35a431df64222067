"""Define the ASGI application, which is Django behind a limit on the size of requests."""

import asyncio
import logging
import os
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

import django
import msgspec
from asgiref.sync import ThreadSensitiveContext

from reports.formats.limits import MAX_BYTES

from .errors import RETRY_SECONDS, UNAVAILABLE
from .request_threads import OneThreadHandler, choose_thread

Message = Mapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

MAX_REQUEST_BYTES = MAX_BYTES + 64 * 1024  # A form wraps its file in a little more.

logger = logging.getLogger(__name__)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "have_site.settings")
django.setup(set_prefix=False)
_django_application = OneThreadHandler()


async def application(scope: dict[str, Any], receive: Receive, send: Send) -> None:
    """Pass a request to Django, or respond with 413 if its body is too large.

    The size is checked here because Django spools a whole body to disk before any view runs.
    """
    content_length = dict(scope.get("headers", ())).get(b"content-length", b"")
    if content_length.isdigit() and int(content_length) > MAX_REQUEST_BYTES:
        await _send_too_large(send)
        return
    size, has_more = 0, True

    async def receive_with_limit() -> Message:
        nonlocal size, has_more
        message = await receive()
        size += len(message.get("body", b""))
        has_more = message.get("more_body", False)
        if size > MAX_REQUEST_BYTES:
            await _send_too_large(send)
            return {"type": "http.disconnect"}
        return message

    try:
        async with ThreadSensitiveContext(executor=choose_thread(scope)):
            await _django_application(scope, receive_with_limit, send)
    except asyncio.CancelledError:
        pass  # The client has left or the server is stopping, which Granian would log as an error.
    except OSError:
        logger.exception("A request could not be spooled to disk.")
        # A client that is cut off while it sends never reads the answer.
        while has_more and size <= MAX_REQUEST_BYTES:
            await receive_with_limit()
        if size <= MAX_REQUEST_BYTES:
            await _send_json(
                send, 503, {"detail": UNAVAILABLE}, (b"retry-after", b"%d" % RETRY_SECONDS)
            )


async def _send_too_large(send: Send) -> None:
    message = f"The request is larger than {MAX_BYTES // 2**20} MB; send it in parts."
    finding = {"level": "error", "line": None, "message": message, "code": "too-large"}
    receipt = {"accepted": 0, "unchanged": 0, "held": 0, "rejected": 1, "findings": [finding]}
    await _send_json(send, 413, receipt)


async def _send_json(
    send: Send, status: int, content: object, *extra_headers: tuple[bytes, bytes]
) -> None:
    headers = [(b"content-type", b"application/json"), (b"connection", b"close"), *extra_headers]
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": msgspec.json.encode(content)})
