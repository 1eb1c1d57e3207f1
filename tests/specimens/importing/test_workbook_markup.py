"""What a workbook shows beside its values: errors, formulas, formats and hidden rows, in each file type."""

import io

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import table, text
from odf.opendocument import OpenDocumentSpreadsheet

from specimens.importing.files.isolated.markup import dress_of
from tests.specimens.importing.samples import read, runs_of


def as_xlsx(rows, hidden=()):
    """A cell may be a pair of a number and its format, with how that shows it third."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, row in enumerate(rows, 1):
        book.active.row_dimensions[number].hidden = number in hidden
        for place, cell in enumerate(row, 1):
            value, code, _ = cell if isinstance(cell, tuple) else (cell, "General", "")
            book.active.cell(number, place, value).number_format = code
    book.save(content)
    return content.getvalue()


def as_xls(rows, hidden=()):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        sheet.row(number).hidden = number + 1 in hidden
        for place, cell in enumerate(row):
            value, code, _ = cell if isinstance(cell, tuple) else (cell, "General", "")
            if str(value).startswith("#"):
                sheet.row(number).set_cell_error(place, value)
            else:
                sheet.write(number, place, value, xlwt.easyxf(num_format_str=code))
    book.save(content)
    return content.getvalue()


def as_ods(rows, hidden=()):
    book, content, sheet = OpenDocumentSpreadsheet(), io.BytesIO(), table.Table(name="Sheet")
    for number, row in enumerate(rows, 1):
        line = table.TableRow(visibility="collapse" if number in hidden else "visible")
        for cell in row:
            value, code, shown = cell if isinstance(cell, tuple) else (cell, "", str(cell))
            if isinstance(value, str):
                error = {"formula": "of:=1/0", "stringvalue": ""} if value.startswith("#") else {}
                made = table.TableCell(valuetype="string", **error)
            else:
                made = table.TableCell(valuetype="percentage" if "%" in code else "float", value=value)
            made.addElement(text.P(text=shown))
            line.addElement(made)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.write(content)
    return content.getvalue()


each_type = pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])


@each_type
def test_a_unit_and_a_sign_that_only_the_format_shows_are_read(save):
    ksi, limit = '0" ksi"', '[>=10000000]">"0;0'
    content = save(
        [
            ["Stress", "Cycles"],
            [(60.125, ksi, "60 ksi"), (21000, limit, "21000")],
            [(40, ksi, "40 ksi"), (1e7, limit, ">10000000")],
        ]
    )
    assert runs_of(read(content)) == [
        (pytest.approx(414.547, 1e-5), 21000, False),
        (pytest.approx(275.79, 1e-5), 1e7, True),
    ]
    assert runs_of(read(content, {"choices.cell_formats": "no"})) == [
        (60.125, 21000, False),
        (40, 1e7, False),
    ]


@each_type
def test_a_percentage_is_divided_once(save):
    rows = [
        ["Strain amplitude (%)", "Nf", "R"],
        *([(strain, "0.0%", "x"), life, (0.1, "0%", "10%")] for strain, life in ((0.02, 300), (0.004, 9000))),
    ]
    reading = read(save(rows))
    assert runs_of(reading) == [(0.02, 300, False), (0.004, 9000, False)]
    assert reading.series[0].fields == {"stress_ratio": 0.1}


@each_type
def test_text_in_a_format_that_is_not_understood_is_named(save):
    reading = read(save([["Stress", "Cycles"], [400, 21000], [300, (420000, '0" Zq"', "420000 Zq")]]))
    assert runs_of(reading)[1] == (300, 420000, False)
    assert "“Zq” in column B" in reading.warnings[0]


@each_type
def test_an_error_is_no_empty_cell_and_a_hidden_row_is_named(save):
    rows = [
        ["Stress", "Cycles", "Run-out", "Ra"],
        [400, 21000, "no", "#DIV/0!"],
        [350, 90000, "no", 1],
        [300, 4200000, "#REF!", 1],
    ]
    reading = read(save(rows, hidden=[3]))
    assert [(problem.key, "“#REF!”" in problem.message) for problem in reading.problems] == [
        ("rows.Sheet!4", True)
    ]
    assert "“Ra” holds “#DIV/0!” in row 2" in reading.warnings[0]
    assert "One row is hidden in the workbook, and read like the others: row 3." in reading.warnings


@pytest.mark.parametrize("error", ["#BEZUG!", "#NV", "#¡VALOR!", "#N/A", "Err:502", "#####"])
def test_an_error_in_text_does_not_repeat_the_condition_above(error):
    (problem,) = read(f"Stress,Cycles,Material\n400,21000,C45\n300,420000,{error}").problems
    assert (problem.row, problem.column) == (3, "Material")


def test_an_error_in_a_summary_row_stops_nothing():
    assert len(runs_of(read("ID,Stress,Cycles\nA,400,21000\nB,300,420000\nMean,#DIV/0!,#DIV/0!"))) == 2


def with_formulas(*results):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Stress", "Cycles", "Run-out"])
        for number, (row, result) in enumerate(zip([(400, 21000), (250, 5100000)], results, strict=True), 1):
            sheet.write_row(number, 0, row)
            sheet.write_formula(number, 2, f"=IF(B{number + 1}>5000000,1,0)", value=result)
    return content.getvalue()


def test_formulas_that_were_saved_with_a_zero_for_want_of_a_value_are_noticed():
    assert "formulas with no values" in read(with_formulas(0, 0)).problems[0].message
    assert [run[2] for run in runs_of(read(with_formulas(0, 1)))] == [False, True]


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ('#,##0.0,," Mio"', ("", "Mio", 1e-6)),
        ("\\>\\ 0.00E+00", (">", "", 1)),
        ('General" kN"', ("", "kN", 1)),
        ("#,##0\\ [$MPa-407]", ("", "MPa", 1)),
        ('_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', ("", "", 1)),
        ('[Red][<5]0" low";0"+"', ("", "+", 1)),
        ("mm:ss.0", ("", "", 1)),
    ],
)
def test_what_a_number_format_shows(code, shown):
    assert dress_of(code, 12) == shown


def test_an_answer_for_a_row_that_is_not_there_is_named():
    assert "“40”" in read("stress,cycles\n400,21000\n300,420000", {"rows.40": "skip"}).warnings[0]
