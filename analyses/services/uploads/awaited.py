"""Which of a series' planned and running tests a file's rows speak of."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from analyses.services.uploads.matching import Difference
from models_engine.values import counted
from specimens.fields import SPECIMEN_FIELDS
from specimens.importing import Reading, RunRow
from specimens.importing.text import listed, quoted, rows_named
from specimens.models import Outcome, PlannedRun, RunState, Series, TestRun
from specimens.services.planned_results import same_load

Pairs = list[tuple[RunRow, PlannedRun]]
_MEASURED = [one.name for one in SPECIMEN_FIELDS if one.kind == "number"]


@dataclass
class Awaited:
    """The tests that rows have `finished`, those that are `going_on`, and the rows of `new` ones.

    With `is_sure`, a row has both the label and the load of a test that is not over.
    """

    finished: Pairs = field(default_factory=list)
    going_on: Pairs = field(default_factory=list)
    new: list[RunRow] = field(default_factory=list)
    is_sure: bool = False

    def __str__(self) -> str:
        finished = f"finishes {counted(len(self.finished), 'test')}" if self.finished else ""
        new = f"adds {counted(len(self.new), 'planned or running test')}" if self.new else ""
        return " and ".join(filter(None, [finished, new]))


def find_awaited(
    reading: Reading,
    target: Series,
    difference: Difference,
    additions: list[RunRow],
    unfinished: list[RunRow],
    factor: float,
) -> Awaited:
    """`additions` are the results to be stored. One with no label gets that of the test which it finishes."""
    tests = PlannedRun.objects.filter(specimen__series=target, specimen__archived_at=None)
    stored = list(tests.select_related("specimen", "source_import").order_by("created_at", "id"))
    if not (stored or unfinished):
        return Awaited()
    matcher = _Matcher(stored, factor)
    unfinished = matcher.without_ended(reading, target, difference, unfinished)
    matcher.pair_by_label(additions, unfinished)
    guessed = matcher.pair_by_load(sorted([*additions, *unfinished], key=lambda row: row.row))
    found = Awaited(is_sure=matcher.is_sure)
    for place, row in enumerate(additions):
        if test := matcher.pairs.get(id(row)):
            additions[place] = replace(row, label=test.specimen.label)
            found.finished.append((additions[place], test))
    for row in unfinished:
        if test := matcher.pairs.get(id(row)):
            found.going_on.append((row, test))
        else:
            found.new.append(row)
    _tell(reading, found, guessed, matcher)
    return found


class _Matcher:
    def __init__(self, tests: list[PlannedRun], factor: float) -> None:
        self.tests, self.factor = tests, factor
        # By label, with running ones first.
        waiting = sorted((one for one in tests if one.is_unfinished), key=lambda one: not one.is_running)
        self.waiting = {one.specimen.label: one for one in waiting}
        # By the `id` of a row.
        self.pairs: dict[int, PlannedRun] = {}
        self.is_sure = False

    def has_load(self, row: RunRow, load: float | None) -> bool:
        return same_load(row.load and row.load * self.factor, load)

    def without_ended(
        self,
        reading: Reading,
        target: Series,
        difference: Difference,
        rows: list[RunRow],
    ) -> list[RunRow]:
        """A file may lag behind: a test that was finished or withdrawn here is not begun again."""
        live = TestRun.objects.filter(specimen__series=target, archived_at=None)
        results: dict[str, list[Any]] = {}
        for run in live.values_list("specimen__label", "load", "outcome") if rows else ():
            results.setdefault(run[0], []).append(run)
        in_file = {run.id for run in (*difference.same.values(), *(c.stored for c in difference.changed))}
        ended = [
            one
            for one in self.tests
            if not (one.is_unfinished or one.result_id in in_file)
            and (one.result_id or not (one.source_import and one.source_import.undone_at))
            and (not one.result_id or one.specimen.label in results)
        ]
        free = Counter(one.load for one in self.waiting.values())
        kept, dropped = list[RunRow](), list[RunRow]()
        for row in rows:
            if row.label:
                is_over = row.label not in self.waiting and (
                    any(
                        self.has_load(row, load) or outcome == Outcome.FAILURE
                        for _, load, outcome in results.get(row.label, ())
                    )
                    or any(one.specimen.label == row.label and self.has_load(row, one.load) for one in ended)
                )
            elif held := [load for load in +free if self.has_load(row, load)]:
                free[held[0]] -= 1
                is_over = False
            elif is_over := bool(over := [one for one in ended if self.has_load(row, one.load)]):
                ended.remove(over[0])
            (dropped if is_over else kept).append(row)
        if dropped:
            reading.warn(
                f"Not over in the file, but finished or withdrawn in “{target}”, which stays as it is: "
                f"{_rows(dropped)}."
            )
        return kept

    def pair_by_label(self, additions: list[RunRow], unfinished: list[RunRow]) -> None:
        """Of a specimen's several rows, the one at the test's load, or else the last."""
        rows_of: dict[str, list[RunRow]] = {}
        for row in (*additions, *unfinished):
            if row.label in self.waiting:
                rows_of.setdefault(row.label, []).append(row)
        for label, rows in rows_of.items():
            test = self.waiting.pop(label)
            alike = [row for row in rows if self.has_load(row, test.load)]
            self.pairs[id((alike or rows)[-1])] = test
            self.is_sure = self.is_sure or bool(alike)

    def pair_by_load(self, rows: list[RunRow]) -> Pairs:
        """For rows with no label, in their order. A result is not given to a test that was never started."""
        guessed = []
        for row in (row for row in rows if not row.label and self.waiting):
            for label, test in self.waiting.items():
                may_be = row.state or test.is_running or test.source_import_id
                if may_be and self.has_load(row, test.load) and _measures_alike(row, test):
                    self.pairs[id(row)] = self.waiting.pop(label)
                    guessed.append((row, test))
                    break
        return guessed


def _measures_alike(row: RunRow, test: PlannedRun) -> bool:
    pairs = ((row.specimen.get(name), getattr(test.specimen, name)) for name in _MEASURED)
    return all(None in pair or pair[0] == pair[1] for pair in pairs)


def _tell(reading: Reading, found: Awaited, guessed: Pairs, matcher: _Matcher) -> None:
    assume = reading.assumptions.append
    if found.finished:
        assume(f"Planned or running before, and now finished: {_labels(test for _, test in found.finished)}.")
    if guessed:
        named = [f"row {row.row} is {quoted(test.specimen.label)}" for row, test in guessed]
        assume(f"With no labels, rows are matched to unfinished tests by their load: {listed(named)}.")
    if started := [test for row, test in found.going_on if row.state == RunState.RUNNING != test.state]:
        assume(f"Planned before, and now running: {_labels(started)}.")
    pairs = (*found.finished, *found.going_on)
    if moved := [test for row, test in pairs if not matcher.has_load(row, test.load)]:
        assume(f"The file's load holds, and not the one that was planned, for {_labels(moved)}.")
    if left := [test for test in matcher.waiting.values() if test.is_running]:
        assume(f"Not in the file, and so still running: {_labels(left)}.")


def _labels(tests: Iterable[PlannedRun]) -> str:
    return listed([quoted(test.specimen.label) for test in tests])


def _rows(rows: list[RunRow]) -> str:
    return rows_named([row.row for row in rows])


def specimen_changes(row: RunRow, test: PlannedRun) -> dict[str, Any]:
    """What the row adds to the specimen. Remarks that an earlier file gave, such as "running", give way."""
    specimen, changes = test.specimen, {}
    for name, value in row.specimen.items():
        stored = getattr(specimen, name)
        if name == "extra":
            value = stored | value if specimen.source_import_id else value | stored
        elif stored not in (None, "") and not (name == "notes" and specimen.source_import_id):
            continue
        if value not in (None, "", stored):
            changes[name] = value
    return changes
