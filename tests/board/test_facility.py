from datetime import timedelta

import pytest
from django.utils import timezone
from lxml import html

from facilities.models import Facility, Region
from reports.intake import receive
from reports.models import Report, Source
from tests.reporting import at, icu, send

URL = "/facilities/mercy/"


@pytest.fixture(autouse=True)
def _at_three(time_machine):
    time_machine.move_to(at(15), tick=False)


@pytest.fixture
def viewer(client, make_user):
    client.force_login(make_user("viewer"))
    return client


def tree(client, url=URL):
    response = client.get(url)
    assert response.status_code == 200
    return html.fromstring(response.content)


def words(client, url=URL, part="current"):
    return " ".join(tree(client, url).get_element_by_id(part).text_content().split())


def report(readings, when=None):
    return {"name": "Mercy", "reported_at": when, "readings": readings}


def test_the_page_names_the_facility_and_its_family(viewer):
    facts = {"kind": "long_term_care", "city": "Richmond", "phone": "804 555 0100"}
    send(icu(4, identifiers=[{"scheme": "ccn", "value": "490000"}], **facts))
    mercy = Facility.objects.get()
    Facility.objects.create(name="Annex", slug="annex", parent=mercy)
    text = words(viewer, mercy.get_absolute_url(), "content")
    for fact in ["Long-term care", "Richmond", "804 555 0100", "CCN490000", "Includes Annex"]:
        assert fact in text
    text = words(viewer, "/facilities/annex/", "content")
    assert "Part of Mercy" in text
    assert "Nothing reported yet" in text


@pytest.mark.parametrize(
    ("sample", "slug", "expected"),
    [
        (
            "have1-full.xml",
            "riverbend-general",
            "Advisory|CT down|Engineer on site|4 / 24|More within 72 h 10|Dialysis Not offered|"
            "Restricted access|Stretcher patients an hour 8|Black (deceased) 3|Admissions 61",
        ),
        (
            "have2-full.xml",
            "harbour-university-hospital",
            "−3 / 30|Dialysis Strained|sessions/day|BRN|Rapidly|Overflow ward|On generator|"
            "Needs 40 × Oxygen cylinders (Size H)|Offers 12 × Gloves|Use the north entrance",
        ),
    ],
)
def test_every_kind_of_reading_is_shown_in_words(viewer, shared, sample, slug, expected):
    data = (shared / "have/samples/written" / sample).read_bytes()
    receive(data, Source.command_line(), timezone.now())
    text = words(viewer, f"/facilities/{slug}/")
    assert [fact for fact in expected.split("|") if fact not in text] == []
    assert "_" not in text
    assert "urn:" not in words(viewer, f"/facilities/{slug}/", "content")


def test_an_identifiers_scheme_is_no_raw_key(viewer):
    ids = {"hifld": "1", "http://example.org/locations": "2", "former_id": "old-mercy"}
    send(icu(4))
    for scheme, value in ids.items():
        Facility.objects.get().identifiers.create(scheme=scheme, value=value)
    assert "facility HIFLD1Identifier2Position" in words(viewer, part="content")


@pytest.mark.parametrize(("role", "linked"), [("commander", False), ("admin", True)])
def test_only_its_admin_is_offered_to_edit_it(client, make_user, role, linked):
    send(icu(4))
    client.force_login(make_user(role))
    edit = f"/admin/facilities/facility/{Facility.objects.get().pk}/change/"
    assert (edit in client.get(URL).text) is linked


def test_each_reading_has_its_own_age_source_and_staleness(viewer):
    Facility.objects.create(name="Mercy", slug="mercy", time_zone="America/New_York")
    feed = Source.objects.create(kind="feed", name="State feed")
    send(report({"beds.burn": {"available": 5}}, at(15) - timedelta(hours=24)), source=feed)
    send(icu(4, at(14)))
    icu_part, burn_part = words(viewer).split("Burn")
    assert "Mar 1, 2026, 09:00 EST · Command line" in icu_part
    assert "Stale" not in icu_part
    assert "Stale · Feb 28, 2026, 10:00 EST · State feed" in burn_part


def test_unknown_withdrawn_and_surprising_counts_say_so(viewer):
    beds = {
        "beds.adult_icu": {"available": 40, "baseline": 4},
        "beds.burn": {"baseline": 9},
        "beds.nursery": {"available": 1},
    }
    send(report(beds, at(13)), report({"beds.nursery": None}, at(14)))
    text = words(viewer)
    assert "More free than exist" in text
    assert "Burn – / 9" in text
    assert "Nursery – No longer known" in text


def test_a_diversion_past_its_end_is_unconfirmed(viewer, time_machine):
    send(report({"ed.traffic": {"status": "closed", "reason": "CT down", "until": at(16)}}))
    assert "Diversion Reason CT down Until Mar 1, 2026, 16:00 UTC" in words(viewer)
    assert tree(viewer).get_element_by_id("current").get("data-expires") == at(16).isoformat()
    time_machine.move_to(at(16))
    assert "Diversion expired, unconfirmed" in words(viewer)
    assert tree(viewer).xpath("//*[@class='traffic-state']/*/@class") == ["status red"]


