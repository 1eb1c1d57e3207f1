"""A fitted growth law: its lives, their scatter between specimens, and its warnings."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import exprel

from models_engine.cracks.rate_line import Line
from models_engine.cracks.rates import Rates
from models_engine.cracks.readings import CrackTest
from models_engine.errors import FitError
from models_engine.estimates import Estimates, as_estimates
from models_engine.probabilities import checked_probability, one_sided_level, two_sided_levels
from models_engine.runs import positive
from models_engine.stats.linear.tolerance import tolerance_factor
from models_engine.values import Flags, Floats, ReadOnlyDict, counted, read_only

NOTABLE_BIAS = 1.2
# In standard deviations of lg life. With this bias, a life for 90 % survival is reached by only 82 %.
NOTABLE_SHORTFALL = 0.35
_NO_SPREAD = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthLaw(ABC):
    """A fitted law of crack growth. It never changes. Lengths are in mm, and lives in cycles of growth.

    Attributes:
        parameters: The law's constants, for rates in mm a cycle.
        warnings: Sentences on what the readings do not support. Read them before the numbers.
        tests: The specimens, each with its `rates`. `fitted` marks the rates that were used.
        has_scatter: False with too few specimens. It then gives only the median.

    Example:
        The crack doubles in ln 2 / 10⁻⁴ cycles:

        >>> import numpy as np
        >>> from models_engine.cracks import fit_crack_model
        >>> cycles = np.arange(0, 20_001, 1000)
        >>> lengths = 0.4 * np.exp(1e-4 * cycles)  # Computed, with dl/dN = 10⁻⁴·l.
        >>> law = fit_crack_model(
        ...     "nisitani", specimen=["A"] * 21, cycles=cycles, crack_length=lengths, stress=250, fixed_m=6
        ... )
        >>> round(law.life(250, initial_length=0.5, final_length=1.0), -2)
        6900.0
    """

    model: ClassVar[str]

    tests: tuple[CrackTest, ...] = field(repr=False)
    rates: tuple[Rates, ...] = field(repr=False)
    fitted: tuple[Flags, ...] = field(repr=False)
    line: Line = field(repr=False)
    options: Mapping[str, Any] = field(repr=False)
    parameters: Mapping[str, float]
    method_note: str = field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "parameters", ReadOnlyDict(self.parameters))
        object.__setattr__(self, "options", ReadOnlyDict(self.options))
        object.__setattr__(self, "fitted", tuple(map(read_only, self.fitted)))
        if not self.spans:
            raise FitError("No crack grew within the chosen range, so there is no law to fit.")

    @property
    def estimates(self) -> Estimates:
        return as_estimates(**asdict(self.line))

    @cached_property
    def spans(self) -> tuple[tuple[CrackTest, float, float], ...]:
        """Each test that was fitted, with the shortest and the longest of its fitted crack lengths."""
        found = []
        for test, fitted in zip(self.tests, self.fitted, strict=True):
            if fitted.any() and test.span:
                low, high = self._fitted_lengths(test, *test.span)
                if high > low:
                    found.append((test, low, high))
        return tuple(found)

    @cached_property
    def stresses(self) -> Floats:
        return read_only(np.array([test.stress for test, _, _ in self.spans], dtype=float))

    @property
    def length_range(self) -> tuple[float, float]:
        return min(span[1] for span in self.spans), max(span[2] for span in self.spans)

    @property
    def initial_length(self) -> float:
        """The length from which a life counts: as entered, or else the median of the first fitted ones."""
        return self.options["initial_length"] or float(np.median([span[1] for span in self.spans]))

    @property
    def has_scatter(self) -> bool:
        return self._freedom > 0 and self._scatter(0, math.inf)[1] > _NO_SPREAD

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings())

    @cached_property
    def statistics(self) -> Mapping[str, float]:
        found = {
            "specimens": len(self.spans),
            "rates": sum(int(fitted.sum()) for fitted in self.fitted),
            "r_squared": self.line.r_squared,
            "life_ratio": 10 ** float(self._log_ratios(0, math.inf).mean()),
            "life_scatter": self._scatter(0, math.inf)[1] if self.has_scatter else math.nan,
        }
        return ReadOnlyDict({name: value for name, value in found.items() if math.isfinite(value)})

    def intervals(self, confidence: float = 0.95) -> dict[str, tuple[float, float]]:
        """Two-sided, by the jackknife over specimens. Empty with too few of them."""
        level = two_sided_levels(confidence)[0]
        if self.line.covariance is None or self._freedom < 1:
            return {}
        reach = stats.t.ppf(level, self._freedom) * np.sqrt(np.diag(self.line.covariance))
        low, high = (self.line.named(self.line.coefficients + side * reach) for side in (-1, 1))
        return {name: (low[name], high[name]) for name in low}

    def life(
        self,
        stress: ArrayLike,
        survival: float = 0.5,
        confidence: float | None = None,
        *,
        initial_length: ArrayLike | None = None,
        final_length: ArrayLike | None = None,
    ) -> Any:
        """Cycles of growth that a share `survival` of cracks exceeds; with `confidence`, the lower bound."""
        return self._lives(stress, initial_length, final_length, survival, one_sided_level(confidence))

    def life_interval(
        self,
        stress: ArrayLike,
        survival: float = 0.5,
        confidence: float = 0.95,
        *,
        initial_length: ArrayLike | None = None,
        final_length: ArrayLike | None = None,
    ) -> tuple[Any, Any]:
        low, high = (
            self._lives(stress, initial_length, final_length, survival, level)
            for level in two_sided_levels(confidence)
        )
        return low, high

    def range_warnings(self, stress: float, initial_length: float, final_length: float) -> tuple[str, ...]:
        """Sentences on whatever lies outside the fitted tests, or where the law describes them badly."""
        found = self.extrapolation_warnings(stress, initial_length, final_length)
        if misfit := self._misfit(stress, initial_length, final_length):
            found += (
                f"The law fits badly between these lengths: {misfit} Use the design value, which allows for "
                "that.",
            )
        return found

    def extrapolation_warnings(
        self, stress: float, initial_length: float, final_length: float
    ) -> tuple[str, ...]:
        low, high = self.length_range
        found = []
        if not self.stresses.min() * (1 - 1e-9) <= stress <= self.stresses.max() * (1 + 1e-9):
            found.append("The load is outside those that were fitted, so the result is an extrapolation.")
        if initial_length < low * (1 - 1e-9):
            found.append(
                "The crack starts shorter than any that was fitted, so the result is an extrapolation."
            )
        if final_length > high * (1 + 1e-9):
            found.append("The crack ends longer than any that was fitted, so the result is an extrapolation.")
        return tuple(found)

    @abstractmethod
    def end_length(self, stress: float, final_length: float | None = None) -> float:
        """The length at which a life ends."""

    @abstractmethod
    def growth_cycles(self, stress: float, initial: float, final: float) -> float:
        """The law integrated between two lengths, with no check of them."""

    @abstractmethod
    def _fitted_lengths(self, test: CrackTest, low: float, high: float) -> tuple[float, float]: ...

    def _design(self, stresses: Floats) -> Floats:
        """A design matrix, with a row for each specimen, of what the law itself explains of their lives.

        Scatter is measured about that. Here it is their mean alone.
        """
        return np.ones((len(stresses), 1))

    @property
    def _freedom(self) -> int:
        return len(self.spans) - self._design(self.stresses).shape[1]

    def _log_ratios(self, initial: float, final: float) -> Floats:
        """For each test, lg of its measured cycles over those that the law gives.

        Both are taken between these two lengths. A test that covers too little of them uses its whole span.
        """
        ratios = []
        for (test, low, high), stress in zip(self.spans, self.stresses, strict=True):
            start, end = max(low, initial), min(high, final)
            asked = math.log(final / initial) if initial else math.inf
            if end <= start or math.log(end / start) < min(asked, math.log(high / low)) / 2:
                start, end = low, high
            ratios.append(
                (test.cycles_at(end) - test.cycles_at(start)) / self.growth_cycles(stress, start, end)
            )
        return np.log10(ratios)

    def _scatter(self, initial: float, final: float) -> tuple[Floats, float]:
        design, ratios = self._design(self.stresses), self._log_ratios(initial, final)
        trend = np.linalg.lstsq(design, ratios, rcond=None)[0].astype(float)
        return trend, math.sqrt(np.sum((ratios - design @ trend) ** 2) / self._freedom)

    def _margin(
        self, stress: float, initial: float, final: float, survival: float, level: float | None
    ) -> float:
        trend, spread = self._scatter(initial, final)
        quantile = float(stats.norm.isf(survival))
        design, (row,) = self._design(self.stresses), self._design(np.array([stress]))
        if level is None:
            return quantile * spread
        leverage = row @ np.linalg.solve(design.T @ design, row)
        # Where the law misses the specimens' own mean, a bound takes whichever is further out.
        bias = (min if level >= 0.5 else max)(0, float(row @ trend))
        return bias + float(tolerance_factor(quantile, leverage, self._freedom, level)) * spread

    def _misfit(self, stress: float, initial: float, final: float) -> str:
        """The end of a warning, if cracks grew so much faster than the law that its percentiles are unsafe.

        Otherwise it is empty.
        """
        if not self.has_scatter:
            return ""
        trend, spread = self._scatter(initial, final)
        bias, count = float(self._design(np.array([stress]))[0] @ trend), len(self.spans)
        by_chance = stats.t.ppf(0.975, self._freedom) / math.sqrt(count)
        if bias > -spread * max(NOTABLE_SHORTFALL, by_chance):
            return ""
        short = int((self._log_ratios(initial, final) < stats.norm.ppf(0.1) * spread).sum())
        return (
            f"the cracks took {10**bias:.2f} times the cycles that it gives, and {short} of {count} fell "
            "short of its life for 90 % survival."
        )

    def _lives(self, stress: Any, initial: Any, final: Any, survival: float, level: float | None) -> Any:
        scattered = checked_probability("survival", survival) != 0.5 or level is not None
        if scattered and not self.has_scatter:
            raise FitError(
                "These specimens are too few, or too alike, to show scatter. Only the median can be had."
            )
        given = (
            positive("stress", stress),
            positive("initial_length", self.initial_length if initial is None else initial),
            np.array(None) if final is None else positive("final_length", final),
        )
        try:
            cases = np.broadcast(*given)
        except ValueError:
            raise FitError("stress, initial_length and final_length must have the same length.") from None
        lives = []
        for load, start, asked_end in zip(*(a.ravel() for a in np.broadcast_arrays(*given)), strict=True):
            end = self.end_length(load, asked_end)
            if start >= end:
                raise FitError(
                    "The crack is already at or past the length at which its life ends, so no life is left."
                )
            with np.errstate(all="ignore"):
                life = self.growth_cycles(load, start, end)
                if scattered:
                    life *= np.power(10.0, self._margin(load, start, end, survival, level))
            if not (0 < life < math.inf or (level is not None and life >= 0)):
                raise FitError("This load or length is too far from the tests for a life to be computed.")
            lives.append(float(life))
        return np.reshape(lives, cases.shape) if cases.ndim else lives[0]

    def _warnings(self) -> Iterator[str]:
        if lost := sum(int((~rates.positive).sum()) for rates in self.rates):
            yield (
                f"Left out of the fit as zero or negative: {counted(lost, 'rate')}. The law therefore "
                "describes a crack while it moves, and leans to short lives."
            )
        if idle := len(self.tests) - len(self.spans):
            yield f"With no growth rate in the fitted range: {counted(idle, 'specimen')}."
        if not self.has_scatter:
            yield (
                "These specimens are too few, or too alike, to show scatter in life, so there is no design "
                "value. Readings from one specimen are not independent."
            )
        if not 1 / NOTABLE_BIAS < (ratio := self.statistics["life_ratio"]) < NOTABLE_BIAS:
            yield (
                f"The cracks took {ratio:.2f} times the cycles that the law gives for them. "
                "One power law describes them poorly."
            )
            return
        low, high = self.length_range
        fifth, stress = (high - low) / 5, float(np.median(self.stresses))
        for part, lengths in (("first", (low, low + fifth)), ("last", (high - fifth, high))):
            if misfit := self._misfit(stress, *lengths):
                yield f"The law fits badly over the {part} fifth of the crack lengths: {misfit}"


def power_integral(exponent: Any, initial: Any, final: Any) -> Any:
    """The integral of l^−exponent, which stays exact as the exponent passes through 1."""
    span = np.log(final / initial)
    return np.power(initial, 1 - exponent) * span * exprel((1 - exponent) * span)


def no_rates() -> FitError:
    return FitError(
        "There is no positive growth rate to fit. The incremental polynomial needs 5 or 7 readings of a "
        "growing crack, and the secant method 2. Check any range that you chose."
    )
