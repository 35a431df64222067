"""Interpret readings: decide whether a bed is free, a service works and an ED is open.

Good news must be fresh, understood and uncontradicted. Bad news stands until someone takes it
back, however old it is. `static/js/board/interpretation.js` is the browser's copy of these rules,
and both are tested against `tests/reports/status/cases.json`.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal, NamedTuple, Self

from reports import wording
from reports.formats.report import Value

from . import rules
from .commitments import NO_COMMITMENT, Commitment
from .crowding import Crowding, find_crowding_end, judge_crowding
from .rules import ED_BEDS, ED_SERVICE, TRIAGE_CAPACITY, BarrierCode, is_bad_news
from .snapshots import FacilityStatus
from .suspensions import SuspensionStatus
from .traffic import RESTRICTED, TRAFFIC, expiry_time

ServiceState = Literal["available", "limited", "partial", "down", "unknown"]


class Barrier(NamedTuple):
    """Holds a reason not to send a patient, and the key of the reading that gives it."""

    code: BarrierCode
    key: str


@dataclass(frozen=True)
class EdStatus:
    """Describes an emergency department's status, from every reading that affects it."""

    status: str | None = None
    """The values are those of `ed.traffic`. Any barrier gives `closed`, and `None` is unknown."""
    key: str = ""
    """This is the key of the reading that decides the status."""
    stale: bool = False
    barrier: Barrier | None = None
    until: datetime | None = None
    """This is the reported end time of a diversion or an advisory."""
    expired: bool = False
    """This is true once `until` has passed. Only the facility can say that it is open again."""
    suspended: bool = False
    """A commander has suspended the ED's diversion, which then counts as an advisory."""

    @property
    def fresh_status(self) -> str | None:
        """Return the status that totals and filters count."""
        return None if self.stale else self.status

    @property
    def is_open(self) -> bool:
        return self.fresh_status in ("normal", "advisory")


@dataclass(frozen=True)
class ServiceStatus:
    """Describes a service's status, from its own reading, its parts and what contains it."""

    state: ServiceState = "unknown"
    key: str = ""
    """This is the key of the deciding reading. It is empty if the service was never reported."""
    stale: bool = False
    barrier: Barrier | None = None
    """This bars the service itself. `FacilityReadings.offers` checks the facility too."""
    working: tuple[str, ...] = ()
    """If the service works in part, these are the keys of the readings that work."""
    down: tuple[str, ...] = ()
    """If the service works in part, these are the keys of the readings that are down."""
    until: datetime | None = None
    """This is the reported end time of the barrier."""
    expired: bool = False
    """This is true once `until` has passed. The service stays barred until it is reported up."""

    @property
    def works(self) -> bool:
        return self.state in ("available", "limited", "partial") and not self.stale


class SpecialtyDiversion(NamedTuple):
    """Describes a service that is down with an end time."""

    key: str
    word: str
    """This names the service within a sentence: "no stroke until 14:00"."""
    until: datetime
    expired: bool
    stale: bool
    reason: str


class BedStatus(NamedTuple):
    """Says how many beds of a type a patient could have."""

    free: int | None
    """The count is `None` if unknown. Beds that are barred or over capacity count as 0."""
    barrier: Barrier | None = None
    """This bars the beds, whatever their count is."""


