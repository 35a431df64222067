import pytest

from reports.formats.validation import validate
from tests.reports.formats.documents import facility, have1, have2, hospital, read_text, tag


@pytest.mark.parametrize("wrap", [lambda body: have1(hospital(body)), lambda b: have2(facility(b))])
def test_common_xml_mistakes_are_named_in_plain_words(wrap):
    for text, advice in [
        (wrap(tag("comment", "Smith & Sons")), 'write "&amp;" instead'),
        (wrap(tag("comment", "A&E is full")), 'write "&amp;" instead'),
        (wrap("").rpartition("</")[0], "send the whole file"),
    ]:
        [finding] = read_text(text).findings
        assert (finding.code, finding.line) == ("bad-xml", 2)
        assert advice in finding.message


def test_a_check_says_which_mistake_loses_the_report():
    findings = validate(have1(hospital(time="noon")).encode()).findings
    [rejection] = [finding.message for finding in findings if finding.code == "bad-time"]
    assert rejection.startswith('Mercy: LastUpdateTime is "noon"')
    assert rejection.endswith("Haveboard rejects it.")


def test_the_page_says_what_an_import_would_read(client, make_user):
    client.force_login(make_user("viewer"))
    page = client.post("/validate/", {"text": have1(hospital(), hospital(time="noon"))}).text
    assert "Haveboard would read 1 report from it, and reject 1." in page
