"""Generate the demo's feed documents for any time, and serve the current ones on loopback."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from reports.formats.writers import WRITERS

from . import simulation
from .roster import MEMBERS, DemoFacility

REPORTS_EVERY = 60
"""A facility reports at this interval, in seconds. They are staggered to keep the board moving."""


class DemoFeed(NamedTuple):
    channel: str
    """This is the name of the feed's format."""
    name: str
    path: str

    @property
    def members(self) -> list[DemoFacility]:
        return [member for member in MEMBERS if member.channel == self.channel]

    def document(self, at: datetime, start: datetime) -> bytes:
        """Return the feed's document as it is at the time `at`."""
        members, reports = self.members, []
        for index, member in enumerate(members):
            offset = index * REPORTS_EVERY // len(members)
            age = timedelta(seconds=(int(at.timestamp()) - offset) % REPORTS_EVERY)
            reports.append(simulation.report(member, at.replace(microsecond=0) - age, start))
        return WRITERS[self.channel].write(reports, at).data


FEEDS = (
    DemoFeed("have1", "Example Health (HAVE 1.0)", "/have1.xml"),
    DemoFeed("have2", "Example Coalition (HAVE 2.0)", "/have2.xml"),
    # HAVE cannot say when a diversion ends, or how long the wait is; nor can 2.0 say "No ED".
    DemoFeed("json", "Example Dispatch (JSON)", "/status.json"),
)


@contextmanager
def serve_demo_feeds(start: datetime) -> Iterator[str]:
    """Serve the feeds on a free port, and yield the server's URL."""
    by_path = {feed.path: feed for feed in FEEDS}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if (feed := by_path.get(self.path)) is None:
                self.send_error(HTTPStatus.NOT_FOUND)
                return
            document = feed.document(datetime.now(UTC), start)
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", WRITERS[feed.channel].content_type)
            self.send_header("Content-Length", str(len(document)))
            self.end_headers()
            self.wfile.write(document)

        def log_message(self, format: str, *args: object) -> None:
            """Log nothing, since a line for every poll would scroll the logins away."""

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.1], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
