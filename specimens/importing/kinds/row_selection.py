"""Which of a table's rows are runs. Every other row is named: none is dropped unseen."""

import math
import re
from collections import Counter

from specimens.importing.cells.numbers import is_empty, is_error, is_number, parse_number
from specimens.importing.cells.remarks import meaning_of, state_of
from specimens.importing.columns.conditions import CARRIED
from specimens.importing.columns.error_cells import without_errors
from specimens.importing.columns.outcomes import CHOICES
from specimens.importing.columns.roles import NAMING, SETTING_APART, Roles
from specimens.importing.kinds.unfinished import find_signs
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import Cell, listed, quoted, rows_named, shown, tokens
from specimens.importing.vocabulary import DITTO, SUMMARY

# Beside the load and the life, these decide what a run is and which series it belongs to.
_DECIDING = (*SETTING_APART, "mean_load", "minimum_load", "load_unit", "runout_cycles", "count", "excluded")


def keep_runs(scope: Scope, roles: Roles, cycles: Column) -> list[str]:
    """Reduce the table to its runs. Returns the heading that each stands under, if the table has headings.

    A condition, such as the material, holds for the rows below it until the next.
    """
    table, load = scope.table, cycles if roles.without_load else roles.single["load"]
    carried = [roles.single[role] for role in CARRIED if role in roles.single]
    numeric = [(is_number(a), is_number(b)) for a, b in zip(load.cells, cycles.cells, strict=True)]
    whole = [place for place, pair in enumerate(numeric) if all(pair)]
    last = whole[-1] if whole else len(numeric)
    summaries = summary_rows(scope) - _series_starts(scope, set(whole))
    unfinished = _unfinished_rows(scope, roles, load)
    kept, left_out, skipped = [], [], []
    incomplete: list[int] = []
    lone_texts: dict[int, str] = {}
    after_gap = False
    for place, pair in enumerate(numeric):
        if scope.row_answer(place) == "skip":
            skipped.append(table.numbers[place])
            continue
        if (all(pair) or place in unfinished) and place not in summaries:
            kept.append(place)
            after_gap = False
            continue
        texts = [text for column in table.columns if (text := shown(column.cells[place]))]
        keys = [column.cells[place] for column in (load, cycles)]
        if not texts:
            after_gap = True
        elif any(map(is_error, keys)) and place not in summaries and not (place > last and after_gap):
            kept.append(place)
        elif roles.without_load and place not in summaries and _is_a_run_with_no_life(scope, roles, place):
            (incomplete if is_empty(cycles.cells[place]) else kept).append(place)
        elif place in summaries or _is_note(texts, keys, pair, footer=place > last, after_gap=after_gap):
            left_out.append((place, texts))
            if len(texts) == 1 and place < last and not parse_number(texts[0]):
                lone_texts[place] = texts[0]
        elif any(map(is_empty, keys)):
            incomplete.append(place)
        else:
            kept.append(place)  # What is wrong with it is reported when its numbers are read.

    kept = sorted(kept + _settle_incomplete(scope, incomplete, load, cycles))
    deciding = [load, cycles, *(column for role, column in roles.single.items() if role in _DECIDING)]
    kept = without_errors(scope, kept, [*deciding, *roles.splits], roles.outcomes)
    headings = _headings(scope, kept, lone_texts, carried)
    table.below = [
        texts[0] for place, texts in left_out if len(texts) == 1 and not (headings and place in lone_texts)
    ]
    _ask_under_runout_line(scope, [place for place in kept if place not in unfinished], lone_texts)
    _ask_unlabelled_mean(scope, kept, load, cycles)
    if left_out := [(place, texts) for place, texts in left_out if not (headings and place in lone_texts)]:
        named = [
            f"row {table.numbers[place]}, which reads {quoted(', '.join(texts))}" for place, texts in left_out
        ]
        # With no load beside it, a mistyped life cannot be told from a note.
        say = scope.warn if roles.without_load and left_out[0][0] < last else scope.assume
        say(f"Left out as holding no run: {listed(named, 6)}.")
    if skipped:
        scope.assume(f"As you asked, {rows_named(skipped)} {'are' if skipped[1:] else 'is'} left out.")
    for column in carried:
        carry_down(scope, column, {*kept, *lone_texts})
    overlong = set(table.overlong)
    for place in [place for place in kept if table.numbers[place] in overlong]:
        scope.problem(
            "This row has more values than the table has columns. Is the separator inside a number?", place
        )
    table.keep_rows(kept)
    return headings or [""] * len(kept)


