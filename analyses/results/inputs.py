"""The rows an analysis works from, as it stores them."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from analyses.results.checksum import checksum
from analyses.results.formatting import count
from analyses.results.input_types import (
    CurveCopy,
    HistoryCopy,
    RunColumns,
    Selection,
    SeriesCopy,
    StoredInputs,
    with_every_column,
)
from analyses.results.origins import marks_of, mechanisms_warning, on_breaking_runs, origin_cautions
from analyses.results.pooling import pooling_warning, with_likeliest_column
from analyses.results.result_types import StoredFit
from analyses.results.stray_loads import stray_load_warnings
from models_engine import Curve, FitError
from specimens.fields import FROZEN_WITH_RUNS, GRIP, SPECIMEN_FIELDS
from specimens.importing import SeriesRows
from specimens.quantities import QUANTITIES, Quantity, conversion_factor, ratio_at_mean
from specimens.run_details import CrackReadings, scaled_blocks

SIMULATED_NOTE = "The data is simulated, not measured."


def told_apart(names: Sequence[str]) -> list[str]:
    """Series of one name get their place in the analysis as a number."""
    counted = Counter(names)
    return [name if counted[name] == 1 else f"{name} ({place})" for place, name in enumerate(names, 1)]


def frozen_value(value: Any) -> Any:
    """A field's value in a form that JSON can hold."""
    return value.isoformat() if isinstance(value, date) else value


@dataclass(frozen=True)
class SeriesInputs:
    description: SeriesCopy
    runs: dict[str, list[Any]]

    @classmethod
    def from_rows(cls, rows: SeriesRows) -> "SeriesInputs":
        """Straight from a file, for the preview and the command line."""
        description = cast(
            SeriesCopy, {"name": rows.name, "load_quantity": rows.load_quantity, **rows.fields}
        )
        by_row = told_apart([f"row {run.row}" for run in rows.runs])  # A row may count several specimens.
        runs: dict[str, list[Any]] = {
            "id": [None] * len(rows.runs),
            "specimen": [run.label or name for run, name in zip(rows.runs, by_row, strict=True)],
            "load": [run.load for run in rows.runs],
            "cycles": [run.cycles for run in rows.runs],
            "outcome": ["runout" if run.runout else "failure" for run in rows.runs],
            "blocks": [run.run.get("blocks") for run in rows.runs],
            "crack_readings": [run.run.get("crack_readings") for run in rows.runs],
            "growth_rates": [run.run.get("growth_rates") for run in rows.runs],
            "excluded": [run.run.get("excluded", False) for run in rows.runs],
            "exclusion_reason": [run.run.get("exclusion_reason", "") for run in rows.runs],
        }
        for one in FROZEN_WITH_RUNS:
            holders = (run.specimen if one in SPECIMEN_FIELDS else run.run for run in rows.runs)
            runs[one.name] = [frozen_value(holder.get(one.name, one.empty)) for holder in holders]
        details = ({"label": run.label, **run.specimen, **run.run} for run in rows.runs)
        return cls(with_likeliest_column(description, runs, lambda: details), runs)


