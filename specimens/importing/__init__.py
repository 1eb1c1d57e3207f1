"""Turns a file into rows. Nothing here touches the database, so the command line can use it too."""

from specimens.importing.mapping import Mapping
from specimens.importing.reader import read_results
from specimens.importing.reading import Problem, ReadError, Reading, RunRow, SeriesRows

__all__ = ["Mapping", "Problem", "ReadError", "Reading", "RunRow", "SeriesRows", "read_results"]
