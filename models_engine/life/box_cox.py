"""A smooth bend with scatter that changes with load: ln N = β0 + β1·(S^λ − 1)/λ + exp(γ0)·S^γ1·ε."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import exprel

from models_engine.declaration import Model, Parameter
from models_engine.life.shared.likelihood_curve import CurveLaw, LikelihoodCurve, Reported
from models_engine.stats.likelihood.region import LawFit
from models_engine.values import Floats

# At x = 0 a point has lg N, and the logarithms of its fall with x and of its scatter.
# The fall changes with x as exp(BEND·x), and the scatter as exp(TREND·x).
LEVEL, FALL, SIGMA, BEND, TREND = range(5)
# Across the failures, the slope and the scatter may each change by a factor of exp(2·5), or 22,000.
LARGEST_CHANGE = 5.0
LN10 = np.log(10)
LOWEST_DRAWN_SHARE = 0.01


class BoxCoxLaw(CurveLaw):
    def scores(self, points: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        log_scatter = points[SIGMA] + points[TREND] * x
        return (y - _median(points, x)) * np.exp(-log_scatter), -log_scatter

    def log_life(self, points: Floats, x: Floats, share_failed: float) -> Floats:
        """Where scatter outgrows the median, the equation's percentile turns back and rises with load.

        So the scatter is not followed beyond the tested loads, and within them the life at a turn is held.
        With λ above 0 the life would stay finite at no load, so below the tests the median goes straight on.
        """
        quantile = self.distribution.quantile(share_failed)

        def percentile(x: Floats) -> Floats:
            scatter = np.exp(points[SIGMA] + points[TREND] * np.clip(x, *self.tested))
            # Far out the median would overflow, and is already beyond any life.
            reach = 300 / np.maximum(abs(points[BEND]), 1e-6)
            curved = np.clip(x, np.where(points[BEND] > 0, self.tested[0], -reach), reach)
            straight = np.where(points[BEND] > 0, np.maximum(curved - x, 0), 0)
            return (
                _median(points, curved)
                + straight * np.exp(points[FALL] + points[BEND] * curved)
                + quantile * scatter
            )

        turn = np.clip(self.turning_point(points, share_failed), *self.tested)
        here, at_turn, turns_at_low_loads = percentile(x), percentile(turn), points[TREND] < points[BEND]
        held = np.where(turns_at_low_loads, np.fmax(here, at_turn), np.fmin(here, at_turn))
        return np.where(np.where(turns_at_low_loads, x < turn, x > turn), held, here)

    @cached_property
    def tested(self) -> tuple[float, float]:
        loads = np.concatenate([self.sample.failures.x, self.sample.runouts.x])
        return loads.min(), loads.max()

    def turning_point(self, points: Floats, share_failed: float) -> Floats:
        """The x at which the percentile is level, or NaN if it falls everywhere."""
        with np.errstate(all="ignore"):
            pull = self.distribution.quantile(share_failed) * points[TREND]
            turn = (np.log(pull) + points[SIGMA] - points[FALL]) / (points[BEND] - points[TREND])
        return np.where(np.isfinite(turn), turn, np.nan)

    def maximise(self) -> LawFit:
        intercept, fall, sigma = self.sample.line
        starts = [[intercept, np.log(fall), np.log(sigma), bend, bend / 2] for bend in (0, -1)]
        # The second limit keeps S^λ, and with it β1, within the range of a float.
        most = min(LARGEST_CHANGE, 200 * self.scale.half_width / max(abs(self.scale.centre), 1e-9))
        low, high = np.array([[-20, -6, -7, -most, -LARGEST_CHANGE], [40, 5, 2.5, most, LARGEST_CHANGE]])
        return LawFit.of(self, self.sample, np.transpose(starts), (low, high))

    def reported(self) -> Mapping[str, Reported]:
        width, centre, whole_line = LN10 * self.scale.half_width, self.scale.centre, (-np.inf, np.inf)
        x_of_unit_load = self.scale.x(0.0)

        def gamma0(points: Floats) -> Floats:
            return points[SIGMA] + np.log(LN10) + points[TREND] * x_of_unit_load

        def beta1(points: Floats) -> Floats:
            return -LN10 / width * np.exp(points[FALL] - points[BEND] / width * LN10 * centre)

        # β0 and β1 describe the curve at a load of 1, far from any test, so they get no intervals.
        return {
            "beta0": Reported(lambda p: LN10 * _median(p, x_of_unit_load)),
            "beta1": Reported(beta1),
            "lambda": Reported(lambda p: p[BEND] / width, lambda p: p[BEND], (BEND,), whole_line),
            "gamma0": Reported(gamma0, gamma0, (SIGMA, TREND), whole_line),
            "gamma1": Reported(lambda p: p[TREND] / width, lambda p: p[TREND], (TREND,), whole_line),
        }


def _median(points: Floats, x: Floats) -> Floats:
    return points[LEVEL] - np.exp(points[FALL]) * x * exprel(points[BEND] * x)


@dataclass(frozen=True, eq=False, kw_only=True)
class BoxCoxCurve(LikelihoodCurve):
    model = "box_cox"
    law_class = BoxCoxLaw
    has_even_scatter = False

    @property
    def flaw(self) -> str:
        if self.law_fit.edges(self.law_fit.best).any():
            return "The bend or the change of scatter is not identified: it is at the edge of its range."
        if turn := self._turning_load(0.1):
            return (
                "Its scatter changes so fast that the 90 % survival curve turns back at a load of "
                f"{turn:.4g}."
            )
        return ""

    def _turning_load(self, share_failed: float) -> float | None:
        """Where this percentile turns back, if that leaves any tested load on the wrong side."""
        assert isinstance(self.law, BoxCoxLaw)
        best, (low, high) = self.law_fit.best, np.log10(self.load_range)
        turn = self.law.scale.log_stress(self.law.turning_point(best, share_failed))
        is_held = turn > low if best[TREND] < best[BEND] else turn < high
        return float(10 ** np.clip(turn, low, high)) if is_held else None

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        if turn := self._turning_load(LOWEST_DRAWN_SHARE):
            side = "Below" if self.law_fit.best[TREND] < self.law_fit.best[BEND] else "Above"
            yield (
                f"{side} a load of {turn:.4g}, this equation's 99 % survival life would rise with load, "
                "which no material does. Each percentile is held at the life where it turns."
            )


_LN = '<mi>ln</mi><mspace width="0.17em"></mspace>'
BOX_COX = Model(
    name="box_cox",
    title="Box–Cox curve",
    summary="A smooth bend with no endurance limit, and scatter that may change with load.",
    columns=("stress", "cycles"),
    optional_columns=("runout",),
    options=(),
    parameters=(
        Parameter("beta0", "Intercept of ln N", "β₀"),
        Parameter("beta1", "Coefficient", "β₁"),
        Parameter("lambda", "Power of the load", "λ"),
        Parameter("gamma0", "Intercept of ln σ", "γ₀"),
        Parameter("gamma1", "Change of ln σ with ln S", "γ₁"),
    ),
    reference="After Box and Cox (1964) and Nelson (1984)",
    equation=(
        f'<math displaystyle="true">{_LN}<mi>N</mi><mo>=</mo><msub><mi>β</mi><mn>0</mn></msub><mo>+</mo>'
        "<msub><mi>β</mi><mn>1</mn></msub><mo>·</mo><mfrac><mrow><msup><mi>S</mi><mi>λ</mi></msup><mo>−</mo>"
        "<mn>1</mn></mrow><mi>λ</mi></mfrac><mo>+</mo><mi>σ</mi><mo>·</mo><mi>ε</mi><mo>,</mo>"
        f'<mspace width="1em"></mspace>{_LN}<mi>σ</mi><mo>=</mo><msub><mi>γ</mi><mn>0</mn></msub><mo>+</mo>'
        f"<msub><mi>γ</mi><mn>1</mn></msub><mo>·</mo>{_LN}<mi>S</mi></math>"
    ),
    fit=BoxCoxCurve.fit,
    rebuild=BoxCoxCurve.rebuild,
)
