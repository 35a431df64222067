"""Validation agrees with the official schema, and says what to mend."""

import copy
import random
import re
from datetime import UTC, datetime

import pytest
from django.core.management import CommandError, call_command
from lxml import etree

from reports.formats import read
from reports.formats.validation import load_schema, validate
from reports.formats.writers import WRITERS

OFFICIAL = "have/schemas/have-1.0/edxl-have.xsd"
VALUES = ["", "many", "-3", "1.5", "true", "True", " Normal ", "Normal", "2026-03-01", "1 2"]


@pytest.fixture(scope="module")
def oracle(shared):
    return etree.XMLSchema(file=str(shared / OFFICIAL))


@pytest.fixture
def sample(shared):
    def load(name):
        text = (shared / "have/samples/written" / f"{name}.xml").read_text()
        # The full sample of 2.0 tries the reader with a colour and a code that the standard lacks.
        return text.replace(">orange<", ">yellow<").replace("choleraTreatment", "infectiousDisease")

    return load


def errors(text, schema=None):
    findings = validate(text.encode(), schema).findings
    return [(each.line, each.message) for each in findings if each.level == "error"]


def line_with(text, words):
    return text[: text.index(words)].count("\n") + 1


def mutate(root, chance):
    element = chance.choice(list(root.iter())[1:])
    parent = element.getparent()
    match chance.randrange(6):
        case 0:
            element.tag += "s"
        case 1:
            parent.insert(chance.randrange(len(parent)), element)
        case 2:
            element.addnext(copy.deepcopy(element))
        case 3:
            parent.remove(element)
        case 4:
            element.text = chance.choice(VALUES)
        case 5:
            chance.choice(list(root.iter())).append(copy.deepcopy(element))


def test_the_verdict_on_every_sample_is_the_official_schemas(shared, oracle):
    verdicts = set()
    for path in (shared / "have/samples").rglob("*.xml"):
        for report in etree.parse(path).iter("{*}HospitalStatus"):
            data = etree.tostring(report)
            verdicts.add(expected := oracle.validate(etree.fromstring(data)))
            assert validate(data).valid == expected, path
    assert verdicts == {True, False}


def test_the_verdict_on_mutations_is_the_official_schemas_in_plain_words(sample, oracle):
    for seed in range(120):
        root = etree.fromstring(sample("have1-full").encode())
        mutate(root, random.Random(seed))
        data = etree.tostring(root)
        faults = [each for each in validate(data).findings if each.level == "error"]
        against_schema = [each for each in faults if each.code != "name-or-id"]
        assert oracle.validate(etree.fromstring(data)) == (not against_schema), seed
        assert not [each for each in faults if re.search(r"[{}<]|Xsd|xs:", each.message)], seed


def test_every_fault_is_given_with_its_line_and_a_remedy(sample):
    text = (
        sample("have1-full")
        .replace(">Advisory<", ">Advisry<")
        .replace("EMSCensus", "EMSCensis")
        .replace("EMSAirTransportStatus", "EMSAirStatus")
        .replace("Minutes>45<", "Minutes>long<")
    )
    found = dict(errors(text))
    assert found[line_with(text, "Advisry")].endswith("Did you mean Advisory?")
    assert found[line_with(text, "EMSCensis")].endswith("did you mean EMSCensus?")
    assert "not allowed in EmergencyDepartmentStatus" in found[line_with(text, "EMSAirStatus")]
    assert "expected a whole number" in found[line_with(text, ">long<")]


def test_a_suggestion_is_not_the_opposite_of_what_was_sent(sample):
    text = sample("have1-full").replace(">Vacant/Available<", ">Available<", 1)
    [(_, message)] = errors(text)
    assert message.endswith("Did you mean Vacant/Available?")


