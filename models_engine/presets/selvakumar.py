"""Selvakumar et al. (2016): three curve equations through the lives of AISI 1141 steel."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from models_engine.declaration import Option
from models_engine.errors import FitError
from models_engine.presets.declaration import LIFE, NO_SCATTER, Output, Preset, Range, stress_input
from models_engine.values import Floats

LEVELS = {
    "123": "501, 401, 282 MPa",
    "124": "501, 401, 255 MPa",
    "134": "501, 282, 255 MPa",
    "234": "401, 282, 255 MPa",
}
# The paper's solutions with the digits that it truncates: S_E, then (1 − C, K), (A, B) or (S_u, β).
GATTS = {
    "123": (241.272, 0.59588, 3.5795e-8),
    "124": (237.777, 0.60070, 3.4063e-8),
    "134": (235.939, 0.59606, 3.0329e-8),
    "234": (235.667, 0.57637, 2.9692e-8),
}
EXPONENTIAL = {
    "123": (254.659, 60722.92, 75754.55),
    "124": (243.962, 70677.47, 84236.39),
    "134": (238.687, 108795.69, 132751.02),
    "234": (237.909, 116406.81, 164983.60),
}
HYPERBOLIC = {
    "123": (253.984, 569.107, 50711.04),
    "124": (243.635, 566.113, 55264.73),
    "134": (238.524, 543.471, 86409.50),
    "234": (237.786, 484.344, 113554.41),
}
LIMIT = "<msub><mi>S</mi><mi>E</mi></msub>"


def _preset(
    name: str,
    title: str,
    table: int,
    constants: Mapping[str, tuple],
    curve: Callable[..., Floats],
    equation: str,
) -> Preset:
    def formula(stress: Floats, levels: str) -> dict[str, Any]:
        stress, limit = np.asarray(stress, dtype=float), constants[levels][0]
        with np.errstate(divide="ignore"):
            life = np.where(stress > limit, curve(stress, *constants[levels]), np.inf)
        if np.any(life <= 0):
            raise FitError(
                f"A stress of {stress[life <= 0].min():g} MPa is above the top of this curve, where it gives "
                "no life. The tests ran from 255 to 501 MPa."
            )
        return {"life": life, "endurance_limit": limit}

    return Preset(
        name=f"selvakumar_{name}",
        title=f"Selvakumar et al.: {title}",
        summary="A curve with an endurance limit, through three of four measured lives.",
        material="AISI 1141 microalloyed steel",
        reference=f"Selvakumar et al. (2016), Table {table}",
        equation=f'<math displaystyle="true">{equation}</math>',
        inputs=(
            stress_input(350, "Maximum stress"),
            Option("levels", "Through the lives at", "choice", "124", choices=LEVELS),
        ),
        outputs=(LIFE, Output("endurance_limit", "Endurance limit", "load", "MPa")),
        stress_measure="maximum",
        ranges=(Range("stress", 255, 501),),
        warnings=(
            "The constants rest on three lives. The paper's errors imply a measured endurance limit of "
            "240 MPa, and it states no stress ratio.",
            NO_SCATTER,
        ),
        formula=formula,
        ranges_at=_through,
    )


def _through(levels: str = "124", **_: Any) -> tuple[Range, ...]:
    return (Range("stress", 255 if "4" in levels else 282, 501 if "1" in levels else 401),)


PRESETS = (
    _preset(
        "gatts",
        "Gatts equation",
        2,
        GATTS,
        lambda stress, limit, rest, k: (1 / (stress - limit) - 1 / (stress * rest)) / k,
        "<mi>K</mi><mi>N</mi><mo>=</mo><mfrac><mn>1</mn><mrow><mi>S</mi><mo>−</mo>"
        f"{LIMIT}</mrow></mfrac><mo>−</mo><mfrac><mn>1</mn><mrow><mi>S</mi><mo>(</mo><mn>1</mn><mo>−</mo>"
        "<mi>C</mi><mo>)</mo></mrow></mfrac>",
    ),
    _preset(
        "exponential",
        "exponential curve",
        3,
        EXPONENTIAL,
        lambda stress, limit, a, b: a / np.log(stress / limit) - b,
        f"<mi>S</mi><mo>=</mo>{LIMIT}<mo>·</mo><mi>exp</mi><mrow><mo>(</mo><mfrac><mi>A</mi><mrow><mi>N</mi>"
        "<mo>+</mo><mi>B</mi></mrow></mfrac><mo>)</mo></mrow>",
    ),
    _preset(
        "hyperbolic",
        "hyperbolic curve",
        7,
        HYPERBOLIC,
        lambda stress, limit, top, beta: beta * (top - stress) / (stress - limit),
        "<mi>N</mi><mo>=</mo><mi>β</mi><mo>·</mo><mfrac><mrow><msub><mi>S</mi><mi>u</mi></msub><mo>−</mo>"
        f"<mi>S</mi></mrow><mrow><mi>S</mi><mo>−</mo>{LIMIT}</mrow></mfrac>",
    ),
)
