"""How a test with no failures stands."""

import numpy as np

from analyses.procedures.planning.goal_check import GoalCheck
from analyses.results import formatting
from analyses.results.inputs import Inputs
from models_engine.planning.no_failures import NoFailuresPlan

# A machine holds its load to about this share.
_LOAD_TOLERANCE = 0.01


def _at_least(inputs: Inputs, load: float | None) -> Inputs:
    """The runs that were as hard as the plan asks."""
    used = inputs.constant_amplitude().included().having("cycles")
    return used if load is None else used.where(used.load >= load * (1 - _LOAD_TOLERANCE))


def broken_too_soon(proof: NoFailuresPlan, load: float | None, inputs: Inputs) -> list[str]:
    """The labels of the parts that failed at the plan's load or below it, before the planned cycles."""
    used = inputs.constant_amplitude().included()
    if load is not None:
        used = used.where(used.load <= load * (1 + _LOAD_TOLERANCE))
    return used.where(~used.runout & ~(used.cycles >= proof.cycles)).labels()


def check_proof(proof: NoFailuresPlan, load: float | None, inputs: Inputs) -> GoalCheck:
    duration = formatting.cycles(proof.cycles)
    if broken := broken_too_soon(proof, load, inputs):
        return GoalCheck(
            False,
            f"The test is not passed: “{broken[0]}” failed before {duration}. "
            "Further parts cannot make up for that in a test with no failures.",
        )
    hard = _at_least(inputs, load)
    lasted = len(set(np.array(hard.labels())[hard.cycles >= proof.cycles]))
    standing = f"{lasted} of {formatting.count(proof.parts, 'part')} reached {duration}."
    if lasted < proof.parts:
        return GoalCheck(False, f"The goal is not met yet: {standing}")
    shown = formatting.design_label(proof.survival, proof.confidence)
    assumed = f", if the Weibull shape is {proof.shape:g} or more" if proof.life_ratio > 1 else ""
    return GoalCheck(
        True,
        f"The goal is met. {formatting.count(lasted, 'part')} reached {duration}, "
        f"which shows {shown} at {formatting.round_cycles(proof.life)}{assumed}.",
    )
