"""A run's further fields. Whatever cannot be read as its field is kept as text with the specimen."""

from collections import Counter
from typing import Any

from specimens.fields import OF_THE_FAILURE, RUN_FIELDS, SERIES_FIELDS, SPECIMEN_FIELDS, names
from specimens.importing.cells.numbers import is_empty
from specimens.importing.columns.field_values import FieldValues, read_field
from specimens.importing.columns.origins import fill_beside
from specimens.importing.columns.roles import Roles
from specimens.importing.columns.values import read_numbers
from specimens.importing.rows import RunRow
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, listed, quoted, rows_named, shown
from specimens.importing.vocabulary import CODES, PLAIN_FIELDS
from specimens.quantities import MAX_VALUE, MIN_VALUE

MAX_NAME = 200
_PLAIN_OF_SERIES = [one for one in PLAIN_FIELDS if one in SERIES_FIELDS]
_MEASURED = [one.name for one in SPECIMEN_FIELDS if one.kind != "long_text" and one not in OF_THE_FAILURE]


def fill_details(scope: Scope, roles: Roles, runs: list[RunRow], also_read: tuple[str, ...] = ()) -> None:
    columns = roles.single
    for part, fields in (("specimen", SPECIMEN_FIELDS), ("run", RUN_FIELDS)):
        for field in (one for one in fields if one.imported and one.name in columns):
            found = read_field(scope, field, columns[field.name])
            for place, value in found.by_place.items():
                getattr(runs[place], part)[field.name] = value
            _keep_unread(scope, columns[field.name], runs, found)
    fill_beside(scope, roles.beside, runs)
    if "excluded" in columns:
        _fill_exclusions(scope, columns["excluded"], columns.get("exclusion_reason"), runs)

    # These have no field of the run or the specimen, and would otherwise be lost.
    as_text: tuple[str, ...] = (
        "",
        "mean_load",
        "minimum_load",
        "frequency",
        *names(_PLAIN_OF_SERIES),
        *(() if "excluded" in columns else ("exclusion_reason",)),
    )
    as_text = (*as_text, *{"crack_length", "crack_left", "crack_right", "hole"}.difference(also_read))
    unknown = [column for column in scope.table.columns if roles.role_of(column) in as_text and column.sample]
    titles = Counter(column.title for column in unknown)
    for column in unknown:
        name = (
            column.title[:MAX_NAME]
            if column.title and titles[column.title] == 1
            else f"{column.title[:MAX_NAME]} column {column.letter}".strip()
        )
        for run, text in zip(runs, column.texts(), strict=True):
            if text:
                _keep(run, name, text)
    if unknown:
        scope.assume(f"Kept as text with each specimen: {listed(list(map(str, unknown)))}.")


def _keep(run: RunRow, name: str, text: str) -> None:
    run.specimen.setdefault("extra", {})[name] = text


def _keep_unread(scope: Scope, column: Column, runs: list[RunRow], found: FieldValues) -> None:
    for place in found.unread:
        _keep(runs[place], column.name, shown(column.cells[place]))
    if found.unread and found.instead:
        numbers = [runs[place].row for place in found.unread]
        rows = rows_named(numbers)
        scope.warn(
            f"{column} holds {found.instead} in {rows}, such as {quoted(column.cells[found.unread[0]])}. "
            "That is kept as text only.",
            numbers,
        )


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


def read_series_fields(scope: Scope, columns: dict[str, Column]) -> dict[str, dict[int, Any]]:
    """Each row's value, by its place, of the series' fields that do not set series apart."""
    found = {
        one.name: read_field(scope, one, columns[one.name]).by_place
        for one in _PLAIN_OF_SERIES
        if one.name in columns
    }
    if column := columns.get("frequency"):
        unit = column.header.unit_of("frequency")
        if unit or not column.header.unit:
            values = read_numbers(scope, "frequency", "frequency", column, unit).values
            found["frequency"] = {
                place: value for place, value in enumerate(values) if MIN_VALUE <= (value or 0) <= MAX_VALUE
            }
    return found


def shared_by(places: list[int], values: dict[str, dict[int, Any]]) -> dict[str, Any]:
    """Those of `read_series_fields` that are the same in all of these rows."""
    distinct = {name: {by_place.get(place) for place in places} for name, by_place in values.items()}
    return {name: own.pop() for name, own in distinct.items() if len(own) == 1 and None not in own}


def settle_labels(scope: Scope, runs: list[RunRow]) -> None:
    """A label that comes again after a run-out is a retest. After a failure it must be another specimen."""
    last: dict[str, RunRow] = {}
    retests, reused = [], False
    for run in runs:
        if run.label and run.label in last:
            earlier = last[run.label]
            differs = any(
                run.specimen.get(name, earlier.specimen.get(name)) != earlier.specimen.get(name)
                for name in _MEASURED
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
            f"such as {quoted(retests[0][1].label)}.",
            [run.row for _, run in retests],
        )
    elif retests:
        for earlier, run in retests:
            run.specimen = _merged(earlier.specimen, run.specimen)
        scope.assume(
            f"Taken as retests of specimens that ran out: {rows_named([run.row for _, run in retests])}."
        )


def _merged(first: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """One specimen keeps the texts of all its rows, and the last word on how it broke."""
    first |= {name: later[name] for name in names(OF_THE_FAILURE) if name in later}
    texts = [(first, one.name, later.get(one.name)) for one in SPECIMEN_FIELDS if one.kind == "long_text"]
    texts += [(first.setdefault("extra", {}), name, text) for name, text in later.get("extra", {}).items()]
    for holder, name, text in texts:
        if text and text != holder.get(name):
            holder[name] = f"{holder[name]}; {text}" if name in holder else text
    return first
