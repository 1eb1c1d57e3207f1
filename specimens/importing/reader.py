"""Reads a tidy CSV or XLSX: one header row, one run a row."""

import csv
import io
from pathlib import PurePath

from python_calamine import CalamineError, CalamineWorkbook

from specimens.importing.mapping import ROLES, Mapping
from specimens.importing.reading import Problem, ReadError, Reading, RunRow, SeriesRows
from specimens.quantities import MAX_VALUE, MIN_VALUE


def read_results(content: bytes, file_name: str, mapping: Mapping | None = None) -> Reading:
    mapping = mapping or Mapping()
    rows = [(number, row) for number, row in enumerate(_cells(content, mapping), 1) if any(row)]
    if len(rows) < 2:
        raise ReadError("The file is empty: it needs a header and at least one run.")
    headers = [cell.lower() for cell in rows[0][1]]
    wanted = {role: mapping.columns.get(role, role).lower() for role in ROLES}
    places = {role: headers.index(header) for role, header in wanted.items() if header in headers}
    if missing := [wanted[r] for r in ("stress", "cycles", *mapping.columns) if r not in places]:
        raise ReadError(f"The header has no column named {' or '.join(missing)}.")
    reading = Reading(assumptions=["The load is taken as stress amplitude in MPa."])
    if "outcome" not in places:
        reading.assumptions.append("There is no outcome column, so every run is taken as a failure.")
    series: dict[str, SeriesRows] = {}
    for number, row in rows[1:]:
        cells = {role: row[place] if place < len(row) else "" for role, place in places.items()}
        name = cells.get("series") or PurePath(file_name).stem
        run = _run(number, cells, reading.problems)
        series.setdefault(name, SeriesRows(name, "stress_amplitude")).runs.append(run)
    reading.series = list(series.values())
    return reading


def _cells(content: bytes, mapping: Mapping) -> list[list[str]]:
    try:
        if content.startswith(b"PK"):
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            sheet = book.get_sheet_by_name(mapping.sheet or book.sheet_names[0])
            return [[str(cell).strip() for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        text = io.StringIO(content.decode("utf-8-sig"), newline="")
        return [[cell.strip() for cell in row] for row in csv.reader(text)]
    except (CalamineError, UnicodeDecodeError, csv.Error) as error:
        raise ReadError(f"This is not a UTF-8 CSV or an XLSX file that can be read: {error}") from error


def _run(row: int, cells: dict[str, str], problems: list[Problem]) -> RunRow:
    def number(role: str) -> float:
        try:
            if MIN_VALUE <= (value := float(cells[role])) <= MAX_VALUE:
                return value
        except ValueError:
            pass
        problems.append(Problem(f"“{cells[role]}” is not a finite number above zero.", row=row, column=role))
        return 1.0

    outcome = cells.get("outcome", "failure").lower()
    if outcome not in ("failure", "runout"):
        problems.append(Problem(f"“{outcome}” is neither failure nor runout.", row=row, column="outcome"))
    specimen = {"ra": number("ra")} if cells.get("ra") else {}
    return RunRow(
        row, cells.get("specimen", ""), number("stress"), number("cycles"), outcome == "runout", specimen
    )
