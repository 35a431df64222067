import pytest

from reports.formats import limits, read
from reports.intake import receive
from reports.models import Report, Source
from tests.reporting import at
from tests.reports.formats.documents import codes, workbook

from .reading import beds, board, found, sheet
from .shaped import SHAPES, hospitals

RIVERBEND, LARKFIELD = "Riverbend General", "Larkfield Memorial"
ICU, MED_SURG, BURN = "beds.icu", "beds.medical_surgical", "beds.burn"


OPEN, DIVERTED = ({"ed.traffic": {"status": status}} for status in ("normal", "closed"))
ED = "beds.emergency_department"
CASES = {
    "subtotal-rows.csv": {
        "Larkfield General": {ED: beds(2, 10)},
        "Marrow Vale Hospital": {ED: beds(3, 10)},
    },
    "list-footnote.csv": {RIVERBEND: {}},
    "two-row-header.csv": {"Larkfield General": {ICU: beds(2, 10), MED_SURG: beds(15, 80)}},
    "merged-header.xlsx": {RIVERBEND: {ICU: beds(3, 12), MED_SURG: beds(20, 80)}},
    "row-per-bed-type.csv": {
        RIVERBEND: {ICU: beds(3, 12), MED_SURG: beds(20, 80), BURN: beds(0, 4)}
    },
    "tab-per-bed-type.xlsx": {RIVERBEND: {ICU: beds(2), MED_SURG: beds(30)}},
    "stacked-tables.csv": {
        RIVERBEND: {ICU: beds(3), MED_SURG: beds(20)},
        LARKFIELD: {"beds.pediatric_icu": beds(1), "beds.pediatrics": beds(6)},
    },
    "hospitals-across.csv": {
        RIVERBEND: {ICU: beds(3), MED_SURG: beds(20)} | OPEN,
        LARKFIELD: {ICU: beds(0), MED_SURG: beds(4)} | DIVERTED,
    },
    "hidden-row.xlsx": {RIVERBEND: {ICU: beds(1)}},
    "merged-status.xlsx": {"A": {ICU: beds(4, 24)} | DIVERTED, "B": {ICU: beds(5, 20)} | DIVERTED},
}


@pytest.mark.parametrize("name", CASES)
def test_each_case_gives_its_values_and_asks_nothing(case, name):
    contents = case(name)
    assert board(contents) == CASES[name]
    assert (contents.questions, contents.rejected) == ([], 0)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_readings_and_its_layout_gives_them_again(shape):
    data = SHAPES[shape](10)
    contents = read(data)
    expected = {n: {ICU: beds(*c[:2]), BURN: beds(*c[2:])} for n, *c in hospitals(10)}
    assert board(contents) == expected
    assert set(codes(contents)) <= {"total-row"}
    assert read(data, layout=contents.layout).reports == contents.reports


def test_the_layout_records_the_guess_and_the_files_own_headings(case):
    layout = case("row-per-bed-type.csv").layout
    assert (layout.shape, layout.measure_columns) == ("measure_rows", ["Unit"])
    assert layout.headings == ["Hospital", "Unit", "Beds available", "Total beds"]
    layout = case("two-row-header.csv").layout
    assert (layout.header_line, layout.header_rows, layout.shape) == (1, 2, "facility_rows")


def test_a_layout_outranks_the_guess():
    lines = ("Hospital,ICU free", "Old,1", "Site,Burn free", "Mercy,4")
    assert board(sheet(*lines, header_line=3)) == {"Mercy": {BURN: beds(4)}}
    assert codes(sheet(*lines, header_line=9)) == ["empty"]
    lines = ("Hospital,Unit,Beds available", "Mercy,ICU,4")
    assert board(sheet(*lines, shape="facility_rows")) == {"Mercy": {"beds.all": beds(4)}}
    [finding] = sheet(*lines, measure_columns=["Ward"]).findings
    assert codes(sheet("Hospital,ICU free", "Mercy,4", shape="measure_rows")) == ["bad-layout"]
    assert (finding.code, '"Ward"' in finding.message) == ("changed-headings", True)


def test_a_saved_layout_follows_its_header_when_a_title_is_added():
    data = b"Hospital,Crit\nMercy,4"
    saved = read(data, {"Crit": "beds.icu:available"}).layout
    contents = read(b"Bed poll\n" + data, saved_layouts=[saved])
    assert board(contents) == {"Mercy": {ICU: beds(4)}}


