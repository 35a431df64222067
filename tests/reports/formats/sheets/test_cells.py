import pytest

from reports.formats import read
from reports.formats.sheets.count_cells import ROUNDED
from reports.formats.sheets.layout import Layout

TOTAL, FREE, USED = "beds.icu:baseline", "beds.icu:available", "beds.icu:occupied"
OCCUPANCY, PERCENT_FREE = "beds.icu:occupancy", "beds.icu:percent_free"
ED = "ed.traffic:status"


def read_cells(targets, *rows, words=None):
    """Read rows of cells under these targets, for facilities named H0, H1 and so on."""
    columns = {f"c{index}": target for index, target in enumerate(targets)}
    lines = ["\t".join(["Hospital", "City", *columns])]
    lines += ["\t".join([f"H{index}", "Salem", *row]) for index, row in enumerate(rows)]
    return read("\n".join(lines).encode(), layout=Layout(columns=columns, words=words or {}))


def list_values(contents, key="beds.icu"):
    return [report.readings.get(key) for report in contents.reports]


def codes(contents):
    return [finding.code for finding in contents.findings]


def test_a_percentage_gives_the_free_count(case):
    assert list_values(case("percent-occupancy.csv")) == [{"available": 1, "baseline": 4}]


def test_averages_are_rounded_and_say_so(case):
    contents = case("averages.csv")
    value = {"available": 21, "baseline": 120, "comment": ROUNDED}
    assert list_values(contents, "beds.all") == [value]
    assert set(codes(contents)) == {"rounded"}


def test_the_status_words_of_regions(case):
    contents = case("status-words.csv")
    closed = {"status": "closed"}
    disaster = closed | {"colour": "black"}  # No suspension of diversions lifts this.
    alert = {"unrecognized": "Red alert"}
    assert list_values(contents, "ed.traffic") == [disaster, alert, closed, closed]
    assert list_values(contents) == [
        {"available": 0, "baseline": 12},
        {"available": 0, "baseline": 8},
        {"available": 2, "baseline": 8, "comment": "1 pending"},
        {"baseline": 8},
    ]
    [question] = contents.questions
    assert (question.kind, question.heading, question.word) == ("word", "ED status", "Red alert")
    assert question.suggestions[0] == "closed"


def test_an_impossible_count_is_kept_and_a_suppressed_one_is_unknown(case):
    impossible, suppressed = list_values(case("impossible-count.csv"))
    assert (impossible["available"], impossible["baseline"]) == (-890, 10)
    assert suppressed == {"baseline": 10}


@pytest.mark.parametrize(
    ("word", "status"),
    [
        *(("On Divert", "closed"), ("ED Divert", "closed"), ("ED DIVERSION", "closed")),
        *(("ER closed", "closed"), ("ED OPEN", "normal"), ("Off divert", "normal")),
        *(("NO EMERGENCY DEPT.", "not_applicable"), ("No ER", "not_applicable")),
        ("ED NOT REPORTING", None),
    ],
)
def test_a_status_word_means_the_same_in_a_sheet_and_in_have(shared, word, status):
    have = next((shared / "cases").rglob("on-divert.xml")).read_text().replace("On Divert", word)
    for contents in (read(have.encode()), read_cells([ED], [word])):
        assert list_values(contents, "ed.traffic") == [status and {"status": status}]


@pytest.mark.parametrize(
    ("target", "cells", "free"),
    [
        (OCCUPANCY, ["75%", "100 %", "0%", "125%", "1%", "Full"], [5, 0, 20, -5, 20, 0]),
        (OCCUPANCY, ["75", "100", "0", "62,5"], [5, 0, 20, 7]),
        (OCCUPANCY, ["0.75", "1", "1.25"], [5, 0, -5]),
        (OCCUPANCY, ["1", "0"], [0, 20]),
        (OCCUPANCY, ["80", "0.9", "1", "-5", "most"], [4, None, None, None, None]),
        (PERCENT_FREE, ["25%", "0%", "-10%"], [5, 0, -2]),
        (PERCENT_FREE, ["0.25", "1"], [5, 20]),
        (PERCENT_FREE, ["25", "1", "101"], [5, 0, None]),
        (PERCENT_FREE, ["1"], [None]),
    ],
)
def test_the_column_tells_a_percentage_from_a_fraction(target, cells, free):
    found = list_values(read_cells([TOTAL, target], *(["20", cell] for cell in cells)))
    assert [value.get("available") for value in found] == free
    assert ["unrecognized" in value for value in found] == [count is None for count in free]


def test_a_count_outranks_a_percentage():
    rows = ["20", "3", "", "#DIV/0"], ["20", "", "18", "50%"], ["20", "n/a", "", "50%"]
    found = list_values(read_cells([TOTAL, FREE, USED, OCCUPANCY], *rows))
    assert found == [{"baseline": 20, "available": free} for free in (3, 2, 10)]


