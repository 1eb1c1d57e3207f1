"""A curve whose percentiles and bounds are each worked out once, as a whole, and then read at any load."""

from abc import abstractmethod

from models_engine.curve import Covariates, Curve, LogCurve
from models_engine.values import Floats

USUAL_SURVIVALS, USUAL_LEVELS = (0.5, 0.9, 0.95, 0.99), (0.9, 0.95, 0.99)
# With up to this many failures a likelihood region has thin arms, and one search may miss what another finds.
THIN_ARMS = 20


class PercentileCurve(Curve):
    @abstractmethod
    def _percentile(self, survival: float, level: float | None) -> LogCurve:
        """The estimate, or with a `level` its bound."""

    def _easier_bounds(self, survival: float, level: float) -> list[tuple[float, float]]:
        """The next usual survival, and the next usual level, below those of a lower bound.

        A bound that keeps the curves found for these cannot come out above them.
        """
        if self.failures > THIN_ARMS or level <= 0.5:
            return []
        by_survival = [(usual, level) for usual in USUAL_SURVIVALS if usual < survival]
        by_level = [(survival, usual) for usual in USUAL_LEVELS if usual < level]
        return by_survival[-1:] + by_level[-1:]

    def _log_curve(self, survival: float, level: float | None) -> LogCurve:
        super()._log_curve(survival, level)  # It checks the arguments.
        return self._percentile(float(survival), level)

    def _log_life(self, log_stress: Floats, survival: float, covariates: Covariates) -> Floats:
        return self._percentile(survival, None)(log_stress, covariates)

    def _log_life_bound(
        self, log_stress: Floats, survival: float, level: float, covariates: Covariates
    ) -> Floats:
        return self._percentile(survival, level)(log_stress, covariates)
