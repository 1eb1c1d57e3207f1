"""Which results of earlier releases are affected by later corrections, and how."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from analyses.procedures.damage import basis
from analyses.procedures.procedure import Options
from analyses.results.inputs import Inputs
from analyses.results.result_types import Result
from models_engine.curve.run_checks import late_failures, unequal_scatter
from models_engine.runs import read_runs

# The models as they were in release 1.0.0.
_ONE_LIMIT = ("gatts", "exponential", "hyperbolic")
_EVEN_SCATTER = ("basquin", "knee", *_ONE_LIMIT)
_STRAIGHT = ("basquin", "roughness_power_law", "compare_series")


@dataclass(frozen=True)
class StoredResult:
    model: str
    options: Options
    inputs: Inputs
    result: Result


def _since_1_0_0(stored: StoredResult) -> Iterator[str]:
    model = stored.model
    if model == "compare_models":
        yield (
            "Its design values take the recommended model to be true, and can be far too high. "
            "Predictions from it use the corrected bounds, and so differ from the values stored here."
        )
        if stored.result["recommended_model"] in _ONE_LIMIT:
            yield "Its model gives every specimen the same endurance limit, and is no longer recommended."
    elif model == "compare_series":
        yield (
            "It draws a straight line for every series, and may give lives at loads where one was not tested."
        )
    elif model in ("block_life", "history_damage"):
        yield from _of_damage(stored)
    elif model in ("paris", "nisitani") and (
        stored.options["initial_length"] or stored.options["final_length"]
    ):
        yield "It did not check how well the law fits between the entered crack lengths."
    elif model in (*_EVEN_SCATTER, "random_fatigue_limit") and stored.result["log_likelihood"] is not None:
        yield from _of_a_named_curve(stored)
    if _claims_an_effect(stored):
        yield (
            "It does not caution that scatter between batches can pass for an effect of finish or treatment."
        )


def _of_a_named_curve(stored: StoredResult) -> Iterator[str]:
    if stored.model in _ONE_LIMIT:
        yield "It does not warn that its design values give every specimen the same endurance limit."
    used = stored.inputs.included()
    if len(stored.inputs.series) > 1:
        return  # One of them was kept aside, so these are not the runs that were fitted.
    runs = read_runs(used.load, used.cycles, used.runout, {})
    if stored.model in _EVEN_SCATTER and any(unequal_scatter(runs)):
        yield "It does not warn that the scatter of these runs changes with load, which its bounds ignore."
    if any(late_failures(runs)):
        yield "It does not warn that a few late failures sway the slope."
    if used.pooling_warnings():
        yield "It does not warn that its runs scatter so widely that they probably pool several conditions."


def _of_damage(stored: StoredResult) -> Iterator[str]:
    options, source = stored.options, stored.inputs.curve
    curve = source["model"] if source else options["curve_model"]
    if curve == "compare_models":
        yield "It works from a recommended curve whose choice and design values have been corrected."
    if curve not in _STRAIGHT and not basis.is_median(options):
        yield "Below the knee its curve has a slope of its own, and can give a longer life than the median."
    if stored.model == "history_damage" and options["stress_ratio"] is None:
        ratios = basis.stress_ratios(basis.curve_inputs(stored.inputs))
        if any(ratio > 1 for ratio in ratios):
            yield "Its curve was tested in compression alone, and it did not check the history for tension."


def _claims_an_effect(stored: StoredResult) -> bool:
    result = stored.result
    if stored.model == "series_difference":
        return bool(result["statistics"]["common_curve_p"] < 0.05)
    if stored.model == "tanaka_mura_paris":
        return sum(name.startswith("n:") for name in result["parameters"]) > 1
    return any(
        low is not None and high is not None and (low > 0 or high < 0)
        for name, (low, high) in result["intervals"].items()
        if name.partition(":")[0] in ("roughness_exponent", "treatment")
    )


# By the release that made the result.
CORRECTED_SINCE: dict[str, Callable[[StoredResult], Iterator[str]]] = {"1.0.0": _since_1_0_0}
