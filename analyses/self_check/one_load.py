"""Constructed lives at one load, for which the estimates, bounds and tests have a closed form."""

import math
from collections.abc import Iterator

from analyses.self_check.cases import Case, Check, known, printed
from models_engine import fit
from models_engine.one_load import life_difference, success_run_size, survival_shown
from models_engine.planning import plan_no_failures

_MODELS = ("life_distribution",)
# The root of u·tanh u = 1.
_ROOT = 1.1996786402577


def _weibull() -> Iterator[Check]:
    found = fit("life_distribution", cycles=[1e5, 3e5], distribution="weibull")
    shape = 2 * _ROOT / math.log(3)
    scale = 1e5 * ((1 + 3**shape) / 2) ** (1 / shape)
    yield known("shape", shape, found.parameters["shape"])
    yield known("scale", scale, found.parameters["scale"])
    yield known("B10 life", scale * (-math.log(0.9)) ** (1 / shape), found.life(survival=0.9))
    stopped = fit(
        "life_distribution", cycles=[1e5, 1e5, 2e5, 2e5], runout=[0, 0, 1, 1], distribution="weibull"
    )
    shape = 1.2784645427611 / math.log(2)
    yield known("shape, with two run-outs", shape, stopped.parameters["shape"])
    yield known("scale, with two run-outs", 1e5 * (1 + 2**shape) ** (1 / shape), stopped.parameters["scale"])


def _lognormal() -> Iterator[Check]:
    lives = [10 ** (5 + 0.1 * step) for step in range(-2, 3)]
    found, deviation = fit("life_distribution", cycles=lives, distribution="lognormal"), math.sqrt(0.025)
    yield known("median", 1e5, found.parameters["median"])
    yield known("sigma", math.sqrt(0.02), found.parameters["sigma"])
    for survival, text in ((90, "3.407"), (99, "5.741")):
        factor = (5 - math.log10(found.life(survival=survival / 100, confidence=0.95))) / deviation
        yield printed(f"Tolerance factor of the R{survival}/C95 life", text, factor)


def _difference() -> Iterator[Check]:
    logs = [4.9, 5.1, 5.4, 5.6]
    found = life_difference(cycles=[10**one for one in logs], series=["A", "A", "B", "B"])
    error, ratio = math.sqrt(0.02), found.ratios["B"]
    t = 0.5 / error
    yield known("p", 1 - t / math.sqrt(2 + t**2), found.same_life.p)
    yield known("Life ratio", 10**0.5, ratio.estimate)
    yield known("Life ratio, lower 95 % limit", 10 ** (0.5 - 4.3026527 * error), ratio.low, share=1e-5)


def _success_run() -> Iterator[Check]:
    yield known("Parts for R90/C95", 29, success_run_size(0.9, 0.95))
    yield known(
        "The same, at twice the life and β = 2", 8, success_run_size(0.9, 0.95, life_ratio=2, shape=2)
    )
    proof = plan_no_failures(life=1e6, parts=8, shape=2)
    yield known("Cycles for eight parts, β = 2: √(28.43/8) × 10⁶, rounded up", 1.89e6, proof.cycles)
    yield known("Life reserve that passes nine times in ten", 1.89 * math.sqrt(8), proof.reserve_to_pass())
    yield known("Survival shown by six run-outs", 0.05 ** (1 / 6), survival_shown(6))
    yield known("Survival shown by one run-out and one failure", 1 - math.sqrt(0.95), survival_shown(2, 1))


CASES = (
    Case(
        "weibull-lives",
        "Weibull lives at one load",
        "For two failures the shape is 2u/ln(N₂/N₁), where u·tanh u = 1. For two failures at N₁ and two "
        "run-outs at N₂ it is v/ln(N₂/N₁), where (v − 1)·exp v = 1.",
        _weibull,
        _MODELS,
    ),
    Case(
        "lognormal-lives",
        "Lognormal lives at one load",
        "Five lives evenly spaced in lg N. Their bounds are held against tabulated tolerance factors.",
        _lognormal,
        _MODELS,
    ),
    Case(
        "two-designs",
        "Whether two designs differ",
        "Two lives of each, against Student's t on two degrees of freedom.",
        _difference,
        _MODELS,
    ),
    Case(
        "success-run",
        "A test with no failure",
        "The success-run formula and the binomial bound.",
        _success_run,
    ),
)
