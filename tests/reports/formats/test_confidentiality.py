import pytest
from lxml import etree

from accounts.site_settings import SiteSettings
from facilities.models import Facility
from reports.exports import export
from reports.formats import read
from reports.formats.have.confidentiality import NOT_SENSITIVE, UNMARKED, apply_site_marking
from reports.intake import receive
from reports.models import Source
from reports.status import status_now

from .test_writing_have import NOW, mercy, said, write


def marking_of(data):
    return etree.fromstring(data).findtext("{*}combinedConfidentiality")


def marked_document(marking, format="have1-de"):
    return write(format, mercy()).data.replace(UNMARKED.encode(), marking.encode())


def received(marking, format="have1-de"):
    return read(marked_document(marking, format)).reports[0]


@pytest.mark.parametrize("format", ["have1-de", "have2-de"])
def test_an_envelope_keeps_the_marking_of_what_it_carries(format):
    reports = apply_site_marking([received("Official use only", format)], "Internal")
    assert marking_of(write(format, *reports).data) == "Official use only"


@pytest.mark.parametrize(
    ("markings", "expected"),
    [
        ([], UNMARKED),
        ([NOT_SENSITIVE], NOT_SENSITIVE),
        ([NOT_SENSITIVE, UNMARKED], UNMARKED),
        (["Secret", NOT_SENSITIVE, "Internal; Secret"], "Internal; Secret"),
    ],
)
def test_an_envelope_is_not_sensitive_only_if_every_report_said_so(markings, expected):
    assert marking_of(write("have1-de", *map(received, markings)).data) == expected


def test_a_report_without_a_marking_takes_the_sites():
    reports = apply_site_marking([mercy()], "Internal")
    assert marking_of(write("have1-de", *reports).data) == "Internal"


def test_one_senders_not_sensitive_does_not_speak_for_a_facility_on_a_board():
    report = received(NOT_SENSITIVE)
    report.facility.id = "mercy"
    assert marking_of(write("have1-de", *apply_site_marking([report], "")).data) == UNMARKED


@pytest.mark.django_db
def test_a_marking_is_stored_and_exported_and_a_later_envelope_does_not_lift_it():
    for free, marking in enumerate(["Internal", "Secret", NOT_SENSITIVE]):
        document = marked_document(marking).replace(b">4<", f">{free}<".encode())
        receive(document, Source.command_line(), NOW)
    written = export(status_now(Facility.objects.all(), NOW), "have2-de", NOW)
    assert marking_of(written.data) == "Internal; Secret"


def test_a_bare_document_says_that_it_loses_the_marking():
    assert "confidentiality: Secret" in said(write("have1", received("Secret")))


@pytest.mark.django_db
def test_the_boards_export_takes_the_marking_on_the_settings_page():
    receive(marked_document(NOT_SENSITIVE), Source.command_line(), NOW)
    SiteSettings(confidentiality="Coalition use only").save()
    written = export(status_now(Facility.objects.all(), NOW), "have1-de", NOW)
    assert marking_of(written.data) == "Coalition use only"
