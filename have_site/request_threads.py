"""Choose the thread that handles a request, and keep the whole request on it."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIHandler
from django.db import connection
from django.http import HttpRequest, HttpResponseBase

T = TypeVar("T")

SMALL_REPORT_BYTES = 64 * 1024
STALLED_SECONDS = 2
"""Once one report has taken this long, as when the database is down, no more queue behind it."""


class ReportThread(ThreadPoolExecutor):
    """This thread handles small reports in turn, since only one can hold the write lock anyway.

    With a thread each they fight over that lock and Python's, and each opens SQLite anew.
    """

    def __init__(self) -> None:
        super().__init__(1, "reports")
        self._busy_since: float | None = None

    def is_stalled(self, now: float) -> bool:
        """Return whether the report in hand is taking too long. `now` is a monotonic time."""
        since = self._busy_since
        return since is not None and now - since > STALLED_SECONDS

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def _run(self, work: Callable[[], T]) -> T:
        self._busy_since = time.monotonic()
        try:
            return work()
        finally:
            self._busy_since = None
            if connection.vendor == "sqlite":  # PostgreSQL's goes back to its pool, to be checked.
                connection.close_at = None


# Django gives each request a thread until its response ends. Streams last for days, so they share.
_stream_thread = ThreadPoolExecutor(1, "stream-opener")
_report_thread = ReportThread()


def choose_thread(scope: Mapping[str, Any]) -> ThreadPoolExecutor | None:
    """Return the shared thread for a request, or `None` if it gets one of its own."""
    path = scope.get("path", "").rstrip("/")
    if path == "/api/v1/stream":
        return _stream_thread
    if path == "/api/v1/reports" and not _report_thread.is_stalled(time.monotonic()):
        length = dict(scope["headers"]).get(b"content-length", b"")
        if length.isdigit() and int(length) <= SMALL_REPORT_BYTES:
            return _report_thread
    return None


class OneThreadHandler(ASGIHandler):
    """This handler runs all the middleware and the view in one call, since none of them is async.

    Django would go to the request's thread and back for each hook, some fifteen times.
    """

    def load_middleware(self, is_async: bool = False) -> None:
        super().load_middleware(is_async=False)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await sync_to_async(self.get_response)(request)