@pytest.mark.parametrize(
    "header",
    [
        ("Hospital,ICU,,Burn,,Updated", ",Free,Total,Free,Total,"),
        ("Hospital,ICU,ICU,Burn,Burn,Updated", "Hospital,Free,Total,Free,Total,Updated"),
        ("Bed poll", ",ICU,,Burn,,", "Hospital,Free,Total,Free,Total,Updated"),
        ("Hospital,ICU,,Burn,,", ",Free,Total,Free,Total,Updated"),
        ("Bed poll,,Prepared by,Ann", "Hospital,ICU free,ICU total,Burn free,Burn total,Updated"),
    ],
)
def test_a_header_is_joined_however_it_is_laid_out(header):
    contents = sheet(*header, "Mercy,1,2,3,4,2026-03-14 09:05")
    assert board(contents) == {"Mercy": {ICU: beds(1, 2), BURN: beds(3, 4)}}
    assert (contents.reports[0].reported_at.hour, codes(contents)) == (9, [])


def test_a_header_may_have_three_rows():
    header = (",Adult,,Pediatric,", ",ICU,,ICU,", "Hospital,Free,Total,Free,Total")
    assert board(sheet(*header, "Mercy,1,2,3,4")) == {
        "Mercy": {"beds.adult_icu": beds(1, 2), "beds.pediatric_icu": beds(3, 4)}
    }


def test_a_first_row_with_no_name_is_not_part_of_the_header():
    contents = sheet("Hospital,ED status,Notes", ",Open,No CT", "Mercy,Open,")
    assert (list(board(contents)), found(contents)) == (["Mercy"], [("no-facility", 2)])


def test_rows_for_bed_types_are_gathered_by_facility_and_date():
    contents = sheet(
        "Date,Hospital,City,Bed type,Available",
        "2026-03-13,Mercy,Ayr,ICU,1",
        ",,,Burn,2",
        "2026-03-14,Mercy,Ayr,icu,3",
        "2026-03-14,Mercy,Rye,ICU,4",
        "2026-03-14,Mercy,Ayr,Burn,5",
    )
    assert [(r.reported_at.day, r.facility.city, r.readings) for r in contents.reports] == [
        (13, "Ayr", {ICU: beds(1), BURN: beds(2)}),
        (14, "Ayr", {ICU: beds(3), BURN: beds(5)}),
        (14, "Rye", {ICU: beds(4)}),
    ]


@pytest.mark.parametrize(
    "data",
    [
        b"Hospital,Unit,Beds available\nMercy,ICU,1\nMercy,Zebra,2",
        b",ICU,Zebra\nHospital,Beds available,Beds available\nMercy,1,2",
        b"ICU\nHospital,Beds available\nMercy,1\nZebra\nHospital,Beds available\nMercy,2",
        workbook(
            ICU=[["Hospital", "Beds available"], ["Mercy", 1]],
            Zebra=[["Hospital", "Beds available"], ["Mercy", 2]],
        ),
    ],
    ids=["rows", "header", "stacked", "tabs"],
)
def test_an_unknown_bed_type_is_left_out_until_it_is_mapped(data):
    contents = read(data)
    assert board(contents) == {"Mercy": {ICU: beds(1)}}
    assert contents.unknown_columns == ["Zebra Beds available"]
    mapped = read(data, {"Zebra Beds available": "beds.burn:available"})
    assert board(mapped) == {"Mercy": {ICU: beds(1), BURN: beds(2)}}


def test_a_column_that_might_name_bed_types_is_asked_about():
    lines = ("Hospital,Pod,Beds available", "Mercy,A,1", "Mercy,B,2")
    assert [q.heading for q in sheet(*lines).questions if q.kind == "shape"] == ["Pod"]
    assert sheet(*lines, shape="measure_rows").layout.measure_columns == ["Pod"]


def test_a_kind_of_hospital_is_not_a_bed_type():
    contents = sheet("Hospital,Specialty,Beds available", "Mercy,Burn,1", "Other,Pediatric,2")
    assert board(contents) == {"Mercy": {"beds.all": beds(1)}, "Other": {"beds.all": beds(2)}}


@pytest.mark.parametrize(
    "lines",
    [
        ("Hospital,Unit,Available", "Mercy,ICU,1", "Mercy,Burn,lots"),
        ("Hospital,Mercy,Other", "ICU available,1,2", "Burn available,lots,3"),
    ],
)
def test_a_finding_names_the_line_of_the_files_own_cell(lines):
    assert found(sheet(*lines)) == [("bad-value", 3)]