def test_a_percentage_needs_a_total():
    contents = read_cells([OCCUPANCY], ["75%"])
    assert (contents.reports[0].readings, codes(contents)) == ({}, ["no-total"])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, {"available": 0}) for cell in ("FULL", "None", "nil", "No beds")),
        *((cell, None) for cell in ("<5", "< 11", "*", "-999", "−999,999", "Suppressed")),
        *((cell, {"unrecognized": cell}) for cell in ("100%", "0.75", "1.200", ">5", "2-3")),
        ("a few (ask)", {"unrecognized": "a few (ask)"}),
        ("3 beds", {"available": 3}),
        ("2 (m/f)", {"available": 2, "comment": "m/f"}),
        ("2/8 (1 pending)", {"available": 2, "baseline": 8, "comment": "1 pending"}),
        ("Full (until noon)", {"available": 0, "comment": "until noon"}),
        ("2.5", {"available": 3, "comment": ROUNDED}),
    ],
)
def test_a_free_count_as_people_type_it(cell, value):
    assert list_values(read_cells([FREE], [cell])) == [value]


def test_full_is_not_zero_occupied():
    [value] = list_values(read_cells([TOTAL, USED], ["8", "Full"]))
    assert value == {"baseline": 8, "unrecognized": "Full"}


@pytest.mark.parametrize(
    ("heading", "target", "yes", "no"),
    [
        ("On divert?", ED, {"status": "closed"}, {"status": "normal"}),
        ("ED diversion (Y/N)", ED, {"status": "closed"}, {"status": "normal"}),
        ("ED open?", ED, {"status": "normal"}, {"status": "closed"}),
        ("ED status", ED, {"unrecognized": "Y"}, {"unrecognized": "N"}),
        ("Not on divert", ED, {"unrecognized": "Y"}, {"unrecognized": "N"}),
        ("EOC", "operation.eoc:status", {"status": "active"}, {"status": "inactive"}),
        ("Decon", "operation.decon:ok", {"ok": True}, {"ok": False}),
        ("Burns", "service.burn:ok", {"ok": True}, {"ok": False}),
    ],
)
def test_yes_and_no_answer_the_heading(heading, target, yes, no):
    contents = read(f"Hospital,{heading}\nAlder,Y\nBirch,N".encode(), {heading: target})
    assert list_values(contents, target.partition(":")[0]) == [yes, no]


def test_a_layouts_words_replace_cells():
    words = {ED: {"red  ALERT": "Advisory", "*": "closed", "": "normal", "skip": ""}}
    contents = read_cells([ED], ["Red alert"], ["reroute"], [""], ["Skip"], ["#REF!"], words=words)
    assert list_values(contents, "ed.traffic") == [
        *({"status": status} for status in ("advisory", "closed", "normal")),
        None,
        {"unrecognized": "#REF!"},
    ]
    assert contents.questions == []


def test_each_unknown_word_is_asked_about_once_and_within_a_limit():
    contents = read_cells([ED], ["Zebra"], ["ZEBRA"], *([f"Code {n}"] for n in range(50)))
    asked = [question.word for question in contents.questions]
    assert (asked[:2], len(asked)) == (["Zebra", "Code 0"], 20)


@pytest.mark.parametrize(
    "cell",
    ["37.5, -77.4", "37.5,-77.4", "(37.5 -77.4)", "37,5; -77,4", "POINT (-77.4 37.5)"],
)
def test_a_position_in_one_cell(cell):
    facility = read_cells(["position"], [cell]).reports[0].facility
    assert (facility.lat, facility.lon) == (37.5, -77.4)


@pytest.mark.parametrize("cell", ["37.5", "37,5", "Main Street", "137.5, 20"])
def test_a_cell_that_is_no_position_gets_a_warning(cell):
    contents = read_cells(["position"], [cell])
    assert contents.reports[0].facility.lat is None
    assert [finding.level for finding in contents.findings] == ["warning"]


def test_licensed_beds_are_facts_and_not_readings():
    targets = ["licensed_beds", "licensed_beds:beds.icu"]
    known, unknown = read_cells(targets, ["1,200", "10"], ["-999", ""]).reports
    assert known.facility.details == {"beds": 1200, "licensed_beds": {"beds.icu": 10}}
    assert (known.readings, unknown.facility.details) == ({}, {})


def test_the_end_of_a_row_ends_a_diversion_but_not_an_open_status():
    contents = read_cells([ED, "until"], *([s, "2026-12-20 08:30"] for s in ("Divert", "Open")))
    assert list_values(contents, "ed.traffic") == [
        {"status": "closed", "until": "2026-12-20T08:30:00"},
        {"status": "normal"},
    ]


def test_a_column_of_averages_shows_that_a_point_is_decimal():
    found = list_values(read_cells([FREE], ["12.714"], ["3.5"], ["0.4"]))
    assert [value["available"] for value in found] == [13, 4, 0]


@pytest.mark.parametrize(("target", "cell"), [(OCCUPANCY, "100%"), (USED, "20")])
def test_an_unknown_total_does_not_leave_the_old_free_count_standing(target, cell):
    [report] = read_cells([TOTAL, target], ["n/a", cell]).reports
    assert report.readings == {"beds.icu": None}


@pytest.mark.parametrize(("heading", "cell"), [("ED status", "Open?"), ("Dialysis", "Yes?")])
def test_a_word_with_a_question_mark_is_not_good_news(heading, cell):
    [report] = read(f"Hospital,{heading}\nMercy,{cell}".encode()).reports
    assert list(report.readings.values()) == [{"unrecognized": cell}]
