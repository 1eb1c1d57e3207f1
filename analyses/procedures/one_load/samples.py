"""One series' runs as a sample of lives, and the words that go with it."""

import math
from dataclasses import dataclass

import numpy as np

from analyses.procedures.procedure import Options
from analyses.results import formatting
from analyses.results.inputs import Inputs
from analyses.results.origins import mechanisms_warning
from models_engine import FitError
from models_engine.one_load import LifeDistribution, fit_life_distribution, survival_shown
from models_engine.one_load.loads import is_one_load, tested_load
from models_engine.one_load.model import DISTRIBUTION, FEWEST_FAILURES, read_lives, tally, usual_stop
from models_engine.runs import Runs

TESTED_LOAD = "tested_load"


def known_loads(used: Inputs) -> list[float]:
    return [load for load in used.runs["load"] if load is not None]


def at_one_load(inputs: Inputs) -> bool:
    """Whether there are lives, and no two loads that clearly differ."""
    used = inputs.constant_amplitude().included()
    return bool(len(used)) and None not in used.runs["cycles"] and is_one_load(known_loads(used))


def fit_lives(used: Inputs, options: Options) -> LifeDistribution:
    """A run with no load is taken to have that of the others."""
    loads = known_loads(used)
    stress = np.nan_to_num(used.load, nan=np.median(loads)) if loads else None
    chosen = options[DISTRIBUTION.name]
    return fit_life_distribution(cycles=used.cycles, runout=used.runout, stress=stress, distribution=chosen)


@dataclass(frozen=True)
class Sample:
    """`inputs` has the excluded runs too. With too few failures, `fitted` is None."""

    name: str
    inputs: Inputs
    load: float | None
    fitted: LifeDistribution | None

    @classmethod
    def of(cls, name: str, inputs: Inputs, options: Options) -> "Sample":
        used = inputs.included()
        if not len(used):
            raise FitError("There are no runs to analyse. Add some, or take excluded ones back in.")
        load = tested_load(np.array(loads)) if (loads := known_loads(used)) else None
        has_fit = (~used.runout).sum() >= FEWEST_FAILURES
        return cls(name, inputs, load, fit_lives(used, options) if has_fit else None)

    @property
    def runs(self) -> Runs:
        used = self.inputs.included()
        return read_lives(used.cycles, used.runout)

    @property
    def at_load(self) -> str:
        """Such as "at 270 MPa", or nothing."""
        return f"at {formatting.load(self.load)} {self.inputs.quantity.unit}" if self.load else ""

    @property
    def statistics(self) -> dict[str, float]:
        return {TESTED_LOAD: self.load} if self.load else {}

    @property
    def warnings(self) -> list[str]:
        used = self.inputs.included()
        found = list(self.fitted.warnings) if self.fitted else []
        if self.fitted and (mixed := mechanisms_warning(self.name or used.series[0]["name"], used.columns)):
            found.append(mixed)
        if self.load and (lacking := used.runs["load"].count(None)):
            found.append(
                f"With no load, and taken as tested {self.at_load}: {formatting.count(lacking, 'run')}."
            )
        return found

    def shown_survival(self, confidence: float) -> tuple[float, float]:
        """The cycles at which its run-outs were stopped, and the share of parts shown to reach them."""
        stop = usual_stop(self.runs)
        return stop, survival_shown(*tally(self.runs, stop), confidence)


def b_life(survival: float) -> str:
    """B10 is the life by which 10 % of parts have failed."""
    return f"B{100 * (1 - survival):.6g}"


def at_least(share: float) -> str:
    """In per cent, and rounded down, as it is a promise."""
    digits = 1 if share < 0.999 else 3
    return f"{math.floor(10 ** (digits + 2) * share + 1e-9) / 10**digits:.{digits}f}"


def usable(life: float) -> float:
    """A bound of less than a cycle is no life."""
    return life if life >= 1 else 0.0


def beyond_the_tests(fitted: LifeDistribution, survival: float) -> str:
    if (1 - survival) * len(fitted.runs) < 0.5 - 1e-9:
        return f"further into the tail than {len(fitted.runs)} parts reach"
    return "beyond the longest test" if fitted.life(survival=survival) > fitted.runs.cycles.max() else ""
