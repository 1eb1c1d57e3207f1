"""A run's further fields. Whatever cannot be read as its field is kept as text with the specimen."""

from collections import Counter
from typing import Any

from specimens.importing.cells.dates import possible_dates
from specimens.importing.cells.numbers import is_empty
from specimens.importing.columns.roles import Roles
from specimens.importing.columns.values import read_numbers, stated_unit
from specimens.importing.rows import RunRow
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, listed, quoted, rows_named, shown
from specimens.importing.vocabulary import CODES
from specimens.quantities import MAX_VALUE

MAX_NAME = 200


def fill_details(scope: Scope, roles: Roles, runs: list[RunRow], also_read: tuple[str, ...] = ()) -> None:
    columns = roles.single
    for role in ("ra", "rz", "defect_size"):
        if role in columns:
            _fill_lengths(scope, role, columns[role], runs)
    for role, part, most in (
        ("geometry", "specimen", MAX_NAME),
        ("notes", "specimen", 10_000),
        ("operator", "run", MAX_NAME),
    ):
        for place, text in enumerate(columns[role].texts() if role in columns else ()):
            if len(text) > most:
                _keep(runs[place], columns[role].name, text)
            elif text:
                getattr(runs[place], part)[role] = text
    if "date" in columns:
        _fill_dates(scope, columns["date"], runs)
    if "excluded" in columns:
        _fill_exclusions(scope, columns["excluded"], columns.get("exclusion_reason"), runs)

    # These have no field of the run or the specimen, and would otherwise be lost.
    as_text: tuple[str, ...] = (
        "",
        "mean_load",
        "minimum_load",
        "frequency",
        *(() if "excluded" in columns else ("exclusion_reason",)),
    )
    as_text = (*as_text, *{"crack_length", "crack_left", "crack_right", "hole"}.difference(also_read))
    unknown = [column for column in scope.table.columns if roles.role_of(column) in as_text and column.sample]
    names = Counter(column.title for column in unknown)
    for column in unknown:
        name = (
            column.title[:MAX_NAME]
            if column.title and names[column.title] == 1
            else f"{column.title[:MAX_NAME]} column {column.letter}".strip()
        )
        for run, text in zip(runs, column.texts(), strict=True):
            if text:
                _keep(run, name, text)
    if unknown:
        scope.assume(f"Kept as text with each specimen: {listed(list(map(str, unknown)))}.")


def _keep(run: RunRow, name: str, text: str) -> None:
    run.specimen.setdefault("extra", {})[name] = text


def _fill_lengths(scope: Scope, role: str, column: Column, runs: list[RunRow]) -> None:
    unit = stated_unit(scope, role, "length", column)
    if unit is None:
        scope.assume(f"{column} is taken as {'Ra in ' if 'weak' in column.header.tags else ''}µm.")
    numbers = read_numbers(scope, role, "length", column, unit)
    for place, value in enumerate(numbers.values):
        if value is not None and not 0 <= value <= MAX_VALUE:
            scope.problem(f"{quoted(column.cells[place])} is negative or too large.", place, column)
        elif value is not None:
            runs[place].specimen[role] = value
    _keep_unread(scope, column, runs, numbers.unreadable, "no plain number")


def _keep_unread(scope: Scope, column: Column, runs: list[RunRow], places: list[int], what: str) -> None:
    for place in places:
        _keep(runs[place], column.name, shown(column.cells[place]))
    if places:
        rows = rows_named([runs[place].row for place in places])
        scope.warn(
            f"{column} holds {what} in {rows}, such as {quoted(column.cells[places[0]])}. "
            "That is kept as text only."
        )


def _fill_dates(scope: Scope, column: Column, runs: list[RunRow]) -> None:
    options = [possible_dates(cell) if cell != "" else {} for cell in column.cells]
    proven = {next(iter(dates)) for dates in options if len(dates) == 1} - {""}
    unread = []
    for place, dates in enumerate(options):
        fitting = {day for order, day in dates.items() if not order or len(proven) != 1 or order in proven}
        if len(fitting) == 1:
            runs[place].run["date"] = fitting.pop()
        elif not is_empty(column.cells[place]):
            unread.append(place)
    _keep_unread(scope, column, runs, unread, "no date whose day and month are certain")


def _fill_exclusions(scope: Scope, column: Column, reasons: Column | None, runs: list[RunRow]) -> None:
    rows = []
    for place, text in enumerate(column.texts()):
        if not is_empty(text) and fold(text) not in CODES["no"]:
            own = "" if fold(text) in CODES["yes"] else text
            reason = (shown(reasons.cells[place]) if reasons else "") or own or f"Marked in {column}"
            runs[place].run |= {"excluded": True, "exclusion_reason": reason[:500]}
            rows.append(runs[place].row)
    if rows:
        scope.assume(f"Stored, and kept out of fits as {column} asks: {rows_named(rows)}.")


def read_frequencies(scope: Scope, column: Column | None) -> list[Any]:
    if column is None:
        return []
    unit = column.header.unit_of("frequency")
    return (
        []
        if unit is None and column.header.unit
        else read_numbers(scope, "frequency", "frequency", column, unit).values
    )


def settle_labels(scope: Scope, runs: list[RunRow]) -> None:
    """A label that comes again after a run-out is a retest. After a failure it must be another specimen."""
    last: dict[str, RunRow] = {}
    retests, reused = [], False
    for run in runs:
        if run.label and run.label in last:
            earlier = last[run.label]
            measured = ("ra", "rz", "defect_size", "geometry")
            differs = any(
                run.specimen.get(name, earlier.specimen.get(name)) != earlier.specimen.get(name)
                for name in measured
            )
            reused = reused or not earlier.runout or differs
            retests.append((earlier, run))
        last[run.label] = run
    if reused:
        taken, counts = set(last), Counter[str]()
        for _, run in retests:
            stem = run.label
            while run.label in taken:
                counts[stem] += 1
                run.label = f"{stem[: MAX_NAME - 10]} ({counts[stem] + 1})"
            taken.add(run.label)
        scope.warn(
            "Labels repeat, so each row is taken as a specimen of its own, "
            f"such as {quoted(retests[0][1].label)}."
        )
    elif retests:
        for earlier, run in retests:
            run.specimen = _merged(earlier.specimen, run.specimen)
        scope.assume(
            f"Taken as retests of specimens that ran out: {rows_named([run.row for _, run in retests])}."
        )


def _merged(first: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """One specimen keeps the texts of all its rows."""
    for holder, name, text in [(first, "notes", later.get("notes"))] + [
        (first.setdefault("extra", {}), name, text) for name, text in later.get("extra", {}).items()
    ]:
        if text and text != holder.get(name):
            holder[name] = f"{holder[name]}; {text}" if name in holder else text
    return first
