"""The runs behind a report, series by series. A run that several results use is listed once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from analyses.reports import printing
from analyses.reports.customer.entries import Entry, results_named
from analyses.reports.pdf import MAX_RUN_ROWS
from analyses.reports.printing import Printed
from analyses.reports.run_tables import table_of_runs
from analyses.results.formatting import count
from analyses.results.input_types import RunColumns, SeriesCopy
from analyses.results.inputs import Inputs
from analyses.results.result_types import StoredColumn, StoredTable
from specimens.fields import RUN_FIELDS
from specimens.importing.text import listed
from specimens.models import TestRun

Run = dict[str, Any]

# No analysis copies these, so they are read from the stored runs.
_NOT_FROZEN = tuple(one for one in RUN_FIELDS if not one.analysed)
_MOST_COLUMNS = 11
# Of all series together. Rows take much memory and time to set, and approval waits for that.
MOST_ROWS = 2000


@dataclass
class TestedSeries:
    """One state of a series. `runs` and `users` go by a run's id."""

    description: SeriesCopy
    load_quantity: str
    entries: list[Entry] = field(default_factory=list)
    runs: dict[str, Run] = field(default_factory=dict)
    users: dict[str, list[int]] = field(default_factory=dict)

    def agrees_with(self, description: SeriesCopy, load_quantity: str, runs: Sequence[Run]) -> bool:
        is_same = (self.description, self.load_quantity) == (description, load_quantity)
        return is_same and all(self.runs.get(run["id"], run) == run for run in runs)

    def add(self, entry: Entry, runs: Sequence[Run]) -> None:
        self.entries += [] if entry in self.entries else [entry]
        for run in runs:
            self.runs[run["id"]] = run
            users = self.users.setdefault(run["id"], [])
            users += [] if entry.number in users else [entry.number]


def tested_series(entries: Sequence[Entry]) -> list[TestedSeries]:
    """A series that was changed between two analyses is there twice, as each of them copied it."""
    found: list[TestedSeries] = []
    for entry in entries:
        for inputs in entry.contents.all_inputs():
            for place, copied in enumerate(inputs.series):
                description = cast(SeriesCopy, {k: v for k, v in copied.items() if k != "likeliest_column"})
                columns = dict(inputs.of_series(place).columns)
                columns["series"] = [0] * len(columns["id"])
                runs = [dict(zip(columns, run, strict=True)) for run in zip(*columns.values(), strict=True)]
                same = next(
                    (one for one in found if one.agrees_with(description, inputs.load_quantity, runs)), None
                )
                if same is None:
                    found.append(same := TestedSeries(description, inputs.load_quantity))
                same.add(entry, runs)
    return found


def tables_of_runs(tested: Sequence[TestedSeries], results: int, only_excluded: bool) -> Iterator[Printed]:
    """A long list is cut, and says so. Excluded runs come before any cut, as far as there is room."""
    wanted = [[run for run in one.runs.values() if run["excluded"] or not only_excluded] for one in tested]
    limits = range(MAX_RUN_ROWS, 0, -1)
    most = next((one for one in limits if sum(min(len(runs), one) for runs in wanted) <= MOST_ROWS), 1)
    for series, runs in zip(tested, wanted, strict=True):
        kept = {run["id"] for run in sorted(runs, key=lambda run: not run["excluded"])[:most]}
        shown = [run for run in runs if run["id"] in kept]
        if not shown:
            continue
        table = _table(series, shown)
        table["title"] += f", for {results_named(series.entries)}" if results > 1 else ""
        if len(shown) < len(runs):
            table["note"] = (
                f"Cut: these are {count(len(shown), 'run')} of {count(len(runs), 'run')}: the excluded ones "
                "and the first of the others. The laboratory has them all, and no analysis cut any. "
                f"{table['note']}"
            ).strip()
        reasons = [
            f"Excluded: {run['exclusion_reason'] or 'no reason given'}" if run["excluded"] else ""
            for run in shown
        ]
        first, *others = map(printing.table, _side_by_side(table))
        yield first | {"remarks": reasons}
        yield from others


def _table(series: TestedSeries, runs: Sequence[Run]) -> StoredTable:
    columns = {name: [run[name] for run in runs] for name in runs[0]}
    inputs = Inputs(series.load_quantity, [series.description], cast(RunColumns, columns))
    label = " (simulated data)" if series.description.get("simulated") else ""
    title = f"{series.description['name']}{label}"
    # A crack test with no count neither failed nor ran out.
    endless = all(run["cycles"] is None and (run["crack_readings"] or run["growth_rates"]) for run in runs)
    # The reason for an exclusion gets a line of its own, and no column.
    table = table_of_runs(title, inputs, len(runs), with_outcomes=not endless, with_reasons=False)
    table["note"] = " ".join(
        filter(None, [table["note"], *_add_stored_fields(table, [run["id"] for run in runs])])
    )
    if any(len(series.users[run["id"]]) < len(series.entries) for run in runs):
        _add_column(table, "In result", [", ".join(map(str, series.users[run["id"]])) for run in runs])
    return table


def _add_stored_fields(table: StoredTable, keys: list[str]) -> list[str]:
    """Returns sentences for those that need no column."""
    stored = TestRun.objects.filter(pk__in=keys).values("pk", *(one.name for one in _NOT_FROZEN))
    by_key, notes, missing = {str(run["pk"]): run for run in stored}, [], []
    for one in _NOT_FROZEN:
        values = [str(value) if (value := by_key.get(key, {}).get(one.name)) else None for key in keys]
        if not any(values):
            missing.append(one.title)
        elif one.kind == "text" and len(values) > 1 and len(set(values)) == 1:
            notes.append(f"{one.heading} of all these runs: {values[0]}.")
        else:
            _add_column(table, one.heading, values, "date" if one.kind == "date" else "text")
    return [*notes, *([f"Not recorded: {listed(missing)}."] if missing else [])]


def _add_column(table: StoredTable, title: str, values: Sequence[str | None], kind: str = "text") -> None:
    table["columns"].append(StoredColumn(key="", title=title, kind=kind, unit=""))
    for row, value in zip(table["rows"], values, strict=True):
        row.append(value)


def _side_by_side(table: StoredTable) -> list[StoredTable]:
    """A table with too many columns for the page becomes two, which both start with the specimen."""
    width = len(table["columns"])
    if width <= _MOST_COLUMNS:
        return [table]
    middle = (width + 2) // 2
    first, second = _only(table, range(middle)), _only(table, [0, *range(middle, width)])
    return [first, second | {"title": f"{table['title']}: further columns", "note": ""}]


def _only(table: StoredTable, places: Sequence[int]) -> StoredTable:
    rows = [[row[at] for at in places] for row in table["rows"]]
    return table | {"columns": [table["columns"][at] for at in places], "rows": rows}
