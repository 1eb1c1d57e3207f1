"""Curves as functions on flat arrays in base-10 logarithms, and ways to build one from another."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from models_engine.stats.inversion import peaks
from models_engine.values import Floats

Covariates = Mapping[str, Floats]
# One value of each covariate.
Condition = Mapping[str, float]
LogCurve = Callable[[Floats, Covariates], Floats]


class Bound(Protocol):
    def log_life(self, log_stress: Floats) -> Floats: ...

    def log_strength(self, log_cycles: Floats) -> Floats: ...


class BoundsAcrossModels(Protocol):
    """Bounds that do not take one model to be true. The recommended curve has them in place of its own."""

    @property
    def slope_beyond_tests(self) -> float: ...

    def percentile(self, survival: float, level: float) -> Bound: ...

    def band(self, confidence: float) -> tuple[Bound, Bound]: ...


def at_condition(curve: LogCurve, condition: Condition) -> Callable[[Floats], Floats]:
    return lambda given: curve(given, {name: np.full(len(given), value) for name, value in condition.items()})


def by_condition(solve: Callable[[Floats, Condition], Floats]) -> LogCurve:
    """Extend `solve`, which takes one value of each covariate, to covariates that differ by load."""

    def solve_each(given: Floats, covariates: Covariates) -> Floats:
        if not covariates:
            return solve(given, {})
        table, found = np.column_stack(list(covariates.values())), np.empty(len(given))
        for row in np.unique(table, axis=0):
            here = (table == row).all(axis=1)
            found[here] = solve(given[here], dict(zip(covariates, row, strict=True)))
        return found

    return solve_each


def outermost(own: LogCurve, bound: Callable[[Floats], Floats], *, is_lower: bool) -> LogCurve:
    """A bound that never passes a model's own estimate or bound."""
    outer = np.minimum if is_lower else np.maximum
    return lambda given, covariates: outer(own(given, covariates), bound(given))


@dataclass(frozen=True)
class FallBeyondTests:
    """Makes a lower bound fall with at least `slope` from where it passes the longest test.

    `log_reach` is that test's lg N, and `unchecked_strength` is the bound without this rule.
    """

    unchecked_strength: LogCurve
    log_reach: float
    slope: float

    def strength(self, log_cycles: Floats, covariates: Covariates) -> Floats:
        found, decades = self.unchecked_strength(log_cycles, covariates), log_cycles - self.log_reach
        if np.all(decades <= 0):
            return found
        return np.minimum(found, np.where(decades > 0, self._start - decades / self.slope, np.inf))

    def life(self, unchecked_life: LogCurve) -> LogCurve:
        def checked(log_stress: Floats, covariates: Covariates) -> Floats:
            found = unchecked_life(log_stress, covariates)
            if np.all(found <= self.log_reach):
                return found
            return np.minimum(found, self.log_reach + self.slope * np.maximum(self._start - log_stress, 0))

        return checked

    @property
    def _start(self) -> float:
        return float(self.unchecked_strength(np.array([self.log_reach]), {})[0])


@dataclass(eq=False)
class HeldBounds:
    """Keeps one curve's bounds from rising with load. `tested` is the range of its lg S.

    No material lasts longer at a higher load, so a life that is shown at one load holds at all below it.
    """

    tested: tuple[float, float]
    _peaks: dict[tuple[float, ...], list[tuple[float, float]]] = field(default_factory=dict, init=False)

    def held(self, bound: LogCurve, survival: float, level: float) -> LogCurve:
        # An upper bound is the mirror image of a lower one.
        side = 1 if level >= 0.5 else -1

        def hold(log_stress: Floats, condition: Condition) -> Floats:
            def mirrored(x: Floats) -> Floats:
                return side * at_condition(bound, condition)(side * x)

            key = survival, level, *condition.values()
            if key not in self._peaks:
                self._peaks[key] = peaks(mirrored, *sorted(side * end for end in self.tested))
            lives = mirrored(side * log_stress)
            for place, life in self._peaks[key]:
                lives = np.where(side * log_stress < place, np.maximum(lives, life), lives)
            return side * lives

        return by_condition(hold)