@dataclass(frozen=True)
class Inputs:
    """`StoredInputs`, with the means to select from them.

    Two parts are never stored here, and are added when the analysis is worked out: `signal`, the values of
    the `history`, and `curve_fit`, the stored fit of the `curve` if it has one.
    """

    load_quantity: str
    series: list[SeriesCopy]
    runs: RunColumns
    set_aside: int = 0
    curve: CurveCopy | None = None
    history: HistoryCopy | None = None
    selection: Selection | None = None
    signal: NDArray[np.float64] | None = field(default=None, repr=False, compare=False)
    curve_fit: StoredFit | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of_no_runs(cls, load_kind: str = "stress") -> "Inputs":
        return replace(combine([SeriesInputs.from_rows(SeriesRows("", f"{load_kind}_amplitude"))]), series=[])

    @classmethod
    def from_json(cls, data: StoredInputs) -> "Inputs":
        return cls(**data)

    def to_json(self) -> StoredInputs:
        stored = StoredInputs(
            load_quantity=self.load_quantity,
            series=self.series,
            runs=self.runs,
            set_aside=self.set_aside,
            curve=self.curve,
            history=self.history,
        )
        if self.selection:
            stored["selection"] = self.selection
        return stored

    @property
    def columns(self) -> Mapping[str, list[Any]]:
        """The runs, for reading a column whose name is in a variable."""
        return cast(Mapping[str, list[Any]], self.runs)

    def with_columns(self, **columns: list[Any]) -> "Inputs":
        return replace(self, runs=cast(RunColumns, {**self.runs, **columns}))

    def only(self, run_ids: Sequence[str]) -> "Inputs":
        wanted = set(run_ids)
        kept = self.where([key in wanted for key in self.runs["id"]])
        selection = Selection(
            runs=sorted(wanted), left_out=len(self) - len(kept), archived=len(wanted) - len(kept)
        )
        return replace(kept, selection=selection)

    def constant_amplitude(self) -> "Inputs":
        """Without block tests, and without crack tests that have no load or no life."""
        names = ("load", "cycles", "blocks", "crack_readings", "growth_rates")
        keep = [
            not blocks and not ((cracks or rates) and None in (load, life))
            for load, life, blocks, cracks, rates in zip(*(self.columns[name] for name in names), strict=True)
        ]
        return self if all(keep) else replace(self.where(keep), set_aside=keep.count(False))

    def having(self, column: str) -> "Inputs":
        """The runs with a value in a column, such as `blocks` or `crack_readings`."""
        return self.where([value is not None for value in self.columns[column]])

    def sha256(self) -> str:
        return checksum(self.to_json())

    def __len__(self) -> int:
        return len(self.runs["load"])

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.load_quantity]

    @property
    def simulated(self) -> bool:
        of_curve = self.curve["inputs"]["series"] if self.curve else []
        of_history = bool(self.history and self.history.get("simulated"))
        return of_history or any(one.get("simulated") for one in (*self.series, *of_curve))

    @property
    def load(self) -> NDArray[np.float64]:
        return np.array(self.runs["load"], dtype=float)

    @property
    def cycles(self) -> NDArray[np.float64]:
        return np.array(self.runs["cycles"], dtype=float)

    @property
    def runout(self) -> NDArray[np.bool_]:
        return np.array([outcome == "runout" for outcome in self.runs["outcome"]], dtype=bool)

    @property
    def stopped_by_grip(self) -> NDArray[np.bool_]:
        """The run-outs whose count is that of a failure in the grip, and no limit that the lab had set."""
        return self.runout & (np.array(self.columns["failure_origin"]) == GRIP) & ~np.isnan(self.cycles)

    def failure_marks(self) -> list[tuple[str, str]]:
        return marks_of(self.columns)

    def of_series(self, index: int) -> "Inputs":
        return self.where(np.array(self.runs["series"]) == index)

    def by_series(self) -> list[tuple[str, "Inputs"]]:
        """Each series that has runs, with its name."""
        names = self.series_names()
        return [(names[index], self.of_series(index)) for index in sorted(set(self.runs["series"]))]

    def series_names(self) -> list[str]:
        return told_apart([one["name"] for one in self.series])

    def series_of_runs(self) -> list[str]:
        """The name of each run's series."""
        names = self.series_names()
        return [names[index] for index in self.runs["series"]]

    def per_run(self, condition: str) -> list[Any]:
        """A field of the series, for each run."""
        return [self.series[index].get(condition) for index in self.runs["series"]]

    def values_of(self, name: str) -> list[Any]:
        """A declared field for each run, whether it is the run's, its specimen's or its series'."""
        if name == "stress_ratio":
            return self._stress_ratios()
        declared = next((one for one in FROZEN_WITH_RUNS if one.name == name), None)
        if declared is None:
            return self.per_run(name)
        if not declared.fallback:
            return self.columns[name]
        pairs = zip(self.columns[name], self.per_run(declared.fallback), strict=True)
        return [stand_in if own is None else own for own, stand_in in pairs]

    def _stress_ratios(self) -> list[float | None]:
        """A series at one mean stress has no ratio of its own, but each of its runs has one."""
        runs = zip(self.per_run("stress_ratio"), self.runs["load"], self.columns["mean_stress"], strict=True)
        return [
            ratio_at_mean(self.quantity, load, mean) if ratio is None else ratio for ratio, load, mean in runs
        ]

    @property
    def crack_readings(self) -> list[CrackReadings]:
        """The crack readings of the runs that have any."""
        return [readings for readings in self.runs["crack_readings"] if readings]

    def labels(self) -> list[str]:
        """Specimen labels, with the series' name where the label alone could be another's."""
        labels = self.runs["specimen"]
        if len(set(zip(self.runs["series"], labels, strict=True))) == len(set(labels)):
            return list(labels)
        return [f"{label} of {name}" for label, name in zip(labels, self.series_of_runs(), strict=True)]

    def where(self, keep: Sequence[bool] | NDArray[np.bool_]) -> "Inputs":
        places = np.flatnonzero(keep).tolist()
        return self.with_columns(
            **{name: [column[place] for place in places] for name, column in self.columns.items()}
        )

    def included(self) -> "Inputs":
        return self.where([not excluded for excluded in self.runs["excluded"]])

    def excluded(self) -> "Inputs":
        return self.where(self.runs["excluded"])

    def stray_loads(self) -> list[str]:
        loads, labels, series = self.load, np.array(self.labels()), np.array(self.runs["series"])
        used = ~np.array(self.runs["excluded"], dtype=bool)
        return [
            warning
            for own in (used & (series == index) for index in range(len(self.series)))
            for warning in stray_load_warnings(loads[own], labels[own].tolist(), self.quantity.unit)
        ]

    def pooling_warnings(self, curve: Curve | None = None) -> list[str]:
        """For a fit with one curve to a series. A `curve` with covariates may itself explain the scatter."""
        if curve is not None and curve.covariates:
            return []
        parts = [self] if len(self.series) == 1 else map(self.of_series, range(len(self.series)))
        found = []
        for one, own in zip(self.series, parts, strict=True):
            found += [pooling_warning(one, own.columns), mechanisms_warning(one["name"], own.columns)]
        return list(filter(None, found))

    def cautions(self, allowed_for: Collection[str] = ()) -> list[str]:
        """What a reader of any result should know about its data.

        `allowed_for` names the conditions that the model has a term for, in which the series may differ.
        """
        notes = [SIMULATED_NOTE] if self.simulated else []
        notes += self.stray_loads()
        if picked := self.selection:
            used_runs = len(picked["runs"]) - picked["archived"]
            note = (
                "Only selected runs are analysed: "
                f"{used_runs} of the {used_runs + picked['left_out']} in the series."
            )
            if picked["left_out"]:
                note += " Selecting by life or outcome biases a fit."
            notes.append(note)
            if picked["archived"]:
                notes.append(f"Selected, but archived and so left out: {count(picked['archived'], 'run')}.")
        if self.set_aside:
            notes.append(
                f"Kept out of this fit, as block or crack-growth tests: {count(self.set_aside, 'run')}."
            )
        notes += [
            f"The loads of “{one['name']}” were converted to {self.quantity.title.lower()}."
            for one in self.series
            if one["load_quantity"] != self.load_quantity
        ]
        for condition in ("stress_ratio", "temperature", "loading_type"):
            stated = {one.get(condition) for one in self.series} - {None, ""}
            if len(stated) > 1 and condition not in allowed_for:
                notes.append(f"The series differ in {condition.replace('_', ' ')}, which affects life too.")
        included = self.included()
        used = included.runs
        notes += origin_cautions(included.columns, included.labels())
        if len({(one.get("material") or {}).get("name") for one in self.series} - {None}) > 1:
            notes.append("The series are of different materials.")
        if retested := sum(
            n > 1 for n in Counter(zip(used["series"], used["specimen"], strict=True)).values()
        ):
            notes.append(
                f"{retested} of the specimens had more than one run. Each run counts as a fresh specimen, "
                "although earlier cycles may have damaged or strengthened it."
            )
        return notes


def combine(parts: Sequence[SeriesInputs]) -> Inputs:
    """Join series, with every load expressed in the first one's quantity."""
    target = QUANTITIES[parts[0].description["load_quantity"]]
    runs: dict[str, list[Any]] = {name: [] for name in (*with_every_column(parts[0].runs), "series")}
    for index, part in enumerate(parts):
        source = QUANTITIES[part.description["load_quantity"]]
        factor = conversion_factor(source, target, part.description.get("stress_ratio"))
        if factor is None:
            remedy = "Enter its stress ratio, below 1" if source.kind == target.kind else "Analyse them apart"
            raise FitError(
                f"“{part.description['name']}” gives {source.title.lower()}, which cannot be converted to "
                f"{target.title.lower()}. {remedy}."
            )
        loads = [load and load * factor for load in part.runs["load"]]
        blocks = [scaled_blocks(one, factor) for one in part.runs["blocks"]]
        for name, column in {
            **on_breaking_runs(with_every_column(part.runs)),
            "load": loads,
            "blocks": blocks,
            "series": [index] * len(loads),
        }.items():
            runs[name] += column
    return Inputs(target.name, [part.description for part in parts], cast(RunColumns, runs))
