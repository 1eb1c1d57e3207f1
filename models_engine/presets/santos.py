"""Santos and Castro (2023): Nisitani's law for SAE 1045 steel with a drilled hole."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from models_engine.cracks import nisitani
from models_engine.declaration import Option
from models_engine.errors import FitError
from models_engine.presets.declaration import NO_SCATTER, Output, Preset, Range, stress_input

CONSTANTS = {"C": 4.83e-20, "m": 6.3, "n": 1.0}
YIELD_STRENGTH = 326
LOWEST_CALIBRATED = 220


def _formula(stress: Any, initial_length: float, final_length: float, life_share: float) -> dict[str, Any]:
    if np.any(initial_length >= final_length):
        raise FitError("The initial length must be below the final length.")
    growth = nisitani.small_crack_life(CONSTANTS, stress, initial_length, final_length)
    return {"life": growth / life_share, "small_crack_life": growth}


def _cautions(stress: float, **others: float) -> Iterator[str]:
    yield from nisitani.validity_warnings(stress, _formula(stress, **others)["life"], YIELD_STRENGTH)
    if stress < LOWEST_CALIBRATED:
        yield "The constants come from tests at 220 and 250 MPa. Below that the cracks grew irregularly."


def _length(name: str, title: str, default: float) -> Option:
    return Option(
        name, title, "number", default, "Tip to tip, with the hole.", minimum=0.001, maximum=100, unit="mm"
    )


PRESETS = (
    Preset(
        name="santos_castro",
        title="Santos and Castro: small-crack life",
        summary=(
            "Nisitani's law with C = 4.83e-20, m = 6.3 and n = 1, for a crack that grows from a small hole."
        ),
        material="Annealed SAE 1045 steel (yield 326 MPa) with a 0.4 mm hole, tension-compression, R = −1",
        reference="Santos and Castro (2023), Eq. 2 and 3",
        equation=nisitani.EQUATION,
        inputs=(
            stress_input(235),
            _length("initial_length", "Initial length", 0.4),
            _length("final_length", "Final length", nisitani.PUBLISHED_FINAL_LENGTH),
            Option(
                "life_share",
                "Share of life in small-crack growth",
                "number",
                nisitani.PUBLISHED_LIFE_SHARE,
                minimum=0.001,
                maximum=1,
            ),
        ),
        outputs=(
            Output("life", "Total life", "life", "cycles"),
            Output("small_crack_life", "Small-crack life", "life", "cycles"),
        ),
        ranges=(
            Range("stress", 160, 250),
            Range("initial_length", 0.4, 1.4),
            Range("final_length", 0.5, 1.5),
        ),
        warnings=(
            "The total life is that of a new specimen, and the paper's share of 0.5 holds for 0.4 to 1.5 mm. "
            "For a crack found in service, read the small-crack life.",
            "The paper's estimates lie within about a factor of 3 of its shorter tests, "
            "and fall short of its longer ones.",
            NO_SCATTER,
        ),
        formula=_formula,
        cautions=_cautions,
    ),
)
