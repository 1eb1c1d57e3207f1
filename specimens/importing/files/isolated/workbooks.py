"""A workbook's sheets, each with its cells and with what else it shows."""

import io
from datetime import date
from typing import Any
from zipfile import ZipFile

from . import Refusal, ods, xlsx
from .markup import Markup, dress_of

CANNOT_OPEN = (
    "The workbook cannot be opened ({}). It may be damaged, have a password, "
    "or have a stray cell far from the table."
)


def read(
    content: bytes, most_rows: int, most_columns: int, most_cells: int, most_sheets: int
) -> list[dict[str, Any]]:
    """The arguments of a `files.sheets.Sheet` for each sheet."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if len(book.sheet_names) > most_sheets:
        raise Refusal(f"The workbook has more than {most_sheets} sheets. Split it.")
    sheets = {
        about.name: book.get_sheet_by_name(about.name)
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    }
    limits = most_rows, most_columns, most_cells
    corners = {name: sheet.end or (-1, -1) for name, sheet in sheets.items()}
    _check_sizes(corners, *limits)
    markups = _read_markup(content, *limits)
    for name, markup in (markups or {}).items():
        if name in corners:  # A formula with no value may lie beyond all that has one.
            places = [corners[name], *markup.errors]
            corners[name] = max(row for row, _ in places), max(column for _, column in places)
    _check_sizes(corners, *limits)
    hidden = {about.name for about in book.sheets_metadata if about.visible != SheetVisibleEnum.Visible}
    return [
        {
            "name": name,
            "hidden": name in hidden,
            "markup_is_known": markups is not None,
            **_contents(sheet, corners[name], (markups or {}).get(name, Markup())),
        }
        for name, sheet in sheets.items()
    ]


def _check_sizes(
    corners: dict[str, tuple[int, int]], most_rows: int, most_columns: int, most_cells: int
) -> None:
    all_rows = all_cells = 0
    for name, (bottom, right) in corners.items():
        all_rows, all_cells = all_rows + bottom + 1, all_cells + (bottom + 1) * (right + 1)
        for size, most, what in (
            (all_rows, most_rows, "rows"),
            (right + 1, most_columns, "columns"),
            (all_cells, most_cells, "cells"),
        ):
            if size > most:
                raise Refusal(
                    f"With the sheet “{name}” the workbook has more than {most:,} {what}. "
                    "Look for stray cells, or split it."
                )


def _read_markup(content: bytes, *limits: int) -> dict[str, Markup] | None:
    """None if it cannot be read, as that of an XLSB file cannot. The user is then told."""
    try:
        if not content.startswith(b"PK"):
            from . import xls

            return xls.read_markup(content)
        book = ZipFile(io.BytesIO(content))
        return ods.read_markup(book, *limits) if "content.xml" in book.namelist() else xlsx.read_markup(book)
    except Refusal:
        raise
    except Exception:
        return None


def _contents(sheet: Any, corner: tuple[int, int], markup: Markup) -> dict[str, Any]:
    height, width = corner[0] + 1, corner[1] + 1
    values = sheet.to_python(skip_empty_area=False) if sheet.end else []
    rows = [[*map(_cell, row), *[""] * (width - len(row))] for row in values]
    rows += [[""] * width for _ in range(height - len(rows))]
    for (row, column), error in markup.errors.items():
        rows[row][column] = error

    def number_at(row: int, column: int) -> float | None:
        cell = rows[row][column] if row < height and column < width else None
        return cell if isinstance(cell, float) else None

    dresses = {place: dress for place, dress in markup.dresses.items() if number_at(*place) is not None}
    for place, code in markup.codes.items():
        if (value := number_at(*place)) is not None:
            dresses[place] = dress_of(code, value)
    # A cell merged downwards holds for every row that it spans.
    spans = [(start, end[0]) for start, end in sheet.merged_cell_ranges or ()]
    for (top, left), bottom in spans + markup.merged:
        for row in range(top + 1, min(bottom + 1, height)) if left < width else ():
            rows[row][left] = rows[top][left]
            if (top, left) in dresses:
                dresses[row, left] = dresses[top, left]
    return {
        "rows": rows,
        "formats": {place: tuple(dress) for place, dress in dresses.items() if dress.before or dress.after},
        "hidden_rows": sorted(row for row in markup.hidden_rows if row < height),
        "hidden_columns": sorted(column for column in markup.hidden_columns if column < width),
    }


def _cell(value: Any) -> Any:
    if isinstance(value, str | float | bool | date):
        return value
    return float(value) if isinstance(value, int) else str(value)
