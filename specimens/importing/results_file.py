"""The one reader behind the pages, REST and the command line."""

from collections import Counter
from pathlib import PureWindowsPath

from specimens.importing import limits
from specimens.importing.files.sheets import Sheet, open_sheets
from specimens.importing.kinds import blocks
from specimens.importing.kinds.cracks import holds_cracks, read_cracks
from specimens.importing.kinds.lives import KEY_ROLES, read_lives_table
from specimens.importing.kinds.own_export.reader import read_export
from specimens.importing.mapping import Mapping
from specimens.importing.problems import Problem, ReadError
from specimens.importing.rows import Reading
from specimens.importing.tables import several_runs_a_row, side_tables
from specimens.importing.tables.layout import Layout
from specimens.importing.tables.table import Scope, Table
from specimens.importing.text import listed, quoted, shown

# What a header must name, for each kind of table, in the order that they are tried.
_HEADER_KEYS = (KEY_ROLES, ("crack_length", "cycles"), ("crack_left", "cycles"), ("load", "outcome"))


def read_results(content: bytes, file_name: str, mapping: Mapping | None = None) -> Reading:
    """Raises ReadError if there is no table to show. Anything else wrong is in the reading's problems."""
    mapping, reading = mapping or Mapping(), Reading()
    layouts = [Layout(keys, mapping) for keys in _HEADER_KEYS]
    sheets = open_sheets(content, mapping, reading, lambda rows: any(one.has_header(rows) for one in layouts))
    if len(sheets) == 1 and read_export(sheets[0], reading):
        return _checked(reading)
    layout = next((one for one in layouts if any(one.has_header(sheet.rows) for sheet in sheets)), layouts[0])
    tables = _find_tables(sheets, layout, reading)
    several = len({table.sheet for table in tables}) > 1
    for whole in tables:
        stem = whole.sheet if several and whole.sheet else PureWindowsPath(file_name).stem or "Results"
        scope = Scope(whole, mapping, reading, several)
        if holds_cracks(scope):
            reading.series += read_cracks(scope, stem)
        elif fixed := blocks.block_columns(scope):
            read_lives_table(scope, stem, fixed)
        else:
            for part in side_tables.separate(scope, KEY_ROLES):
                for table in several_runs_a_row.unfold(Scope(part, mapping, reading, several)):
                    read_lives_table(Scope(table, mapping, reading, several), stem, {})
    return _checked(reading)


def _find_tables(sheets: list[Sheet], layout: Layout, reading: Reading) -> list[Table]:
    found = {sheet.name: layout.tables(sheet) for sheet in sheets}
    for sheet in sheets:
        if not found[sheet.name] and (turned := layout.upright(sheet)):
            found[sheet.name] = layout.tables(turned)
            for one in found[sheet.name]:
                one.above += [shown(row[0]) for row in sheet.rows if row and not any(row[1:])]
            reading.assumptions.append(
                "Each column is a run, so rows and columns are swapped, in messages too."
            )
    unnamed = {sheet.name: layout.unnamed_table(sheet) for sheet in sheets if not found[sheet.name]}
    tables = [table for many in found.values() for table in many if table.numbers]
    tables = tables or [table for table in unnamed.values() if table]
    if not tables:
        if any(found.values()):
            raise ReadError("The table is empty: it has a header and no runs.")
        raise ReadError("No table was found. It needs a column of loads and a column of cycles.")
    if len(tables) > limits.MAX_SERIES:
        raise ReadError(f"The file holds more than {limits.MAX_SERIES} tables. Split it.")
    unread = [sheet.name for sheet in sheets if sheet.name not in {table.sheet for table in tables}]
    numeric = [name for name in unread if (table := unnamed.get(name)) and len(table.numbers) > 2]
    if names := [quoted(name or "") for name in numeric]:
        reading.warnings.append(
            f"Not read, as no load and life are recognised among their numbers: sheets {listed(names)}."
        )
    if names := [quoted(name or "") for name in unread if name not in numeric]:
        reading.assumptions.append(f"These sheets hold no runs: {listed(names)}.")
    return tables


def _checked(reading: Reading) -> Reading:
    if len(reading.series) > limits.MAX_SERIES:
        raise ReadError(f"The file holds more than {limits.MAX_SERIES} series. Split it.")
    if not reading.series and not reading.problems:
        reading.add_problem(Problem("The table is empty: no row has both a load and a life."))
    seen = Counter[str]()
    for rows in reading.series:
        seen[rows.name] += 1
        rows.name += f" ({seen[rows.name]})" if seen[rows.name] > 1 else ""
    return reading
