"""Strength as two powers of life, with lognormal scatter: S = (A_el·(2N)^b + A_pl·(2N)^c)·exp(σ·ε)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from models_engine.declaration import Model, Parameter
from models_engine.life.shared.likelihood_curve import (
    LEAST_SCATTER,
    CurveLaw,
    LikelihoodCurve,
    LoadScale,
    Reported,
)
from models_engine.stats.likelihood.censored_law import Sample
from models_engine.stats.likelihood.region import LawFit
from models_engine.values import Floats

# At the failures' middle life a point has the median strength as an x, and ln of plastic over elastic term.
# Then come b in units of the mean exponent, ln(b − c), and ln of the scatter of x.
STRENGTH, BALANCE, ELASTIC, GAP, SIGMA = range(5)
GAP_RANGE = (0.02, 3.0)
LARGEST_BALANCE = 10.0
# A term with less than this share of the strength at every tested life bends no curve.
NEGLIGIBLE = 0.01
MOST_STEPS = 60
LN10 = np.log(10)


class CoffinMansonLaw(CurveLaw):
    """Inside, t is ln N less that of the middle life, and strengths are ln S less that of x = 0."""

    def __init__(self, scale: LoadScale, sample: Sample) -> None:
        super().__init__(scale, sample)
        lives = sample.failures.y
        self.middle, self.half_span = (lives.max() + lives.min()) / 2, np.ptp(lives) / 2
        self.width, self.mean_exponent = LN10 * scale.half_width, scale.half_width / sample.line[1]

    def terms(self, points: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The logarithm of the elastic term at t = 0, b, the same for the plastic term, and c."""
        elastic = self.width * points[STRENGTH] - np.logaddexp(0, points[BALANCE])
        b = self.mean_exponent * points[ELASTIC]
        return elastic, b, elastic + points[BALANCE], b - np.exp(points[GAP])

    def _strength(self, points: Floats, t: Floats) -> tuple[Floats, Floats]:
        """The median strength, and how fast it falls with t."""
        elastic, b, plastic, c = self.terms(points)
        strength = np.logaddexp(elastic + b * t, plastic + c * t)
        return strength, (b - c) * np.exp(plastic + c * t - strength) - b

    def scores(self, points: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        strength, fall = self._strength(points, LN10 * (y - self.middle))
        sigma = self.width * np.exp(points[SIGMA])
        return (self.width * x - strength) / sigma, np.log(np.maximum(fall, 1e-300) * LN10 / sigma)

    def log_life(self, points: Floats, x: Floats, share_failed: float) -> Floats:
        """Newton's method from the short side. Strength is convex in t, so it never overshoots."""
        elastic, b, plastic, c = self.terms(points)
        wanted = self.width * (x - np.exp(points[SIGMA]) * self.distribution.quantile(share_failed))
        is_level = b > -1e-12
        endless = is_level & (wanted <= elastic)
        wanted = np.where(endless, elastic + 1, wanted)
        by_elastic = np.where(is_level, -np.inf, (wanted - elastic) / np.minimum(b, -1e-12))
        t = np.maximum((wanted - plastic) / c, by_elastic)
        for _ in range(MOST_STEPS):
            strength, fall = self._strength(points, t)
            t = t + (strength - wanted) / np.maximum(fall, 1e-15)
            if np.all(strength - wanted < 1e-11):
                break
        return np.where(endless, np.inf, self.middle + t / LN10)

    def height(self, points: Floats, rungs: Floats, share_failed: float) -> Floats:
        """A strength, which stays finite where a life does not."""
        strength = self._strength(points, -LN10 * self.half_span * rungs)[0]
        return strength / self.width + np.exp(points[SIGMA]) * self.distribution.quantile(share_failed)

    def maximise(self) -> LawFit:
        intercept, fall, sigma = self.sample.line
        starts = []
        for elastic, share in ((-0.1, 0.3), (-0.5, 0.08), (-0.7, 0.01), (0, 0.7)):
            # The plastic term's share of the strength, and the gap that gives the line's slope with it.
            gap = (1 + elastic) * self.mean_exponent / share
            strength = (intercept - self.middle) / fall
            starts.append([strength, np.log(share / (1 - share)), elastic, np.log(gap), np.log(sigma / fall)])
        low = [-10, -LARGEST_BALANCE, -5, np.log(GAP_RANGE[0]), np.log(LEAST_SCATTER / fall / 10)]
        high = [10, LARGEST_BALANCE, 0, np.log(GAP_RANGE[1]), 3]
        return LawFit.of(self, self.sample, np.transpose(starts), (np.array(low), np.array(high)))

    def reported(self) -> Mapping[str, Reported]:
        one_reversal = np.log(0.5) - LN10 * self.middle

        def coefficient(term: int, open_at: tuple[int, ...]) -> Reported:
            def logarithm(points: Floats) -> Floats:
                at_middle, exponent = self.terms(points)[term : term + 2]
                return LN10 * self.scale.centre + at_middle + exponent * one_reversal

            return Reported(lambda p: np.exp(np.minimum(logarithm(p), 700)), logarithm, open_at)

        def exponent(term: int, open_at: tuple[int, ...]) -> Reported:
            return Reported(
                lambda p: self.terms(p)[term], lambda p: self.terms(p)[term], open_at, (-np.inf, 0)
            )

        return {
            "A_el": coefficient(0, (BALANCE,)),
            "b": exponent(1, (ELASTIC,)),
            "A_pl": coefficient(2, (BALANCE, GAP)),
            "c": exponent(3, (GAP,)),
            "sigma": Reported(lambda p: self.width * np.exp(p[SIGMA]), lambda p: p[SIGMA], (SIGMA,)),
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class CoffinMansonCurve(LikelihoodCurve):
    model = "coffin_manson"
    law_class = CoffinMansonLaw
    has_even_scatter = False

    @property
    def flaw(self) -> str:
        assert isinstance(self.law, CoffinMansonLaw)
        best = self.law_fit.best
        edges, swing = self.law_fit.edges(best), np.exp(best[GAP]) * LN10 * self.law.half_span
        if edges[GAP] < 0 or edges[BALANCE] or abs(best[BALANCE]) - swing > -np.log(NEGLIGIBLE):
            return (
                "These runs hardly bend, so the two terms cannot be told apart and their constants mean "
                "little."
            )
        if edges[GAP] > 0:
            return "The curve bends so sharply that c is not identified: it is at the edge of its range."
        return ""

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        if self.parameters["b"] == 0 and not self.flaw:
            yield (
                "The exponent b is at its boundary, zero: the runs do not show strength falling at long "
                "lives."
            )


def _term(index: str, exponent: str) -> str:
    reversals = "<mrow><mo>(</mo><mn>2</mn><mi>N</mi><mo>)</mo></mrow>"
    return f"<msub><mi>A</mi><mi>{index}</mi></msub><mo>·</mo><msup>{reversals}<mi>{exponent}</mi></msup>"


COFFIN_MANSON = Model(
    name="coffin_manson",
    title="Coffin–Manson curve",
    summary="Two powers of life, for strain or stress. Life scatters more where the curve flattens.",
    columns=("stress", "cycles"),
    optional_columns=("runout",),
    options=(),
    parameters=(
        Parameter("A_el", "Elastic coefficient", "A_el", "load"),
        Parameter("b", "Elastic exponent", "b"),
        Parameter("A_pl", "Plastic coefficient", "A_pl", "load"),
        Parameter("c", "Plastic exponent", "c"),
        Parameter("sigma", "Scatter of ln strength", "σ"),
    ),
    reference="After Manson (1953) and Coffin (1954)",
    equation=(
        f"<math><mi>S</mi><mo>=</mo><mrow><mo>[</mo>"
        f"{_term('el', 'b')}<mo>+</mo>{_term('pl', 'c')}<mo>]</mo></mrow>"
        "<mo>·</mo><msup><mi>e</mi><mrow><mi>σ</mi><mi>ε</mi></mrow></msup></math>"
    ),
    fit=CoffinMansonCurve.fit,
    rebuild=CoffinMansonCurve.rebuild,
)
