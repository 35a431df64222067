import json
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from board.live.events import Roster, StreamUpdate
from facilities import editing
from facilities.access import Reach
from facilities.models import AuditEntry, Facility, Identifier, Region
from reports.formats.sheets.layout import Layout
from reports.intake import Hints, match_held, preview, receive
from reports.intake.facility_merge import merge_facilities
from reports.intake.held_queue import held_queue
from reports.intake.lookups import load_last_sent
from reports.models import (
    Change,
    Document,
    HeldReport,
    KeySet,
    LocalId,
    RegistryChange,
    Report,
    Source,
)
from reports.status.derive import rebuild
from reports.undo import UndoError, restore_document, restore_report, void_document, void_report
from reports.undo.voiding import correct_report
from tests.reporting import at, board, document, free_icu, icu, send

pytestmark = pytest.mark.django_db
NOW = at(12)
CCN = [{"scheme": "ccn", "value": "490001"}]


def undo(receipt, now=NOW):
    return void_document(Document.objects.get(pk=receipt.document), None, now)


def redo(receipt):
    return restore_document(Document.objects.get(pk=receipt.document), None)


def traffic(status, when=None, name="Mercy"):
    return {"name": name, "reported_at": when, "readings": {"ed.traffic": {"status": status}}}


def shown_traffic():
    return board(NOW)["mercy"]["readings"]["ed.traffic"]["status"]


def everything():
    changes = Change.objects.values_list(
        "facility", "key", "at", "report", "before", "after", "jump"
    )
    return {
        "now": board(NOW),
        "past": [board(as_of=at(hour, 30)) for hour in (1, 5)],
        "changes": list(changes.order_by("facility", "key", "at")),
        "key sets": set(KeySet.objects.values_list("facility", "digest")),
        "reports": set(Report.objects.values_list("pk", flat=True)),
        "local ids": set(LocalId.objects.values_list("facility", "source", "value")),
        "held": set(HeldReport.objects.values_list("pk", flat=True)),
    }


@pytest.fixture
def feed():
    return Source.objects.create(kind="feed", name="State", may_create=True)


BEDS = st.none() | st.fixed_dictionaries(
    {"available": st.integers(0, 3)}, optional={"baseline": st.sampled_from([5, 500])}
)
READINGS = st.fixed_dictionaries(
    {},
    optional={
        "beds.adult_icu": BEDS,
        "beds.adult_icu.cardiac": BEDS,
        "ed.traffic": st.fixed_dictionaries({"status": st.sampled_from(["normal", "closed", "?"])}),
    },
)
FACILITIES = st.lists(
    st.fixed_dictionaries(
        {
            "name": st.sampled_from(["Mercy", "Riverside", "Lakeview"]),
            "reported_at": st.none() | st.integers(0, 7).map(at),
            "readings": READINGS,
        },
        optional={"phone": st.just("555 0100"), "identifiers": st.just(CCN), "id": st.just("x1")},
    ),
    min_size=1,
    max_size=4,
)


@settings(max_examples=20, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.booleans(), FACILITIES), min_size=1, max_size=4))
def test_import_then_undo_leaves_all_as_it_was_and_rebuild_agrees(feed, documents):
    with transaction.atomic():
        for number, (is_polled, facilities) in enumerate(documents):
            before = everything() if number == len(documents) - 1 else None
            receipt = send(*facilities, source=feed if is_polled else None, now=at(8, number))
        after = everything()
        if receipt.document:
            undo(receipt)
            assert everything() == before
            rebuild()
            assert everything() == before
            redo(receipt)
            assert everything() == after
            rebuild()
            assert everything() == after
        transaction.set_rollback(True)


def test_a_receipt_names_its_document_only_if_one_was_stored():
    assert send(icu(1, at(8))).document == Document.objects.get().pk
    assert json.loads(send(icu(1, at(8))).to_json())["document"] is None


def test_undoing_an_earlier_document_joins_the_history_around_it():
    send(icu(1, at(8)))
    wrong = send(icu(99, at(9)))
    send(icu(3, at(10)))
    undo(wrong)
    assert (free_icu(), free_icu(as_of=at(9, 30))) == (3, 1)
    last = Change.objects.latest("at")
    assert (last.before, last.after) == ({"available": 1}, {"available": 3})
    assert Report.with_void.count() == 3
    assert str(AuditEntry.objects.get()) == f"voided Document {wrong.document}"


@pytest.mark.parametrize("when", [at(9), None])
def test_the_same_file_counts_when_it_is_sent_again(when):
    file = icu(7, when, identifiers=CCN)
    first = send(file, now=at(10))
    assert undo(first).facilities == 1
    assert (board(), Identifier.objects.count()) == ({}, 0)
    assert send(file, now=at(13)).accepted == 1
    assert (list(board()), free_icu()) == (["mercy"], 7)
    with pytest.raises(UndoError, match="imported again"):
        redo(first)


def test_a_facility_that_was_added_again_is_not_doubled_by_a_restore():
    first = send(icu(7, at(9)), now=at(10))
    undo(first)
    send(icu(2, at(13)), now=at(13))
    redo(first)
    assert (list(board()), free_icu(), free_icu(as_of=at(10))) == (["mercy"], 2, 7)


