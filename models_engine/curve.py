"""What every fitted S-N model can do.

A model supplies `_log_life`, `_log_life_bound`, `_log_band`, `_intervals` and `_residuals`, on flat
arrays and in base-10 logarithms. Checking, broadcasting and inversion to strength happen here.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from models_engine.errors import FitError
from models_engine.probabilities import checked_probability, one_sided_level, two_sided_levels
from models_engine.runs import Runs, positive
from models_engine.stats.distributions import DISTRIBUTIONS
from models_engine.stats.inversion import invert_falling
from models_engine.stats.nonparametric import plotting_positions
from models_engine.stats.outliers import Outlier, find_outliers
from models_engine.tables import Table
from models_engine.values import Floats, ReadOnlyDict, shown

Covariates = Mapping[str, Floats]
LogCurve = Callable[[Floats, Covariates], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve(ABC):
    """An immutable fit. A scalar in gives a float out, and an array gives an array."""

    model: ClassVar[str]
    covariate_names: ClassVar[tuple[str, ...]] = ()

    runs: Runs = field(repr=False)
    parameters: Mapping[str, float]
    log_likelihood: float | None
    method_note: str = field(repr=False)
    band_name: str = field(repr=False)
    distribution: str = "lognormal"
    has_scatter: bool = True

    def __post_init__(self) -> None:
        numbers = {name: float(value) for name, value in self.parameters.items()}
        object.__setattr__(self, "parameters", ReadOnlyDict(numbers))

    @property
    def failures(self) -> int:
        return len(self.runs) - self.runouts

    @property
    def runouts(self) -> int:
        return int(self.runs.runout.sum())

    @property
    def load_range(self) -> tuple[float, float]:
        return float(self.runs.stress.min()), float(self.runs.stress.max())

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings())

    @cached_property
    def statistics(self) -> Mapping[str, float]:
        """Figures beside the parameters. One that cannot be had is absent."""
        return ReadOnlyDict({k: float(v) for k, v in self._statistics().items() if np.isfinite(v)})

    def tables(self) -> tuple[Table, ...]:
        return ()

    def life_parts(self, stress: ArrayLike, **covariates: Any) -> Mapping[str, Any]:
        """The stages that the median life is the sum of, if the model tells any apart."""
        return {}

    def intervals(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Two-sided intervals of the parameters. A parameter that has none is absent."""
        confidence = checked_probability("confidence", confidence)
        found = self._intervals(confidence) if self.has_scatter else {}
        return {name: (float(low), float(high)) for name, (low, high) in found.items()}

    def life(
        self, stress: ArrayLike, survival: float = 0.5, confidence: float | None = None, **covariates: Any
    ) -> Any:
        """The life that a share `survival` of parts exceeds; with `confidence`, its one-sided lower bound."""
        return self._evaluate(
            self._log_curve(survival, one_sided_level(confidence)), "stress", stress, covariates
        )

    def strength(
        self, cycles: ArrayLike, survival: float = 0.5, confidence: float | None = None, **covariates: Any
    ) -> Any:
        """The highest load whose `life` reaches `cycles`, or 0 where no load can be shown to."""
        inverse = self._log_strength(checked_probability("survival", survival), one_sided_level(confidence))
        return self._evaluate(inverse, "cycles", cycles, covariates)

    def life_interval(
        self, stress: ArrayLike, survival: float = 0.5, confidence: float = 0.95, **covariates: Any
    ) -> tuple[Any, Any]:
        """The two-sided confidence interval of the percentile life, load by load."""
        low, high = (self._log_curve(survival, level) for level in two_sided_levels(confidence))
        return (
            self._evaluate(low, "stress", stress, covariates),
            self._evaluate(high, "stress", stress, covariates),
        )

    def strength_interval(
        self, cycles: ArrayLike, survival: float = 0.5, confidence: float = 0.95, **covariates: Any
    ) -> tuple[Any, Any]:
        """The inverse of `life_interval`. An end that the data cannot fix is 0 or infinity."""
        survival = checked_probability("survival", survival)
        low, high = (self._log_strength(survival, level) for level in two_sided_levels(confidence))
        return (
            self._evaluate(low, "cycles", cycles, covariates),
            self._evaluate(high, "cycles", cycles, covariates),
        )

    def band(self, stress: ArrayLike, confidence: float = 0.95, **covariates: Any) -> tuple[Any, Any]:
        """The confidence band of the whole median curve, named by `band_name`."""
        confidence = checked_probability("confidence", confidence)
        self._require_scatter()
        return (
            self._evaluate(lambda s, c: self._log_band(s, confidence, c)[0], "stress", stress, covariates),
            self._evaluate(lambda s, c: self._log_band(s, confidence, c)[1], "stress", stress, covariates),
        )

    def residuals(self) -> Floats:
        """Standardised residuals, in the order of the runs. A run-out's is a lower limit."""
        self._require_scatter()
        return self._residuals()

    def probability_plot(self) -> tuple[Floats, Floats]:
        """The failures' residuals in rising order, and the quantiles that the distribution expects."""
        residuals, shares = plotting_positions(self.residuals(), self.runs.failed)
        return residuals, DISTRIBUTIONS[self.distribution].quantile(shares)

    def outliers(self) -> tuple[Outlier, ...]:
        """The runs that chance does not explain, worst first. They stay in the fit."""
        if not self.has_scatter:
            return ()
        scores, design = DISTRIBUTIONS[self.distribution].normal_scores(self.residuals()), self._run_design()
        return find_outliers(scores, self.runs.failed, design, max(design.shape[1], len(self.parameters) - 1))

    def range_warnings(
        self, stress: ArrayLike | None = None, cycles: ArrayLike | None = None, **covariates: Any
    ) -> tuple[str, ...]:
        """Sentences on whatever lies outside the tests. A predicted 0 or infinity may be passed."""
        self._reject_unknown(covariates)
        runs = self.runs
        found = [
            *_outside("The load", stress, *self.load_range),
            *_outside("The life", cycles, runs.cycles[runs.failed].min(), runs.cycles.max()),
        ]
        if stress is not None and runs.runout.any():
            loads, lowest_failure = np.asarray(stress, dtype=float), runs.stress[runs.failed].min()
            if np.any((loads >= self.load_range[0]) & (loads < lowest_failure * (1 - 1e-9))):
                found.append(
                    f"The load is below the lowest at which a specimen failed ({lowest_failure:.4g}), "
                    "so the result is an extrapolation."
                )
        for name, values in covariates.items():
            tested = runs.columns.get(name)
            if tested is not None and tested.dtype.kind == "f":
                found += _outside(
                    "Ra" if name == "ra" else f"The value of {name}", values, tested.min(), tested.max()
                )
        return tuple(found)

    @abstractmethod
    def _log_life(self, log_stress: Floats, survival: float, covariates: Covariates) -> Floats:
        """The percentile of lg N; infinite below an endurance limit."""

    @abstractmethod
    def _log_life_bound(
        self, log_stress: Floats, survival: float, level: float, covariates: Covariates
    ) -> Floats:
        """What the true percentile exceeds with confidence `level`: an upper bound when that is below 0.5."""

    @abstractmethod
    def _log_band(
        self, log_stress: Floats, confidence: float, covariates: Covariates
    ) -> tuple[Floats, Floats]:
        """The lower and upper edge of the median's band."""

    @abstractmethod
    def _intervals(self, confidence: float) -> Mapping[str, tuple[float, float]]: ...

    @abstractmethod
    def _residuals(self) -> Floats: ...

    def _run_design(self) -> Floats:
        """Columns in which the runs' lg N is linear, or nearly: they give each run's leverage."""
        return np.column_stack([np.ones(len(self.runs)), np.log10(self.runs.stress)])

    def _warnings(self) -> Iterator[str]:
        if not self.has_scatter:
            yield (
                "The failures lie exactly on the curve. With no scatter there is no P-S-N curve "
                "and no confidence bound: check that these are measured lives."
            )

    def _statistics(self) -> Mapping[str, float]:
        return {}

    def _read_covariates(self, given: Mapping[str, Any]) -> Covariates:
        """Covariates as numbers. A model with a factor overrides this to code it."""
        self._reject_unknown(given)
        for name in self.covariate_names:
            if name not in given:
                raise FitError(f"The model {self.model} needs {name} to make a prediction.")
        return {name: positive(name, given[name]) for name in self.covariate_names}

    def _reject_unknown(self, given: Mapping[str, Any]) -> None:
        for name in given:
            if name not in self.covariate_names:
                raise FitError(f"The model {self.model} does not use {shown(name)}.")

    def _require_scatter(self) -> None:
        if not self.has_scatter:
            raise FitError(
                "The failures lie exactly on the curve, so there is no scatter to give a P-S-N curve, "
                "a bound or a residual. Only the median can be had."
            )

    def _log_curve(self, survival: float, level: float | None) -> LogCurve:
        survival = checked_probability("survival", survival)
        if survival != 0.5 or level is not None:
            self._require_scatter()
        if level is None:
            return lambda log_stress, covariates: self._log_life(log_stress, survival, covariates)
        return lambda log_stress, covariates: self._log_life_bound(log_stress, survival, level, covariates)

    def _log_strength(self, survival: float, level: float | None) -> LogCurve:
        return self._inverse(self._log_curve(survival, level), upper=level is not None and level < 0.5)

    def _inverse(self, log_curve: LogCurve, *, upper: bool) -> LogCurve:
        low, high = np.log10(self.load_range)

        def solve(log_cycles: Floats, condition: Mapping[str, float]) -> Floats:
            def log_life(log_stress: Floats) -> Floats:
                return log_curve(log_stress, {k: np.full(len(log_stress), v) for k, v in condition.items()})

            return invert_falling(log_life, log_cycles, low, high, first=upper)

        def inverse(log_cycles: Floats, covariates: Covariates) -> Floats:
            if not covariates:
                return solve(log_cycles, {})
            table = np.column_stack(list(covariates.values()))
            log_stress = np.empty(len(log_cycles))
            for row in np.unique(table, axis=0):
                same = (table == row).all(axis=1)
                log_stress[same] = solve(log_cycles[same], dict(zip(covariates, row, strict=True)))
            return log_stress

        return inverse

    def _evaluate(self, log_curve: LogCurve, name: str, values: ArrayLike, given: Mapping[str, Any]) -> Any:
        numbers, covariates = positive(name, values), self._read_covariates(given)
        try:
            numbers, *columns = np.broadcast_arrays(numbers, *covariates.values())
        except ValueError:
            raise FitError(f"{name} and {', '.join(covariates)} must have the same length.") from None
        if numbers.size == 0:
            return np.empty(numbers.shape)
        flat = {key: column.ravel() for key, column in zip(covariates, columns, strict=True)}
        logarithms = log_curve(np.log10(numbers.ravel()), flat)
        with np.errstate(over="ignore"):
            result = 10.0**logarithms
        return result.reshape(numbers.shape) if numbers.ndim else float(result[0])


def _outside(subject: str, values: ArrayLike | None, low: float, high: float) -> list[str]:
    if values is None:
        return []
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not np.all(numbers >= 0):
        raise FitError(f"{subject} must be a number, zero or more, not {shown(values)}.")
    # The margin keeps a strength that was solved for at the very edge from counting as outside.
    sides = {"below": np.any(numbers < low * (1 - 1e-9)), "above": np.any(numbers > high * (1 + 1e-9))}
    span = " to ".join(
        f"{end:,.0f}".replace(",", "\u202f") if 1000 <= end < 1e12 else f"{end:.4g}" for end in (low, high)
    )
    return [
        f"{subject} is {side} the tested range ({span}), so the result is an extrapolation."
        for side, beyond in sides.items()
        if beyond
    ]
