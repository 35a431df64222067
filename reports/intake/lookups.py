"""Load the board's readings and a source's earlier reports, which are used to detect repeats."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from accounts.prepared_queries import PreparedQuery
from reports.formats.times import format_time
from reports.models import Document, RelayedReading, Status, bulk
from reports.status.merge import FacilityState, Readings
from reports.status.past import deciding_reports, states_at

_STATUSES = PreparedQuery(lambda: Status.objects.values_list("pk", "reported_at", "row"))


class CurrentReadings:
    """Holds facilities' readings as of a document's receipt, and decodes them on demand."""

    def __init__(self, facility_ids: Collection[int], received_at: datetime) -> None:
        self.latest: dict[int, datetime] = {}
        """This holds each facility's latest report time, even if it is after the receipt."""
        self._rows: dict[int, str] = {}
        self._states: dict[int, FacilityState] = {}
        for pk, reported_at, row in _STATUSES.rows(pk=facility_ids):
            self.latest[pk] = reported_at
            if reported_at <= received_at:
                self._rows[pk] = row
        # A report that was held is applied after others have been.
        for batch in bulk.batches(self.latest.keys() - self._rows.keys()):
            self._states.update(states_at(batch, received_at))

    def __getitem__(self, facility_id: int) -> FacilityState:
        if facility_id not in self._states:
            self._states[facility_id] = FacilityState.decode(self._rows.get(facility_id))
        return self._states[facility_id]


def load_last_sent(
    facility_ids: Collection[int], document: Document
) -> defaultdict[int, FacilityState]:
    """Return, by facility, the latest value of each key in the source's earlier documents.

    What a person entered on the report form is left out: it is a source of its own.
    """
    states: defaultdict[int, FacilityState] = defaultdict(FacilityState)
    for batch in bulk.batches(facility_ids):
        reports = deciding_reports(
            batch, document.received_at, source=document.source_id, document__from_form=False
        )
        for facility_id, at, readings in reports.values_list("facility", "reported_at", "readings"):
            states[facility_id].lay_over(at, readings)
        relayed = RelayedReading.objects.filter(
            source=document.source_id, facility__in=batch, reported_at__lte=document.received_at
        )
        for reading in relayed.filter(document__voided_at=None):
            merge_into(
                states[reading.facility_id], reading.reported_at, {reading.key: reading.value}
            )
    return states


def merge_into(state: FacilityState, at: datetime, readings: Readings) -> None:
    """Apply to the state those readings that are at least as new as its own."""
    time = format_time(at)
    state.lay_over(at, {k: v for k, v in readings.items() if state.times.get(k, "") <= time})
