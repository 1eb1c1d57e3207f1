"""Turns a file into rows. Nothing here touches the database, so the command line can use it too."""

from specimens.importing.mapping import NO_COLUMN, ROLES, Mapping, reusable, with_answer
from specimens.importing.reader import read_results
from specimens.importing.reading import ColumnView, Problem, ReadError, Reading, RunRow, SeriesRows

__all__ = [
    "NO_COLUMN",
    "ROLES",
    "ColumnView",
    "Mapping",
    "Problem",
    "ReadError",
    "Reading",
    "RunRow",
    "SeriesRows",
    "read_results",
    "reusable",
    "with_answer",
]
