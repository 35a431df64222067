"""Read which facilities have changed, and encode them as server-sent events."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from functools import cache, cached_property
from typing import NamedTuple

import msgspec
from django.db.models import Q

from facilities.access import Reach
from facilities.models import Facility, FacilityQuerySet, Sequence
from incidents.distribution.committed import find_commitments
from reports.formats.times import format_time
from reports.heartbeat import alerts_have_stopped, polling_has_stopped
from reports.models import bulk
from reports.status import status_now
from reports.status.commitments import Commitment

COMMITMENTS_EVERY = timedelta(seconds=1)
"""Commitments lapse with time and have no sequence number, so they are read this often."""


class RosterEntry(NamedTuple):
    """This holds the fields of a facility that `Reach.covers` and the events need."""

    pk: int
    slug: str
    region_id: int | None
    sequence: int
    reported_at: str | None


class Roster:
    """The roster lists the open facilities, each with the sequence number of its last change."""

    def __init__(self) -> None:
        self.listed: dict[int, RosterEntry] = {}
        self.sequence: int | None = None
        self.previous: int | None = None
        """This was the sequence number before the last refresh."""
        self.departed: list[RosterEntry] = []
        """These are the old entries that the last refresh found gone, moved or given a new id."""
        self.commitments: dict[int, Commitment] = {}
        """These are the commitments of the listed facilities that have one, by primary key."""
        self._commitments_at: datetime | None = None

    def load_update(self, now: datetime) -> "StreamUpdate":
        """Refresh the facilities and their commitments, and return the update to send."""
        self.refresh()
        self._refresh_commitments(now)
        return StreamUpdate(self, now)

    def _refresh_commitments(self, now: datetime) -> None:
        """Load the commitments again, unless that was done a moment ago."""
        if self._commitments_at and abs(now - self._commitments_at) < COMMITMENTS_EVERY:
            return
        found = find_commitments(Facility.objects.open(), now)
        entries = self.listed.values() if found else ()
        self.commitments = {entry.pk: found[entry.slug] for entry in entries if entry.slug in found}
        self._commitments_at = now

    def get_commitments(self, reach: Reach) -> dict[str, Commitment]:
        """Return the commitments of the facilities within a reach, by slug."""
        entries = (self.listed[pk] for pk in self.commitments if pk in self.listed)
        return {e.slug: self.commitments[e.pk] for e in _filter_by_reach(reach, entries)}

    def refresh(self) -> None:
        """Load the changes since the last refresh, and note which facilities have departed."""
        # Read the number first, so that a concurrent change is sent twice rather than never.
        sequence, since = Sequence.current(), self.sequence
        if sequence == since:
            self.previous, self.departed = since, []
            return
        facilities, listed = Facility.objects.open(), None
        if since is not None and since < sequence:
            changed = facilities.filter(Q(sequence__gt=since) | Q(status__sequence__gt=since))
            listed = self.listed | _load_entries(changed)
        if listed is None or len(listed) != facilities.count():
            listed = _load_entries(facilities)
        self.departed = [
            old
            for pk, old in self.listed.items()
            if not (new := listed.get(pk)) or new.slug != old.slug or new.region_id != old.region_id
        ]
        self.listed, self.previous, self.sequence = listed, since, sequence


def _load_entries(facilities: FacilityQuerySet) -> dict[int, RosterEntry]:
    rows = facilities.order_by().values_list(
        "pk", "slug", "region", "sequence", "status__sequence", "status__reported_at"
    )
    return {
        pk: RosterEntry(
            pk, slug, region, max(edited, reported or 0), format_time(at) if at else None
        )
        for pk, slug, region, edited, reported, at in rows
    }


class StreamUpdate:
    """This builds the events of one refresh, encoding a facility once for all subscribers."""

    def __init__(self, roster: Roster, now: datetime) -> None:
        self._roster, self._now = roster, now
        self._encoded: dict[str, msgspec.Raw] = {}
        self._changed = cache(self._find_changed)
        self.news = cache(self._build_events)

    @cached_property
    def heartbeat(self) -> bytes:
        """Return an event with the time, and whether alerts or feed polling have stopped."""
        data = {
            "time": format_time(self._now),
            "alerts_stopped": alerts_have_stopped(self._now),
            "polling_stopped": polling_has_stopped(self._now),
        }
        return self._format_event("heartbeat", data)

    def catch_up(
        self, reach: Reach, since: int | None, is_first: bool, sent: Mapping[str, Commitment]
    ) -> tuple[bytes, dict[str, Commitment]]:
        """Return a subscriber's events, and the commitments that it has once they are sent."""
        events, commitments = self.news(reach, since, is_first), self._roster.get_commitments(reach)
        if commitments == sent:
            return events, commitments
        # It comes after the facilities, since a client that has its id will not ask for them again.
        event = self._format_event("commitments", commitments)
        return events.removesuffix(self.heartbeat) + event + self.heartbeat, commitments

    def _build_events(self, reach: Reach, since: int | None, is_first: bool) -> bytes:
        """Return the events that bring a subscriber up to date, or no bytes if it already is."""
        roster, events = self._roster, b""
        if since is not None and since > (roster.sequence or 0):
            since = None  # The database was restored from a backup.
        changed = _filter_by_reach(reach, self._changed(since))
        if changed or since is None:
            events += self._format_event("message", {"facilities": self._encode(changed)})
        if (
            is_first
            or since is None
            or since != roster.previous
            or _filter_by_reach(reach, roster.departed)
        ):
            visible = _filter_by_reach(reach, roster.listed.values())
            events += self._format_event(
                "roster", {entry.slug: entry.reported_at for entry in visible}
            )
        return events and events + self.heartbeat

    def _find_changed(self, since: int | None) -> list[RosterEntry]:
        if since == self._roster.sequence:
            return []
        listed = self._roster.listed.values()
        return [entry for entry in listed if since is None or entry.sequence > since]

    def _encode(self, changed: list[RosterEntry]) -> list[msgspec.Raw]:
        missing = [entry.pk for entry in changed if entry.slug not in self._encoded]
        for batch in bulk.batches(missing):
            for status in status_now(Facility.objects.filter(pk__in=batch), self._now).facilities:
                self._encoded[status.id] = msgspec.Raw(msgspec.json.encode(status))
        return [self._encoded[entry.slug] for entry in changed if entry.slug in self._encoded]

    def _format_event(self, name: str, data: object) -> bytes:
        kind = "" if name == "message" else f"event: {name}\n"
        head = f"{kind}id: {self._roster.sequence}\ndata: ".encode()
        return head + msgspec.json.encode(data) + b"\n\n"


def _filter_by_reach(reach: Reach, listed: Iterable[RosterEntry]) -> list[RosterEntry]:
    return [entry for entry in listed if reach.covers(entry)]  # type: ignore[arg-type]


# This released name is kept for programs that import it.
Bulletin = StreamUpdate
