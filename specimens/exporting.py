"""CSV and XLSX files: a series that imports again unchanged, a search's rows, and a blank to fill in."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

import xlsxwriter
from django.core.exceptions import ValidationError

from specimens.importing.kinds.own_export import headers as layout
from specimens.models import Series, TestRun
from specimens.quantities import QUANTITIES
from specimens.run_details import blocks_text, readings_text
from specimens.selecting import Selection

FILE_TYPES = ("csv", "xlsx")
MAX_SELECTED_ROWS = 20_000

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


def export_selection(selection: Selection, file_type: str) -> bytes:
    rows = _selected_rows(selection)
    return _csv(rows) if file_type == "csv" else _xlsx({"Results": rows})


def _selected_rows(selection: Selection) -> Iterator[Row]:
    """Each load quantity has a column of its own, so that no column mixes units."""
    of_specimen = {"project": "project__name", "series": "series__name", "specimen": "label"}
    details = {
        **layout.SPECIMEN_HEADERS,
        **{header: f"series__{name}" for header, name in layout.SERIES_HEADERS.items()},
        "material": "series__material__name",
    }
    paths = ["id", "archived_at", "series__load_quantity", *of_specimen.values(), *details.values()]
    run_fields = ["id", "archived_at", "specimen_id", "load", "blocks", *layout.RUN_HEADERS.values()]
    if selection.specimens is None:
        found = _capped(selection.runs).values(*run_fields, *(f"specimen__{path}" for path in paths))
        pairs = [({path: run[f"specimen__{path}"] for path in paths}, run) for run in found]
    else:
        runs: dict[Any, list[Any]] = {}
        for run in _capped(selection.runs).order_by("sequence").values(*run_fields):
            runs.setdefault(run["specimen_id"], []).append(run)
        pairs = [
            (one, run)
            for one in _capped(selection.specimens).values(*paths)
            for run in runs.get(one["id"], [{}])
        ]
    used = {specimen["series__load_quantity"] for specimen, _ in pairs}
    quantities = [quantity for name, quantity in QUANTITIES.items() if name in used]
    loads = [quantity.label for quantity in quantities]
    yield [*of_specimen, *loads, *layout.RUN_HEADERS, "blocks", *details, "archived", "run_id"]
    for specimen, run in pairs:
        own = QUANTITIES[specimen["series__load_quantity"]]
        yield [
            *(specimen[path] for path in of_specimen.values()),
            *(run.get("load") if quantity == own else None for quantity in quantities),
            *map(run.get, layout.RUN_HEADERS.values()),
            run.get("blocks") and f"{own.label}: {blocks_text(run['blocks'])}",
            *(specimen[path] for path in details.values()),
            (run or specimen)["archived_at"] is not None,
            run.get("id"),
        ]


def _capped(records: Any) -> Any:
    if (size := records.count()) > MAX_SELECTED_ROWS:
        raise ValidationError(
            f"An export takes {MAX_SELECTED_ROWS} {records.model._meta.verbose_name_plural}, "
            f"and this has {size}. Narrow the search."
        )
    return records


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
                    write_cell(sheet, number, column, value)
    return file.getvalue()


def write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, float):
        sheet.write_number(row, column, _ExactNumber(value))
    elif (text := _text(value)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
