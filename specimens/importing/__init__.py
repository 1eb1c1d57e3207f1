"""Turns a file into rows. Nothing here touches the database, so the command line can use it too."""

from specimens.importing.mapping import NO_COLUMN, ROLES, Mapping, reusable, with_answer
from specimens.importing.problems import Problem, ReadError
from specimens.importing.results_file import read_results
from specimens.importing.rows import ColumnView, Reading, RunRow, SeriesRows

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
