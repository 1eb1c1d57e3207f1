import csv
import io
import zipfile
from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from specimens.exporting.series_file import export_series
from specimens.exporting.template_file import blank_template
from specimens.fields import SERIES_FIELDS, names
from specimens.importing import read_results
from specimens.models import Material, Series, Specimen, TestRun
from specimens.services import create_record

AWKWARD = [
    "=1+1",
    "007",
    "'x",
    "a, b; c",
    "two\nlines",
    "疲劳试样",
    "-5",
    '@"q"',
    "<r>&</r>",
    "1e5",
    "_x0041_",
]


@pytest.fixture
def awkward(manager, project):
    def create(model, **fields):
        return create_record(actor=manager, model=model, fields=fields)

    series = create(
        Series,
        project=project,
        name="=SUM(A1), 钢",
        material=create(Material, name="+42CrMo4"),
        load_quantity="force_range",
        finish="007",
        treatment="'nitrided",
        nominal_ra=0.0,
        loading_type="rotating_bending",
        stress_ratio=-1.0,
        frequency=1.25,
        temperature=-40.0,
        runout_limit=1e7,
        simulated=True,
        source="A lab, somewhere",
        notes="first\nsecond",
    )
    for place, text in enumerate(AWKWARD):
        details = {"geometry": text, "notes": text, "extra": {text: text}, "ra": 0.1 + 0.2, "rz": 1.125}
        specimen = create(Specimen, series=series, label=text, defect_size=place or None, **details)
        run = {"load": 100 / (3 + place), "cycles": 1234.0 * (1 + place), "operator": text}
        run |= {"excluded": place == 2, "exclusion_reason": text if place == 2 else ""}
        outcome = "failure" if place else "runout"
        create(TestRun, specimen=specimen, outcome=outcome, date=date(2024, 3, 1 + place), **run)
    retested = series.specimens.get(label="=1+1")
    create(TestRun, specimen=retested, load=50.0, cycles=1.5, outcome="failure")
    create(Specimen, series=series, label="spare", ra=1.25, extra={"heat": "0815"})
    return series


def contents(series):
    own = ("name", "material", "load_quantity", *names(SERIES_FIELDS))
    specimens = series.specimens.values_list("label", "geometry", "ra", "rz", "defect_size", "notes", "extra")
    runs = TestRun.objects.filter(specimen__series=series).order_by("sequence")
    fields = ("load", "cycles", "outcome", "date", "operator", "excluded", "exclusion_reason")
    return (
        {name: getattr(series, name) for name in own},
        {label: rest for label, *rest in specimens},
        list(runs.values_list("specimen__label", *fields)),
    )


@pytest.mark.parametrize("file_type", ["csv", "xlsx"])
def test_an_export_imports_again_field_for_field(awkward, store, file_type):
    upload = store(export_series(awkward, file_type), f"export.{file_type}")
    assert contents(upload.created_series.get()) == contents(awkward)


def test_an_export_from_before_a_field_was_declared_reads_with_that_field_empty(awkward, store):
    rows = list(csv.reader(io.StringIO(export_series(awkward, "csv").decode("utf-8-sig"), newline="")))
    place, earlier = rows[0].index("Rz (µm)"), io.StringIO()
    csv.writer(earlier).writerows(row[:place] + row[place + 1 :] for row in rows)
    upload = store(earlier.getvalue().encode("utf-8-sig"), "export.csv")
    awkward.specimens.update(rz=None)
    assert contents(upload.created_series.get()) == contents(awkward)


def test_exported_text_is_never_a_formula(awkward):
    content = export_series(awkward, "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    cells = {cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")) for cell in row}
    assert {cell for cell in cells if cell.startswith(("=", "+", "-", "@"))} == {"-1", "-40"}
    workbook = export_series(awkward, "xlsx")
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(workbook)).read("xl/worksheets/sheet1.xml")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()
    assert [row[1] for row in rows[1:]] == [*AWKWARD, "=1+1", "spare"]
    assert rows[1][rows[0].index("Ra (µm)")] == 0.1 + 0.2


def test_the_template_reads_with_no_question_once_filled_in():
    book = CalamineWorkbook.from_filelike(io.BytesIO(blank_template("xlsx")))
    header = blank_template("csv").decode("utf-8-sig").strip().split(",")
    assert (book.sheet_names, book.get_sheet_by_index(0).to_python()) == (["Results", "Notes"], [header])
    typed = [["", "A", 300, 120000, "failure", "", -1], ["", "B", 250, 2000000, "runout", "", -1]]
    workbook = io.BytesIO()
    with xlsxwriter.Workbook(workbook) as filled:
        for name, more in (("Results", typed), ("Notes", [])):
            sheet = filled.add_worksheet(name)
            for number, row in enumerate(book.get_sheet_by_name(name).to_python() + more):
                sheet.write_row(number, 0, row)
    text = blank_template("csv") + "\r\n".join(",".join(map(str, row)) for row in typed).encode()
    for content in (workbook.getvalue(), text):
        reading = read_results(content, "filled").require_sound()
        (rows,) = reading.series
        assert [(run.load, run.cycles, run.runout) for run in rows.runs] == [
            (300, 12e4, False),
            (250, 2e6, True),
        ]
        assert not reading.warnings


def test_downloads_are_attachments_for_members_only(store, tidy, browser_of, viewer, outsider):
    upload = store(tidy, 'a"b;<c>.html')
    paths = [f"/imports/{upload.pk}/original/", f"/series/{upload.created_series.get().pk}/export/csv/"]
    original, export = map(browser_of(viewer).get, paths)
    assert (original.content, original["Content-Type"]) == (tidy, "application/octet-stream")
    assert original["Content-Disposition"] == 'attachment; filename="a_b__c_.html"'
    assert export["Content-Disposition"].startswith("attachment")
    assert [browser_of(outsider).get(path).status_code for path in paths] == [404, 404]