def test_a_repeated_or_ragged_bed_type_is_named():
    lines = ("Hospital,Unit,Available", "Mercy,ICU,1", "Mercy,Burn,2")
    contents = sheet(*lines, "Mercy,ICU,3")
    assert board(contents) == {"Mercy": {ICU: beds(3), BURN: beds(2)}}
    assert found(contents) == [("repeated-row", 4)]
    assert found(sheet(*lines, "Mercy,Peds,1,200")) == [("ragged-row", 4)]


def test_a_table_that_would_flatten_past_the_limit_is_refused():
    rows = (f"Hospital {n},Ward {n},1" for n in range(4000))
    contents = sheet("Hospital,Unit,Available", "Mercy,ICU,1", "Mercy,Burn,1", *rows)
    assert (contents.reports, "10,000,000 cells" in contents.findings[0].message) == ([], True)


def test_floridas_rows_for_each_measure_give_its_own_total(shared):
    contents = read((shared / "data/agencies/florida-row-per-measure.csv").read_bytes())
    values = [value for report in contents.reports for value in report.readings.values()]
    assert (len(contents.reports), contents.questions) == (307, [])
    assert [sum(v[name] for v in values) for name in ("available", "baseline")] == [13243, 60543]


def test_californias_rows_for_each_bed_type_give_one_row_for_each_facility(shared):
    contents = read((shared / "data/agencies/california-licensed-beds.csv").read_bytes())
    assert contents.layout.measure_columns == ["BED_CAPACITY_TYPE"]
    assert "INTENSIVE CARE BED_CAPACITY" in contents.samples[0].headings
    assert len(contents.reports) == 1293


def test_a_tab_for_each_day_gives_dated_reports(case):
    today, before = case("tab-per-day.xlsx").reports
    assert (today.reported_at.day, today.readings) == (24, {ICU: beds(0)} | DIVERTED)
    assert (before.reported_at.day, before.readings) == (23, {ICU: beds(9)} | OPEN)


def test_a_tab_for_each_region_keeps_its_headings_wherever_they_are():
    header = ["Hospital", "Beds available"]
    data = workbook(North=[header, ["Mercy", 1]], South=[["Bed poll"], header, ["Other", 2]])
    expected = {"Mercy": {"beds.all": beds(1)}, "Other": {"beds.all": beds(2)}}
    assert board(read(data)) == board(read(data, layout=read(data).layout)) == expected


def test_tabs_for_adults_and_children_do_not_collide():
    tabs = {"Adult": 1, "Pediatric": 2}
    data = workbook(**{tab: [["Hospital", "ICU free"], ["Mercy", n]] for tab, n in tabs.items()})
    assert board(read(data)) == {
        "Mercy": {"beds.adult_icu": beds(1), "beds.pediatric_icu": beds(2)}
    }


def test_each_tabs_bed_type_is_stored_for_the_one_facility(db):
    receive(SHAPES["tab_per_bed_type"](1), Source.command_line(), at(11))
    assert len({report.facility_id for report in Report.objects.all()}) == 1
    assert {key for report in Report.objects.all() for key in report.readings} == {ICU, BURN}


def test_a_stacked_table_has_its_own_date_or_else_the_one_above():
    contents = sheet(
        *("As of 2026-03-13 09:00", "Hospital,ICU free", "Mercy,1", ""),
        *("Hospital,Burn free", "Mercy,2"),
        *("As of 2026-03-14 09:00", "Hospital,Burn free", "Mercy,3"),
    )
    assert [(r.line, r.reported_at.day) for r in contents.reports] == [(3, 13), (6, 13), (9, 14)]


def test_a_repeated_header_or_a_type_called_hospital_starts_no_table():
    header = "Name,Type,City"
    contents = sheet(header, "Mercy,Hospital,Ayr", header, "", "Other,Hospital,Rye")
    assert (list(board(contents)), len(contents.samples)) == (["Mercy", "Other"], 1)


@pytest.mark.parametrize(
    "lines",
    [
        (",Mercy,Other,Total", "ICU free,1,2,3", "ICU total,5,6,11", "* Provisional"),
        ("Unit,Measure,Mercy,Other", "ICU,Free,1,2", ",Total,5,6"),
        ("Hospital,Mercy,Other", "ICU", "Free,1,2", "Total,5,6"),
    ],
)
def test_hospitals_across_the_top_are_read_under_any_corner(lines):
    assert board(sheet(*lines)) == {"Mercy": {ICU: beds(1, 5)}, "Other": {ICU: beds(2, 6)}}


