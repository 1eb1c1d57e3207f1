"""Whether a column of a table changes the life at a given load, or only goes along with the runs.

The failures' lg N is regressed on lg S, with a line for each known series and one bend that all share. A
column's effect is the F test of what it adds. The bend keeps a column that merely follows the load, such as
the machine that runs the long tests, from passing for a second curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, expit, fdtrc

from models_engine.values import Flags, Floats, Indices

# In lg S. Loads that differ by less are one level.
_ONE_LEVEL = 0.01
# In lg N. Without such a floor, any column would explain the rounding of calculated lives.
_LEAST_SCATTER = 0.01
_FEWEST_FOR_A_BEND, _FEWEST_FOR_A_KNEE = 8, 12
_MOST_LIMITS = 30
# With few runs, the likelihood-ratio test of outcomes gives chances that are too small by up to this factor.
_OUTCOME_CAUTION = 5


@dataclass(frozen=True)
class Effect:
    """`chance` is the p-value. The scatters are standard deviations of lg N, if the lives show the effect."""

    chance: float = 1.0
    scatter_without: float = 0.0
    scatter_with: float = 0.0

    @property
    def size(self) -> float:
        """The scatter of lg N that the column accounts for."""
        return float(np.sqrt(max(self.scatter_without**2 - self.scatter_with**2, 0)))


@dataclass(frozen=True)
class _Fit:
    squares: float
    freedom: int

    @property
    def scatter(self) -> float:
        return float(np.sqrt(self.squares / self.freedom)) if self.freedom > 0 else 0.0


def crossed(first: Indices, second: Indices) -> Indices:
    """A number for each pair of groups that occurs."""
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]


class LifeTrend:
    """Failures, with the series that are known so far. Groups are numbered from 0."""

    def __init__(self, loads: Floats, cycles: Floats, series: Indices) -> None:
        self._x, self._y = np.log10(loads), np.log10(cycles)
        self._series = crossed(series, series)
        fits = [(self._fit(self._series, self._series, bend), bend) for bend in self._bends()]
        self._pooled, self._bend = min(fits, key=lambda pair: pair[0].squares)

    @property
    def scatter(self) -> float:
        """Of lg N, about the curves of the known series."""
        return self._pooled.scatter

    @property
    def scatter_in_load(self) -> float:
        """Of lg S at a given life. A shallow curve makes a small one into a wide scatter of lives."""
        turned = LifeTrend(10**self._y, 10**self._x, self._series)
        return turned.scatter

    def effect_of_groups(self, groups: Indices) -> Effect:
        """Of curves that are shifted from group to group, or that also differ in slope."""
        cells = crossed(self._series, groups)
        if not len(cells) or cells.max() == self._series.max() or self._are_load_levels(cells):
            return Effect()
        shifted, tilted = (
            self._against(self._fit(cells, slopes, self._bend)) for slopes in (self._series, cells)
        )
        # Two tests share the risk, and most of it goes to the likelier kind of difference.
        best, share = min((shifted, 0.8), (tilted, 0.2), key=lambda pair: pair[0].chance / pair[1])
        return Effect(min(best.chance / share, 1), best.scatter_without, best.scatter_with)

    def effect_of_values(self, values: Floats) -> Effect:
        """Of a straight trend in a column of numbers."""
        scaled = (values - values.mean()) / (values.std() or 1)
        return self._against(self._fit(self._series, self._series, [*self._bend, scaled]))

    def _are_load_levels(self, cells: Indices) -> bool:
        within, overall = (_centred(self._x, groups).std() for groups in (cells, self._series))
        return bool(within < min(_ONE_LEVEL, overall / 3))

    def _bends(self) -> list[list[Floats]]:
        if len(self._x) < _FEWEST_FOR_A_BEND:
            return [[]]
        x = _centred(self._x, self._series)
        knees = np.quantile(x, [0.15, 0.3, 0.45, 0.6] if len(x) >= _FEWEST_FOR_A_KNEE else [])
        return [[x**2], *([np.minimum(x - knee, 0)] for knee in knees)]

    def _fit(self, shifts: Indices, slopes: Indices, shared: Sequence[Floats]) -> _Fit:
        """Least squares, group by group, so that the work does not grow with the number of groups."""
        x = _centred(self._x, shifts)
        spread = np.bincount(slopes, x * x)
        sloped = spread > 1e-12

        def left_over(values: Floats) -> Floats:
            values = _centred(values, shifts)
            gradients = np.bincount(slopes, x * values) / np.where(sloped, spread, np.inf)
            return values - gradients[slopes] * x

        rest, used = left_over(self._y), int(shifts.max(initial=-1) + 1 + sloped.sum())
        columns = [column for column in map(left_over, shared) if column @ column > 1e-14]
        if columns:
            design = np.column_stack(columns)
            coefficients, _, rank, _ = np.linalg.lstsq(design, rest, rcond=1e-8)
            rest, used = rest - design @ coefficients, used + int(rank)
        return _Fit(float(rest @ rest), len(rest) - used)

    def _against(self, fuller: _Fit) -> Effect:
        added = self._pooled.freedom - fuller.freedom
        if added < 1 or fuller.freedom < 2:
            return Effect()
        gain = max(self._pooled.squares - fuller.squares, 0) / added
        ratio = gain / max(fuller.scatter, _LEAST_SCATTER) ** 2
        return Effect(float(fdtrc(added, fuller.freedom, ratio)), self.scatter, fuller.scatter)


def _centred(values: Floats, groups: Indices) -> Floats:
    return values - (np.bincount(groups, values) / np.bincount(groups))[groups]


def effect_on_outcomes(loads: Floats, failed: Flags, series: Indices, groups: Indices) -> Effect:
    """Whether the groups run out at different loads, as in two staircases. It is a logistic regression."""
    series, cells = crossed(series, series), crossed(series, groups)
    shares = np.bincount(cells, failed) / np.bincount(cells)
    mixed = (shares > 0) & (shares < 1)
    added = int(cells.max() - series.max())
    # A column that is another record of the outcome has no group with both.
    if not added or cells.max() >= _MOST_LIMITS or mixed.sum() <= len(np.unique(series[mixed[cells]])):
        return Effect()
    x = _centred(np.log10(loads), series)
    x = x / (x.std() or 1)
    pooled, apart = (_deviance(x, failed, one) for one in (series, cells))
    return Effect(min(_OUTCOME_CAUTION * float(chdtrc(added, max(pooled - apart, 0))), 1))


def _deviance(x: Floats, failed: Flags, groups: Indices) -> float:
    design = np.column_stack([x, np.eye(groups.max() + 1)[groups]])
    # A slight ridge keeps the estimates finite where no failure lies below a run-out.
    ridge, coefficients = 1e-3 * np.eye(design.shape[1]), np.zeros(design.shape[1])
    for _ in range(40):
        chances = expit(design @ coefficients)
        information = design.T * (chances * (1 - chances)) @ design + ridge
        step = np.linalg.solve(information, design.T @ (failed - chances) - ridge @ coefficients)
        coefficients += step / max(np.abs(step).max() / 4, 1)
        if np.abs(step).max() < 1e-4:
            break
    scores = design @ coefficients
    return float(2 * np.logaddexp(0, np.where(failed, -scores, scores)).sum())
