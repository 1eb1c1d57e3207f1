"""The planner's idea of the finite-life curve: a line in logarithms that may bend."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtr

from models_engine.planning.goal import Guess
from models_engine.planning.sequential.situation import USUAL_SLOPE
from models_engine.values import Floats

# The scatter of lg N before any run, and how many runs that belief is worth.
_USUAL_SCATTER, _SCATTER_WORTH = 0.2, 3
_SLOPES = np.geomspace(0.7, 150, 120)
# The slope may wander by this share of itself over a decade of life.
_BENDING, _KNOTS = 0.25, 9


@dataclass(frozen=True, eq=False)
class LifeLine:
    """Mean lg N against x = lg S. `slope` is the k of a straight line, and `freedom` that of `sigma`."""

    centre: float
    slope: float
    knots: Floats
    coefficients: Floats
    covariance: Floats
    sigma: float
    freedom: float

    def basis(self, x: Floats) -> Floats:
        decades = self.slope * (np.asarray(x)[:, None] - self.centre)
        bends = np.hypot(decades - self.knots, self.knots[1] - self.knots[0]) / 2
        return np.hstack([np.ones_like(decades), -decades, bends])

    def log_life(self, x: Floats) -> Floats:
        return np.interp(x, *self._table)

    def load(self, log_life: Floats | float) -> Floats:
        """The lg S with this median lg N."""
        x, y = self._table
        return np.asarray(np.interp(log_life, y[::-1], x[::-1]))

    def slope_at(self, x: Floats) -> Floats:
        step = 0.2 / self.slope
        return (self.log_life(x - step) - self.log_life(x + step)).clip(0.1) / (2 * step)

    def variance(self, x: Floats) -> Floats:
        basis = self.basis(x)
        return np.asarray(((basis @ self.covariance) * basis).sum(axis=1))

    def fails_by(self, x: Floats, log_life: Floats | float) -> Floats:
        return np.asarray(ndtr((log_life - self.log_life(x)) / np.sqrt(self.sigma**2 + self.variance(x))))

    def after(self, x: Floats, worth: Floats) -> "LifeLine":
        """As sure as it will be after tests at `x`, each worth that share of a failure."""
        basis = self.basis(x)
        precision = np.linalg.inv(self.covariance) + (basis.T * worth) @ basis / self.sigma**2
        return replace(self, covariance=np.linalg.inv(precision), freedom=self.freedom + float(worth.sum()))

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Made to fall all the way, whatever the scatter of a few runs suggests."""
        decades = np.concatenate([[-100], np.linspace(self.knots[0] - 1, self.knots[-1] + 1, 121), [100]])
        x = self.centre + decades / self.slope
        raw = self.basis(x) @ self.coefficients
        y = np.concatenate([[0], np.cumsum(np.minimum(np.diff(raw), -0.3 * np.diff(decades)))])
        return x, y + np.interp(0, decades, raw - y)


def line_through(x: Floats, y: Floats, guess: Guess | None, level_doubt: float = 0.0) -> LifeLine:
    """From one failure or more. `level_doubt`, in lg S, is for a point that is only guessed."""
    usual, doubt = (guess.slope, 0.35) if guess and guess.slope else (USUAL_SLOPE, 0.6)
    sigma = _prior_scatter(guess)
    dx, dy = x - x.mean(), y - y.mean()
    squares = (dy @ dy + 2 * _SLOPES * (dx @ dy) + _SLOPES**2 * (dx @ dx)).clip(0) + _SCATTER_WORTH * sigma**2
    log_posterior = -(len(x) + _SCATTER_WORTH - 1) / 2 * np.log(squares) - np.log(_SLOPES / usual) ** 2 / (
        2 * doubt**2
    )
    slope = float(np.exp(np.average(np.log(_SLOPES), weights=np.exp(log_posterior - log_posterior.max()))))
    knots = np.linspace(slope * dx.min() - 1, slope * dx.max() + 1, _KNOTS)
    start = LifeLine(float(x.mean()), slope, knots, np.zeros(_KNOTS + 2), np.eye(_KNOTS + 2), sigma, 0)
    line = _solved(start, x, y, guess, np.empty((3, 0)))
    if level_doubt:
        line.covariance[0, 0] += (slope * level_doubt) ** 2
    return line


def with_runouts(line: LifeLine, x: Floats, y: Floats, guess: Guess | None, runouts: Floats) -> LifeLine:
    """The rows of `runouts` are lg S, lg N, and the chance that the specimen would have failed later."""
    return _solved(line, x, y, guess, runouts) if runouts.size else line


def _prior_scatter(guess: Guess | None) -> float:
    return guess.scatter * (guess.slope or USUAL_SLOPE) if guess and guess.scatter else _USUAL_SCATTER


def _solved(line: LifeLine, x: Floats, y: Floats, guess: Guess | None, runouts: Floats) -> LifeLine:
    spacing = line.knots[1] - line.knots[0]
    prior = np.diag([1e-6, 1 / 0.5**2, *[1 / (_BENDING**2 * spacing)] * _KNOTS])
    failures, stopped = line.basis(x), line.basis(runouts[0])
    coefficients, sigma = line.coefficients, line.sigma
    for _ in range(4):
        # A Newton step for the censored lives.
        scores = ((runouts[1] - stopped @ coefficients) / sigma).clip(-8, 8)
        hazard = np.exp(-(scores**2) / 2 - log_ndtr(-scores)) / np.sqrt(2 * np.pi)
        worth = runouts[2] * hazard * (hazard - scores)
        information = (failures.T @ failures + (stopped.T * worth) @ stopped) / sigma**2
        pull = stopped.T @ (worth * (stopped @ coefficients) + runouts[2] * sigma * hazard)
        covariance = np.linalg.inv(prior + information)
        coefficients = covariance @ (prior[1] + (failures.T @ y + pull) / sigma**2)
        freedom = _SCATTER_WORTH + max(len(x) - float(np.sum(covariance * information)), 0)
        squares = np.sum((y - failures @ coefficients) ** 2) + sigma**2 * runouts[2] @ (scores * hazard)
        sigma = float(np.sqrt((_SCATTER_WORTH * _prior_scatter(guess) ** 2 + max(squares, 0)) / freedom))
    return replace(line, coefficients=coefficients, covariance=covariance, sigma=sigma, freedom=freedom)
