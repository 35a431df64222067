import pytest

from reports.formats import read


def sheet(*lines, columns=None):
    return read("\n".join(lines).encode(), columns)


def warnings(contents):
    return [finding.code for finding in contents.findings if finding.level != "note"]


def asked(contents):
    return {question.heading: question.suggestions for question in contents.questions}


@pytest.fixture
def case(shared):
    return lambda name, columns=None: read(
        next((shared / "cases").rglob(name)).read_bytes(), columns
    )


def test_a_persons_name_before_the_hospital_is_not_the_facility(case):
    contents = case("name-before-hospital.csv")
    [report] = contents.reports
    assert report.facility.name == "Riverbend General"
    assert report.readings == {"beds.icu": {"available": 3}}
    assert (warnings(contents), contents.unknown_columns) == ([], ["Name"])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Hospital,Name", "Mercy,Charge nurse"),
        ("Provider name,Facility name", "Duty doctor,Mercy"),
        ("Name,Hospital", "Mercy,Y"),
        ("Name,Facility", "Mercy,Hospital"),
        ("Name,Facility", "Mercy,1204"),
        ("Name,Site", "Mercy,North campus"),
        ("Name,Organization", "Mercy,Larkfield Health"),
    ],
)
def test_the_name_comes_from_the_column_that_holds_facilities(headings, cells):
    assert sheet(headings, cells).reports[0].facility.name == "Mercy"


def test_staffed_beds_are_the_total(case):
    contents = case("capacity-and-staffed.csv")
    assert contents.reports[0].readings == {"beds.icu": {"available": 1, "baseline": 12}}
    assert warnings(contents) == []


def test_a_choice_outranks_staffed_beds(case):
    contents = case("capacity-and-staffed.csv", {"ICU capacity": "beds.icu:baseline"})
    assert contents.reports[0].readings == {"beds.icu": {"available": 9, "baseline": 20}}


def test_available_beds_that_may_be_the_total_are_a_question(case):
    heading = "Adult critical care beds available"
    contents = case("available-means-total.csv")
    assert [report.readings for report in contents.reports] == [{}, {}]
    assert asked(contents) == {heading: ["beds.adult_icu:baseline", "beds.adult_icu:available"]}

    answered = case("available-means-total.csv", {heading: "beds.adult_icu:baseline"})
    assert [report.readings["beds.adult_icu"] for report in answered.reports] == [
        {"available": 0, "baseline": 20},
        {"available": 3, "baseline": 12},
    ]
    assert (asked(answered), warnings(answered)) == ({}, [])


@pytest.mark.parametrize(
    ("headings", "first", "second", "free"),
    [
        ("ICU available,ICU occupied", "9,3", "2,8", 9),
        ("ICU free,ICU occupied", "9,3", "8,2", 9),
        ("ICU available,ICU occupied,ICU total", "9,3,12", "8,2,10", 9),
        ("Available,ICU occupied,ICU total", "2,10,12", "1,9,10", 2),
        ("ICU beds,ICU occupied,ICU total", "2,10,12", "1,9,10", 2),
        ("ICU beds,ICU occupied,ICU available", "12,3,9", "10,2,8", 9),
        ("ICU occupancy,ICU free,ICU total", "10,2,12", "9,1,10", 2),
        ("Available ICU capacity,ICU available,ICU total", "0.25,3,12", "0.1,1,10", 3),
    ],
)
def test_a_guess_that_the_cells_bear_out_is_read(headings, first, second, free):
    contents = sheet(f"Hospital,{headings}", f"Mercy,{first}", f"Other,{second}")
    assert contents.reports[0].readings["beds.icu"]["available"] == free
    assert (asked(contents), warnings(contents)) == ({}, [])


@pytest.mark.parametrize(
    ("headings", "first", "second", "best"),
    [
        ("ICU available,ICU total", "0.25,12", "0.1,10", "beds.icu:percent_free"),
        ("ICU occupancy,ICU total", "10,12", "9,10", "beds.icu:occupancy"),
        ("Available,ICU total", "7,12", "9,10", "beds.icu:available"),
        ("ICU available,ICU occupied,ICU capacity", "12,11,14", "9,9,10", "beds.icu:available"),
    ],
)
def test_a_guess_in_doubt_is_a_question_and_is_left_out(headings, first, second, best):
    heading = headings.partition(",")[0]
    contents = sheet(f"Hospital,{headings}", f"Mercy,{first}", f"Other,{second}")
    assert heading not in contents.layout.columns
    assert best in asked(contents)[heading]
    assert [f.level for f in contents.findings if f'column "{heading}"' in f.message] == ["warning"]


def test_services_are_read_from_yes_and_no(case):
    contents = case("yes-no-services.csv")
    assert contents.reports[0].readings == {
        "ed.traffic": {"status": "normal"},
        "service.trauma_center": {"ok": True},
        "service.stroke": {"ok": True},
        "service.cardiology.stemi": {"ok": False},
        "service.ct": {"ok": True},
        "operation.decon": {"ok": True},
        "operation.eoc": {"status": "inactive"},
    }
    assert contents.findings == []


def test_a_heading_is_not_trusted_over_cells_of_another_sort():
    contents = sheet("Hospital,Trauma,Stroke,Location,Type", "Mercy,2,3,Downtown,Private")
    assert contents.layout.columns == {"Hospital": "name"}


def test_every_column_of_virginias_is_read(case):
    contents = case("virginia-headings.csv")
    readings = contents.reports[0].readings
    assert (len(readings), contents.findings) == (20, [])
    assert readings["resource.facility_supplies"] == {"status": "adequate"}
    assert readings["resource.clinical_supplies"] == {"status": "insufficient"}
    assert readings["beds.negative_flow_isolation"] == {"available": 8}


def test_a_clinic_is_a_kind_of_facility(case):
    contents = case("kind-clinic.csv")
    assert (contents.reports[0].facility.kind, contents.findings) == ("urgent_care_clinic", [])


@pytest.mark.parametrize(
    "name", ["name-before-hospital.csv", "capacity-and-staffed.csv", "available-means-total.csv"]
)
def test_the_completed_layout_gives_the_same_reports(shared, name):
    data = next((shared / "cases").rglob(name)).read_bytes()
    guessed = read(data)
    assert read(data, layout=guessed.layout).reports == guessed.reports


@pytest.mark.parametrize(
    ("cell", "readings"),
    [
        ("Down", {"service.stroke": {"ok": False}}),
        ("Open", {"service.stroke": {"ok": True}}),
        ("On divert", {"service.stroke": {"unrecognized": "On divert"}}),
        ("Primary", {}),
    ],
)
def test_a_service_column_is_still_read_on_the_day_that_no_cell_says_yes(cell, readings):
    [report] = sheet("Hospital,Stroke", f"Mercy,{cell}").reports
    assert report.readings == readings
