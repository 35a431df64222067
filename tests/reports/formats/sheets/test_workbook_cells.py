import io

import pytest
from xlsxwriter import Workbook

from reports.formats import read

from .reading import beds, board

ICU, BURN = "beds.icu", "beds.burn"


def styled(write):
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        write(book, book.add_worksheet("Beds & more"))
    return file.getvalue()


def test_a_hidden_row_is_named(case):
    [finding] = case("hidden-row.xlsx").findings
    assert (finding.line, "Old Closed Hospital" in finding.message) == (3, True)


def test_each_error_cell_gets_a_warning(case):
    findings = case("error-cells.xlsx").findings
    assert [(f.level, f.line) for f in findings] == [("warning", 2), ("warning", 3)]


def test_a_formatted_number_is_read_as_it_is_shown(case):
    [report] = case("formatted-cells.xlsx").reports
    assert report.facility.postcode == "01970"
    assert "available" not in (report.readings.get(ICU) or {})


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (0.715, 9, "71.5%"),
        (0.07, "0.0%;[Red]-0.0%", "7%"),
        (71, '0"%"', "71"),
        (19701234, "00000\\-0000", "01970-1234"),
        (1200, "#,##0", "1200"),
    ],
)
def test_only_percentages_and_leading_zeros_change_a_number(number, code, text):
    def write(book, worksheet):
        worksheet.write_column("B2", ["Hospital", "Mercy"])
        worksheet.write("C2", "Figure")
        worksheet.write("C3", number, book.add_format({"num_format": code}))

    assert read(styled(write)).samples[0].rows[0][-1] == text


def test_a_merged_cell_is_copied_down_but_not_sideways():
    def write(book, worksheet):
        worksheet.write_row("A1", ["Hospital", "Unit", "Available", "Total"])
        worksheet.merge_range("A2:A3", "Mercy")
        worksheet.write_row("B2", ["ICU", 1, 5])
        worksheet.write("B3", "Burn")
        worksheet.merge_range("C3:D3", "2")

    assert board(read(styled(write))) == {"Mercy": {ICU: beds(1, 5), BURN: beds(2)}}
