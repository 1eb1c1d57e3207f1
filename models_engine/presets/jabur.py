"""Jabur (2011): a medium-carbon steel at three finishes."""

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

MATERIAL = "Medium-carbon steel (0.44 % C, tensile strength 680 MPa), rotating bending, R = −1"
CURVES = {"smooth": (583869, -0.535), "medium": (59340, -0.378), "rough": (259049, -0.516)}
FINISHES = {"smooth": 1.17, "medium": 10.9, "rough": 23.92}
TESTED = {"smooth": (200, 430), "medium": (250, 470), "rough": (200, 480)}


def _roughness_model(stress: Floats, ra: Floats) -> dict[str, Any]:
    # The paper's tables follow from 2.087, not from the 1/0.476 of its other form.
    return {"life": (476624 * ra**-0.436 / stress) ** 2.087}


def _tested(finish: str | None = None, **_: Any) -> tuple[Range, ...]:
    return (Range("stress", *TESTED[finish or "rough"]),)


PRESETS = (
    Preset(
        name="jabur",
        title="Jabur: life from stress and Ra",
        summary="One power law across finishes from smooth to rough.",
        material=MATERIAL,
        reference="Jabur (2011), Eq. 6",
        equation=(
            "<math><mi>N</mi><mo>=</mo><msup><mrow><mo>(</mo><mn>476624</mn><mo>·</mo><msup><mi>Ra</mi>"
            "<mn>−0.436</mn></msup><mo>/</mo><mi>S</mi><mo>)</mo></mrow><mn>2.087</mn></msup></math>"
        ),
        inputs=(stress_input(275), ra_input(12)),
        outputs=(LIFE,),
        ranges=(Range("stress", 200, 480), Range("ra", 0.7, 28)),
        warnings=(
            "On the paper's own 21 specimens this equation misses by 0.424 in lg N (rms), a factor of 2.7. "
            "It overstates the life of smooth surfaces most.",
            NO_SCATTER,
        ),
        formula=_roughness_model,
    ),
    Preset(
        name="jabur_finishes",
        title="Jabur: a curve for each finish",
        summary=f"Three S-N lines ({power_laws.listed(CURVES)}).",
        material=MATERIAL,
        reference="Jabur (2011), Eq. 1 to 3 and Table 8",
        equation=power_laws.EQUATION,
        inputs=(stress_input(250), finish_input(FINISHES)),
        outputs=(LIFE, Output("ks", "Ks, life over the smooth finish's", "number")),
        ranges=(Range("stress", 200, 480),),
        warnings=(
            "The medium finish's curve does not follow from the paper's own lives, which give "
            "A = 18159 and b = −0.290. All three regress stress on life, which biases the slope.",
            NO_SCATTER,
        ),
        formula=power_laws.by_finish(CURVES),
        ranges_at=_tested,
        finishes=FINISHES,
    ),
)
