"""A curve whose percentiles and bounds are each worked out once, as a whole, and then read at any load."""

from abc import abstractmethod

from models_engine.curve import Covariates, Curve, LogCurve
from models_engine.values import Floats


class PercentileCurve(Curve):
    @abstractmethod
    def _percentile(self, survival: float, level: float | None) -> LogCurve:
        """The estimate, or with a `level` its bound."""

    def _log_curve(self, survival: float, level: float | None) -> LogCurve:
        super()._log_curve(survival, level)  # It checks the arguments.
        return self._percentile(float(survival), level)

    def _log_life(self, log_stress: Floats, survival: float, covariates: Covariates) -> Floats:
        return self._percentile(survival, None)(log_stress, covariates)

    def _log_life_bound(
        self, log_stress: Floats, survival: float, level: float, covariates: Covariates
    ) -> Floats:
        return self._percentile(survival, level)(log_stress, covariates)