class FacilityReadings:
    """Interprets one facility's readings at one moment, for every page, total, alert and plan."""

    def __init__(
        self,
        values: Mapping[str, Value],
        stale_keys: Collection[str],
        now: datetime,
        commitment: Commitment = NO_COMMITMENT,
        suspension: SuspensionStatus | None = None,
    ):
        """Wrap values that each have their time as `at`, as in native JSON.

        The room that `commitment` takes is not free. A `suspension` counts until its end.
        """
        self.values = values
        self.stale_keys = frozenset(stale_keys)
        self.now = now
        self.commitment = commitment
        self.suspension = suspension if suspension and suspension.ends_at > now else None

    @classmethod
    def of(
        cls, status: FacilityStatus, now: datetime, commitment: Commitment = NO_COMMITMENT
    ) -> Self:
        """Return the readings of a facility in a snapshot that was taken for `now`."""
        return cls(status.read_readings(), status.stale_keys, now, commitment, status.suspension)

    def ignoring_age(self) -> "FacilityReadings":
        """Return the same readings as if none were stale, to tell what was last known."""
        return FacilityReadings(self.values, (), self.now, self.commitment, self.suspension)

    def ignoring_suspension(self) -> "FacilityReadings":
        """Return the same readings as the facility meant them, whatever a commander has ruled."""
        if self.suspension is None:
            return self
        return FacilityReadings(self.values, self.stale_keys, self.now, self.commitment)

    def with_commitment(self, commitment: Commitment) -> "FacilityReadings":
        """Return the same readings with other room taken."""
        return FacilityReadings(self.values, self.stale_keys, self.now, commitment, self.suspension)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def get(self, key: str) -> Value:
        """Return a reading, fresh or stale. One that is unknown is empty."""
        return self.values.get(key, {})

    def is_stale(self, key: str) -> bool:
        return key in self.stale_keys

    def age(self, key: str) -> timedelta | None:
        if key not in self.values:
            return None
        return self.now - datetime.fromisoformat(self._get_time(key))

    def end_of(self, key: str) -> datetime | None:
        """Return the reported end of a diversion, an advisory or a service that is down."""
        value = self.get(key)
        can_end = value.get("status") in RESTRICTED if key == TRAFFIC else rules.is_service(key)
        return expiry_time(value) if can_end else None

    def has_expired(self, key: str) -> bool:
        """Return whether a reading's end has passed. What it says still stands."""
        return (end := self.end_of(key)) is not None and end <= self.now

    def list_ends(self) -> list[datetime]:
        """Return the ends of readings, crowding and a suspension, at which a page changes."""
        ends = [*map(self.end_of, self.values), find_crowding_end(self.values)]
        return [end for end in (*ends, self.suspension and self.suspension.ends_at) if end]

    def barriers(self) -> list[Barrier]:
        """Return what bars the whole facility. A diversion bars only its ED: see `ed`."""
        return self._facility_barriers

    def ed(self) -> EdStatus:
        """Return the emergency department's status: open, on advisory, closed or unknown."""
        if self._is_suspended:
            return replace(self._ed, status="advisory", barrier=None, suspended=True)
        return self._ed

    def reported_ed(self) -> EdStatus:
        """Return the emergency department's status as if no diversion were suspended."""
        return self._ed

    def ed_barriers(self) -> list[Barrier]:
        """Return what bars the emergency department itself. A suspended diversion does not."""
        return [] if self._is_suspended else self._find_ed_barriers()

    def child_barriers(self) -> list[Barrier]:
        """Return what bars a child in particular, which is a pediatric diversion.

        A hospital with no pediatric service still sees a child. One that diverts asks not to.
        """
        return [Barrier("service_down", rules.PEDIATRICS)] if self.end_of(rules.PEDIATRICS) else []

    def specialty_diversions(self) -> list[SpecialtyDiversion]:
        """Return the services that are down with an end time, the usual specialties first."""
        others = sorted(key for key, value in self.values.items() if "until" in value)
        return [
            SpecialtyDiversion(
                key,
                _name_specialty(key, self.get(key)),
                until,
                self.has_expired(key),
                self.is_stale(key),
                self.get(key).get("description") or self.get(key).get("comment", ""),
            )
            for key in dict.fromkeys((*rules.SPECIALTIES, *others))
            if key not in rules.ED_KEYS and (until := self.end_of(key))
        ]

    def crowding(self) -> Crowding | None:
        """Return how crowded the emergency department is, or `None` if that is not reported."""
        return judge_crowding(self.values, self.stale_keys, self.now)

    def service(self, key: str) -> ServiceStatus:
        """Return the status of a service, given its full key, such as `service.surgery`."""
        status = self._judge_ed_service() if key == ED_SERVICE else self._judge_service(key)
        if status.works and (needed := self._find_barriers(rules.DEPENDS_ON.get(key, ()))):
            return self._build_barred_service_status(self._choose_barrier(needed))
        return status

    def offers(self, key: str) -> bool:
        """Return whether a patient could have this service now."""
        return self.service(key).works and not self.barriers()

    def trauma_level(self, key: str) -> int | None:
        """Return the reported level of a trauma center that a patient could use now."""
        is_current = self.offers(key) and not self.is_stale(key)
        return self.get(key).get("level") if is_current else None

    def free_beds(self, key: str) -> int | None:
        """Return how many of these beds a patient could have, or `None` if that is unknown."""
        return self.beds(key).free

    def beds(self, key: str) -> BedStatus:
        """Return the status of a bed type, given its full key. Ventilators count as a bed type."""
        if key not in self.values:
            return BedStatus(None)
        if barriers := [*self.bed_barriers(key), *self.barriers()]:
            barrier = self._choose_barrier(barriers)
            is_recent = not (self.is_stale(key) and self.is_stale(barrier.key))
            return BedStatus(0 if is_recent and barrier.code != "unrecognized" else None, barrier)
        available = self.count_left(key)
        return BedStatus(None if available is None or self.is_stale(key) else max(available, 0))

    def count_left(self, key: str) -> int | None:
        """Return the reported count of free beds less those taken, even if stale or barred."""
        available = self.get(key).get("available")
        return None if available is None else self._subtract_taken(key, available)

    def get_left(self, key: str) -> Value:
        """Return a reading with the room that is taken subtracted from its counts."""
        value = self.get(key)
        if key == TRIAGE_CAPACITY:
            colours = self.commitment.taken.keys() & value.keys()
            return {**value, **{c: self._subtract_taken(c, value[c]) for c in colours}}
        return {**value, "available": self.count_left(key)} if "available" in value else value

    def count_taken(self, key: str) -> int:
        """Return how many casualties count against a bed type or a triage colour."""
        return self.commitment.taken.get(key, 0)

    def bed_barriers(self, key: str) -> list[Barrier]:
        """Return what bars these beds, apart from what bars the whole facility."""
        found = self._find_barriers([key])
        related = rules.containing_keys(key)
        if key in rules.MAIN_PART:
            related.append(rules.MAIN_PART[key])
        for other in related:
            value = self.get(other)
            if is_bad_news(other, value):
                found.append(Barrier("not_accepting", other))
            elif value.get("available", 1) <= 0 and self._is_newer(other, key):
                found.append(Barrier("full", other))
            elif "unrecognized" in value and self._is_newer(other, key):
                found.append(Barrier("unrecognized", other))
        for beds in (key, rules.MAIN_PART.get(key, "")):
            # Synonyms are ignored, since a diversion takes no bed away.
            if (service := rules.service_of_beds(beds)) and (
                barrier := self._judge_service(service, with_synonyms=False).barrier
            ):
                found.append(barrier)
        return list(dict.fromkeys(found))

    def casualty_room(self) -> dict[str, int]:
        """Return the places for each triage colour for which there is a fresh number."""
        value = self.get(TRIAGE_CAPACITY)
        if self.is_stale(TRIAGE_CAPACITY) or "unrecognized" in value:
            return {}
        colours: tuple[str, ...] = ("red", "yellow", "green")
        room = {c: self._subtract_taken(c, value[c]) for c in colours if c in value}
        if self.barriers() or self.ed_barriers():
            return dict.fromkeys(room, 0)
        if self.ed().status == "not_applicable":
            return {colour: count if colour == "green" else 0 for colour, count in room.items()}
        return room

    def _subtract_taken(self, key: str, reported: int) -> int:
        # Only the facility can say that it is over capacity.
        return max(reported - self.count_taken(key), min(reported, 0))

    @cached_property
    def _facility_barriers(self) -> list[Barrier]:
        return self._find_barriers(rules.FACILITY_KEYS)

    def _find_ed_barriers(self) -> list[Barrier]:
        if self.get(TRAFFIC).get("status") == "not_applicable":
            return []
        # A count of ED beds that cannot be read leaves the beds unknown, not the department.
        found = self._find_barriers(rules.ED_KEYS)
        return [barrier for barrier in found if barrier != ("unrecognized", ED_BEDS)]

    @cached_property
    def _is_suspended(self) -> bool:
        """Return whether a suspension holds, and a diversion is all that bars the ED."""
        return (
            self.suspension is not None
            and [*self._find_ed_barriers(), *self.barriers()] == [("diversion", TRAFFIC)]
            and rules.is_suspendable(self.values[TRAFFIC])
        )

    @cached_property
    def _ed(self) -> EdStatus:
        traffic, own = self.get(TRAFFIC), self._find_ed_barriers()
        if traffic.get("status") == "not_applicable":
            return EdStatus("not_applicable", TRAFFIC, self.is_stale(TRAFFIC))
        reported = [key for key in (*rules.ED_KEYS, TRIAGE_CAPACITY) if key in self.values]
        if reported == [ED_SERVICE] and rules.is_bare_no(self.values[ED_SERVICE]):
            # Nothing shows that it ever had an ED, so this is not counted as a diversion.
            return EdStatus("not_applicable", ED_SERVICE, self.is_stale(ED_SERVICE), own[0])
        if reported and (barriers := [*own, *self.barriers()]):
            return self._build_barred_ed_status(self._choose_barrier(barriers), reported)
        candidates = [key for key in (TRAFFIC, ED_SERVICE) if self._read_ed_status(key)]
        # An advisory stands, even stale, until the traffic itself is reported anew.
        if traffic.get("status") != "advisory":
            candidates.sort(key=self.is_stale)
        if not candidates:
            return EdStatus()
        key = candidates[0]
        return self._build_ed_status(self._read_ed_status(key), key, self.is_stale(key))

    def _build_barred_ed_status(self, barrier: Barrier, reported: list[str]) -> EdStatus:
        status = None if barrier.code == "unrecognized" else "closed"
        # Old bad news that overrules a fresh "Open" is what holds today, so totals count it.
        stale = all(map(self.is_stale, (barrier.key, *set(reported) & {TRAFFIC, ED_SERVICE})))
        return self._build_ed_status(status, barrier.key, stale, barrier)

    def _build_ed_status(
        self, status: str | None, key: str, stale: bool, barrier: Barrier | None = None
    ) -> EdStatus:
        until = self.end_of(key) if key == TRAFFIC else None
        expired = until is not None and until <= self.now
        return EdStatus(status, key, stale, barrier, until, expired)

    def _read_ed_status(self, key: str) -> str | None:
        """Return the ED status that a reading with no bad news gives."""
        value = self.get(key)
        if value.get("status") == "advisory" or rules.is_limited(key, value):
            return "advisory"
        return "normal" if rules.is_good_news(key, value) else None

    def _judge_ed_service(self) -> ServiceStatus:
        ed = self.ed()
        if ed.barrier:
            return replace(self._build_barred_service_status(ed.barrier), stale=ed.stale)
        if ed.status in ("normal", "advisory"):
            state: ServiceState = "available" if ed.status == "normal" else "limited"
            return ServiceStatus(state, ed.key, ed.stale)
        key = ED_SERVICE if ED_SERVICE in self.values else ""
        state = "down" if key and ed.status else "unknown"
        return ServiceStatus(state, key, self.is_stale(key))

    def _judge_service(self, key: str, *, with_synonyms: bool = True) -> ServiceStatus:
        names = rules.service_synonyms(key) if with_synonyms else (key,)
        own = [name for name in names if name in self.values]
        parts = [part for part in self._parts if part.startswith(f"{key}.")]
        found = self._find_barriers([*own, *rules.containing_keys(key), *parts])
        # Bad news about a part leaves the rest working.
        above = [barrier for barrier in found if barrier.key not in parts]
        working = [name for name in (*own, *parts) if self._is_working(name)]
        if fresh := [name for name in working if not self.is_stale(name)]:
            down = [barrier.key for barrier in found if barrier.key in (*own, *parts)]
            if down:
                return ServiceStatus("partial", fresh[0], working=tuple(fresh), down=tuple(down))
            limited = [name for name in fresh if rules.is_limited(name, self.values[name])]
            return ServiceStatus("limited" if limited else "available", (limited or fresh)[0])
        if above or (found and not working):
            return self._build_barred_service_status(self._choose_barrier(above or found))
        if working:
            return ServiceStatus("available", working[0], stale=True)
        deciding_key = next(iter((*own, *parts)), "")
        return ServiceStatus("unknown", deciding_key, self.is_stale(deciding_key))

    def _build_barred_service_status(self, barrier: Barrier) -> ServiceStatus:
        code, key = barrier
        return ServiceStatus(
            "unknown" if code == "unrecognized" else "down",
            key,
            self.is_stale(key),
            barrier,
            until=self.end_of(key),
            expired=self.has_expired(key),
        )

    def _is_working(self, key: str) -> bool:
        """Return whether a service's reading is good news that no other reading overrules.

        A part that is reported up later overrules a whole that is down, but not one that diverts.
        """
        return (
            rules.is_good_news(key, self.values[key])
            and not self._find_barriers(rules.SYNONYMS.get(key, ()))
            and all(
                self._is_newer(key, whole.key) and not self.end_of(whole.key)
                for whole in self._find_barriers(rules.containing_keys(key))
            )
        )

    @cached_property
    def _parts(self) -> list[str]:
        return sorted(key for key in self.values if rules.is_service(key) and key.count(".") > 1)

    def _find_barriers(self, keys: Iterable[str]) -> list[Barrier]:
        return [
            Barrier(code, key)
            for key in keys
            if key in self.values and (code := rules.find_bad_news(key, self.values[key]))
        ]

    def _choose_barrier(self, barriers: list[Barrier]) -> Barrier:
        """Return the first barrier, preferring one that is understood, fresh and not expired."""

        def rank(barrier: Barrier) -> tuple[bool, bool, bool]:
            code, key = barrier
            return code == "unrecognized", self.is_stale(key), self.has_expired(key)

        return min(barriers, key=rank)

    def _is_newer(self, key: str, other: str) -> bool:
        return self._get_time(key) > self._get_time(other)

    def _get_time(self, key: str) -> str:
        # Times are all written alike, in UTC to the second, so they compare as text.
        return str(self.get(key).get("at", ""))


def _name_specialty(key: str, value: Value) -> str:
    """Return a service's name as it stands within a sentence. An abbreviation keeps its case."""
    if key in rules.SPECIALTIES:
        return str(rules.SPECIALTIES[key])
    label = wording.label_of(key, value)
    return label[:1].lower() + label[1:] if label[1:2].islower() else label