def test_a_hospital_needs_a_name_or_an_id(sample):
    text = re.sub(r' xnl:OrganisationID\w*="[^"]*"|Riverbend General', "", sample("have1-full"))
    assert (6, "The hospital has neither a name nor an OrganisationID; give one of them.") in (
        errors(text)
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('ID="F2" parentID="F1"', 'ID="F1"', "already that of the facility on line 12"),
        ('parentID="F1"', 'parentID="F9"', "no facility here has that ID"),
        ('ID="F2"', 'ID="2 b"', "The attribute ID of facility"),
        (' ID="F2"', "", "has no ID attribute"),
        ("09:20:00-05:00", "14:20:00Z", "an offset rather than Z"),
        ("36.85 -76.30", "136.85 -76.30", "a latitude and then a longitude"),
        ("<kind>Hospital</kind>", "", "facility has no kind"),
        ("Stadium Field Clinic", "x" * 1025, "1,025 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_rule_of_have_2_is_named(sample, old, new, words):
    [(_, message)] = errors(sample("have2-full").replace(old, new))
    assert words in message


def test_another_letter_case_is_only_a_warning_in_have_2(sample):
    verdict = validate(sample("have2-full").replace(">yellow<", ">Yellow<").encode())
    assert verdict.valid
    assert "letter-case" in [each.code for each in verdict.findings]


def test_an_error_hides_no_warning_about_another_value_on_its_line(sample):
    text = sample("have2-full").replace("<availableCount>5<", "<availableCount>five<")
    verdict = validate(" ".join(text.replace("36.85 -76.30", "136.85 -76.30").split()).encode())
    assert [each.level for each in verdict.findings if '"five"' in each.message] == ["error"]
    assert "warning" in [each.level for each in verdict.findings if "136.85" in each.message]


def test_lines_are_true_inside_an_envelope(sample):
    text = sample("have2-in-de2").replace(">false<", ">no<")
    assert errors(text) == [(line_with(text, ">no<"), 'isOK is "no"; expected true or false.')]


def test_findings_are_capped(sample):
    text = sample("have1-full").replace("<Hospital>", "<Hospital>" + "<Odd/>\n" * 300)
    [(_, message)] = errors(text)
    assert message.endswith(" and 189 more.")  # With the first and ten others, 200.


def test_a_schema_that_the_document_names_is_not_read(sample, tmp_path):
    (schema := tmp_path / "odd.xsd").write_text(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:odd">'
        '<element name="n" type="integer"/></schema>'
    )
    hint = (
        f'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="urn:odd {schema}"'
    )
    text = sample("have1-full").replace("<Deaths>", f'<Deaths><n xmlns="urn:odd" {hint}>x</n>')
    assert "urn:odd" in text
    assert errors(text) == []


def test_a_given_schema_replaces_ours(sample, shared):
    schema = load_schema(shared / OFFICIAL)
    assert errors(sample("have1-full"), schema) == []
    assert errors(sample("have1-prose"), schema) == errors(sample("have1-prose"))
    assert "does not describe HAVE 2.0" in errors(sample("have2-full"), schema)[0][1]


@pytest.mark.parametrize("source", ["have1-full", "have1-prose", "have2-full"])
@pytest.mark.parametrize("format", ["json", "have1", "have1-de"])
def test_what_haveboard_writes_is_valid(sample, source, format):
    reports = read(sample(source).encode()).reports
    written = WRITERS[format].write(reports, datetime(2026, 3, 1, 15, tzinfo=UTC))
    assert errors(written.data.decode()) == []


@pytest.mark.parametrize("source", ["have1-full", "have1-prose", "have2-full"])
@pytest.mark.parametrize("format", ["have2", "have2-de"])
def test_written_have_2_lacks_only_what_the_writer_owns_up_to(sample, source, format):
    reports = read(sample(source).encode()).reports
    written = WRITERS[format].write(reports, datetime(2026, 3, 1, 15, tzinfo=UTC))
    faults = {text for _, text in errors(written.data.decode())}
    assert all("which is required." in text for text in faults)
    assert len(faults) == sum("asks for" in each.message for each in written.findings)


def test_have_2_that_is_read_and_written_again_is_valid(sample):
    reports = read(sample("have2-full").encode()).reports
    written = WRITERS["have2"].write(reports, datetime(2026, 3, 1, 15, tzinfo=UTC))
    assert errors(written.data.decode()) == []


def test_the_command_parts_verdict_from_findings_and_exits_by_it(shared, sample, tmp_path, capsys):
    folder = shared / "have/samples/written"
    (tmp_path / "valid.xml").write_text(sample("have2-full"))
    call_command("validate", str(tmp_path / "valid.xml"))
    assert "Valid HAVE 2.0. Haveboard would read 2 reports" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="1"):
        call_command("validate", str(folder / "have1-prose.xml"))
    out, err = capsys.readouterr()
    assert "Not valid HAVE 1.0. Haveboard would still read" in out
    assert "did you mean InfectiousDisease?" in err
    with pytest.raises(CommandError, match="not a usable schema") as refusal:
        call_command("validate", str(folder / "have1-full.xml"), "--schema", __file__)
    assert refusal.value.returncode == 2
