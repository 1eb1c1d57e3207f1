"""The hyperbolic equation: N = β·(S_u − S)/(S − S_E)."""

import math
from typing import Any

from models_engine.declaration import Model, Parameter
from models_engine.life.limit_equations.curve import ONE_LIMIT, LimitCurve
from models_engine.life.limit_equations.equation import (
    ENDURANCE_LIMIT,
    MEASURED_LIMIT,
    SIGMA,
    TENSILE_STRENGTH,
    LimitEquation,
)
from models_engine.life.limit_equations.exact_solutions import LevelLives, solve_pairs_to_static_end
from models_engine.life.limit_equations.exact_tables import TOO_FEW_LEVELS, error_note, solution_table
from models_engine.tables import Table

BETA = Parameter("beta", "Life at mid-load", "β", "cycles")


def _convert(limit: Any, numerator: Any, offset: Any) -> tuple[Any, Any]:
    return limit + numerator / offset, offset


HYPERBOLIC_EQUATION = LimitEquation(
    name="hyperbolic",
    title="hyperbolic",
    coefficients=(Parameter("limiting_stress", "Limiting load", "S_u", "load"), BETA),
    convert=_convert,
    negative_offset="β would be negative",
    without_limit={"endurance_limit": 0.0},
    without_end={"limiting_stress": math.inf, "beta": 0.0},
)


class HyperbolicCurve(LimitCurve):
    model = "hyperbolic"
    equation = HYPERBOLIC_EQUATION

    def tables(self) -> tuple[Table, ...]:
        given = self.options["tensile_strength"], self.options["measured_limit"]
        return *super().tables(), strength_pair_table(self.levels, *given)


def strength_pair_table(
    levels: LevelLives, tensile_strength: float | None, measured_limit: float | None
) -> Table:
    solutions, note = [], "Give the tensile strength to solve each pair of levels for the limit."
    if tensile_strength:
        solutions = solve_pairs_to_static_end(HYPERBOLIC_EQUATION, levels, tensile_strength)
        note = f"The limiting load is held at {tensile_strength:g}. {error_note(measured_limit)}"
        note = note if solutions else TOO_FEW_LEVELS.format("two")
    title = "Exact solutions through two levels, given the tensile strength"
    return solution_table("strength_pairs", title, (ENDURANCE_LIMIT, BETA), solutions, measured_limit, note)


HYPERBOLIC = Model(
    name="hyperbolic",
    title="Hyperbolic equation",
    summary="A hyperbola from a limiting load, where life is zero, down to an endurance limit.",
    columns=("stress", "cycles"),
    optional_columns=("runout",),
    options=(MEASURED_LIMIT, TENSILE_STRENGTH),
    parameters=(*HYPERBOLIC_EQUATION.parameters, SIGMA),
    reference="Selvakumar et al. (2016)",
    equation=(
        '<math displaystyle="true">'
        "<mi>N</mi><mo>=</mo><mi>β</mi><mo>·</mo><mfrac><mrow><msub><mi>S</mi><mi>u</mi>"
        "</msub><mo>−</mo><mi>S</mi></mrow><mrow><mi>S</mi><mo>−</mo><msub><mi>S</mi><mi>E</mi>"
        "</msub></mrow></mfrac></math>"
    ),
    fit=HyperbolicCurve.fit,
    rebuild=HyperbolicCurve.rebuild,
    never_recommended=ONE_LIMIT,
)
