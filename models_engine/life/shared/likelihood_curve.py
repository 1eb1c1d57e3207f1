"""An S-N curve from a law and its censored likelihood. A model of this kind writes little but its law."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import chdtri

from models_engine.curve import Covariates, LogCurve
from models_engine.errors import FitError
from models_engine.estimates import Estimates, as_estimates, floats
from models_engine.life.shared.percentile_curve import PercentileCurve
from models_engine.life.shared.straightness import plain_line, require_falling
from models_engine.runs import Runs
from models_engine.stats.likelihood.censored_law import Law, Sample
from models_engine.stats.likelihood.deviance_cutoffs import band_cutoff, percentile_cutoff
from models_engine.stats.likelihood.region import THINNED, LawFit, Region
from models_engine.stats.likelihood.region_slices import Slices
from models_engine.stats.likelihood.two_shape_parameters import blocks
from models_engine.values import Floats, Indices

FEW_FAILURES = 15
# In lg N. Measured lives scatter by more, and towards zero the likelihood has no bound.
LEAST_SCATTER = 0.005
# Where a bound is made exact, from −1 to 1 across the failures and beyond them.
RUNGS = np.concatenate(
    [[-30, -12, -6, -3.5, -2.3, -1.7, -1.35, -1.15], np.linspace(-1, 1, 21), [1.3, 2, 4, 10]]
)
METHOD_NOTE = (
    "Fitted by maximum likelihood, with any run-outs as censored lives. Confidence bounds are from the "
    "likelihood ratio, widened for the number of failures."
)


@dataclass(frozen=True)
class LoadScale:
    """Turns lg S into an x that runs from −1 to 1 across the failures, so that no fit depends on the unit."""

    centre: float
    half_width: float

    @classmethod
    def of(cls, runs: Runs) -> Self:
        log_stress = np.log10(runs.stress[runs.failed])
        return cls(float(log_stress.max() + log_stress.min()) / 2, float(np.ptp(log_stress)) / 2)

    def x(self, log_stress: Any) -> Any:
        return (log_stress - self.centre) / self.half_width

    def log_stress(self, x: Any) -> Any:
        return self.centre + self.half_width * x

    def sample(self, runs: Runs) -> Sample:
        return Sample.of(self.x(np.log10(runs.stress)), np.log10(runs.cycles), runs.failed)


@dataclass(frozen=True)
class Reported:
    """How a parameter follows from a law's `points`.

    `rising` rises with it, and its extremes give the interval; without one there is no interval. An end at
    which a coordinate in `open_at` meets the edge of its range is open, and is given as that of `limits`.
    """

    value: Callable[[Floats], Any]
    rising: Callable[[Floats], Floats] | None = None
    open_at: tuple[int, ...] = ()
    limits: tuple[float, float] = (0, np.inf)


class CurveLaw(Law):
    """A law of lg N over the x of a `LoadScale`. Its percentiles must never rise with the load."""

    def __init__(self, scale: LoadScale, sample: Sample) -> None:
        self.scale, self.sample = scale, sample

    @abstractmethod
    def maximise(self) -> LawFit: ...

    @abstractmethod
    def reported(self) -> Mapping[str, Reported]: ...

    def slices(self, fit: LawFit) -> Slices | None:
        """For a law whose curve has a corner: slices that hold the corner's x at many places."""
        return None

    def height(self, points: Floats, rungs: Floats, share_failed: float) -> Floats:
        """What the search for a bound maximises, for each point of parameters at its own load in `rungs`.

        Any number will do that rises with the percentile life. It must be smooth and finite, which the life
        itself is not near an endurance limit.
        """
        return np.arcsinh(self.log_life(points, rungs, share_failed) / 10)


