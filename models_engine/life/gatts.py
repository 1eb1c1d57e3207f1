"""Gatts's equation: N = [1/(S − S_E) − 1/(S·(1 − C))]/K."""

from typing import Any

from models_engine.declaration import Model, Parameter
from models_engine.life.limit_equations.curve import ONE_LIMIT, LimitCurve
from models_engine.life.limit_equations.equation import MEASURED_LIMIT, SIGMA, TENSILE_STRENGTH, LimitEquation


def _convert(limit: Any, numerator: Any, offset: Any) -> tuple[Any, Any]:
    return numerator / (numerator + offset * limit), limit / numerator


GATTS_EQUATION = LimitEquation(
    name="gatts",
    title="Gatts",
    coefficients=(
        Parameter("one_minus_C", "Shape coefficient", "1 − C"),
        Parameter("K", "Damage coefficient", "K"),
    ),
    convert=_convert,
    negative_offset="1 − C would lie outside 0 to 1",
    without_limit={"endurance_limit": 0.0, "K": 0.0},
    without_end={"one_minus_C": 1.0},
    power=1,
)


class GattsCurve(LimitCurve):
    model = "gatts"
    equation = GATTS_EQUATION


GATTS = Model(
    name="gatts",
    title="Gatts equation",
    summary="A curve from static failure down to an endurance limit, from Gatts's damage law.",
    columns=("stress", "cycles"),
    optional_columns=("runout",),
    options=(MEASURED_LIMIT, TENSILE_STRENGTH),
    parameters=(*GATTS_EQUATION.parameters, SIGMA),
    reference="Selvakumar et al. (2016)",
    equation=(
        '<math displaystyle="true">'
        "<mi>N</mi><mo>=</mo><mfrac><mn>1</mn><mi>K</mi></mfrac><mrow><mo>[</mo><mfrac>"
        "<mn>1</mn><mrow><mi>S</mi><mo>−</mo><msub><mi>S</mi><mi>E</mi></msub></mrow></mfrac>"
        "<mo>−</mo><mfrac><mn>1</mn><mrow><mi>S</mi><mo>·</mo><mo>(</mo><mn>1</mn><mo>−</mo>"
        "<mi>C</mi><mo>)</mo></mrow></mfrac><mo>]</mo></mrow></math>"
    ),
    fit=GattsCurve.fit,
    rebuild=GattsCurve.rebuild,
    never_recommended=ONE_LIMIT,
)