def test_a_created_facility_stays_while_anything_else_refers_to_it(make_user):
    names = ["Mercy", "Riverside", "Lakeview", "Summit", "Total"]
    wrong = send(*(icu(1, at(8), name) for name in names))
    later = send(icu(2, at(9)))
    make_user("reporter", facility=Facility.objects.get(slug="riverside"))
    editing.retire(Facility.objects.filter(slug="lakeview"), None, NOW)
    Facility.objects.create(name="Annex", slug="annex", parent=Facility.objects.get(slug="summit"))
    assert undo(wrong).facilities == 1
    assert not Facility.objects.filter(name="Total").exists()
    undo(later)
    assert "mercy" not in board()
    redo(later)
    assert free_icu() == 2


def test_a_facility_that_a_later_list_repeats_stays():
    wrong = send({"name": "Mercy"}, {"name": "Total"})
    send({"name": "Mercy"}, {"name": "Riverside"})
    undo(wrong)
    assert list(board()) == ["mercy", "riverside"]


def test_a_facility_that_took_in_a_duplicate_keeps_its_own_facts():
    kept = Facility.objects.create(name="Mercy", slug="mercy", phone="555 0100")
    send({"name": "Riverside"})
    filling = send({"name": "Riverside", "phone": "555 0100"})
    merge_facilities(kept, Facility.objects.get(slug="riverside"), None)
    undo(filling)
    assert board()["mercy"]["phone"] == "555 0100"


def test_registry_changes_are_reverted_unless_edited_since():
    send({"name": "Mercy"})
    facts = {"phone": "555 0100", "city": "Richmnod", "lat": 37.5, "lon": -77.4}
    wrong = send({"name": "Mercy", "id": "m-1", "identifiers": CCN, **facts})
    Facility.objects.update(city="Richmond", lat=37.6)
    undo(wrong)
    assert list(Facility.objects.values_list(*facts)) == [("", "Richmond", 37.6, -77.4)]
    assert (Identifier.objects.count(), LocalId.objects.count()) == (0, 0)
    redo(wrong)
    assert list(Facility.objects.values_list("phone", "city")) == [("555 0100", "Richmond")]
    assert (Identifier.objects.get().value, LocalId.objects.get().value) == ("490001", "m-1")


def test_a_document_without_registry_records_loses_only_its_reports():
    receipt = send(icu(1, at(8)))
    RegistryChange.objects.all().delete()
    undo(receipt)
    assert board()["mercy"]["readings"] == {}


def test_held_reports_go_and_come_back():
    receipt = send(icu(1, at(8)), source=Source.objects.create(kind="feed", name="State"))
    undo(receipt)
    assert not held_queue(Reach(site=True))
    redo(receipt)
    match_held(HeldReport.objects.get(), Facility.objects.create(name="Mercy", slug="mercy"))
    assert free_icu() == 1
    undo(receipt)
    assert free_icu() is None


def test_a_feed_brings_back_nothing_until_it_changes(feed):
    wrong = send(traffic("closed"), source=feed, now=at(8))
    undo(wrong)
    again = send(traffic("closed"), source=feed, now=at(9))
    assert (board(), again.document, again.unchanged, again.has("undone")) == ({}, None, 1, True)
    send(traffic("normal"), source=feed, now=at(10))
    send(traffic("closed"), source=feed, now=at(11))
    assert shown_traffic() == "closed"


def test_a_feeds_unchanged_bytes_count_under_a_better_layout(feed):
    def poll(heading):
        layout = Layout(columns={"Name": "name", heading: "beds.adult_icu:available"})
        return receive(b"Name,X1,X2\nMercy,40,4\n", feed, NOW, hints=Hints(layout=layout))

    assert undo(poll("X1")).reports == 1
    assert poll("X1").has("undone")
    poll("X2")
    assert free_icu() == 4


def test_a_feed_that_is_given_a_time_zone_counts_again(feed):
    row = icu(4, "2026-03-01T03:00:00")
    undo(send(row, source=feed, now=at(9)))
    feed.time_zone = "America/New_York"
    send(row, source=feed, now=at(10))
    assert board()["mercy"]["reported_at"] == "2026-03-01T08:00:00Z"


def test_a_feed_does_not_bring_back_a_voided_report_beside_other_news(feed):
    send(icu(99, at(8)), source=feed)
    void_report(Report.objects.get(), None, NOW)
    send(icu(99, at(8)), icu(2, at(9), "Riverside"), source=feed)
    assert (free_icu(), free_icu("riverside")) == (None, 2)


def test_what_a_void_poll_relayed_is_forgotten(feed):
    send(traffic("closed", at(8)))
    poll = [traffic("closed", at(8)), icu(1, at(8), "Riverside")]
    relaying = send(*poll, source=feed, now=at(9))
    send(*poll, source=feed, now=at(10))
    mercy, later = Facility.objects.get(slug="mercy").pk, Document(source=feed, received_at=NOW)
    assert "ed.traffic" in load_last_sent([mercy], later)[mercy].values
    undo(relaying)
    assert not load_last_sent([mercy], later)[mercy].values


