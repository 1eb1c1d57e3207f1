"""How well estimates agree with tests, and whether those tests had a say in the estimates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analyses.procedures.agreement import agreement_chart, share_within
from analyses.procedures.covariates import columns_of
from analyses.procedures.data_facts import HAS_SPARE_SERIES
from analyses.procedures.procedure import Options, Report
from analyses.results import formatting
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs
from models_engine import Column, Curve, FitError, Option, Table
from models_engine.values import Floats

LEAVE_ONE_OUT = Option(
    "leave_one_out",
    "Validate by leaving one out",
    "boolean",
    False,
    "Also estimate each run from a fit of all the others.",
)
KEPT_ASIDE = Option(
    "kept_aside",
    "Validate on the series",
    "series",
    None,
    "One of the chosen series, by name or id. It stays out of the fit, and is estimated from it.",
    up_front=HAS_SPARE_SERIES,
)
_MOST_REFITS = 150
_FOLDS = 20
_MOST_ROWS = 300


@dataclass(frozen=True)
class Check:
    """Estimates of some runs. `origin` says whether the runs were used in the fit."""

    key: str
    title: str
    origin: str
    inputs: Inputs
    estimated: Floats

    def chart(self) -> Chart:
        runs = self.inputs
        key = "estimated" if self.key == "fitted" else f"estimated_{self.key}"
        title = "Estimated against experimental life" + (
            "" if self.key == "fitted" else f": {self.title.lower()}"
        )
        return agreement_chart(
            self.estimated,
            runs.cycles,
            runs.runout,
            runs.labels(),
            self.origin,
            key=key,
            title=title,
            groups=runs.series_of_runs(),
            marks=runs.failure_marks(),
        )

    def statistics(self) -> dict[str, float]:
        """How well the failures were estimated: the shares inside each band, and the rms error.

        A failure that was estimated never to fail counts as outside every band, and is left out of the rms.
        """
        failed = ~self.inputs.runout
        estimated, cycles = self.estimated[failed], self.inputs.cycles[failed]
        if not len(cycles):
            return {}
        found = {f"within_{factor}": share_within(factor, estimated, cycles) for factor in (2, 3)}
        finite = np.isfinite(estimated) & (estimated > 0)
        if finite.any():
            errors = np.log10(cycles[finite] / estimated[finite])
            found |= {"kc": float(10 ** errors.mean()), "rms": float(np.sqrt(np.mean(errors**2)))}
        return found

    def run_table(self) -> Table:
        runs, rows = self.inputs, []
        listed = zip(runs.labels(), runs.load, runs.cycles, self.estimated, runs.runout, strict=True)
        for _, (label, load, cycles, estimate, runout) in zip(range(_MOST_ROWS), listed, strict=False):
            known = not runout and 0 < estimate < np.inf
            ratios = (estimate / cycles - 1, cycles / estimate) if known else (None, None)
            rows.append((label, load, cycles, estimate, *ratios, "run-out" if runout else ""))
        columns = (
            Column("specimen", "Specimen", "text"),
            Column("load", "Load", "load"),
            Column("cycles", "Experimental", "life"),
            Column("estimated", "Estimated", "life"),
            Column("error", "Error", "percent"),
            Column("kc", "Kc", "ratio"),
            Column("outcome", "", "text"),
        )
        note = "Error is estimated less experimental, over experimental. Kc is experimental over estimated."
        if len(runs) > _MOST_ROWS:
            note += f" The first {_MOST_ROWS} runs are listed."
        return Table(
            f"kc_{self.key}", f"Correction factor Kc: {self.title.lower()}", columns, tuple(rows), note
        )


def summary_table(checks: list[Check]) -> Table:
    figures = (
        Column("within_2", "Within ×2", "percent"),
        Column("within_3", "Within ×3", "percent"),
        Column("kc", "Mean Kc", "ratio"),
        Column("rms", "Rms error of lg N", "ratio"),
    )
    columns = (Column("check", "Estimates of", "text"), Column("failures", "Failures", "count"), *figures)
    keys = [one.key for one in figures]
    rows = tuple(
        (check.title, int((~check.inputs.runout).sum()), *map(check.statistics().get, keys))
        for check in checks
    )
    note = "The mean of Kc is geometric; below 1, the estimates are too long."
    if any(
        not np.all(np.isfinite(c.estimated[~c.inputs.runout]) & (c.estimated[~c.inputs.runout] > 0))
        for c in checks
    ):
        note += (
            " Failures with an unlimited or zero estimate count as outside the bands, "
            "and not in Kc or the rms."
        )
    return Table("validation", "Validation", columns, rows, note)


def check_statistics(checks: list[Check]) -> dict[str, float]:
    return {f"{check.key}_{name}": value for check in checks for name, value in check.statistics().items()}


def split_aside(inputs: Inputs, options: Options) -> tuple[Inputs, Inputs | None]:
    """The runs to fit, and those of the series that is kept aside."""
    wanted = options.get(KEPT_ASIDE.name)
    if not wanted:
        return inputs, None
    places = [place for place, one in enumerate(inputs.series) if wanted in (one.get("id"), one["name"])]
    if len(places) != 1 or len(inputs.series) < 2:
        names = ", ".join(f"“{one['name']}”" for one in inputs.series)
        raise FitError(
            f"The series to keep aside must be one of two or more chosen series. These are: {names}.",
            options=[KEPT_ASIDE.name],
        )
    aside = np.array(inputs.runs["series"]) == places[0]
    return inputs.where(~aside), inputs.where(aside).included()


def estimate(curve: Curve, runs: Inputs) -> Floats:
    return np.asarray(curve.life(runs.load, **columns_of(curve.covariates, runs)))


def on_fitted_runs(curve: Curve, used: Inputs) -> Check:
    origin = "These runs were used in the fit, so this is no independent check."
    return Check("fitted", "The fitted runs", origin, used, estimate(curve, used))


def on_kept_aside(curve: Curve, aside: Inputs) -> tuple[Check, list[str]]:
    if not len(aside):
        raise FitError("The series to keep aside has no runs.")
    origin = f"“{aside.per_run('name')[0]}” was kept out of the fit, so this is an independent check."
    outside = curve.range_warnings(stress=aside.load, **columns_of(curve.covariates, aside))
    check = Check("kept_aside", "The series kept aside", origin, aside, estimate(curve, aside))
    return check, [f"For the series kept aside: {warning}" for warning in outside]


def left_out(refit: Callable[[Inputs], Curve], used: Inputs, report: Report) -> Check:
    folds = len(used) if len(used) <= _MOST_REFITS else _FOLDS
    fold_of, estimated = np.arange(len(used)) % folds, np.full(len(used), np.nan)
    for fold in range(folds):
        report(fold / folds)
        here = fold_of == fold
        try:
            estimated[here] = estimate(refit(used.where(~here)), used.where(here))
        except FitError:
            continue
    origin = "Each run is estimated from a fit that did not use it."
    if folds < len(used):
        origin += f" There are so many that they were left out in {folds} groups."
    if missing := int(np.isnan(estimated).sum()):
        origin += f" Not shown: {formatting.count(missing, 'run')}, without which the rest give no fit."
    known = ~np.isnan(estimated)
    if not known.any():
        raise FitError("Leaving one run out leaves too few for this model. Turn that validation off.")
    return Check("left_out", "Each run left out", origin, used.where(known), estimated[known])
