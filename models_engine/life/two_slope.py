"""Two straight S-N lines that meet at a knee, with one scatter."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from models_engine.declaration import Model, Parameter
from models_engine.life.shared.likelihood_curve import LEAST_SCATTER, CurveLaw, LikelihoodCurve, Reported
from models_engine.stats.likelihood.region import LawFit
from models_engine.stats.likelihood.region_slices import Slices
from models_engine.values import Floats

# A point is the knee's x and lg N, and the logarithms of the two falls of lg N with x and of σ.
KNEE, KNEE_LIFE, UPPER, LOWER, SIGMA = range(5)
SLOPE_RANGE = (0.1, 500.0)
MOST_STRETCHES = 12
KNEES_FOR_BOUNDS = 40
FEWEST_ON_A_LINE = 3


class TwoSlopeLaw(CurveLaw):
    def scores(self, points: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (y - _median(points, x)) * np.exp(-points[SIGMA]), -points[SIGMA]

    def log_life(self, points: Floats, x: Floats, share_failed: float) -> Floats:
        return _median(points, x) + np.exp(points[SIGMA]) * self.distribution.quantile(share_failed)

    def maximise(self) -> LawFit:
        """The likelihood has a kink at every tested load, so each stretch between two is climbed by itself.

        A knee in the first or last stretch fits no better than one at that stretch's inner end. Bounds let it
        go halfway into them: at the very end, the outer line would rest on nothing.
        """
        loads = np.unique(np.concatenate([self.sample.failures.x, self.sample.runouts.x]))
        ends = loads[1:-1] if len(loads) > 3 else loads[[1, 1]]
        while True:
            chosen = np.unique(np.linspace(0, len(ends) - 1, MOST_STRETCHES + 1).round().astype(int))
            found = self._climb_between(ends[chosen], loads[:2].mean(), loads[-2:].mean())
            if len(chosen) == len(ends):
                return found
            # With many loads, close in on the stretches about the best knee.
            nearest = int(np.argmin(abs(ends[chosen] - found.best[KNEE])))
            ends = ends[chosen[max(nearest - 2, 0)] : chosen[min(nearest + 2, len(chosen) - 1)] + 1]

    def _climb_between(self, ends: Floats, lowest: float, highest: float) -> LawFit:
        (intercept, fall, sigma), falls = (
            self.sample.line,
            np.log(np.array(SLOPE_RANGE) * self.scale.half_width),
        )
        low = np.array([lowest, -20, falls[0], falls[0], np.log(LEAST_SCATTER)])
        high = np.array([highest, 40, falls[1], falls[1], np.log(10)])
        knees = (ends[1:] + ends[:-1]) / 2
        starts = np.array(np.broadcast_arrays(knees, intercept - fall * knees, *np.log([fall, fall, sigma])))
        floors, ceilings = np.tile(low[:, None], len(knees)), np.tile(high[:, None], len(knees))
        floors[KNEE], ceilings[KNEE] = ends[:-1], ends[1:]
        return LawFit.of(self, self.sample, starts, (low, high), (floors, ceilings))

    def slices(self, fit: LawFit) -> Slices:
        loads = np.unique(self.sample.failures.x)[:: 1 + len(self.sample.failures.x) // KNEES_FOR_BOUNDS]
        knees = np.append(np.linspace(fit.low[KNEE], fit.high[KNEE], KNEES_FOR_BOUNDS), loads)
        return Slices(fit, KNEE, np.unique(np.clip(knees, fit.low[KNEE], fit.high[KNEE])))

    def reported(self) -> Mapping[str, Reported]:
        def slope(index: int) -> Reported:
            return Reported(lambda p: np.exp(p[index]) / self.scale.half_width, lambda p: p[index], (index,))

        return {
            "knee_load": Reported(lambda p: 10 ** self.scale.log_stress(p[KNEE]), lambda p: p[KNEE], (KNEE,)),
            "knee_cycles": Reported(lambda p: 10 ** p[KNEE_LIFE], lambda p: p[KNEE_LIFE], (KNEE, KNEE_LIFE)),
            "slope": slope(UPPER),
            "lower_slope": slope(LOWER),
            "sigma": Reported(lambda p: np.exp(p[SIGMA]), lambda p: p[SIGMA], (SIGMA,)),
        }


def _median(points: Floats, x: Floats) -> Floats:
    above = x - points[KNEE]
    return points[KNEE_LIFE] - above * np.where(above > 0, np.exp(points[UPPER]), np.exp(points[LOWER]))


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoSlopeCurve(LikelihoodCurve):
    model = "two_slope"
    law_class = TwoSlopeLaw

    @property
    def straight_slope(self) -> float:
        return self.parameters["slope"]

    @property
    def knee_cycles(self) -> float:
        return self.parameters["knee_cycles"]

    @property
    def flaw(self) -> str:
        edges = self.law_fit.edges(self.law_fit.best)
        beyond = self.runs.stress[self.runs.failed] / self.parameters["knee_load"] - 1
        for index, where, failures in ((UPPER, "above", beyond > 1e-6), (LOWER, "below", beyond < -1e-6)):
            if edges[index]:
                return f"The slope {where} the knee is not identified: it is at the edge of its range."
            if failures.sum() < FEWEST_ON_A_LINE:
                return f"The slope {where} the knee rests on fewer than {FEWEST_ON_A_LINE} failures."
        return ""


def _line(index: int, condition: str) -> str:
    return (
        "<mtr><mtd><msup><mrow><mo>(</mo><mi>S</mi><mo>/</mo><msub><mi>S</mi><mi>k</mi></msub><mo>)</mo></mrow>"
        f"<mrow><mo>−</mo><msub><mi>k</mi><mn>{index}</mn></msub></mrow></msup></mtd>"
        f"<mtd><mi>S</mi><mo>{condition}</mo><msub><mi>S</mi><mi>k</mi></msub></mtd></mtr>"
    )


TWO_SLOPE = Model(
    name="two_slope",
    title="Two slopes",
    summary="Two straight lines that meet at a knee, for a curve that flattens but has no endurance limit.",
    columns=("stress", "cycles"),
    optional_columns=("runout",),
    options=(),
    parameters=(
        Parameter("knee_load", "Load at the knee", "S_k", "load"),
        Parameter("knee_cycles", "Life at the knee", "N_k", "cycles"),
        Parameter("slope", "Slope above the knee", "k₁"),
        Parameter("lower_slope", "Slope below the knee", "k₂"),
        Parameter("sigma", "Scatter of lg N", "σ"),
    ),
    reference="After Spindel and Haibach (1979)",
    equation=(
        "<math><mi>N</mi><mo>=</mo><msub><mi>N</mi><mi>k</mi></msub><mo>·</mo>"
        "<msup><mn>10</mn><mrow><mi>σ</mi><mi>ε</mi></mrow></msup><mo>·</mo>"
        f"<mrow><mo>{{</mo><mtable>{_line(1, '≥')}{_line(2, '&lt;')}</mtable></mrow></math>"
    ),
    fit=TwoSlopeCurve.fit,
    rebuild=TwoSlopeCurve.rebuild,
)