def test_restored_bad_news_outranks_restamps_and_its_copy_goes_with_it(feed):
    send(traffic("normal", at(8)), source=feed, now=at(8))
    send(traffic("closed", at(9)), now=at(9))
    diversion = Report.objects.latest("pk")
    void_report(diversion, None, NOW)
    send(traffic("normal", at(10)), source=feed, now=at(10))
    assert shown_traffic() == "normal"
    restore_report(diversion, None)
    assert shown_traffic() == "closed"
    void_report(diversion, None, NOW)
    assert shown_traffic() == "normal"


def test_a_report_voided_singly_stays_void_when_its_document_is_restored():
    receipt = send(icu(1, at(8)), icu(99, at(9)))
    void_report(wrong := Report.objects.latest("pk"), None, NOW)
    undo(receipt)
    with pytest.raises(UndoError, match="whole import"):
        restore_report(wrong, None)
    redo(receipt)
    assert free_icu() == 1


def test_a_correction_outlasts_the_same_row_in_a_later_file(make_user):
    send(icu(40, at(8)))
    correct_report(Report.objects.get(), icu(4)["readings"], make_user("admin"), NOW)
    rows = icu(40, at(8)), icu(2, at(8), "Hope")
    assert preview(document(*rows), Source.command_line(), NOW).receipt.has("undone")
    receipt = send(*rows)
    assert (free_icu(), free_icu("hope")) == (4, 2)
    assert (receipt.accepted, receipt.unchanged, receipt.has("undone")) == (1, 1, True)
    send(icu(40, at(9)))
    assert free_icu() == 40


def test_a_correction_outlasts_an_undated_file_until_its_source_says_something_else(make_user):
    def upload(free, hour):
        sheet = f"Hospital,Adult ICU free\nMercy,{free}".encode()
        return receive(sheet, Source.command_line(), at(hour))

    upload(40, 8)
    correct_report(Report.objects.get(), icu(4)["readings"], make_user("admin"), at(9))
    assert upload(40, 9).has("undone")
    assert (free_icu(), Report.objects.latest("reported_at").reported_at) == (4, at(8))
    upload(5, 10)
    assert free_icu() == 5
    assert not upload(40, 11).has("undone")
    assert free_icu() == 40


@pytest.mark.parametrize(
    ("time", "counts"), [("", True), ("2026-03-01", True), ("2026-03-01 08:00", False)]
)
def test_a_voided_diversion_counts_again_only_if_it_has_no_time_of_day(time, counts):
    sheet = f"Hospital,ED status,{time and 'Updated'}\nMercy,Diversion,{time}".encode()
    receive(sheet, Source.command_line(), NOW)
    void_report(Report.objects.get(), None, NOW)
    receive(sheet, Source.command_line(), NOW)
    assert ("ed.traffic" in board(NOW)["mercy"]["readings"]) is counts


def test_open_boards_lose_a_removed_status_and_a_removed_facility():
    send({"name": "Mercy"})
    wrong = send(icu(1, at(8)), icu(9, at(8), "Total"))
    roster = Roster()
    roster.refresh()
    undo(wrong)
    roster.refresh()
    events = StreamUpdate(roster, NOW).news(Reach(site=True), roster.previous, False)
    changed, listed, _heartbeat = (
        json.loads(line[6:]) for line in events.splitlines() if line.startswith(b"data: ")
    )
    assert [(one["id"], one["readings"]) for one in changed["facilities"]] == [("mercy", {})]
    assert listed == {"mercy": None}


def test_the_command_voids_and_restores(capsys):
    id = send(icu(1, NOW - timedelta(days=400))).document
    call_command("undo", id)
    expected = f"Document {id} is undone: 1 report taken back, 1 facility removed.\n"
    assert capsys.readouterr().out == expected
    call_command("undo", id)
    assert (board(), AuditEntry.objects.count()) == ({}, 1)
    call_command("undo", id, "--restore")
    assert free_icu() == 1
    with pytest.raises(CommandError, match="There is no document 0"):
        call_command("undo", 0)


def test_ingest_prints_the_number_by_which_to_undo(tmp_path, capsys):
    path = tmp_path / "beds.json"
    path.write_bytes(document(icu(3, at(1))))
    call_command("ingest", str(path), str(path))
    stored, repeated = capsys.readouterr().out.splitlines()
    assert stored.endswith(f"0 rejected (document {Document.objects.get().pk})")
    assert repeated.endswith("0 rejected")


def test_a_removed_facility_does_not_keep_its_region_from_being_deleted(client, make_user):
    receipt = send(icu(3, at(1)))
    region = Region.objects.create(name="North", slug="north")
    Facility.objects.update(region=region)
    client.force_login(make_user("admin"))
    address = f"/admin/facilities/region/{region.pk}/delete/"
    client.post(address, {"post": "yes"})
    assert Region.objects.exists()

    undo(receipt)
    client.post(address, {"post": "yes"})
    assert not Region.objects.exists()
    redo(receipt)
    assert (Facility.objects.get().region, free_icu(now=NOW)) == (None, 3)
