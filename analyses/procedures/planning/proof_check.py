"""How a test with no failures stands."""

from analyses.procedures.planning.goal_check import GoalCheck
from analyses.results import formatting
from analyses.results.inputs import Inputs
from models_engine.planning.no_failures import NoFailuresPlan

# A machine holds its load to about this share.
_LOAD_TOLERANCE = 0.01


def _up_to(runs: Inputs, load: float | None) -> Inputs:
    return runs if load is None else runs.where(runs.load <= load * (1 + _LOAD_TOLERANCE))


def _lasted(proof: NoFailuresPlan, load: float | None, runs: Inputs) -> set[str]:
    """The labels of the parts that had a run as hard and as long as the plan asks."""
    hard = runs if load is None else runs.where(runs.load >= load * (1 - _LOAD_TOLERANCE))
    return set(hard.where(hard.cycles >= proof.cycles).labels())


def _short_failures(proof: NoFailuresPlan, load: float | None, runs: Inputs) -> Inputs:
    """A part that had passed, and was then run on until it broke, is not among them."""
    passed = _lasted(proof, load, runs)
    short = runs.where(~runs.runout & ~(runs.cycles >= proof.cycles))
    return short.where([label not in passed for label in short.labels()])


def broken_too_soon(proof: NoFailuresPlan, load: float | None, inputs: Inputs) -> list[str]:
    """The labels of the parts that failed at the plan's load or below it, before the planned cycles."""
    return _up_to(_short_failures(proof, load, inputs.constant_amplitude().included()), load).labels()


def parts_passed(proof: NoFailuresPlan, load: float | None, inputs: Inputs) -> int:
    """A higher load counts until a part fails there: its survivors alone would be the pick of the parts."""
    used = inputs.constant_amplitude().included()
    return len(_lasted(proof, load, _up_to(used, load) if len(_short_failures(proof, load, used)) else used))


def check_proof(proof: NoFailuresPlan, load: float | None, inputs: Inputs) -> GoalCheck:
    duration = formatting.cycles(proof.cycles)
    if broken := broken_too_soon(proof, load, inputs):
        return GoalCheck(
            False,
            f"The test is not passed: “{broken[0]}” failed before {duration}. "
            "Further parts cannot make up for that in a test with no failures.",
        )
    runs, notes = inputs.constant_amplitude(), ""
    if overloaded := _short_failures(proof, load, runs.included()).labels():
        notes += f" No run above the plan's load counts, since “{overloaded[0]}” failed sooner there."
    if excluded := len(_up_to(_short_failures(proof, load, runs), load).excluded()):
        notes += f" That leaves out {formatting.count(excluded, 'excluded run')} that failed sooner."
    lasted = parts_passed(proof, load, inputs)
    if lasted < proof.parts:
        standing = f"{lasted} of {formatting.count(proof.parts, 'part')} reached {duration}."
        return GoalCheck(False, f"The goal is not met yet: {standing}{notes}")
    shown = formatting.design_label(proof.survival, proof.confidence)
    assumed = f", if the Weibull shape is {proof.shape:g} or more" if proof.life_ratio > 1 else ""
    return GoalCheck(
        True,
        f"The goal is met. {formatting.count(lasted, 'part')} reached {duration}, "
        f"which shows {shown} at {formatting.round_cycles(proof.life)}{assumed}.{notes}",
    )
