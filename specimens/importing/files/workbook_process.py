"""Run as a program: a workbook on standard input, its sheets pickled on standard output.

The library fills a sheet's whole rectangle, so one stray cell in a far corner can ask for gigabytes,
and a failed allocation ends the process. Here that ends only this one.
"""

import io
import pickle
import sys
from contextlib import suppress
from datetime import date
from typing import Any

MEMORY_BYTES = 2**30


def cell(value: Any) -> Any:
    if isinstance(value, str | float | bool | date):
        return value
    return float(value) if isinstance(value, int) else str(value)


def read(content: bytes, most_rows: int, most_columns: int, most_cells: int, most_sheets: int) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if len(book.sheet_names) > most_sheets:
        return f"The workbook has more than {most_sheets} sheets. Split it."
    sheets, all_rows, all_cells = [], 0, 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (end + 1 for end in sheet.end or (-1, -1))
        all_rows, all_cells = all_rows + height, all_cells + height * width
        for size, most, what in (
            (all_rows, most_rows, "rows"),
            (width, most_columns, "columns"),
            (all_cells, most_cells, "cells"),
        ):
            if size > most:
                return (
                    f"With the sheet “{about.name}” the workbook has more than {most:,} {what}. "
                    "Look for stray cells, or split it."
                )
        rows = (
            [[cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
            if height
            else []
        )
        # A cell merged downwards holds for every row that it spans.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for row in rows[top + 1 : bottom + 1] if left < width else ():
                row[left] = rows[top][left]
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    return sheets


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer = read(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))
    except Exception as error:
        answer = (
            f"The workbook cannot be opened ({error}). It may be damaged, have a password, "
            "or have a stray cell far from the table."
        )
    pickle.dump(answer, sys.stdout.buffer)
