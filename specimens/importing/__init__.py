"""Turns a file into rows. Nothing here touches the database, so the command line can use it too."""

from specimens.importing.mapping import NO_COLUMN, ROLES, Mapping, reusable, with_answer
from specimens.importing.problems import Problem, ReadError
from specimens.importing.results_file import read_history, read_results
from specimens.importing.rows import ColumnView, History, Reading, RunRow, SeriesRows

__all__ = [
    "NO_COLUMN",
    "ROLES",
    "ColumnView",
    "History",
    "Mapping",
    "Problem",
    "ReadError",
    "Reading",
    "RunRow",
    "SeriesRows",
    "read_history",
    "read_results",
    "reusable",
    "with_answer",
]