@pytest.mark.parametrize("header", ["Unit,Available,Total", ",2026-03-13,2026-03-14"])
def test_counts_or_days_across_the_top_are_not_hospitals(header):
    assert sheet(header, "ICU free,1,2", "Burn free,3,4").reports == []


PAIR = ("Hospital,ICU free,ICU total", f"{RIVERBEND},1,10", f"{LARKFIELD},2,10")


@pytest.mark.parametrize(
    "name", ["Sous-total", "TOTAL GÉNÉRAL", "Ensemble du Québec", "Total for North", "All"]
)
def test_a_total_is_known_by_its_name(name):
    assert list(board(sheet(*PAIR, f"{name},9,99"))) == [RIVERBEND, LARKFIELD]


@pytest.mark.parametrize(
    "lines",
    [
        (*PAIR, "North Region,3,20"),
        (PAIR[0], "North Region,3,20", *PAIR[1:], "Lake County,4,8", "Mercy,1,4", "Other,3,4"),
        (*PAIR, "Vale Hospital,4,10", "Tidewater,7,30"),
        ("Hospital,Address,ICU free,ICU total", "A,1 Elm,1,5", "B,2 Elm,2,5", "Tidewater,,3,10"),
    ],
)
def test_a_total_is_known_by_its_sum(lines):
    contents = sheet(*lines)
    assert board(contents).keys().isdisjoint({"North Region", "Lake County", "Tidewater"})
    assert set(codes(contents)) == {"total-row"}
    assert len(contents.reports) + len(contents.findings) == len(lines) - 1


@pytest.mark.parametrize(
    "name", ["Total Care", "All Saints", "Lake County Hospital", "Regional Medical Center", "Mercy"]
)
def test_a_hospital_whose_counts_happen_to_add_up_is_kept(name):
    contents = sheet(*PAIR, f"{name},3,20")
    assert list(board(contents)) == [RIVERBEND, LARKFIELD, name]


def test_a_doubtful_sum_is_named_and_a_row_with_an_address_is_never_doubted():
    assert found(sheet(*PAIR, "Mercy,3,20")) == [("possible-total", 4)]
    lines = ("Hospital,ICU free,ICU total,Address", *PAIR[1:], "Lake County,3,20,1 Elm")
    assert (len(sheet(*lines).reports), codes(sheet(*lines))) == (3, [])


def test_a_list_keeps_a_name_by_itself_but_no_note():
    contents = sheet("Hospital,City", "Region 2,", "Mercy,", "Lake County Hospital,", "Source: us,")
    assert list(board(contents)) == ["Mercy", "Lake County Hospital"]
    assert found(contents) == [("lone-cell", 2), ("lone-cell", 5)]


@pytest.mark.parametrize("line", ["-----", "=====,", "```"])
def test_a_line_of_punctuation_in_a_list_is_no_facility(line):
    contents = sheet("Hospital,City", "Mercy,Salem", line, "Hope,Salem")
    assert (list(board(contents)), found(contents)) == (["Mercy", "Hope"], [("lone-cell", 3)])


def test_the_layout_skips_rows_by_name():
    contents = sheet(*PAIR, skip_rows=["riverbend  general"])
    assert (list(board(contents)), found(contents)) == ([LARKFIELD], [("skipped-row", 2)])


def test_a_vast_cell_is_cut_and_the_file_is_read():
    contents = sheet("Hospital,ICU free,Notes", "Mercy,1," + "x" * 200_000, "Other,2,")
    assert len(board(contents)["Mercy"]["remarks"]["text"]) == limits.MAX_TEXT
    assert board(contents)["Other"] == {ICU: beds(2)}
    assert set(found(contents)) == {("too-long", 2)}


@pytest.mark.parametrize("title", ["ICU", "Daily ICU bed report", "ICU beds as of 2026-03-14"])
def test_a_title_that_names_a_bed_type_says_what_is_counted(title):
    assert board(sheet(title, "Hospital,Beds available", "Mercy,1")) == {"Mercy": {ICU: beds(1)}}


def test_a_total_below_rows_for_bed_types_adds_no_column():
    contents = sheet("Hospital,Unit,Available", "Mercy,ICU,1", "Mercy,Burn,2", "Total,,3")
    assert (list(board(contents)), found(contents)) == (["Mercy"], [("total-row", 4)])