def test_the_regions_limit_decides_when_all_is_stale(viewer):
    send(report({"ed.traffic": {"status": "normal"}}, at(12)))
    Facility.objects.update(region=Region.objects.create(slug="east", stale_after_hours=2))
    assert "Every reading here is too old" in words(viewer)
    assert "Last said: Open" in words(viewer, URL + "current/")


def test_a_retired_facility_says_so_and_keeps_its_history(viewer):
    send(icu(4, at(1) - timedelta(days=90)))
    Facility.objects.update(retired_at=at(2) - timedelta(days=90))
    assert "Retired on Dec 1, 2025" in words(viewer, part="content")
    assert "Adult ICU" in words(viewer, part="charts")
    assert "Adult ICU beds: 4 free" in words(viewer, part="timeline")


def test_reports_are_paged_and_open_down_to_the_document(viewer):
    send(*(icu(hour, at(hour)) for hour in range(1, 13)))
    [older] = tree(viewer).xpath("//*[@id='reports']//a[.='Older']/@href")
    links = tree(viewer, URL + older).xpath("//*[@id='reports']//td/a/@href")
    assert len(links) == 2
    assert "Adult ICU 1 " in words(viewer, links[-1], "content")
    [document] = tree(viewer, links[-1]).xpath("//a[contains(., 'Original document')]/@href")
    assert '"available": 12' in words(viewer, document, "content")


def test_the_timeline_leads_to_older_changes(viewer):
    send(*(icu(hour, at(hour)) for hour in range(1, 15)))
    [older] = tree(viewer, URL + "?unfolded=1").xpath("//*[@id='timeline']//a[.='Older']/@href")
    text = words(viewer, URL + older, "timeline")
    assert "from 1 free to 2 free" in text
    assert "to 3 free" not in text


def test_all_is_hidden_outside_the_users_reach(client, make_user):
    send(icu(4), icu(9, name="Annex"))
    mercy, annex = Facility.objects.get(slug="mercy"), Facility.objects.get(slug="annex")
    Facility.objects.filter(pk=annex.pk).update(parent=mercy)
    mercys = Report.objects.get(facility=mercy).pk
    assert client.get(URL).status_code == 302
    client.force_login(make_user("reporter", facility=annex))
    assert "Mercy" not in words(client, "/facilities/annex/", "content")
    for url in [
        URL,
        f"{URL}current/",
        f"{URL}reports/{mercys}/",
        f"/facilities/annex/reports/{mercys}/",
    ]:
        assert client.get(url).status_code == 404


def test_a_senders_text_stays_text(viewer):
    markup = "</script><em>hello</em>"
    send(report({"ed.traffic": {"status": "closed", "reason": markup}}, at(14)))
    assert markup in words(viewer)
    assert tree(viewer).xpath("//em") == []


@pytest.mark.parametrize(
    ("query", "advice"),
    [("period=decade", "a day, a week, a month or a year"), ("until=soon", "needs a time such as")],
)
def test_a_mistyped_address_is_explained(viewer, query, advice):
    send(icu(4))
    response = viewer.get(f"{URL}?{query}")
    assert response.status_code == 400
    assert advice in response.text


@pytest.mark.parametrize("count", [1, 30])
def test_the_number_of_queries_does_not_grow_with_history(viewer, django_assert_num_queries, count):
    for n in range(count):
        source = Source.objects.create(kind="feed", name=f"Feed {n}", may_create=True)
        send(report({f"beds.ward_{n}": {"available": n}}, at(1, n)), source=source)
    with django_assert_num_queries(26):
        viewer.get(URL + "?period=year")


@pytest.mark.parametrize(
    ("phone", "links"),
    [
        ("(804) 555-0100 ext. 12", ["tel:8045550100"]),
        ("ED: +1 804.555.0100 (24 h)", ["tel:+18045550100"]),
        ("By <em>radio</em> only", []),
    ],
)
def test_a_phone_link_dials_the_number_and_not_what_follows_it(viewer, phone, links):
    send(icu(4, phone=phone))
    page = tree(viewer)
    assert page.xpath("//a[starts-with(@href, 'tel:')]/@href") == links
    assert phone in page.text_content()


@pytest.mark.parametrize(("available", "shown"), [(-2, "−2 / 18"), (0, "0 / 18"), (3, "0 / 18")])
def test_a_full_hospital_has_no_free_beds_but_shows_its_overflow(viewer, available, shown):
    beds = {"available": available, "baseline": 18}
    send(report({"operation.clinical": {"status": "full"}, "beds.adult_icu": beds}))

    [count] = tree(viewer).xpath("//li/p[@class='bed-count']/span[@aria-hidden]")
    assert count.text_content() == shown
    assert ("Reported as" in words(viewer)) == (available > 0)
    assert shown in words(viewer, "/sitrep/", "content")
