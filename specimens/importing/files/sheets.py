"""Any supported file, as sheets of cells."""

import io
import zipfile
from collections.abc import Callable, Sequence

from specimens.importing import limits
from specimens.importing.files.decoding import decode
from specimens.importing.files.delimited import split_text
from specimens.importing.files.isolation import read_isolated
from specimens.importing.files.sheet import Sheet
from specimens.importing.files.shown import take_markup
from specimens.importing.mapping import Mapping
from specimens.importing.problems import Problem, ReadError
from specimens.importing.rows import Reading
from specimens.importing.text import Cell, column_letter, listed, quoted

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
HasHeader = Callable[[Sequence[Sequence[Cell]]], bool]


def check_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise ReadError(f"The file is larger than {limits.MAX_BYTES // 2**20} MB. Split it.")


def is_workbook(content: bytes) -> bool:
    return content.startswith(_WORKBOOK_STARTS)


def open_sheets(content: bytes, mapping: Mapping, reading: Reading, has_header: HasHeader) -> list[Sheet]:
    """The sheets to read, none of them empty."""
    check_size(len(content))
    if is_workbook(content):
        sheets = _choose(_open_workbook(content), mapping, reading)
        for sheet in sheets:
            take_markup(sheet, mapping)
    else:
        text, note = decode(content, mapping.encoding)
        reading.assumptions += [note] if note else []
        sheets = [Sheet(None, split_text(text, has_header, trust_quotes="series_notes" in text[:2000]))]
    sheets = [sheet for sheet in sheets if any(str(cell).strip() for row in sheet.rows for cell in row)]
    if not sheets:
        raise ReadError("The file is empty." if mapping.sheet is None else "The sheet is empty.")
    for sheet in sheets:
        _check_cells(sheet)
        if all(len(row) <= 1 for row in sheet.rows):
            # A CSV opened under the wrong locale has each whole line in its first column.
            lines = [str(row[0]).replace("\n", " ") if row else "" for row in sheet.rows]
            sheet.rows = split_text("\n".join(lines), has_header, trust_quotes=False)
    return sheets


def _open_workbook(content: bytes) -> list[Sheet]:
    if content.startswith(b"PK"):
        try:
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise ReadError("The workbook is damaged or incomplete. Save it again.") from None
        if unpacked > limits.MAX_UNPACKED_BYTES:
            raise ReadError(
                f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // 2**20} MB. Split it."
            )
    most = (limits.MAX_ROWS + 1, limits.MAX_COLUMNS, limits.MAX_CELLS, limits.MAX_SHEETS)
    if_it_dies = (
        "The workbook is damaged, or takes too much memory or time to open. A stray cell far below or to "
        "the right of the table does that. Copy the table into a new workbook."
    )
    return [Sheet(**sheet) for sheet in read_isolated("workbooks", content, most, if_it_dies)]


def _choose(sheets: list[Sheet], mapping: Mapping, reading: Reading) -> list[Sheet]:
    reading.sheets = [sheet.name or "" for sheet in sheets]
    if mapping.sheet is not None:
        chosen = [sheet for sheet in sheets if (sheet.name or "").casefold() == mapping.sheet.casefold()]
        if not chosen:
            raise ReadError(
                f"There is no sheet {quoted(mapping.sheet)}, "
                f"only {listed(list(map(quoted, reading.sheets)))}."
            )
        return chosen
    if hidden := [quoted(sheet.name or "") for sheet in sheets if sheet.hidden]:
        reading.assumptions.append(f"Hidden sheets are not read: {listed(hidden)}.")
    return [sheet for sheet in sheets if not sheet.hidden]


def _check_cells(sheet: Sheet) -> None:
    for number, row in enumerate(sheet.rows, 1):
        while len(row) > limits.MAX_COLUMNS and row[-1] == "":
            row.pop()
        if len(row) > limits.MAX_COLUMNS:
            raise ReadError(
                [Problem(f"There are more than {limits.MAX_COLUMNS:,} columns.", sheet.name, number)]
            )
        for place, cell in enumerate(row):
            if isinstance(cell, str) and (len(cell) > limits.MAX_CELL_LENGTH + 1 or "\0" in cell):
                message = f"This cell has more than {limits.MAX_CELL_LENGTH:,} characters, or is not text."
                raise ReadError([Problem(message, sheet.name, number, column_letter(place))])