def _unfinished_rows(scope: Scope, roles: Roles, load: Column) -> set[int]:
    """These need no life. They do need a load, or where there is none something beside their state."""
    marked = [place for place, sign in find_signs(scope, roles).items() if not sign.overruled]
    if roles.without_load:
        return {p for p in marked if sum(not is_empty(one.cells[p]) for one in scope.table.columns) > 1}
    return {place for place in marked if is_number(load.cells[place])}


def summary_rows(scope: Scope) -> set[int]:
    """Rows labelled Mean or Total. A label on most of its neighbours too is a name, such as "media"."""
    found: set[int] = set()
    for column in scope.table.columns:
        counts = Counter(
            cell
            for cell in column.cells
            if isinstance(cell, str) and 1 < len(cell) < 40 and not cell[0].isdigit()
        )
        words = {cell for cell in counts if not cell[-1].isdigit() and _is_summary(cell)}
        for place, cell in enumerate(column.cells if words else ()):
            if (
                cell in words
                and cell not in column.cells[max(0, place - 1) : place] + column.cells[place + 1 : place + 2]
            ):
                found.add(place)
    columns = scope.table.columns
    has_outcome = {
        p for p in found if any(meaning_of(shown(c.cells[p])) in ("failed", "runout") for c in columns)
    }
    return {place for place in found - has_outcome if _is_first_text(scope, place)}


def _series_starts(scope: Scope, whole: set[int]) -> set[int]:
    """Rows that name a series once, for the runs below. The name may well be "Mittel" or "Max"."""
    return {
        place
        for column in scope.table.columns
        if column.header.role in NAMING
        for place in whole
        if place + 1 in whole and not is_empty(column.cells[place]) and is_empty(column.cells[place + 1])
    }


def _ask_under_runout_line(scope: Scope, kept: list[int], lone_texts: dict[int, str]) -> None:
    """A line such as "Run-outs" or "Still running" may speak of the runs below it, or of the one above."""
    runs, line = set(kept), ""
    for place in range(kept[-1] + 1) if kept and lone_texts else ():
        if place in lone_texts:
            text = lone_texts[place]
            line = text if len(tokens(text)) <= 3 and (meaning_of(text) == "runout" or state_of(text)) else ""
        elif line and place in runs and not scope.row_answer(place):
            choices = {**CHOICES, "skip": "Leave the row out"} if state_of(line) else CHOICES
            message = f"This run stands under {quoted(line)}. Did the specimen fail?"
            scope.ask(f"rows.{scope.row_key(place)}", message, choices, place)


def _ask_unlabelled_mean(scope: Scope, kept: list[int], load: Column, cycles: Column) -> None:
    if len(kept) < 4 or scope.row_answer(kept[-1]):
        return
    for column, tolerance in ((load, 2e-3), (cycles, 1e-5)):
        *others, last = [typed.value() if (typed := parse_number(column.cells[p])) else 0 for p in kept]
        if (column is cycles and last in others) or not math.isclose(
            last, sum(others) / len(others), rel_tol=tolerance
        ):
            return
    message = "The last row is the mean of the rows above it. Is it a run?"
    scope.ask(f"rows.{scope.row_key(kept[-1])}", message, {"skip": "Leave the row out", **CHOICES}, kept[-1])


def _is_summary(text: str) -> bool:
    words = tokens(text)
    return words in SUMMARY or (len(words) <= 3 and words[:1] in SUMMARY and len(words[0]) > 3)


