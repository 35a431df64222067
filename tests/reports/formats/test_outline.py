"""A large document, which is read one facility at a time, gives just what a small one would."""

import pytest

from reports.formats import markup, read
from reports.formats.have import outline

from .documents import NAME, TIME, envelope, facility, have1, have2, hospital, tag


def beds(count):
    capacity = tag(
        "BedCapacity", tag("BedType", "Burn"), tag("Capacity", tag("AvailableCount", count))
    )
    return tag("HospitalBedCapacityStatus", capacity)


FIRST, SECOND, FAULTY = hospital(beds(1)), hospital(beds(2)), hospital(beds("zwölf"))
DOCUMENTS = {
    "plain": have1(FIRST, FAULTY, hospital(time="soon"), SECOND),
    "declared": f'\n<?xml version="1.0"\nencoding="latin-1"?>{have1(FAULTY)}',
    "loose text": have1(FIRST, "stray words", SECOND, tag("CommentText", "Snow")),
    "dated last": have1(hospital(beds(1), time=""), tag("ReportTime", TIME)),
    "misspelt": have1(FIRST, SECOND.replace("Hospital>", "hospital>"), FAULTY),
    "lone": FIRST.replace("<Hospital>", '<Hospital xmlns="urn:x:have:1">'),
    "nested": have1(hospital(information=NAME + tag("Extra", have1(SECOND))), FIRST),
    "wrapped": tag(
        "feed",
        tag("Hospital", "Not a report"),
        tag("entry", envelope(have1(FIRST), kind="Cancel")),
        tag("entry", envelope(have2(facility()))),
        tag("entry", tag("subject", "H2"), envelope(have1(SECOND), status="Exercise")),
    ),
    "version 2": have2(facility("<odd/>"), FIRST, facility(tag("lastUpdate", TIME))),
    "long": have1(FIRST, "\n" * 70_000, FAULTY, hospital(time="soon")),
    "cut short": have1(FIRST, SECOND)[:-30],
    "mismatched": have1(FIRST, "<Hospital></Clinic>", SECOND),
    "undeclared entity": have1(FIRST, hospital(tag("CommentText", "&nbsp;")), SECOND),
    "undeclared prefix": have1(FIRST, hospital("<x:Extra/>"), SECOND),
    "too deep": have1(FIRST, hospital("<a>" * 300 + "</a>" * 300)),
    "doctype": f'<?xml version="1.0"?><!DOCTYPE a>{have1(FIRST)}',
}


@pytest.fixture
def read_as_large(monkeypatch):
    def read_in_pieces(data):
        with monkeypatch.context() as patch:
            patch.setattr(outline, "LARGE_DOCUMENT", 0)
            patch.setattr(markup, "_CHUNK", 37)
            return read(data)

    return read_in_pieces


@pytest.mark.parametrize("name", DOCUMENTS)
def test_reports_and_findings_are_the_same(name, read_as_large):
    data = DOCUMENTS[name].encode()
    assert read_as_large(data) == read(data)


def test_the_published_samples_read_the_same(shared, read_as_large):
    paths = sorted((shared / "have" / "samples").rglob("*.xml"))
    assert paths
    for path in paths:
        assert read_as_large(path.read_bytes()) == read(path.read_bytes()), path.name


def test_only_the_hospital_that_is_being_read_is_whole(monkeypatch):
    monkeypatch.setattr(outline, "LARGE_DOCUMENT", 0)
    document = outline.Outline(have1(FIRST, SECOND))
    assert [len(element) for element in document.root] == [0, 0]
    first = document.load(document.root[0])
    assert first.findtext(".//{*}AvailableCount") == "1"
    second = document.load(document.root[1])
    assert second.findtext(".//{*}AvailableCount") == "2"
    assert len(first) == 0


def test_the_outline_of_version_2_has_empty_facilities(monkeypatch):
    monkeypatch.setattr(outline, "LARGE_DOCUMENT", 0)
    document = outline.Outline(have2(facility()))
    assert len(document.root[0]) == 0
    assert document.load(document.root[0]).findtext("{*}name") == "Mercy"
