"""Murakami's fatigue limit for a small surface defect."""

from collections.abc import Iterator
from typing import Any

from models_engine.declaration import Option
from models_engine.presets.declaration import Output, Preset, Range

DEFECT_FREE_LIMIT_PER_HV = 1.6


def _formula(hardness: Any, root_area: Any) -> dict[str, Any]:
    return {"endurance_limit": 1.43 * (hardness + 120) / root_area ** (1 / 6)}


def _cautions(hardness: float, root_area: float) -> Iterator[str]:
    ceiling = DEFECT_FREE_LIMIT_PER_HV * hardness
    if _formula(hardness, root_area)["endurance_limit"] > ceiling:
        yield (
            f"This is above the limit of the steel without a defect, about 1.6·HV = {ceiling:.0f} MPa. "
            "So small a defect does not govern: use the lower value."
        )


PRESETS = (
    Preset(
        name="murakami",
        title="Murakami: limit with a surface defect",
        summary="The endurance limit from hardness and the size of a small hole, pit or crack.",
        material="Steels with a small surface defect, R = −1",
        reference="Murakami (2002), Metal Fatigue: Effects of Small Defects and Nonmetallic Inclusions",
        equation=(
            '<math displaystyle="true"><msub><mi>S</mi><mi>w</mi></msub><mo>=</mo><mfrac><mrow><mn>1.43</mn>'
            "<mo>(</mo><mi>HV</mi><mo>+</mo><mn>120</mn><mo>)</mo></mrow><msup><mrow><mo>(</mo><msqrt>"
            "<mi>area</mi></msqrt><mo>)</mo></mrow><mrow><mn>1</mn><mo>/</mo><mn>6</mn></mrow></msup></mfrac>"
            "</math>"
        ),
        inputs=(
            Option("hardness", "Vickers hardness", "number", 189, minimum=10, maximum=2000, unit="HV"),
            Option(
                "root_area",
                "Defect size √area",
                "number",
                400,
                "The root of its area projected across the stress.",
                minimum=0.1,
                maximum=100_000,
                unit="µm",
            ),
        ),
        outputs=(Output("endurance_limit", "Endurance limit", "load", "MPa"),),
        ranges=(Range("root_area", 20, 1000), Range("hardness", 70, 720)),
        warnings=(
            "This is a stress amplitude with no mean or residual stress, and no margin: not a design value.",
        ),
        formula=_formula,
        cautions=_cautions,
    ),
)
