"""Findings, advice and the reasons for holding a report follow the active language."""

import ast
import re
from pathlib import Path

import pytest
from django.utils import translation
from django.utils.translation import trans_real

import reports
from reports.formats import read
from reports.intake import doubts
from reports.intake.receipt import Receipt

FRENCH = {
    "%(label)s is %(value)s; %(advice)s.": "%(advice)s, car %(label)s vaut %(value)s.",
    "use a whole number": "donnez un entier",
    "use one of %(names)s": "choisissez parmi %(names)s",
    "this facility is not registered": "cet établissement est inconnu",
    "%(reason)s, so the report is held until an admin matches it.": "%(reason)s : en attente.",
}
DOCUMENT = b'{"facilities": [{"name": "Mercy", "readings": {"beds.burn": {"baseline": "lots"}}}]}'

MARKERS = {"_", "gettext", "gettext_lazy", "gettext_noop", "ngettext"}
TAKES_A_MESSAGE = re.compile(
    r"Finding|Unmatched|(Unreadable|Value|Region|Schema)Error|\w*(warn|refuse|note|finding|doubt)\w*|add"
)
HOLDS_A_MESSAGE = re.compile(r"message|advice|reason")


@pytest.fixture
def french(monkeypatch):
    """Activate a language whose catalogue holds only the entries above."""
    monkeypatch.setattr(trans_real, "_translations", {})
    with translation.override("fr"):
        trans_real.catalog()._catalog._catalogs.insert(0, FRENCH)
        yield


def test_a_catalogue_changes_a_finding_and_its_advice(french):
    [finding] = read(DOCUMENT).findings

    assert finding.code == "bad-value"
    assert finding.message.startswith("Mercy: donnez un entier")
    assert finding.message.endswith('vaut "lots".')


def test_advice_on_a_choice_is_not_in_the_language_of_an_earlier_sender(french):
    document = b'{"facilities": [{"name": "Mercy", "readings": {"ed.traffic": {"status": "hm"}}}]}'

    [first] = read(document).findings
    with translation.override("en"):
        [second] = read(document).findings

    assert "choisissez parmi normal, advisory" in first.message
    assert "use one of normal, advisory" in second.message


def test_a_catalogue_changes_why_a_report_is_held(french):
    receipt = Receipt()

    doubts.report_match_outcomes(read(DOCUMENT).reports, [doubts.UNKNOWN], receipt)

    assert [(finding.code, finding.message) for finding in receipt.findings] == [
        ("unknown-facility", "Mercy: cet établissement est inconnu : en attente.")
    ]


def find_unmarked(node, *, is_message=False):
    """Yield the line of each phrase that goes into a message without being marked."""
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            if name in MARKERS:
                return
            is_message = is_message or bool(TAKES_A_MESSAGE.fullmatch(name))
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AugAssign(target=ast.Name(id=name)):
            is_message = bool(HOLDS_A_MESSAGE.fullmatch(name))
        case ast.Constant(value=str(text)) if is_message and re.search("[a-z] [a-z]+ [a-z]", text):
            yield node.lineno
    for child in ast.iter_child_nodes(node):
        yield from find_unmarked(child, is_message=is_message)


def test_every_message_is_marked_for_translation():
    app = Path(reports.__file__).parent
    paths = [*(app / "formats").rglob("*.py"), *(app / "intake").rglob("*.py")]

    unmarked = [
        f"{path.relative_to(app)}:{line}"
        for path in paths
        for line in find_unmarked(ast.parse(path.read_text(encoding="utf-8")))
    ]

    assert unmarked == []


def test_an_unmarked_message_is_found():
    source = 'draft.warn("code", _("it is marked."))\nmessage = f"{name} is not marked."'

    assert list(find_unmarked(ast.parse(source))) == [2]
