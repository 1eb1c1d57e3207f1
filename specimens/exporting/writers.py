"""Rows of values as a CSV or XLSX file, in which text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import xlsxwriter

from specimens.importing.kinds.own_export import headers as layout

Row = Sequence[Any]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value.isoformat() if isinstance(value, date) else str(value)


def as_csv(rows: Iterable[Row]) -> bytes:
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


def as_xlsx(sheets: dict[str, Iterable[Row]]) -> bytes:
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
