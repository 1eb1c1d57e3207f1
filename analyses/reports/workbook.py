"""A report as a workbook: a summary, each table of the result, and the runs. Numbers are not rounded."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from analyses.reports.contents import Contents
from analyses.reports.run_tables import cut, run_tables
from analyses.results.result_types import StoredTable
from specimens.exporting.writers import write_cell

MAX_ROWS = 200_000


def workbook(contents: Contents) -> bytes:
    file = io.BytesIO()
    tables = [*(cut(one, MAX_ROWS) for one in contents.result["tables"]), *run_tables(contents, MAX_ROWS)]
    names = [_sheet_name(number, table["title"]) for number, table in enumerate(tables, 1)]
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        bold, percent = book.add_format({"bold": True}), book.add_format({"num_format": "0.0%"})
        summary = book.add_worksheet("Summary")
        summary.set_column(0, 0, 44, book.add_format({"text_wrap": True, "valign": "top", "bold": True}))
        summary.set_column(1, 1, 100, book.add_format({"text_wrap": True, "valign": "top", "align": "left"}))
        index = [(f"Sheet {name}", table["title"]) for name, table in zip(names, tables, strict=True)]
        _write(summary, [*_summary(contents), (), *index])
        for name, table in zip(names, tables, strict=True):
            sheet, header = book.add_worksheet(name), _header(table)
            sheet.freeze_panes(1, 0)
            sheet.set_row(0, None, bold)
            for place, column in enumerate(table["columns"]):
                texts = [header[place], *(str(row[place]) for row in table["rows"][:100])]
                width = min(max(map(len, texts)) + 2, 60)
                sheet.set_column(place, place, width, percent if column["kind"] == "percent" else None)
            notes = [[text] for text in (table["title"], table["note"], *contents.notices()) if text]
            _write(sheet, [header, *table["rows"], (), *notes])
    return file.getvalue()


def _summary(contents: Contents) -> Iterator[Sequence[Any]]:
    result = contents.result
    yield "Fatigue analysis report", contents.analysis.title
    yield from (("Notice", notice) for notice in contents.notices())
    yield from (("Laboratory", contents.lab.name), ("Address", contents.lab.address))
    yield from (*contents.identity(), *contents.traceability(), ())
    yield "Result", result["summary"]
    yield from (("Warning", warning) for warning in result["warnings"])
    if contents.counts():
        yield from (("Failures", result["failures"]), ("Run-outs", result["runouts"]))
        yield "Excluded runs", result["excluded"]
    if result["log_likelihood"] is not None:
        yield "Log-likelihood", result["log_likelihood"]
    yield from ((), ("Method", contents.method.title), ("", result["method_note"]))
    yield from (("Reference", contents.method.reference), *contents.settings())
    for title, facts in (*contents.subjects(), *contents.conditions()):
        yield from ((), (title,), *facts)
    if result["statistics"]:
        yield from ((), ("Statistics, by their names in the JSON download",), *result["statistics"].items())


def _header(table: StoredTable) -> list[str]:
    return [one["title"] + (f" ({one['unit']})" if one["unit"] else "") for one in table["columns"]]


def _sheet_name(number: int, title: str) -> str:
    """The number keeps apart titles that are alike in the 31 characters that a sheet's name may have."""
    plain = re.sub(r"[^\w ,.()%-]|[\U00010000-\U0010ffff]", " ", title)
    return " ".join(f"{number} {plain}".split())[:31].strip()


def _write(sheet: Any, rows: Sequence[Sequence[Any]]) -> None:
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            write_cell(sheet, number, column, float(value) if type(value) is int else value)
