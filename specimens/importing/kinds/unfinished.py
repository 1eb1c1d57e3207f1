"""Rows of tests that are planned or still running. They have no result, whatever count they show."""

from dataclasses import dataclass

from specimens.importing.cells.numbers import is_number
from specimens.importing.cells.remarks import meaning_of, says_finished, state_of
from specimens.importing.cells.words import flag_named
from specimens.importing.columns.details import settle_labels
from specimens.importing.columns.roles import Roles
from specimens.importing.columns.suitability import only_resembles_an_outcome
from specimens.importing.mapping import NO_COLUMN
from specimens.importing.rows import RunRow, SeriesRows
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, quoted, rows_named, shown
from specimens.importing.vocabulary import CODES

MAX_UNFINISHED = 1000
# With this share of the counts left out, a fit of the rest is plainly too low.
_MANY = 0.25


@dataclass(frozen=True)
class Sign:
    """A cell that says "planned" or "running". With `overruled`, the row has a result all the same."""

    state: str
    column: Column
    overruled: bool


def find_signs(scope: Scope, roles: Roles) -> dict[int, Sign]:
    """By the row's place."""
    life = roles.single.get("cycles")
    own = [one for one in roles.outcomes if not only_resembles_an_outcome(one)] + ([life] if life else [])
    remarks = [
        one
        for one in scope.table.columns
        if one not in own and roles.role_of(one) in ("", "notes", "outcome") and not one.is_numeric
    ]
    told = set(map(fold, scope.mapping.outcomes))
    signs: dict[int, Sign] = {}
    for column in own + ([] if scope.mapping.columns.get("outcome") == NO_COLUMN else remarks):
        texts = {cell for cell in column.cells if isinstance(cell, str) and not cell.isdecimal()}
        states = {text: state for text in texts if (state := state_of(text, is_remark=column not in own))}
        found, beside_failures = {}, 0
        for place, cell in enumerate(column.cells if states else ()):
            if cell not in states or fold(shown(cell)) in told:
                continue
            state, ended = states[str(cell)], _stated_end(roles, place, column)
            # Lives with no load come from parts in service, where "running" is the word for a run-out.
            is_in_service = roles.without_load and fold(shown(cell)) in CODES["runout"]
            if (state == "open" or is_in_service) and life and is_number(life.cells[place]):
                continue
            # A test that is still running is often noted as a run-out, for want of a better word.
            overruled = ended == "failed" or (ended == "runout" and state != "running")
            beside_failures += ended == "failed"
            state = "planned" if state == "open" else state
            found[place] = Sign(state, column, overruled or bool(scope.row_answer(place)))
        if column in own or beside_failures < 2:  # Otherwise it speaks of something else, such as a pump.
            signs = found | signs
    return signs


def _stated_end(roles: Roles, place: int, besides: Column) -> str:
    for column in (one for one in roles.outcomes if one is not besides):
        text = shown(column.cells[place])
        is_ticked = flag_named(text) and column.header.tags & {"failed", "runout"} == {"failed"}
        if is_ticked or fold(text) in CODES["failed"]:
            return "failed"
        if (meaning := meaning_of(text)) in ("failed", "runout"):
            return meaning
    return ""


def take_states(scope: Scope, roles: Roles) -> dict[int, str]:
    """The state of each unfinished row, by its place. Says what was found, and leaves only outcomes."""
    table, signs = scope.table, find_signs(scope, roles)
    states = {place: sign.state for place, sign in sorted(signs.items()) if not sign.overruled}
    if len(states) > MAX_UNFINISHED:
        place = next(iter(states))
        text = shown(signs[place].column.cells[place])
        message = (
            f"More than {MAX_UNFINISHED:,} rows are of tests that are not over, such as {quoted(text)}. "
            "Take them out of the file, unless they are parts in service."
        )
        choices = {"runout": "They are run-outs at their present counts"}
        scope.ask(f"outcomes.{text}", message, choices, place, signs[place].column)
    _tell(scope, roles, states)
    overruled = {place: sign for place, sign in sorted(signs.items()) if sign.overruled}
    if rows := [table.numbers[place] for place in overruled if not scope.row_answer(place)]:
        scope.warn(f"Taken as results, though also marked as planned or running: {rows_named(rows)}.", rows)
    for place, sign in overruled.items():
        if sign.column in roles.outcomes:
            sign.column.cells[place] = scope.row_answer(place)
    for column in roles.outcomes if roles.outcomes[1:] and signs else ():
        # Beside a column of outcomes, one of "done" and "running" has now said all that it can.
        others = {shown(cell) for place, cell in enumerate(column.cells) if place not in signs} - {""}
        if all(map(says_finished, others)):
            column.cells = [""] * len(column.cells)
            vars(column).pop("sample", None)
    return states


def _tell(scope: Scope, roles: Roles, states: dict[int, str]) -> None:
    numbers, life = scope.table.numbers, roles.single.get("cycles")
    for state, words in (("running", "Still running"), ("planned", "Only planned")):
        if rows := [numbers[place] for place, own in states.items() if own == state]:
            scope.assume(f"{words}, so with no result and in no fit: {rows_named(rows)}.")
    counted = [place for place in states if life and any(map(str.isdigit, shown(life.cells[place])))]
    if counted:
        scope.assume(f"The count of a test that is not over is not stored: {_rows(scope, counted)}.")
    running = [place for place in counted if states[place] == "running"]
    if running and len(running) >= _MANY * (len(numbers) - len(states) + len(running)):
        scope.warn(
            f"The file gives counts for tests that were still running, in {_rows(scope, running)}. "
            "If they had outlasted the failures, a fit without them reads low. To use them at those counts, "
            "as for parts in service, write run-out there.",
            [numbers[place] for place in running],
        )


def _rows(scope: Scope, places: list[int]) -> str:
    return rows_named([scope.table.numbers[place] for place in places])


def share_out(scope: Scope, series: SeriesRows, rows: list[RunRow]) -> None:
    """Settle the rows' labels, and give the series its runs and its unfinished tests."""
    # A file that is only ever added to has a test first as running, and further down with its result.
    last = {(row.label, row.load): row for row in rows if row.label}
    overtaken = {
        id(row): row.row for row in rows if row.state and last.get((row.label, row.load), row) is not row
    }
    if overtaken:
        scope.assume(
            f"Left out, as a later row tells how the test went on: {rows_named([*overtaken.values()])}."
        )
    series.runs = [row for row in rows if not row.state]
    series.unfinished = [row for row in rows if row.state and id(row) not in overtaken]
    settle_labels(scope, [*series.runs, *series.unfinished])