def _is_first_text(scope: Scope, place: int) -> bool:
    """A remark such as "max" at the end of a run's row does not make it a summary."""
    first = next(column.cells[place] for column in scope.table.columns if not is_empty(column.cells[place]))
    return isinstance(first, str) and _is_summary(first)


def _is_note(
    texts: list[str], keys: list[Cell], numeric: tuple[bool, bool], footer: bool, after_gap: bool
) -> bool:
    written = [str(key) for key in keys if not is_empty(key)]
    if not any(numeric):
        mistyped = len(written) == 2 and any(re.match(r"[<>]?\s*\d", key) for key in written)
        return not mistyped or (footer and after_gap) or texts[0].startswith("#")
    labelled = not is_number(texts[0]) and (after_gap or texts[0].endswith((":", "=")))
    sentence = len(texts) == 1 and len(texts[0].split()) > 2
    return sentence or (footer and labelled and not any(meaning_of(text) for text in texts[1:]))


def _is_a_run_with_no_life(scope: Scope, roles: Roles, place: int) -> bool:
    """With no load to show that a row is a run, its outcome does, or a label with something beside it."""
    filled = [column for column in scope.table.columns if shown(column.cells[place])]
    if len(filled) < 2 or any(shown(column.cells[place]) == column.title for column in filled):
        return False
    return any(column in (*roles.outcomes, roles.single.get("specimen")) for column in filled)


def _settle_incomplete(scope: Scope, places: list[int], load: Column, cycles: Column) -> list[int]:
    """Of the rows that lack a load or a life, those that turn out to be runs."""
    filled = []
    no_load = [place for place in places if is_empty(load.cells[place]) and load is not cycles]
    if no_load and any(map(is_number, load.cells[: no_load[0]])):
        rows = rows_named([scope.table.numbers[place] for place in no_load])
        question = f"There is a life and no load in {rows}. Does the load above hold?"
        answer = scope.decide("fill_loads", question, "Yes: use the load above", "No", no_load[0], load)
        if answer:
            for place in no_load:
                load.cells[place] = next(c for c in reversed(load.cells[:place]) if is_number(c))
            scope.assume(f"The load above holds for {rows}.")
            filled = no_load
        if answer is not False:
            places = sorted(set(places) - set(no_load))
    if places:
        rows = rows_named([scope.table.numbers[place] for place in places])
        column = load if is_empty(load.cells[places[0]]) else cycles
        if scope.mapping.choices.get("skip_incomplete") == "yes":
            scope.warn(f"Left out for want of a load or a life: {rows}.")
        else:
            message = f"A load or a life is missing in {rows}. Fill it in, or leave such rows out."
            scope.ask("choices.skip_incomplete", message, {"yes": "Leave them out"}, places[0], column)
    return filled


def _headings(scope: Scope, kept: list[int], lone_texts: dict[int, str], carried: list[Column]) -> list[str]:
    """Lines between the runs are headings if the first runs have one too, and otherwise notes."""
    in_own_column = any(not is_empty(column.cells[place]) for column in carried for place in kept)
    if not kept or len(lone_texts) < 2 or min(lone_texts) > kept[0]:
        if conditions := [text for text in lone_texts.values() if re.search(r"\b[RT]\s*=", text)]:
            scope.warn(
                f"The line {quoted(conditions[0])} between the runs may start another condition. "
                "Give it a column."
            )
        return []
    if in_own_column and all(any(column.cells[place] for column in carried) for place in lone_texts):
        return []
    runs, current, found = set(kept), "", []
    for place in range(kept[-1] + 1):
        current = lone_texts.get(place, current)
        found += [current] if place in runs else []
    scope.assume(
        f"The lines between the runs name their series: {listed(list(map(quoted, dict.fromkeys(found))))}."
    )
    return found


def carry_down(scope: Scope, column: Column, rows: set[int]) -> None:
    above, filled = None, 0
    for place in sorted(rows):
        text = shown(column.cells[place])
        if text and text.lower() not in DITTO:
            above = column.cells[place]
        elif above is not None:
            column.cells[place], filled = above, filled + 1
    if filled:
        scope.assume(f"An empty cell in {column} repeats the value above it.")
