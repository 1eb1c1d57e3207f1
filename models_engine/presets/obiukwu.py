"""Obiukwu et al. (2020): SAE 1035 steel, as received and nitrided."""

from typing import Any

from models_engine.presets import power_laws
from models_engine.presets.declaration import (
    LIFE,
    NO_SCATTER,
    Output,
    Preset,
    Range,
    finish_input,
    ra_input,
    stress_input,
)
from models_engine.values import Floats

CURVES = {"polished": (23840, -0.3010), "ground": (23240, -0.4508), "turned": (17310, -0.3195)}
FINISHES = {"polished": 0.32, "ground": 0.86, "turned": 1.58}
LOADS = Range("stress", 681.7, 2045)
WARNINGS = (
    "The paper uses the same five numbers as bending moments and as stresses, so the load's unit is in "
    "doubt. It prints no lives to check its equations against.",
    "Its Eq. 1 and Eq. 7 differ 8.5-fold for the same polished, nitrided specimen.",
    "Its Ra values conflict: ground is 0.86 or 1.38 µm, and turned is 0.86, 1.38 or 1.58 µm.",
    NO_SCATTER,
)


def _roughness_model(treatment: str, number: int, a: float, p: float, b: float) -> Preset:
    def formula(stress: Floats, ra: Floats) -> dict[str, Any]:
        return {"life": (a * ra**-p / stress) ** (1 / b)}

    return Preset(
        name=f"obiukwu_{treatment.replace(' ', '_')}",
        title=f"Obiukwu et al.: {treatment}",
        summary="Low-cycle life from stress and Ra.",
        material=f"SAE 1035 steel, {treatment}, reversed bending, R = −1",
        reference=f"Obiukwu et al. (2020), Eq. {number}",
        equation=(
            f"<math><mi>S</mi><mo>=</mo><mn>{a}</mn><mo>·</mo><msup><mi>Ra</mi><mn>−{p}</mn></msup><mo>·</mo>"
            f"<msup><mi>N</mi><mn>−{b}</mn></msup></math>"
        ),
        inputs=(stress_input(681.7), ra_input(0.32)),
        outputs=(LIFE,),
        ranges=(LOADS, Range("ra", 0.32, 1.58)),
        warnings=WARNINGS,
        formula=formula,
    )


PRESETS = (
    _roughness_model("as received", 6, 10837, 0.17, 0.3705),
    _roughness_model("nitrided", 7, 21463, 0.24, 0.38515),
    Preset(
        name="obiukwu_finishes",
        title="Obiukwu et al.: a curve for each nitrided finish",
        summary=f"Three S-N lines ({power_laws.listed(CURVES)}).",
        material="SAE 1035 steel, nitrided, reversed bending, R = −1",
        reference="Obiukwu et al. (2020), Eq. 1 to 3",
        equation=power_laws.EQUATION,
        inputs=(stress_input(681.7), finish_input(FINISHES)),
        outputs=(LIFE, Output("ks", "Ks, life over the polished finish's", "number")),
        ranges=(LOADS,),
        warnings=WARNINGS,
        formula=power_laws.by_finish(CURVES),
        finishes=FINISHES,
    ),
)
