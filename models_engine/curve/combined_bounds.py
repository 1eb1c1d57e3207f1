"""The recommended curve's bounds: those across models, never past what the fitted model itself gives."""

from collections.abc import Callable
from dataclasses import dataclass

from models_engine.curve.log_curves import BoundsAcrossModels, FallBeyondTests, LogCurve, outermost

# With so many failures one shape takes over an average across models, and need not be the fitted model's.
MANY_FAILURES = 40

# A model's curve for a survival and a level: its estimate if the level is None, and otherwise its bound.
OwnCurve = Callable[[float, float | None], LogCurve]


@dataclass(frozen=True, kw_only=True)
class CombinedBounds:
    """A `level` of 0.5 or more asks for a lower bound. `log_reach` is lg N of the longest test."""

    across: BoundsAcrossModels
    own_life: OwnCurve
    own_strength: OwnCurve
    failures: int
    log_reach: float

    def life(self, survival: float, level: float) -> LogCurve:
        own = self.own_life(survival, level if self._keeps_own_bounds else None)
        survival = float(survival)
        life = outermost(own, self.across.percentile(survival, level).log_life, is_lower=level >= 0.5)
        return self._fall_beyond_tests(survival, level).life(life) if level >= 0.5 else life

    def strength(self, survival: float, level: float) -> LogCurve:
        if level < 0.5:
            return self._unchecked_strength(survival, level)
        return self._fall_beyond_tests(survival, level).strength

    def band_edge(self, own_edge: LogCurve, confidence: float, place: int) -> LogCurve:
        """`place` is 0 for the lower edge, and 1 for the upper."""
        own = own_edge if self._keeps_own_bounds else self.own_life(0.5, None)
        return outermost(own, self.across.band(confidence)[place].log_life, is_lower=place == 0)

    @property
    def _keeps_own_bounds(self) -> bool:
        """Whether the model's own bounds limit those across models too, or only its estimates do."""
        return self.failures >= MANY_FAILURES

    def _unchecked_strength(self, survival: float, level: float) -> LogCurve:
        own = self.own_strength(survival, level if self._keeps_own_bounds else None)
        return outermost(own, self.across.percentile(survival, level).log_strength, is_lower=level >= 0.5)

    def _fall_beyond_tests(self, survival: float, level: float) -> FallBeyondTests:
        strength = self._unchecked_strength(survival, level)
        return FallBeyondTests(strength, self.log_reach, self.across.slope_beyond_tests)
