"""One maximum-likelihood fit of an equation with an endurance limit to all the runs."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from models_engine.curve import Covariates, Curve
from models_engine.errors import FitError
from models_engine.estimates import Estimates, as_estimates
from models_engine.life.limit_equations.equation import CLOSEST, LimitEquation, LimitShape
from models_engine.life.limit_equations.exact_solutions import LevelLives, level_lives
from models_engine.life.limit_equations.exact_tables import levels_table, pair_table, triple_table
from models_engine.life.shared.straightness import plain_line
from models_engine.runs import Runs
from models_engine.stats.distributions import DISTRIBUTIONS
from models_engine.stats.likelihood.deviance_cutoffs import band_cutoff, percentile_cutoff, sigma_cutoff
from models_engine.stats.likelihood.two_shape_parameters import Estimate, ShapeLikelihood, blocks
from models_engine.stats.linear import regression
from models_engine.tables import Table
from models_engine.values import Floats, counted

COEFFICIENTS = 3
FEW_FAILURES = 10
NO_SCATTER = 1e-6
LOGNORMAL = DISTRIBUTIONS["lognormal"]
ONE_LIMIT = "It gives every specimen the same endurance limit, so it is never recommended."
METHOD_NOTE = (
    "Fitted by maximum likelihood with lognormal scatter, and any run-outs as censored lives. Confidence "
    "bounds are likelihood-ratio bounds with a small-sample correction. The endurance limit is one load "
    "for all specimens, so every percentile curve ends at it."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class LimitCurve(Curve):
    equation: ClassVar[LimitEquation]

    options: Mapping[str, Any] = field(repr=False)
    shape: LimitShape = field(repr=False)
    likelihood: ShapeLikelihood = field(repr=False)
    estimate: Estimate = field(repr=False)
    _cache: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def fit(cls, runs: Runs, options: Mapping[str, Any], seed: int) -> Self:
        runs.require_failures(count=COEFFICIENTS, levels=COEFFICIENTS)
        if plain_line(runs)[0] < 1e-9:
            raise FitError(
                "Life does not fall as load rises in this data, so it gives no S-N curve. Check the load "
                "and cycles columns, or test over a wider range of loads."
            )
        best = cls._likelihood_of(runs)[1].maximise()
        _require_fitting(cls.equation, runs, best, bool(best.sigma > NO_SCATTER))
        return cls.rebuild(runs, options, seed, as_estimates(**asdict(best)))

    @classmethod
    def _likelihood_of(cls, runs: Runs) -> tuple[LimitShape, ShapeLikelihood]:
        shape = LimitShape(cls.equation, float(runs.stress[runs.failed].min()), float(runs.stress.max()))
        return shape, ShapeLikelihood(shape, shape.box, runs.stress, np.log10(runs.cycles), runs.failed)

    @classmethod
    def rebuild(cls, runs: Runs, options: Mapping[str, Any], seed: int, estimates: Estimates) -> Self:
        failed, log_cycles = runs.failed, np.log10(runs.cycles)
        shape, likelihood = cls._likelihood_of(runs)
        best = Estimate(**{name: float(value) for name, value in estimates.items()})
        has_scatter = best.sigma > NO_SCATTER
        log_likelihood = None
        if has_scatter:
            deviations = log_cycles - shape(runs.stress, best.p, best.q) - best.location
            kept = np.isfinite(deviations)
            log_likelihood = regression.log_likelihood(deviations[kept], best.sigma, failed[kept], LOGNORMAL)
        parameters = cls.equation.named(*shape.constants(best.p, best.q, best.location))
        return cls(
            runs=runs,
            estimates=estimates,
            parameters=parameters | {"sigma": best.sigma if has_scatter else 0.0},
            log_likelihood=log_likelihood,
            has_scatter=has_scatter,
            method_note=METHOD_NOTE,
            band_name="Likelihood-ratio band",
            options=dict(options),
            shape=shape,
            likelihood=likelihood,
            estimate=best,
        )

    @property
    def static_end(self) -> float:
        """The load at which life falls to zero; infinite if there is none."""
        best = self.estimate
        if self._at_edge(best.p, best.q)[1]:
            return np.inf
        limit, numerator, offset = self.shape.constants(best.p, best.q, best.location)
        return float(self.equation.load_at(numerator / offset, limit))

    @cached_property
    def levels(self) -> LevelLives:
        return level_lives(self.runs)

    def tables(self) -> tuple[Table, ...]:
        given = self.equation, self.levels, self.options["measured_limit"]
        return levels_table(self.levels), triple_table(*given), pair_table(*given)

    def range_warnings(
        self, stress: ArrayLike | None = None, cycles: ArrayLike | None = None, **covariates: Any
    ) -> tuple[str, ...]:
        found = list(super().range_warnings(stress, cycles, **covariates))
        loads, limit = np.asarray([] if stress is None else stress, float), self.parameters["endurance_limit"]
        if np.any(np.isfinite(loads) & (loads >= self.static_end)):
            found.append(
                f"The load is at or above the curve's static end ({self.static_end:.4g}), where the "
                "equation gives no life at all."
            )
        if np.any((loads > 0) & (loads <= limit)):
            found.append(
                f"The load is at or below the fitted endurance limit ({limit:.4g}). Unlimited life is the "
                "equation's assumption, and it allows for no scatter in the limit."
            )
        return tuple(found)

    def _log_life(self, log_stress: Floats, survival: float, covariates: Covariates) -> Floats:
        best = self.estimate
        location = best.location - ndtri(survival) * self.parameters["sigma"]
        return self.shape(10.0**log_stress, best.p, best.q) + location

    def _log_life_bound(
        self, log_stress: Floats, survival: float, level: float, covariates: Covariates
    ) -> Floats:
        quantile = -float(ndtri(survival))
        cutoff = percentile_cutoff(self.failures, COEFFICIENTS, quantile, level)
        return self._envelope(log_stress, quantile, cutoff, -1 if level >= 0.5 else 1)

    def _log_band(
        self, log_stress: Floats, confidence: float, covariates: Covariates
    ) -> tuple[Floats, Floats]:
        cutoff = band_cutoff(self.failures, COEFFICIENTS, confidence)
        return self._envelope(log_stress, 0, cutoff, -1), self._envelope(log_stress, 0, cutoff, 1)

    def _intervals(self, confidence: float) -> Mapping[str, tuple[float, float]]:
        cutoff, best = self._two_sided_cutoff(confidence), self.estimate
        p, q = self._mesh(cutoff)
        locations = np.array([self._furthest(0, cutoff, side) for side in (-1, 1)])
        with np.errstate(all="ignore"):
            values = self.equation.named(*self.shape.constants(p, q, np.clip(locations, -100, 100)))
        no_limit, no_end = self._at_edge(p.min(), q.min())
        for reached, ends in ((no_limit, self.equation.without_limit), (no_end, self.equation.without_end)):
            values |= {name: np.append(values[name], end) for name, end in ends.items() if reached}
        found = {name: (np.min(value), np.max(value)) for name, value in values.items()}
        # The nodes are many for the sake of the region's edge, which the profile of σ does not need.
        nodes = best, p[::-2], q[::-2]
        low, high = (
            self.likelihood.sigma_bound(
                *nodes, sigma_cutoff(self.failures, COEFFICIENTS, (1 - side * confidence) / 2), side
            )
            for side in (-1, 1)
        )
        return found | {"sigma": (low, high)}

    def _residuals(self) -> Floats:
        best = self.estimate
        median = self.shape(self.runs.stress, best.p, best.q) + best.location
        return (np.log10(self.runs.cycles) - median) / best.sigma

    def _statistics(self) -> Mapping[str, float]:
        found = {"static_end": self.static_end}
        if measured := self.options["measured_limit"]:
            found["limit_error"] = abs(self.parameters["endurance_limit"] / measured - 1)
        return found

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        yield from self._edge_warnings()
        measured, lowest = self.options["measured_limit"], self.shape.lowest_failure
        if measured and measured >= lowest:
            yield (
                f"A specimen failed at {lowest:.4g}, which is not above the measured endurance limit "
                f"({measured:.4g}). This equation's limit always lies below every failure."
            )
        if self.log_likelihood is None:
            return
        yield (
            "This equation gives every specimen the same endurance limit, and real limits scatter. Its "
            "design values are therefore unsafe at low loads and long lives: size parts from the "
            "recommended curve."
        )
        if self.failures < FEW_FAILURES:
            freedom = self.failures - COEFFICIENTS
            yield (
                f"{self.failures} failures leave {counted(freedom, 'degree')} of freedom for the scatter, so "
                "σ and the percentile curves understate it. The design curve allows for that much."
            )
        if plain_line(self.runs)[1] > self.log_likelihood + 1:
            yield (
                "A straight Basquin line fits these runs better with one parameter fewer. Prefer it, and "
                "do not rely on this endurance limit."
            )

    def _edge_warnings(self) -> Iterator[str]:
        best, limit = self.estimate, self.parameters["endurance_limit"]
        no_limit, no_end = self._at_edge(best.p, best.q)
        titles = {parameter.name: parameter.symbol for parameter in self.equation.coefficients}
        if no_limit:
            loose = " and ".join(titles[name] for name in self.equation.without_limit if name in titles)
            yield (
                "These runs show no endurance limit: the best fit puts it at its boundary, zero, and the "
                "value given only stands for that." + (f" It leaves {loose} undetermined." if loose else "")
            )
        elif self.has_scatter and self._at_edge(self._mesh(self._two_sided_cutoff(0.95))[0].min(), 1)[0]:
            yield (
                "The endurance limit is not identified: at 95 % confidence it cannot be told from zero. "
                "Test more specimens at lower loads."
            )
        elif not np.any(self.runs.stress <= limit):
            yield (
                "No specimen was tested at or below the fitted endurance limit. It is "
                "extrapolated from the shape of the equation: confirm it with run-outs."
            )
        if no_end:
            loose = " and ".join(titles[name] for name in self.equation.without_end)
            yield (
                f"The best fit has no static end, which puts {loose} "
                "at a boundary. The equation may not suit these runs: do not use it above the tested loads."
            )
        if np.any(self.runs.runout & (self.runs.stress >= self.shape.lowest_failure)) and not no_limit:
            yield (
                "Failures and run-outs overlap in load, so the endurance limit may vary between specimens. "
                "This equation has one limit, below every failure; it is not the median fatigue strength."
            )

    def _may_turn_back(self, level: float) -> bool:
        return False

    def _at_edge(self, p: float, q: float) -> tuple[bool, bool]:
        """Whether the limit is at zero, and whether the static end is at infinity."""
        (least_p, _), (least_q, _) = self.shape.box
        return p <= least_p + 1e-9, q <= least_q + 1e-9

    def _two_sided_cutoff(self, confidence: float) -> float:
        return percentile_cutoff(self.failures, COEFFICIENTS, 0.0, (1 + confidence) / 2)

    def _mesh(self, cutoff: float) -> tuple[Floats, Floats]:
        key = round(cutoff, 9)
        if key not in self._cache:
            self._cache[key] = self.likelihood.mesh(self.estimate, cutoff)
        return self._cache[key]

    def _furthest(self, quantile: float, cutoff: float, side: int) -> Floats:
        key = quantile, round(cutoff, 9), side
        if key not in self._cache:
            ceiling = self.estimate.deviance + cutoff
            self._cache[key] = self.likelihood.furthest(*self._mesh(cutoff), quantile, ceiling, side)
        return self._cache[key]

    def _envelope(self, log_stress: Floats, quantile: float, cutoff: float, side: int) -> Floats:
        (p, q), locations = self._mesh(cutoff), self._furthest(quantile, cutoff, side)
        loads, outermost = 10.0 ** log_stress[:, None], np.min if side < 0 else np.max
        parts = [
            outermost(self.shape(loads[at], p, q) + locations, axis=1) for at in blocks(len(loads), len(p))
        ]
        return np.concatenate(parts) if parts else log_stress


def _require_fitting(equation: LimitEquation, runs: Runs, best: Estimate, has_scatter: bool) -> None:
    def level(loads: Floats, p: Floats, q: Floats) -> Floats:
        return 0 * loads * p

    flat = ShapeLikelihood(level, ((0, 0), (0, 0)), runs.stress, np.log10(runs.cycles), runs.failed)
    if flat.deviance(np.zeros(1), np.zeros(1))[0] <= best.deviance:
        cause = "life falls more slowly with load than it allows"
    elif max(best.p, best.q) >= CLOSEST - 1e-9:
        cause = "life changes more abruptly at the lowest or highest load than it allows"
    elif has_scatter and runs.failed.sum() == COEFFICIENTS:
        cause = "it cannot pass through all three failures, and a fit with scatter needs at least four"
    else:
        return
    raise FitError(f"The {equation.title} equation cannot fit these runs: {cause}. Use the Basquin line.")
