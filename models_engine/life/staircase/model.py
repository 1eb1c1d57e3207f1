"""The endurance limit from outcomes alone: Dixon–Mood, or probit maximum likelihood in lg S."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from models_engine.curve import Covariates, Curve, LogCurve
from models_engine.declaration import Model, Option, Parameter
from models_engine.errors import FitError
from models_engine.estimates import Estimates, as_estimates
from models_engine.life.staircase.iso_limit import IsoLimit, iso_limit
from models_engine.life.staircase.up_and_down import (
    LEAST_VARIANCE,
    DixonMood,
    Ladder,
    dixon_mood,
    find_ladder,
)
from models_engine.probabilities import checked_probability
from models_engine.runs import Runs
from models_engine.stats.likelihood.probit import Probit
from models_engine.stats.outliers import Outlier
from models_engine.values import Flags, Floats, counted

_NO_LIFE = "A staircase gives a strength, and no life. For lives, fit knee or random_fatigue_limit."
_FEWEST_RUNS, _USUAL_RUNS = 4, 15
ISO_STATISTIC = "iso_12107_lower_limit"


@dataclass(frozen=True, eq=False, kw_only=True)
class StaircaseCurve(Curve):
    """`used` marks the runs that count, and `broke` those of them that failed before `runout_cycles`."""

    model = "staircase"

    method: str
    runout_cycles: float | None
    used: Flags = field(repr=False)
    broke: Flags = field(repr=False)
    probit: Probit = field(repr=False)
    ladder: Ladder | None = field(repr=False)
    evaluation: DixonMood | None = field(repr=False)

    @property
    def keeps_the_rule(self) -> bool:
        """Whether the runs, in their order, went down one step after a failure and up one after a run-out."""
        return self.ladder is not None and self.ladder.follows_the_rule(self.broke)

    @property
    def next_load(self) -> float:
        """One step on from the last run; or, if the loads are no ladder, the estimated limit.

        For a design strength, `models_engine.planning.next_load` chooses better.
        """
        if self.ladder is None:
            return self.parameters["endurance_limit"]
        rung = self.ladder.rungs[-1] + (-1 if self.broke[-1] else 1)
        load = self.ladder.lowest + self.ladder.step * rung
        return float(f"{load if load > 0 else self.ladder.lowest / 2:.10g}")

    def limit(self, survival: float = 0.5, confidence: float | None = None) -> float:
        """The load that a share `survival` outlasts the test at; with `confidence`, its lower bound."""
        return float(self.strength(self.runout_cycles or 1, survival, confidence))

    def iso_12107(self, survival: float = 0.9, confidence: float = 0.95) -> IsoLimit:
        """The lower limit after ISO 12107. It often holds less than its confidence says: design with `limit`.

        Raises:
            FitError: Its formula is not valid for these runs. The message says why.

        Example:
            >>> from models_engine import fit
            >>> loads = [120, 110, 120, 110, 100, 110, 120, 130, 120, 110, 100]  # MPa; made-up runs
            >>> curve = fit("staircase", stress=loads, runout=[one == "o" for one in "xoxxoooxxxo"])
            >>> round(curve.iso_12107().limit, 1)  # 113 − 3.407 × 9.542
            80.5
        """
        levels = checked_probability("survival", survival), checked_probability("confidence", confidence)
        if self.ladder is None:
            raise FitError("The limit after ISO 12107 needs loads in even steps, and these are not.")
        # Whoever asks for Dixon–Mood by name may have a true staircase whose rows were sorted.
        if not self.evaluation and not self.keeps_the_rule:
            raise FitError(
                "The limit after ISO 12107 needs runs that follow the up-and-down rule, and in this order "
                "these do not."
            )
        return iso_limit(self.evaluation or dixon_mood(self.ladder, self.broke), *levels)

    def failure_probability(self, stress: Floats) -> Floats:
        self._require_scatter_estimate()
        if self.evaluation:
            return np.asarray(ndtr((stress - self.evaluation.mean) / self.evaluation.deviation))
        return np.asarray(ndtr((np.log10(stress) - self.probit.estimate[0]) / self.probit.estimate[1]))

    def endurance_limit(self, **covariates: Any) -> float:
        return self.limit()

    def outliers(self) -> tuple[Outlier, ...]:
        return ()

    def range_warnings(self, stress: Any = None, cycles: Any = None, **covariates: Any) -> tuple[str, ...]:
        found = super().range_warnings(stress, None, **covariates)
        if cycles is not None and not (
            self.runout_cycles and np.allclose(cycles, self.runout_cycles, rtol=0.05)
        ):
            count = f", {self.runout_cycles:.3g} cycles" if self.runout_cycles else ""
            found += (
                f"This is the strength at the count where the tests were stopped{count}, and at no other.",
            )
        return found

    def _require_scatter_estimate(self) -> None:
        if not self.evaluation and self.probit.gap:
            raise FitError(
                "Failures and run-outs do not overlap, so the scatter has no estimate. Ask for a bound."
            )

    def _log_limit(self, survival: float, level: float | None) -> float:
        z, (mu, sigma, _) = float(ndtri(1 - survival)), self.probit.estimate
        if self.evaluation:
            load = self.evaluation.mean + z * self.evaluation.deviation
            own = float(np.log10(load)) if load > 0 else -np.inf
        else:
            own = mu + z * sigma
        if level is None:
            if survival != 0.5:
                self._require_scatter_estimate()
            return own
        bound = self._bound(z, level)
        return min(bound, own) if level >= 0.5 else max(bound, own)

    @cached_property
    def _bound(self) -> Any:
        return cache(self.probit.percentile_bound)

    def _log_life(self, log_stress: Floats, survival: float, covariates: Covariates) -> Floats:
        return self._outlasting(log_stress, self._log_limit(survival, None))

    def _log_life_bound(
        self, log_stress: Floats, survival: float, level: float, covariates: Covariates
    ) -> Floats:
        return self._outlasting(log_stress, self._log_limit(survival, level))

    def _may_turn_back(self, level: float) -> bool:
        return False

    def _outlasting(self, log_stress: Floats, log_limit: float) -> Floats:
        if np.any(log_stress > log_limit):
            raise FitError(f"This load is above the limit. {_NO_LIFE}")
        return np.full(len(log_stress), np.inf)

    def _log_strength(self, survival: float, level: float | None) -> LogCurve:
        return lambda log_cycles, covariates: np.full(len(log_cycles), self._log_limit(survival, level))

    def _log_band(
        self, log_stress: Floats, confidence: float, covariates: Covariates
    ) -> tuple[Floats, Floats]:
        raise FitError(_NO_LIFE)

    def _residuals(self) -> Floats:
        raise FitError(_NO_LIFE)

    def _intervals(self, confidence: float) -> Mapping[str, tuple[float, float]]:
        limit = self.strength_interval(1, confidence=confidence)
        low, high = self.probit.sigma_interval(confidence)
        if not self.evaluation:
            return {
                "endurance_limit": limit,
                **({"sigma_stress": (low, high)} if not self.probit.gap else {}),
            }
        scale, own = self.evaluation.mean * np.log(10), self.evaluation.deviation
        return {
            "endurance_limit": limit,
            "standard_deviation": (min(low * scale, own), max(high * scale, own)),
        }

    def _statistics(self) -> Mapping[str, float]:
        found = {"next_load": self.next_load, "step": self.ladder.step if self.ladder else np.nan}
        with suppress(FitError):
            found[ISO_STATISTIC] = self.iso_12107().limit
        ratio = 10 ** (2 * ndtri(0.9) * self.parameters.get("sigma_stress", np.nan))
        return {**found, "runout_cycles": self.runout_cycles or np.nan, "T_S": ratio}

    def _run_warnings(self) -> Iterator[str]:
        """A staircase uses no lives."""
        yield from ()

    def _warnings(self) -> Iterator[str]:
        if early := int((~self.used).sum()):
            yield (
                f"Left out: {counted(early, 'test')} stopped well before the others, "
                "which shows nothing of the limit."
            )
        if late := int((self.runs.failed[self.used] & ~self.broke).sum()):
            yield (
                f"{counted(late, 'failure')} came after the run-out count, and so counts as a survival here."
            )
        if gap := self.probit.gap:
            low, high = 10 ** np.array(gap)
            where = (
                f"between {low:.4g} and {high:.4g}" if low < high else f"near {low:.4g}, the only mixed level"
            )
            yield (
                f"Failures and run-outs do not overlap. The limit is known only to lie {where}, "
                "and its scatter is not identified."
            )
        elif np.isinf(self.probit.sigma_interval(0.9)[1]):
            yield (
                f"These runs set no upper limit on the scatter. The bounds assume that it is at most "
                f"{self.probit.largest_sigma:g} in lg S, the option largest_scatter."
            )
        if self.evaluation and self.evaluation.variance < LEAST_VARIANCE:
            yield (
                "The step is too coarse for Dixon–Mood's standard deviation, "
                "which is given at its floor of 0.53 steps."
            )
        if self.evaluation and not self.keeps_the_rule:
            yield (
                "The runs do not follow the up-and-down rule, which biases Dixon–Mood. Use the method probit."
            )
        if len(self.broke) < _USUAL_RUNS:
            yield (
                f"With {len(self.broke)} runs the limit is preliminary. "
                f"A staircase usually takes {_USUAL_RUNS} or more."
            )


def outcomes(runs: Runs, limit: float | None) -> tuple[Flags, Flags]:
    """Which runs count, and which of those failed before the run-out count `limit`."""
    if limit is None:
        return np.ones(len(runs), dtype=bool), runs.failed
    # A run of unknown length compares as false in both, and so counts by its outcome alone.
    used = ~(runs.runout & (runs.cycles < 0.95 * limit))
    return used, (runs.failed & ~(runs.cycles > limit))[used]


def _probit(loads: Floats, broke: Flags, largest_scatter: float) -> Probit:
    levels, places = np.unique(np.log10(loads), return_inverse=True)
    failures, survivors = (np.bincount(places, outcome).astype(float) for outcome in (broke, ~broke))
    return Probit(levels, failures, survivors, largest_scatter)


def fit_staircase(runs: Runs, options: Mapping[str, Any], seed: int) -> StaircaseCurve:
    limit = options["runout_cycles"] or runout_count(runs)
    used, broke = outcomes(runs, limit)
    loads = runs.stress[used]
    if broke.all() or not broke.any():
        lacking, way = ("run-outs", "lower") if broke.any() else ("failures", "higher")
        raise FitError(
            f"There are no {lacking}, so the runs do not bracket an endurance limit. Test at {way} loads."
        )
    if len(loads) < _FEWEST_RUNS or np.ptp(loads) < 0.005 * loads.max():
        raise FitError(f"A staircase needs at least {_FEWEST_RUNS} runs, on two or more load levels.")
    if np.log(loads[broke]).mean() <= np.log(loads[~broke]).mean():
        raise FitError("The failures are at no higher loads than the run-outs, so there is no limit to find.")

    probit, ladder = _probit(loads, broke, options["largest_scatter"]), find_ladder(loads)
    method = options["method"]
    if method == "auto":
        method = "dixon_mood" if ladder and ladder.follows_the_rule(broke) else "probit"
    evaluation = dixon_mood(ladder, broke) if method == "dixon_mood" else None
    lowest, highest = probit.x[0] - probit.largest_sigma, probit.x[-1] + probit.largest_sigma
    if not evaluation and not lowest < probit.estimate[0] < highest:
        raise FitError(
            "The limit lies far outside the tested loads. Test where about half of the specimens fail."
        )
    estimates = as_estimates(
        runout_cycles=limit, probit=probit.estimate, dixon_mood=evaluation and asdict(evaluation)
    )
    return rebuild_staircase(runs, options, seed, estimates)


def rebuild_staircase(
    runs: Runs, options: Mapping[str, Any], seed: int, estimates: Estimates
) -> StaircaseCurve:
    used, broke = outcomes(runs, estimates["runout_cycles"])
    loads, (mu, sigma, log_likelihood) = runs.stress[used], map(float, estimates["probit"])
    probit = replace(_probit(loads, broke, options["largest_scatter"]), known=(mu, sigma, log_likelihood))
    evaluation = DixonMood(**estimates["dixon_mood"]) if estimates["dixon_mood"] else None
    if evaluation:
        parameters = {"endurance_limit": evaluation.mean, "standard_deviation": evaluation.deviation}
        rarer = counted(evaluation.counted, "failure" if evaluation.counts_failures else "run-out")
        note = f"Dixon–Mood on the rarer outcome, {rarer}. Bounds are from the probit likelihood ratio."
    else:
        parameters = {"endurance_limit": 10**mu, **({"sigma_stress": sigma} if sigma else {})}
        note = "Probit maximum likelihood in lg S, on outcomes alone. Bounds are from the likelihood ratio."
    return StaircaseCurve(
        runs=runs,
        estimates=estimates,
        parameters=parameters,
        log_likelihood=None if evaluation else log_likelihood,
        method_note=note,
        band_name="",
        method="dixon_mood" if evaluation else "probit",
        runout_cycles=estimates["runout_cycles"],
        used=used,
        broke=broke,
        probit=probit,
        ladder=find_ladder(loads),
        evaluation=evaluation,
    )


def runout_count(runs: Runs) -> float | None:
    """The shortest run-out that is no interrupted test: one that reached half of the usual count."""
    counts = runs.cycles[runs.runout & ~np.isnan(runs.cycles)]
    return (
        float(counts[counts >= np.quantile(counts, 0.5, method="higher") / 2].min()) if len(counts) else None
    )


STAIRCASE = Model(
    name="staircase",
    title="Staircase",
    summary="The endurance limit from failures and run-outs alone, with the next load to test.",
    columns=("stress", "runout"),
    optional_columns=("cycles",),
    options=(
        Option(
            "method",
            "Evaluation",
            "choice",
            "auto",
            "Automatic is Dixon–Mood for runs that follow the up-and-down rule, and else probit.",
            choices={"auto": "Automatic", "dixon_mood": "Dixon–Mood", "probit": "Probit"},
        ),
        Option(
            "runout_cycles",
            "Run-out count",
            "number",
            None,
            "Left empty, it is the series' run-out limit, or else taken from the run-outs.",
            minimum=1,
            maximum=1e15,
            unit="cycles",
        ),
        Option(
            "largest_scatter",
            "Largest scatter of lg S",
            "number",
            0.1,
            "The bounds assume no more than this. 0.1 is a 10:90 ratio of 1.8, which is wide for a metal.",
            minimum=0.001,
            maximum=0.5,
        ),
    ),
    parameters=(
        Parameter("endurance_limit", "Endurance limit", "S_D", "load"),
        Parameter("standard_deviation", "Standard deviation", "s", "load"),
        Parameter("sigma_stress", "Scatter of lg S", "s"),
    ),
    reference="Dixon and Mood (1948)",
    equation=(
        '<math><mi>P</mi><mo>=</mo><mi mathvariant="normal">Φ</mi><mo>(</mo><mfrac><mrow><mi>lg</mi>'
        '<mspace width="0.17em"></mspace><mi>S</mi><mo>−</mo><mi>lg</mi><mspace width="0.17em"></mspace>'
        "<msub><mi>S</mi><mi>D</mi></msub></mrow><mi>s</mi></mfrac><mo>)</mo></math>"
    ),
    fit=fit_staircase,
    rebuild=rebuild_staircase,
)
