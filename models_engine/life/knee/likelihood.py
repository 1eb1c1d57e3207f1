"""The knee model's likelihood, for many candidates at once.

With x = lg S − lg(lowest load of a failure) and y = lg N less the failures' mean, a specimen can fail with
probability Φ(z), z = a + b·x, and then has failed by y with probability Φ(w), w = c + d·x + h·y. A `limit`
is a row (a, b) and a `line` is a row (c, d, h). The failures' log-likelihood is concave in both.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import log_ndtr

from models_engine.runs import Runs
from models_engine.stats.distributions import LOG_ROOT_TWO_PI
from models_engine.values import Floats

# The range of sigma_stress. The least is finer than a test machine holds its load.
LEAST_SCATTER, MOST_SCATTER = 0.001, 0.5
# A limit (a, b) so far below any load that every specimen can fail.
NO_LIMIT = np.array([[1e4, 1.0]])
BATCH = 65_536
MOST_LINE_STEPS = 40


class KneeLikelihood:
    """Equal runs are counted once, and the failures' lives enter through their moments alone."""

    def __init__(self, runs: Runs) -> None:
        failed, log_stress, log_cycles = runs.failed, np.log10(runs.stress), np.log10(runs.cycles)
        self.load_origin, self.life_origin = log_stress[failed].min(), log_cycles[failed].mean()
        self.rows = self.rows_of(runs)
        x, y = self.rows[:, 1:].T
        self.failures = int(failed.sum())
        self.moments = self.rows[failed].T @ self.rows[failed]
        loads, self._load_counts = np.unique(x[failed], return_counts=True)
        self._loads = np.column_stack([np.ones(len(loads)), loads])
        stops, self._stop_counts = np.unique(x[~failed] + 1j * y[~failed], return_counts=True)
        self.stops = np.column_stack([np.ones(len(stops)), stops.real, stops.imag])
        self._products = (self.stops[:, :, None] * self.stops[:, None, :]).reshape(-1, 9)
        self._constant = -self.failures * (LOG_ROOT_TWO_PI + np.log(np.log(10)))

    def rows_of(self, runs: Runs) -> Floats:
        """A row (1, x, y) for each run."""
        x, y = np.log10(runs.stress) - self.load_origin, np.log10(runs.cycles) - self.life_origin
        return np.column_stack([np.ones(len(runs)), x, y])

    def value(self, limit: Floats, line: Floats) -> Floats:
        """The log-likelihood, with the density of ln N."""
        found = np.empty(len(limit))
        for at in self._blocks(len(limit)):
            z, w = limit[at] @ self.stops[:, :2].T, line[at] @ self.stops.T
            survivals = np.logaddexp(log_ndtr(-z), log_ndtr(z) + log_ndtr(-w))
            found[at] = survivals @ self._stop_counts + self._of_loads(limit[at]) + self._of_lives(line[at])
        return found

    def derivatives(self, limit: Floats, line: Floats) -> tuple[Floats, Floats]:
        """The gradient and the information, in the order a, b, c, d, h."""
        z, w = limit @ self.stops[:, :2].T, line @ self.stops.T
        log_p = log_ndtr(z)
        survivals = np.logaddexp(log_ndtr(-z), log_p + log_ndtr(-w))
        by_z = np.exp(_log_density(z) + log_ndtr(w) - survivals)
        by_w = np.exp(_log_density(w) + log_p - survivals)
        mixed = np.exp(_log_density(z) + _log_density(w) - survivals) + by_z * by_w
        scores = limit @ self._loads.T
        mills = np.exp(_log_density(scores) - log_ndtr(scores))
        counted = mills * self._load_counts

        gradient, information = np.empty((len(z), 5)), np.empty((len(z), 5, 5))
        gradient[:, :2] = counted @ self._loads - (by_z * self._stop_counts) @ self.stops[:, :2]
        gradient[:, 2:] = self._line_gradient(line, by_w)
        information[:, :2, :2] = self._summed(by_z * (by_z - z))[:, :2, :2]
        information[:, :2, :2] += (self._loads.T * (counted * (mills + scores))[:, None, :]) @ self._loads
        information[:, :2, 2:] = self._summed(mixed)[:, :2]
        information[:, 2:, :2] = information[:, :2, 2:].transpose(0, 2, 1)
        information[:, 2:, 2:] = self._line_information(line, by_w * (by_w - w))
        return gradient, information

    def profile(
        self, limit: Floats, start: Floats, floor: float = -np.inf, tolerance: float = 1e-4
    ) -> tuple[Floats, Floats]:
        """For each limit, the greatest log-likelihood over all lines, and the line that gives it.

        The search stops early for a limit that plainly cannot reach the log-likelihood `floor`.
        """
        values, lines = np.full(len(limit), -np.inf), np.tile(start, (len(limit), 1))
        for at in self._blocks(len(limit)):
            z, value, line = limit[at] @ self.stops[:, :2].T, values[at], lines[at]
            log_p, log_q, of_loads = log_ndtr(z), log_ndtr(-z), self._of_loads(limit[at])
            active, steps = np.arange(len(z)), np.zeros((len(z), 3))
            for _ in range(MOST_LINE_STEPS):
                now = line[active] + steps[active]
                w = now @ self.stops.T
                survivals = np.logaddexp(log_q[active], log_p[active] + log_ndtr(-w))
                reached = survivals @ self._stop_counts + of_loads[active] + self._of_lives(now)
                by_w = np.exp(_log_density(w) + log_p[active] - survivals)
                gradient = self._line_gradient(now, by_w)
                information = self._line_information(now, np.maximum(by_w * (by_w - w), 0))
                step = np.linalg.solve(information, gradient[:, :, None])[:, :, 0]
                gain = (step * gradient).sum(axis=1) / 2
                step /= np.maximum(-2 * step[:, 2:] / now[:, 2:], 1)
                better = reached >= value[active]
                steps[active] = np.where(better[:, None], step, steps[active] / 3)
                line[active[better]], value[active[better]] = now[better], reached[better]
                active = active[~better | ((gain > tolerance) & (reached + 4 * gain + 1 > floor))]
                if not len(active):
                    break
        return values, lines

    def line_covariance(self, limit: Floats, line: Floats) -> Floats:
        """The covariance of each line's (c, d, h), with its limit held fixed."""
        found = np.empty((len(limit), 3, 3))
        for at in self._blocks(len(limit)):
            information = self.derivatives(limit[at], line[at])[1][:, 2:, 2:]
            # A run-out may be below its limit, or may have been stopped early. That doubt can flatten the
            # likelihood at its peak alone, so the information is kept to at least half of the failures' own.
            root = np.linalg.cholesky(self._line_information(line[at], np.zeros((1, len(self.stops)))))
            whiten = np.linalg.inv(root)
            shares, axes = np.linalg.eigh(whiten @ information @ whiten.transpose(0, 2, 1))
            half = whiten.transpose(0, 2, 1) @ axes / np.sqrt(np.maximum(shares, 0.5))[:, None, :]
            found[at] = half @ half.transpose(0, 2, 1)
        return found

    def _of_loads(self, limit: Floats) -> Floats:
        return log_ndtr(limit @ self._loads.T) @ self._load_counts

    def _of_lives(self, line: Floats) -> Floats:
        squares = ((line @ self.moments) * line).sum(axis=1)
        return self.failures * np.log(line[:, 2]) - squares / 2 + self._constant

    def _line_gradient(self, line: Floats, by_w: Floats) -> Floats:
        gradient = -line @ self.moments - (by_w * self._stop_counts) @ self.stops
        gradient[:, 2] += self.failures / line[:, 2]
        return gradient

    def _line_information(self, line: Floats, curvature: Floats) -> Floats:
        information = np.tile(self.moments, (len(line), 1, 1)) + self._summed(curvature)
        information[:, 2, 2] += self.failures / line[:, 2] ** 2
        return information

    def _summed(self, curvature: Floats) -> Floats:
        return ((curvature * self._stop_counts) @ self._products).reshape(-1, 3, 3)

    def _blocks(self, count: int) -> Iterator[slice]:
        size = max(BATCH // (len(self.stops) + len(self._loads)), 1)
        return (slice(start, start + size) for start in range(0, count, size))


def _log_density(scores: Floats) -> Floats:
    return -0.5 * scores * scores - LOG_ROOT_TWO_PI