@dataclass(frozen=True, eq=False, kw_only=True)
class LikelihoodCurve(PercentileCurve):
    """An S-N curve that is fitted by maximum likelihood, with likelihood-ratio bounds.

    At each of the loads in RUNGS, a search finds the most extreme curve that the data allows. A bound is the
    envelope of those curves. Each of them falls with load, so the bound does too.
    """

    law_class: ClassVar[type[CurveLaw]]
    coefficients: ClassVar[int] = 4

    law: CurveLaw = field(repr=False)
    law_fit: LawFit = field(repr=False)
    _regions: dict[float, Region] = field(default_factory=dict, init=False, repr=False)
    _envelopes: dict[tuple[float, float, int], Floats] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def fit(cls, runs: Runs, options: Mapping[str, Any], seed: int) -> Self:
        runs.require_failures(count=cls.coefficients + 2, levels=3)
        log_stress, log_cycles = np.log10(runs.stress[runs.failed]), np.log10(runs.cycles[runs.failed])
        require_falling(runs.slope_of_failures)
        scale = LoadScale.of(runs)
        law = cls.law_class(scale, scale.sample(runs))
        found = law.maximise()
        log_rates = law.scores(found.best[:, None], scale.x(log_stress)[:, None], log_cycles[:, None])[1]
        if np.exp(-log_rates.max()) < 1.01 * LEAST_SCATTER:
            raise FitError(
                "The likelihood has no proper maximum: the curve passes through some failures with no "
                "scatter left. Check that these are measured lives, test more specimens, or use a simpler "
                "model."
            )
        estimates = as_estimates(
            maxima=found.maxima, low=found.low, high=found.high, log_likelihood=found.log_likelihood
        )
        return cls.rebuild(runs, options, seed, estimates)

    @classmethod
    def rebuild(cls, runs: Runs, options: Mapping[str, Any], seed: int, estimates: Estimates) -> Self:
        scale = LoadScale.of(runs)
        law = cls.law_class(scale, scale.sample(runs))
        low, high, maxima = (floats(estimates[name]) for name in ("low", "high", "maxima"))
        found = LawFit(law, law.sample, low, high, maxima, float(estimates["log_likelihood"]))
        return cls(
            runs=runs,
            estimates=estimates,
            parameters={name: one.value(found.best) for name, one in law.reported().items()},
            log_likelihood=found.log_likelihood,
            method_note=METHOD_NOTE,
            band_name="Likelihood-ratio band",
            law=law,
            law_fit=found,
        )

    def _percentile(self, survival: float, level: float | None) -> LogCurve:
        if level is None or level == 0.5:
            return partial(self._outermost, self.law_fit.maxima[:, :1], 1 - survival, 1)
        side = -1 if level > 0.5 else 1
        return partial(self._outermost, self._bounding_points(survival, level), 1 - survival, side)

    def _bounding_points(self, survival: float, level: float) -> Floats:
        quantile = float(self.law.distribution.quantile(1 - survival))
        cutoff = percentile_cutoff(self.failures, self.coefficients, quantile, level)
        known = [self._bounding_points(*easier) for easier in self._easier_bounds(survival, level)]
        return self._envelope(1 - survival, cutoff, -1 if level > 0.5 else 1, known)

    def _log_band(
        self, log_stress: Floats, confidence: float, covariates: Covariates
    ) -> tuple[Floats, Floats]:
        cutoff = band_cutoff(self.failures, self.coefficients, confidence)
        low, high = (
            self._outermost(self._envelope(0.5, cutoff, side), 0.5, side, log_stress, covariates)
            for side in (-1, 1)
        )
        return low, high

    def _may_turn_back(self, level: float) -> bool:
        return False

    def _region(self, cutoff: float) -> Region:
        return self._regions.setdefault(cutoff, Region(self.law_fit, cutoff))

    def _envelope(
        self, share_failed: float, cutoff: float, side: int, known: Sequence[Floats] = ()
    ) -> Floats:
        def heights(points: Floats, which: Indices) -> Floats:
            return side * self.law.height(points, RUNGS[which], share_failed)

        key = share_failed, cutoff, side
        if key not in self._envelopes:
            starts = [*known, *self._leaders_of_slices(share_failed, cutoff, side)]
            self._envelopes[key] = self._region(cutoff).outermost(heights, len(RUNGS), starts)
        return self._envelopes[key]

    def _leaders_of_slices(self, share_failed: float, cutoff: float, side: int) -> list[Floats]:
        """The points on the edges of the law's slices whose curves are outermost somewhere."""
        if self._slices is None:
            return []
        edge = self._slices.edge(cutoff)
        rungs = np.union1d(RUNGS, self._slices.values)
        return [
            edge[:, np.unique((side * self.law.height(edge, rungs[:, None], share_failed)).argmax(axis=1))]
        ]

    @cached_property
    def _slices(self) -> Slices | None:
        # A large campaign's region is so small that the plain search finds its edge.
        return self.law.slices(self.law_fit) if self.failures <= THINNED else None

    def _outermost(
        self, points: Floats, share_failed: float, side: int, log_stress: Floats, covariates: Covariates
    ) -> Floats:
        x = self.law.scale.x(log_stress)[:, None]
        lives = (self.law.log_life(points, x[part], share_failed) for part in blocks(len(x), points.shape[1]))
        return side * np.concatenate([(side * part).max(axis=1) for part in lives])

    def _intervals(self, confidence: float) -> Mapping[str, tuple[float, float]]:
        region = self._region(percentile_cutoff(self.failures, self.coefficients, 0.0, (1 + confidence) / 2))

        reported = {name: one for name, one in self.law.reported().items() if one.rising}

        def both_ways(points: Floats) -> Floats:
            return np.array(
                [side * one.rising(points) for one in reported.values() if one.rising for side in (-1, 1)]
            )

        found = region.outermost(lambda points, which: np.choose(which, both_ways(points)), 2 * len(reported))
        ends = iter(found.T[both_ways(found).argmax(axis=1)])

        def end(parameter: Reported, point: Floats, side: int) -> float:
            is_open = self.law_fit.edges(point)[list(parameter.open_at)].any()
            return parameter.limits[side] if is_open else parameter.value(point)

        return {name: (end(one, next(ends), 0), end(one, next(ends), 1)) for name, one in reported.items()}

    def _residuals(self) -> Floats:
        x, y = self.law.scale.x(np.log10(self.runs.stress)), np.log10(self.runs.cycles)
        return self.law.scores(self.law_fit.maxima[:, :1], x[:, None], y[:, None])[0][:, 0]

    def _warnings(self) -> Iterator[str]:
        if self.flaw:
            yield self.flaw
        further = len(self.parameters) - 3
        if 2 * (self.law_fit.log_likelihood - plain_line(self.runs)[1]) < chdtri(further, 0.05):
            yield (
                "A straight line fits these runs nearly as well, so this curve's constants are poorly known."
            )
        if self.failures < FEW_FAILURES:
            yield (
                f"{self.failures} failures are few for {len(self.parameters)} parameters. "
                "Use the confidence bounds rather than the estimates."
            )
