"""Poll the database once for all the live streams of a process."""

import asyncio
import contextvars
import logging
import time
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from uuid import uuid4

from django.db import Error, connection
from django.utils import timezone

from facilities.access import Reach
from reports import heartbeat
from reports.status.commitments import Commitment

from .admission import StreamAccessChecker, StreamCredentials
from .events import Roster

READ_EVERY = 0.25
CHECK_EVERY = 2
HEARTBEAT_EVERY = 5
BYTES_PER_STREAM = 4 * 2**20
"""A stream ends after this many bytes, since a server may buffer all that is left unread.

A client that is still reading reconnects and continues.
"""

logger = logging.getLogger(__name__)


@dataclass(eq=False)
class Subscriber:
    """A subscriber is one open stream."""

    ticket: StreamCredentials
    reach: Reach
    since: int | None
    """This is the last sequence number sent, or `None` if the subscriber needs everything."""
    written_at: float | None = None
    mailbox: asyncio.Queue[bytes | None] = field(default_factory=asyncio.Queue)
    """Events wait here to be sent. `None` ends the stream."""
    commitments: dict[str, Commitment] = field(default_factory=dict)
    """These are the commitments last sent."""


class Hub:
    """The hub polls for changes, and sends each subscriber those that it may see."""

    def __init__(self) -> None:
        self.name = uuid4().hex
        self._subscribers: set[Subscriber] = set()
        self._roster, self._access_checker = Roster(), StreamAccessChecker()
        self._checked_at = 0.0
        self._thread = ThreadPoolExecutor(1, "stream-reader")
        self._reader: asyncio.Task[None] | None = None

    @property
    def open_streams(self) -> int:
        return len(self._subscribers)

    async def stream(self, subscriber: Subscriber) -> AsyncIterator[bytes]:
        """Yield a subscriber's events until it disconnects, loses access or reaches the limit."""
        self._subscribers.add(subscriber)
        if self._reader is None or self._reader.done():
            # The task gets its own context, since it outlives the request that starts it.
            self._reader = asyncio.create_task(self._poll_changes(), context=contextvars.Context())
        try:
            sent = 0
            while sent < BYTES_PER_STREAM and (events := await subscriber.mailbox.get()):
                sent += len(events)
                yield events
                del events  # Free the memory: the first events may hold the whole board.
        finally:
            self._subscribers.discard(subscriber)

    def end_streams(self) -> None:
        """End every open stream, which makes its client reconnect."""
        while self._subscribers:
            self._subscribers.pop().mailbox.put_nowait(None)

    async def _poll_changes(self) -> None:
        loop = asyncio.get_running_loop()
        counting = asyncio.create_task(self._publish_stream_count())
        try:
            while self._subscribers:
                # Skip a subscriber that has not read its last events. It catches up later.
                ready = [
                    subscriber for subscriber in self._subscribers if subscriber.mailbox.empty()
                ]
                for subscriber, events in await loop.run_in_executor(
                    self._thread, self._collect_events, ready
                ):
                    subscriber.mailbox.put_nowait(events)
                await asyncio.sleep(READ_EVERY)
        except Exception:
            logger.exception("Open boards cannot be kept current, and will connect again.")
            self.end_streams()
        finally:
            counting.cancel()
            self._roster = Roster()
            self._thread.submit(lambda: connection.close())

    async def _publish_stream_count(self) -> None:
        """Record the number of open streams at intervals.

        This does not use the reader's thread, since a write may wait for a large import.
        """
        while True:
            await asyncio.sleep(heartbeat.EVERY.total_seconds())
            await asyncio.to_thread(self._save_stream_count)

    def _save_stream_count(self) -> None:
        try:
            heartbeat.beat(self.name, timezone.now(), self.open_streams)
        except Error as error:
            logger.warning("The number of open streams cannot be recorded: %s", error)
        finally:
            connection.close()

    def _collect_events(
        self, subscribers: list[Subscriber]
    ) -> list[tuple[Subscriber, bytes | None]]:
        """Return the events due to each subscriber, or `None` for one that has lost access."""
        now, clock = timezone.now(), time.monotonic()
        reaches = {subscriber.ticket: subscriber.reach for subscriber in subscribers}
        if is_checked := clock - self._checked_at >= CHECK_EVERY:
            reaches, self._checked_at = self._access_checker.check(reaches, now), clock
        update = self._roster.load_update(now)
        deliveries: list[tuple[Subscriber, bytes | None]] = []
        for subscriber in subscribers:
            if subscriber.ticket not in reaches:
                deliveries.append((subscriber, None))
                continue
            if is_checked and subscriber.reach != reaches[subscriber.ticket]:
                subscriber.reach, subscriber.since = reaches[subscriber.ticket], None
            is_first = subscriber.written_at is None
            events, subscriber.commitments = update.catch_up(
                subscriber.reach, subscriber.since, is_first, subscriber.commitments
            )
            subscriber.since = self._roster.sequence
            if events or clock - (subscriber.written_at or 0) >= HEARTBEAT_EVERY:
                subscriber.written_at = clock
                deliveries.append((subscriber, events or update.heartbeat))
        return deliveries


hub = Hub()
