"""Where and when a suspension of diversions holds, and what it leaves alone."""

import pytest

from facilities.models import Facility, Region, Sequence, Suspension
from reports.exports import export
from reports.intake import receive
from reports.models import Source
from reports.status import status_now
from reports.status.commitments import Commitment
from reports.status.eligibility import Needs, assess
from reports.status.readings import FacilityReadings
from reports.status.verdicts import ed_verdict, judge_reading
from tests.reporting import at, board, send

pytestmark = pytest.mark.django_db

DIVERSION = {"status": "closed", "reason": "Saturation"}


@pytest.fixture(autouse=True)
def regions():
    """Mercy is in a city of the state. Hope is in another region, and Lone in none."""
    state = Region.objects.create(name="State", slug="state")
    city = Region.objects.create(name="City", slug="city", parent=state)
    other = Region.objects.create(name="Other", slug="other")
    readings = {"ed.traffic": DIVERSION, "ed.triage_capacity": {"red": 3}}
    for name, region in (("Mercy", city), ("Hope", other), ("Lone", None)):
        Facility.objects.create(name=name, slug=name.lower(), region=region)
        send({"name": name, "reported_at": at(8), "readings": readings}, now=at(8))


def suspend(slug, start=10, end=12, reason="All are full"):
    region = Region.objects.get(slug=slug) if slug else None
    return Suspension.objects.create(
        region=region, reason=reason, starts_at=at(start), ends_at=at(end)
    )


def snapshot(now):
    return status_now(Facility.objects.filter(slug="mercy"), now)


@pytest.mark.parametrize(
    ("slug", "covered"),
    [("city", {"mercy"}), ("state", {"mercy"}), (None, {"mercy", "hope", "lone"})],
)
def test_a_suspension_covers_its_subregions_and_reaches_live_boards(slug, covered):
    before = Sequence.current()
    suspend(slug)

    assert {id for id, one in board(at(11)).items() if one["suspension"]} == covered
    assert {one.slug for one in Facility.objects.filter(sequence__gt=before)} == covered


def test_a_replay_shows_a_suspension_only_while_it_held():
    suspension = suspend("state")
    suspension.ends_at = at(11)
    suspension.save()

    held = {"until": "2026-03-01T11:00:00Z", "reason": "All are full"}
    moments = (at(9, 59), at(10), at(10, 59), at(11))
    found = [board(as_of=moment)["mercy"]["suspension"] for moment in moments]
    assert found == [None, held, held, None]


def test_of_overlapping_suspensions_the_last_to_end_is_shown():
    suspend("state", end=14, reason="Storm")
    suspend("city", end=12)
    assert board(at(11))["mercy"]["suspension"]["reason"] == "Storm"


def test_a_snapshot_expires_when_a_suspension_starts_or_ends():
    suspend("state")
    expiries = [snapshot(at(hour)).next_expiry for hour in (9, 11, 13)]
    assert expiries == [at(10), at(12), at(8, day=2)]


def test_a_suspended_diversion_is_recommended_with_its_own_reason():
    suspend("state")
    [status] = snapshot(at(11)).facilities

    result = assess(status, Needs(), at(11))

    assert not result.obstacles
    assert [(one.code, one.text) for one in result.cautions] == [
        ("suspended", "Diversion suspended (Saturation)")
    ]
    readings = result.facility
    for verdict in (ed_verdict(readings), judge_reading(readings, "ed.traffic")):
        assert (verdict.tone, verdict.word) == ("yellow", "Diversion suspended")
    assert readings.reported_ed().status == "closed"
    assert readings.ignoring_age().ed().suspended
    assert readings.with_commitment(Commitment({"red": 1})).casualty_room() == {"red": 2}
    assert FacilityReadings.of(status, at(12)).ed().status == "closed"


@pytest.mark.parametrize("format", ["have1", "have2", "csv"])
def test_exports_stay_as_reported_even_for_a_stale_diversion(format):
    now = at(11, day=3)
    beds = {"beds.burn": {"available": 2}}
    send({"name": "Mercy", "reported_at": now, "readings": beds}, now=now)
    before = export(snapshot(now), format, now).data

    Suspension.objects.create(reason="Storm", starts_at=at(10), ends_at=at(12, day=3))

    assert snapshot(now).facilities[0].suspension
    assert export(snapshot(now), format, now).data == before


def test_native_json_with_a_suspension_reads_back_without_a_finding():
    suspend("state")
    exported = export(snapshot(at(11)), "json", at(11)).data

    receipt = receive(exported, Source.command_line(), at(11))

    assert (receipt.unchanged, receipt.findings) == (1, [])
    assert Facility.objects.get(slug="mercy").details == {}


def test_a_suspension_does_not_lift_an_internal_disaster():
    suspend("state")
    receive(b"Hospital,ED status\nMercy,Internal Disaster\n", Source.command_line(), at(11))
    [status] = snapshot(at(11)).facilities
    assert [one.code for one in assess(status, Needs(), at(11)).obstacles] == ["diversion"]
