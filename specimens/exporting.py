"""A series as a CSV or XLSX file that imports again unchanged, and a blank file to fill in."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

import xlsxwriter

from specimens.importing import export_format as layout
from specimens.models import Series, TestRun
from specimens.run_details import blocks_text, readings_text

FILE_TYPES = ("csv", "xlsx")

Row = Sequence[Any]

_TEMPLATE_COLUMNS = {
    "series": "Optional. Rows with the same name become one series.",
    "specimen": "Optional. The specimen's label. Repeat it on a later row to retest a run-out.",
    "Stress amplitude (MPa)": "Change this header if you record a maximum, a range, a force or another unit.",
    "cycles": "The count at which the specimen broke or the test was stopped.",
    "outcome": "Write failure or runout.",
    "Ra (µm)": "Optional. The specimen's measured roughness.",
    "stress_ratio": "Optional. The minimum load over the maximum, which is -1 when fully reversed.",
    "date": "Optional. The day of the test, as year-month-day.",
    "operator": "Optional. Who ran the test.",
    "notes": "Optional. Anything else about the specimen.",
}


def export_series(series: Series, file_type: str) -> bytes:
    return _csv(_rows(series)) if file_type == "csv" else _xlsx({"Results": _rows(series)})


def blank_template(file_type: str) -> bytes:
    header = [list(_TEMPLATE_COLUMNS)]
    if file_type == "csv":
        return _csv(header)
    notes = [
        ["Fill in the sheet Results, one test a row. Columns of your own are kept with the specimen."],
        *([f"{name}: {text}"] for name, text in _TEMPLATE_COLUMNS.items()),
    ]
    return _xlsx({"Results": header, "Notes": notes})


def _rows(series: Series) -> Iterator[Row]:
    """The header, the runs in their order of testing, then the specimens that have none."""
    held = series.specimens.filter(archived_at=series.archived_at).order_by("created_at", "id")
    specimens = {
        key: rest
        for key, *rest in held.values_list("id", "label", "extra", *layout.SPECIMEN_HEADERS.values())
    }
    extra_names = list(dict.fromkeys(name for _, extra, *_ in specimens.values() for name in extra))
    conditions = [
        series.material and series.material.name if name == "material" else getattr(series, name)
        for name in layout.SERIES_HEADERS.values()
    ]

    def row(key: Any, run: Row) -> Row:
        label, extra, *details = specimens[key]
        return [series.name, label, *run, *details, *conditions, *map(extra.get, extra_names)]

    yield layout.headers(series.quantity.label, extra_names)
    runs = TestRun.objects.filter(specimen__series=series, archived_at=series.archived_at)
    runs = runs.order_by("sequence", "created_at", "id")
    tested = set()
    blank = [None] * (1 + len(layout.RUN_HEADERS))
    columns = ("specimen_id", "blocks", "crack_readings", "load", *layout.RUN_HEADERS.values())
    for key, blocks, readings, *run in runs.values_list(*columns):
        if key in specimens:  # Else it was added after the specimens were read.
            tested.add(key)
            measure, lines = readings and readings["measure"], readings_text(readings).splitlines()
            for start in range(0, len(lines) or 1, layout.READINGS_A_CELL):
                cell = "\n".join(lines[start : start + layout.READINGS_A_CELL])
                yield row(
                    key, [*(blank if start else run), blocks_text(None if start else blocks), measure, cell]
                )
    no_run = [*blank, *[None] * len(layout.DETAIL_HEADERS)]
    yield from (row(key, no_run) for key in specimens if key not in tested)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value.isoformat() if isinstance(value, date) else str(value)


def _csv(rows: Iterable[Row]) -> bytes:
    text = io.StringIO(newline="")
    csv.writer(text).writerows(
        [repr(v).removesuffix(".0") if isinstance(v, float) else layout.guard(_text(v)) for v in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


class _ExactNumber(float):
    """XlsxWriter formats a number to 16 figures, and a float can need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _xlsx(sheets: dict[str, Iterable[Row]]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            remaining = iter(rows)
            for column, title in enumerate(next(remaining)):
                sheet.set_column(column, column, min(max(len(title) + 2, 12), 110))
                sheet.write_string(0, column, title, bold)
            for number, row in enumerate(remaining, 1):
                for column, value in enumerate(row):
                    _write_cell(sheet, number, column, value)
    return file.getvalue()


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, float):
        sheet.write_number(row, column, _ExactNumber(value))
    elif (text := _text(value)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
