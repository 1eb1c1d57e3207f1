"""The Wöhler curve with a knee: a finite-life line and a scattered endurance limit, fitted jointly."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, log_ndtr, ndtri, ndtri_exp

from models_engine.curve import Covariates, LogCurve
from models_engine.declaration import Model, Parameter
from models_engine.errors import FitError
from models_engine.estimates import Estimates, as_estimates, floats
from models_engine.life.knee.envelope import Envelope, Lines, sigma_interval
from models_engine.life.knee.likelihood import LEAST_SCATTER, MOST_SCATTER, NO_LIMIT, KneeLikelihood
from models_engine.life.knee.maximum import KneeEstimate, maximise
from models_engine.life.knee.region import Region, find_region
from models_engine.life.shared.percentile_curve import PercentileCurve
from models_engine.runs import Runs
from models_engine.stats.likelihood.deviance_cutoffs import band_cutoff, percentile_cutoff
from models_engine.stats.outliers import Outlier, find_outliers
from models_engine.tables import Column, Table
from models_engine.values import Floats

FEWEST_FAILURES = 5
FEW_FAILURES = 10
TEN_TO_NINETY = 2 * float(ndtri(0.9))
# A run-out's residual is a lower limit, and one below this says no more than this does.
LOWEST_RESIDUAL = -4.0
METHOD_NOTE = (
    "The finite-life line and the endurance limit are fitted together by maximum likelihood, each with "
    "lognormal scatter. A run-out either cannot fail at its load or was stopped too soon. Confidence bounds "
    "are likelihood-ratio bounds on the limit joined with non-central t bounds on the line."
)


@dataclass(frozen=True, eq=False)
class _Percentile:
    """A percentile curve in lg S and lg N. A bound has the estimate as a second part, and never passes it."""

    parts: tuple[Envelope, ...]
    likelihood: KneeLikelihood

    def __call__(self, log_stress: Floats, covariates: Covariates) -> Floats:
        x = log_stress - self.likelihood.load_origin
        return self._outermost([part.life(x) for part in self.parts]) + self.likelihood.life_origin

    def load(self, log_cycles: Floats, *, first: bool) -> Floats:
        y, x = log_cycles - self.likelihood.life_origin, self.likelihood.rows[:, 1]
        found = [part.load(y, x.min(), x.max(), first=first) for part in self.parts]
        return self._outermost(found) + self.likelihood.load_origin

    def _outermost(self, values: list[Floats]) -> Floats:
        return np.min(values, axis=0) if self.parts[0].side > 0 else np.max(values, axis=0)


@dataclass(frozen=True, eq=False, kw_only=True)
class KneeCurve(PercentileCurve):
    model = "knee"

    likelihood: KneeLikelihood = field(repr=False)
    estimate: KneeEstimate = field(repr=False)
    _regions: dict[float, Region] = field(default_factory=dict, init=False, repr=False)

    @property
    def straight_slope(self) -> float:
        return self.parameters["slope"]

    @property
    def knee_cycles(self) -> float:
        return self.parameters["knee_cycles"]

    def tables(self) -> tuple[Table, ...]:
        values, ends = self.parameters, self.intervals()

        def row(title: str, name: str, *, ratio: bool = False) -> tuple[Any, ...]:
            numbers = [_scatter_ratio(value) if ratio else value for value in (values[name], *ends[name])]
            if name == "sigma_stress" and self.estimate.sharp:
                return (title, "not identified", *map(_closed, numbers[1:]))
            return (title, *map(_closed, numbers))

        columns = (
            Column("figure", "Figure", "text"),
            Column("estimate", "Estimate", "number"),
            Column("low", "95 % from", "number"),
            Column("high", "to", "number"),
        )
        rows = (
            row("Slope k", "slope"),
            row("Endurance limit SD", "endurance_limit"),
            row("Knee ND (cycles)", "knee_cycles"),
            row("Scatter in life TN", "sigma", ratio=True),
            row("Scatter in load TS", "sigma_stress", ratio=True),
        )
        note = (
            "SD is in the unit of the loads. TN and TS are the values at 90 % failed over those at 10 %: "
            "of life on the sloping line, and of the endurance limit."
        )
        return (Table("woehler", "Wöhler curve", columns, rows, note),)

    def outliers(self) -> tuple[Outlier, ...]:
        """A late failure near the limit is hidden in `residuals`, so failures are also held to the line."""
        failures = np.flatnonzero(self.runs.failed)
        rows = self.likelihood.rows[failures]
        found = {outlier.index: outlier for outlier in super().outliers()}
        for one in find_outliers(rows @ self.estimate.line, self.runs.failed[failures], rows[:, :2], 2):
            index = int(failures[one.index])
            found[index] = Outlier(index, one.studentised_residual, one.probability)
        return tuple(sorted(found.values(), key=lambda outlier: outlier.probability))

    def range_warnings(
        self, stress: ArrayLike | None = None, cycles: ArrayLike | None = None, **covariates: Any
    ) -> tuple[str, ...]:
        found = super().range_warnings(stress, cycles, **covariates)
        loads, limit = np.asarray([] if stress is None else stress, float), self.parameters["endurance_limit"]
        if np.any((loads > 0) & (loads < limit * (1 - 1e-9))):
            found += (
                f"The load is below the median endurance limit ({limit:.4g}), but some parts still fail "
                "there. Unlimited life for the rest is the model's assumption.",
            )
        return found

    def _inverse(self, log_curve: LogCurve, *, upper: bool) -> LogCurve:
        assert isinstance(log_curve, _Percentile)
        return lambda log_cycles, covariates: log_curve.load(log_cycles, first=upper)

    def _log_band(
        self, log_stress: Floats, confidence: float, covariates: Covariates
    ) -> tuple[Floats, Floats]:
        # The median curve has three coefficients: k, S_D and N_D.
        cutoff, score = band_cutoff(self.failures, 3, confidence), np.sqrt(chdtri(3, 1 - confidence))
        low, high = (self._bound(0.5, cutoff, side * score)(log_stress, covariates) for side in (1, -1))
        return low, high

    def _percentile(self, survival: float, level: float | None) -> _Percentile:
        if level is None or level == 0.5:
            return _Percentile((self._estimated(survival, 1),), self.likelihood)
        cutoff = percentile_cutoff(self.failures, 2, -float(ndtri(survival)), level)
        return self._bound(survival, cutoff, float(ndtri(level)))

    def _estimated(self, survival: float, side: int) -> Envelope:
        return Envelope(self.estimate.limit[None], Lines.exact(self.estimate.line), 1 - survival, side)

    def _bound(self, survival: float, cutoff: float, score: float) -> _Percentile:
        region, side = self._region(cutoff), 1 if score > 0 else -1
        bound = Envelope(region.limits, Lines.bounded(region, score), 1 - survival, side)
        return _Percentile((bound, self._estimated(survival, side)), self.likelihood)

    def _region(self, cutoff: float) -> Region:
        cutoff = max(round(cutoff, 6), 1e-6)
        if cutoff not in self._regions:
            self._regions[cutoff] = find_region(self.likelihood, self.estimate, cutoff)
        return self._regions[cutoff]

    def _intervals(self, confidence: float) -> Mapping[str, tuple[float, float]]:
        level = (1 + confidence) / 2
        region, score = self._region(percentile_cutoff(self.failures, 2, 0.0, level)), float(ndtri(level))
        a, b = region.limits.T
        lower, upper = Lines.bounded(region, score), Lines.bounded(region, -score)
        no_limit = bool((a == NO_LIMIT[0, 0]).any())
        vague, sharp = no_limit or b.min() < 1.001 / MOST_SCATTER, b.max() > 0.999 / LEAST_SCATTER
        knees = -a / b
        with np.errstate(over="ignore"):
            limits = 10 ** (knees + self.likelihood.load_origin)
            cycles = 10 ** (
                np.array([lower.life(knees, 0), upper.life(knees, 0)]) + self.likelihood.life_origin
            )
        found = {
            "endurance_limit": (limits.min(), limits.max()),
            "sigma_stress": (0 if sharp or no_limit else 1 / b.max(), np.inf if vague else 1 / b.min()),
            "knee_cycles": (cycles.min(), cycles.max()),
            "slope": (upper.slope().min(), lower.slope().max()),
            "sigma": sigma_interval(region, score),
        }
        values = self.parameters
        return {
            name: (min(low, values[name]), max(high, values[name])) for name, (low, high) in found.items()
        }

    def _residuals(self) -> Floats:
        """The normal deviate of p(S)·F(N), which is a censored standard normal if the model holds."""
        rows, best = self.likelihood.rows_of(self.runs), self.estimate
        shares = log_ndtr(rows[:, :2] @ best.limit) + log_ndtr(rows @ best.line)
        scores = ndtri_exp(np.minimum(shares, -1e-300))
        return np.where(self.runs.runout, np.maximum(scores, LOWEST_RESIDUAL), scores)

    def _slope_of(self, runs: Runs) -> float:
        try:
            line = maximise(KneeLikelihood(runs)).line
        except FitError:
            return runs.slope_of_failures
        return float(line[1] / line[2])

    def _statistics(self) -> Mapping[str, float]:
        found = {"T_N": _scatter_ratio(self.parameters["sigma"])}
        return (
            found if self.estimate.sharp else found | {"T_S": _scatter_ratio(self.parameters["sigma_stress"])}
        )

    def _warnings(self) -> Iterator[str]:
        best, ends, limit = self.estimate, self.intervals(), self.parameters["endurance_limit"]
        lowest_failure = 10**self.likelihood.load_origin
        if best.gap is not None:
            overlap = np.any(self.runs.stress[self.runs.runout] >= lowest_failure * (1 - 1e-9))
            cause = (
                "The run-outs among the failures may just have been stopped too soon"
                if overlap
                else "Failures and run-outs do not overlap in load"
            )
            yield (
                f"{cause}, so the endurance limit is known only to lie between two levels, "
                f"{lowest_failure * 10**best.gap:.4g} and {lowest_failure:.4g}. The value given is their "
                "middle, and its interval allows for chance beyond them. Test between them."
            )
        if best.sharp:
            yield (
                "The scatter of the endurance limit is not identified: that takes two or more levels with "
                f"both failures and long run-outs. It is set at its boundary, {LEAST_SCATTER:g}, so the "
                "percentile curves show next to none at long lives. Use the design curve, "
                "which allows for it."
            )
        if ends["endurance_limit"][0] == 0:
            yield (
                "The endurance limit is not identified: at 95 % confidence these runs may have none. "
                "Run more tests near the lowest failure, for longer."
            )
        elif np.isinf(ends["sigma_stress"][1]):
            yield "These runs set no upper bound on the scatter of the endurance limit. Test at lower loads."
        if not self.load_range[0] <= limit <= self.load_range[1]:
            yield f"The endurance limit ({limit:.4g}) is outside the tested loads, so it is an extrapolation."
        if ends["slope"][0] <= 0:
            yield (
                "The slope is not identified: its 95 % interval reaches zero. Test at higher loads before "
                "using the finite-life line."
            )
        if self.failures < FEW_FAILURES:
            yield (
                f"With only {self.failures} failures, σ and the percentile curves understate the scatter. "
                "Use the design curve, which allows for that."
            )


def fit_knee(runs: Runs, options: Mapping[str, Any], seed: int) -> KneeCurve:
    runs.require_failures(count=FEWEST_FAILURES, levels=2)
    if runs.failed.all():
        raise FitError(
            "There are no run-outs, so the endurance limit is not identified: it lies somewhere below "
            f"{runs.stress.min():.4g}, if there is one. Use the Basquin line, or test at lower loads."
        )
    return rebuild_knee(runs, options, seed, as_estimates(**asdict(maximise(KneeLikelihood(runs)))))


def rebuild_knee(runs: Runs, options: Mapping[str, Any], seed: int, estimates: Estimates) -> KneeCurve:
    likelihood = KneeLikelihood(runs)
    best = KneeEstimate(
        floats(estimates["limit"]), floats(estimates["line"]), estimates["log_likelihood"], estimates["gap"]
    )
    (a, b), (c, d, h) = best.limit, best.line
    return KneeCurve(
        runs=runs,
        estimates=estimates,
        parameters={
            "endurance_limit": 10 ** (likelihood.load_origin - a / b),
            "sigma_stress": 1 / b,
            "knee_cycles": 10 ** (likelihood.life_origin - (c - d * a / b) / h),
            "slope": d / h,
            "sigma": 1 / h,
        },
        log_likelihood=best.log_likelihood,
        method_note=METHOD_NOTE,
        band_name="Likelihood-ratio band",
        likelihood=likelihood,
        estimate=best,
    )


def _scatter_ratio(sigma: float) -> float:
    return 10 ** (TEN_TO_NINETY * sigma) if sigma < 100 else np.inf


def _closed(end: float) -> float | str:
    return end if np.isfinite(end) else "open"


KNEE = Model(
    name="knee",
    title="Wöhler curve with a knee",
    summary="A sloping line that ends at a scattered endurance limit, reported as k, SD, ND, TN and TS.",
    columns=("stress", "cycles"),
    optional_columns=("runout",),
    options=(),
    parameters=(
        Parameter("endurance_limit", "Endurance limit", "S_D", "load"),
        Parameter("sigma_stress", "Scatter of lg(limit)", "σ_S"),
        Parameter("knee_cycles", "Life at the knee", "N_D", "cycles"),
        Parameter("slope", "Slope", "k"),
        Parameter("sigma", "Scatter of lg N", "σ"),
    ),
    reference="After Spindel and Haibach (1979) and Meeker (1987)",
    equation=(
        "<math><mi>N</mi><mo>=</mo><msub><mi>N</mi><mi>D</mi></msub><mo>·</mo><msup><mrow><mo>(</mo><mfrac>"
        "<mi>S</mi><msub><mi>S</mi><mi>D</mi></msub></mfrac><mo>)</mo></mrow><mrow><mo>−</mo><mi>k</mi></mrow>"
        "</msup><mo>·</mo><msup><mn>10</mn><mrow><mi>σ</mi><mi>ε</mi></mrow></msup>"
        '<mspace width="1em"></mspace><mtext>with probability</mtext><mspace width="0.5em"></mspace>'
        '<mi mathvariant="normal">Φ</mi><mrow><mo>(</mo><mfrac><mrow><mi>lg</mi><mo stretchy="false">(</mo>'
        '<mi>S</mi><mo>/</mo><msub><mi>S</mi><mi>D</mi></msub><mo stretchy="false">)</mo></mrow><msub>'
        "<mi>σ</mi><mi>S</mi></msub></mfrac><mo>)</mo></mrow></math>"
    ),
    fit=fit_knee,
    rebuild=rebuild_knee,
)
