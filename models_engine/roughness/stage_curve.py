"""A calibrated initiation and propagation model: its lives, bounds, tables and warnings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from models_engine.curve import Covariates, Curve
from models_engine.errors import FitError
from models_engine.roughness import crack_stages
from models_engine.roughness.covariates import RA
from models_engine.roughness.crack_stages import DEFECT_PER_RA, SAME_RA, Stages, log_sum
from models_engine.roughness.factors import batch_caution
from models_engine.roughness.finishes import Finish
from models_engine.stats.levels import level_moments
from models_engine.stats.linear.bounds import Bounds
from models_engine.tables import Cell, Column, Table
from models_engine.values import Floats

METRES_PER_MICRON = 1e-6
# N_i has no fitted constant, but a life that is mostly N_i is not therefore known exactly.
LEAST_GROWTH_SHARE = 0.25
MAX_TABLE_LEVELS = 12
FEW_FAILURES = 6


def log_paris_coefficient(
    intercept: float, n: float, ra: float, sizes: tuple[float, float] | None
) -> float | None:
    """lg C in metres a cycle, or None where no positive C gives this line."""
    if n <= (2 if sizes is None else 0):
        return None
    found = crack_stages.log_growth_integral(n, DEFECT_PER_RA * ra * METRES_PER_MICRON, sizes) - intercept
    return found if abs(found) < 300 else None


@dataclass(frozen=True, eq=False, kw_only=True)
class StageCurve(Curve):
    """`rival` is the fit at the likeliest endurance limits, where none were given. Holding a limit low
    lengthens the fitted propagation life, so lower bounds and the parameters' intervals take it in.
    """

    model = "tanaka_mura_paris"
    covariates = (RA,)

    finishes: tuple[Finish, ...] = field(repr=False)
    stages: Stages = field(repr=False)
    crack_sizes: tuple[float, float] | None = field(repr=False)
    bounds: Bounds | None = field(repr=False)
    fit_warnings: tuple[str, ...] = field(repr=False)
    rival: "StageCurve | None" = field(default=None, repr=False)

    def life_parts(self, stress: ArrayLike, **covariates: Any) -> Mapping[str, Any]:
        parts = self.stages.log_parts
        return {
            "initiation": self._evaluate(lambda s, c: parts(s, c["ra"])[0], "stress", stress, covariates),
            "propagation": self._evaluate(lambda s, c: parts(s, c["ra"])[1], "stress", stress, covariates),
        }

    def range_warnings(
        self, stress: ArrayLike | None = None, cycles: ArrayLike | None = None, **covariates: Any
    ) -> tuple[str, ...]:
        self._reject_unknown(covariates)
        found = list(super().range_warnings(stress, cycles))
        if "ra" not in covariates:
            return tuple(found)
        ra, calibrated = self._read_covariates(covariates)["ra"].ravel(), self.stages.ra
        if np.any(np.abs(np.log(ra / np.clip(ra, calibrated[0], calibrated[-1]))) > SAME_RA):
            found.append(
                f"Ra is outside the calibrated finishes ({calibrated[0]:.3g} to {calibrated[-1]:.3g} µm), "
                "so the result is an extrapolation."
            )
        if stress is not None and not found:
            found += self._beyond_own_loads(np.asarray(stress, dtype=float), np.asarray(covariates["ra"]))
        return (*found, *crack_stages.interpolation_warnings(calibrated, ra))

    def _beyond_own_loads(self, stress: Floats, ra: Floats) -> Iterator[str]:
        stress, ra = (array.ravel() for array in np.broadcast_arrays(stress, ra.astype(float)))
        weights = crack_stages.finish_weights(self.stages.ra, ra)
        for finish, used in zip(self.finishes, weights.T > 0.01, strict=True):
            loads = self.runs.stress[finish.rows & self.runs.failed]
            if np.any((stress[used] < loads.min() * (1 - 1e-9)) | (stress[used] > loads.max() * (1 + 1e-9))):
                yield (
                    f"The load is outside those at which {finish.name} failed ({loads.min():.4g} to "
                    f"{loads.max():.4g}), so the result is an extrapolation."
                )

    def _read_covariates(self, given: Mapping[str, Any]) -> Covariates:
        covariates = super()._read_covariates(given)
        if len(self.finishes) > 1:
            return covariates
        ra, own, margin = covariates["ra"], self.finishes[0].ra, np.exp(SAME_RA)
        if np.any((ra < self.runs.ra.min() / margin) | (ra > self.runs.ra.max() * margin)):
            raise FitError(
                f"Only one finish was calibrated (Ra {own:.3g} µm), and its C holds for no other Ra. "
                "Add a series with another finish to predict between the two."
            )
        return {"ra": np.full(ra.shape, own)}

    def _log_life(self, log_stress: Floats, survival: float, covariates: Covariates) -> Floats:
        return self.stages.log_life(log_stress, covariates["ra"]) - self.parameters["sigma"] * ndtri(survival)

    def _gradient(self, log_stress: Floats, ra: Floats) -> Floats:
        """The derivatives of lg N by each finish's lg c and n, with a row for each load."""
        initiation, propagation = self.stages.at_finishes(log_stress)
        share = np.maximum(10 ** (propagation - log_sum(initiation, propagation)), LEAST_GROWTH_SHARE)
        weights = crack_stages.finish_weights(self.stages.ra, ra) * share
        return np.stack([weights, -weights * log_stress[:, None]], axis=-1).reshape(len(ra), -1)

    def _log_life_bound(
        self, log_stress: Floats, survival: float, level: float, covariates: Covariates
    ) -> Floats:
        assert self.bounds is not None
        rows = self._gradient(log_stress, covariates["ra"])
        margin = self.bounds.percentile(rows, -ndtri(survival), level) - rows @ self.bounds.fit.coefficients
        bound = self.stages.log_life(log_stress, covariates["ra"]) + margin
        outermost = np.minimum if level >= 0.5 else np.maximum
        bound = outermost(bound, self._log_life(log_stress, survival, covariates))
        if self.rival is None or level < 0.5:
            return bound
        return np.minimum(bound, self.rival._log_life_bound(log_stress, survival, level, covariates))

    def _log_band(
        self, log_stress: Floats, confidence: float, covariates: Covariates
    ) -> tuple[Floats, Floats]:
        assert self.bounds is not None
        low, high = self.bounds.band(self._gradient(log_stress, covariates["ra"]), 0.0, confidence)
        median = self.stages.log_life(log_stress, covariates["ra"])
        low, high = median - (high - low) / 2, median + (high - low) / 2
        if self.rival is not None:
            low = np.minimum(low, self.rival._log_band(log_stress, confidence, covariates)[0])
        return low, high

    def _intervals(self, confidence: float) -> Mapping[str, tuple[float, float]]:
        assert self.bounds is not None
        bounds, levels = self.bounds, ((1 + confidence) / 2, (1 - confidence) / 2)
        found = {"sigma": (bounds.sigma(levels[0]), bounds.sigma(levels[1]))}
        lows, highs = (bounds.coefficients(level) for level in levels)
        for place, finish in enumerate(self.finishes):
            found[f"n:{finish.name}"] = lows[2 * place + 1], highs[2 * place + 1]
            intercept, n = self.stages.intercepts[place], self.stages.exponents[place]
            here, beside, lowest = (
                log_paris_coefficient(intercept, exponent, finish.ra, self.crack_sizes)
                for exponent in (n, n + 1e-6, lows[2 * place + 1])
            )
            if here is None or beside is None or lowest is None:
                continue
            row = np.zeros((1, len(lows)))
            row[0, 2 * place : 2 * place + 2] = -1, (beside - here) / 1e-6
            centre = here - (row @ bounds.fit.coefficients)[0]
            low, high = (centre + bounds.percentile(row, 0.0, level)[0] for level in levels)
            found[f"C:{finish.name}"] = 10 ** max(low, -300), 10 ** min(high, 300)
        other = self.rival._intervals(confidence) if self.rival else found
        return {
            name: (min(*found[name], *other[name]), max(*found[name], *other[name]))
            for name in found
            if name in other
        }

    def _own_parts(self) -> tuple[Floats, Floats]:
        """lg N_i and lg N_p of each run, on the curve of its own finish."""
        ra = np.select([finish.rows for finish in self.finishes], list(self.stages.ra))
        return self.stages.log_parts(np.log10(self.runs.stress), ra)

    def _residuals(self) -> Floats:
        return (np.log10(self.runs.cycles) - log_sum(*self._own_parts())) / self.parameters["sigma"]

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        yield from self.fit_warnings
        runs = self.runs
        initiation, propagation = self._own_parts()
        outlived = runs.failed & (initiation > np.log10(runs.cycles))
        if outlived.any():
            yield (
                f"The initiation life alone exceeds {outlived.sum()} of the {self.failures} measured lives. "
                "Check ΔK_th and the endurance limit: the split into two stages is doubtful at those loads."
            )
        for finish, n in zip(self.finishes, self.stages.exponents, strict=True):
            if np.mean((initiation > propagation)[finish.rows & runs.failed]) > 0.5:
                yield f"Initiation is most of the life of {finish.name}, so its C, n and bounds are rough."
            if n <= 2 and self.crack_sizes is None:
                yield (
                    f"For {finish.name}, n is {n:.3g}. With n ≤ 2 the short-crack form has no C, so its "
                    "propagation life is only a fitted power law. The short- and long-crack form gives a C."
                )
            elif n <= 2:
                yield (
                    f"For {finish.name}, n is {n:.3g}. With n ≤ 2, "
                    "C depends strongly on the final crack size."
                )
        for name, (low, _) in self.intervals().items():
            if name.startswith("n:") and low <= 0:
                yield (
                    f"For {name[2:]}, n cannot be told from zero at 95 % confidence. "
                    "Test over a wider range of loads."
                )
        few = [f.name for f in self.finishes if (f.rows & runs.failed).sum() < FEW_FAILURES]
        if few:
            yield f"With fewer than {FEW_FAILURES} failures, C and n are preliminary for {', '.join(few)}."
        if len(self.finishes) > 1:
            yield batch_caution("finish")
        middle = np.log10(runs.stress[runs.failed]).mean(keepdims=True)
        lives = log_sum(*self.stages.at_finishes(middle))[0]
        for (smoother, shorter), (rougher, longer) in pairwise(zip(self.finishes, lives, strict=True)):
            if longer > shorter:
                yield (
                    f"At a load of {10 ** middle[0]:.4g}, "
                    f"{rougher.name} outlasts the smoother {smoother.name}. "
                    "Scatter or something other than roughness sets them apart: do not count on that gain."
                )

    def tables(self) -> tuple[Table, ...]:
        return self._finish_table(), self._stage_table()

    def _finish_table(self) -> Table:
        columns = (
            Column("finish", "Finish", "text"),
            Column("ra", "Ra", "number", "µm"),
            Column("a0", "a₀", "number", "µm"),
            Column("endurance_limit", "Endurance limit", "load"),
            Column("C", "C", "number", "m/cycle"),
            Column("n", "n", "number"),
            Column("failures", "Failures", "count"),
            Column("runouts", "Run-outs", "count"),
        )
        rows = tuple(
            (
                finish.name,
                finish.ra,
                *(self.parameters.get(f"{column.key}:{finish.name}") for column in columns[2:6]),
                int((finish.rows & self.runs.failed).sum()),
                int((finish.rows & self.runs.runout).sum()),
            )
            for finish in self.finishes
        )
        note = (
            "C is for ΔK in MPa√m and belongs to its own finish. C and n are fitted to whole lives: "
            "they are not crack-growth measurements."
        )
        return Table("finishes", "Constants of each finish", columns, rows, note)

    def _stage_table(self) -> Table:
        columns = (
            Column("finish", "Finish", "text"),
            Column("load", "Load", "load"),
            Column("initiation", "Initiation", "life"),
            Column("propagation", "Propagation", "life"),
            Column("life", "Median life", "life"),
            Column("initiation_share", "Initiation share", "percent"),
        )
        rows: list[tuple[Cell, ...]] = []
        for finish in self.finishes:
            loads = level_moments(self.runs.levels[finish.rows], self.runs.stress[finish.rows])[1][::-1]
            loads = loads[np.unique(np.linspace(0, len(loads) - 1, MAX_TABLE_LEVELS).round().astype(int))]
            parts = self.life_parts(loads, ra=finish.ra)
            for load, first, second in zip(
                loads.tolist(), *(p.tolist() for p in parts.values()), strict=True
            ):
                total = first + second
                lives = (first, second, total, first / total) if total < np.inf else (None,) * 4
                rows.append((finish.name, load, *lives))
        note = (
            f"At up to {MAX_TABLE_LEVELS} tested loads of each finish. The split follows from the material's "
            "properties and was not measured. A dash marks a load at or below the endurance limit."
        )
        return Table("life_parts", "Initiation and propagation life", columns, tuple(rows), note)
