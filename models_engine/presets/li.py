"""Li et al. (2017): a medium-carbon steel at Ra 0.4, 0.8 and 1.6 µm."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from models_engine.presets.declaration import LIFE, NO_SCATTER, Output, Preset, Range, ra_input, stress_input
from models_engine.roughness import crack_stages
from models_engine.roughness.crack_stages import DEFECT_PER_RA
from models_engine.roughness.tanaka_mura_paris import EQUATION
from models_engine.values import Floats

MATERIAL = "Hot-rolled medium-carbon steel (0.44 % C), rotating bending, R = −1"
RA = np.array([0.4, 0.8, 1.6])
RA_RANGE = Range("ra", 0.4, 1.6)
RANGES = (Range("stress", 360, 550), RA_RANGE)
# The first is printed as 4.11e-34, which agrees with neither the paper's Eq. 10 nor its Table 7.
PARIS_COEFFICIENTS = (3.358e-34, 4.81e-34, 3.02e-36)
PARIS_EXPONENTS = np.array([9.835, 9.436, 9.802])
BASQUIN_COEFFICIENTS = np.array([4.56e30, 3.16e29, 2.32e30])
BASQUIN_EXPONENTS = np.array([9.84, 9.44, 9.80])

# The paper's units: a0 is in mm for initiation, and in µm for propagation.
STAGES = crack_stages.Stages(
    constant=crack_stages.initiation_constant(206, 79.4, 0.27, 6.26) / (DEFECT_PER_RA * 1e-3),
    ra=RA,
    limits=np.array([275.0, 260.0, 255.0]),
    intercepts=np.array(
        [
            crack_stages.log_growth_integral(n, DEFECT_PER_RA * ra)
            for n, ra in zip(PARIS_EXPONENTS, RA, strict=True)
        ]
    )
    - np.log10(PARIS_COEFFICIENTS),
    exponents=PARIS_EXPONENTS,
)


def _two_stages(stress: Floats, ra: Floats) -> dict[str, Any]:
    stress, ra = np.broadcast_arrays(stress, ra)
    parts = STAGES.log_parts(np.log10(stress.ravel()), ra.ravel())
    initiation, propagation = (10 ** part.reshape(stress.shape) for part in parts)
    return {"life": initiation + propagation, "initiation": initiation, "propagation": propagation}


def _lines(stress: Floats, ra: Floats) -> dict[str, Any]:
    weights = crack_stages.finish_weights(RA, np.ravel(ra)).reshape(*np.shape(ra), len(RA))
    log_life = weights @ np.log10(BASQUIN_COEFFICIENTS) - weights @ BASQUIN_EXPONENTS * np.log10(stress)
    return {"life": 10**log_life}


def _cautions(stress: float, ra: float) -> Iterator[str]:
    yield from crack_stages.interpolation_warnings(RA, np.array(ra))


def _tested(ra: Any = None, **_: Any) -> tuple[Range, ...]:
    """Ra 0.4 was tested from 380 to 550 MPa, and the others from 360 to 500."""
    if ra is None:
        return RANGES
    return Range("stress", 380 if np.min(ra) < 0.8 else 360, 500 if np.max(ra) > 0.4 else 550), RA_RANGE


PRESETS = (
    Preset(
        name="li",
        title="Li et al.: initiation and propagation",
        summary="Mean life as Tanaka–Mura initiation plus Paris growth from a defect of 2.97·Ra.",
        material=MATERIAL,
        reference="Li et al. (2017), Eq. 13 and Table 7, corrected",
        equation=EQUATION,
        inputs=(stress_input(420), ra_input(0.8)),
        outputs=(
            LIFE,
            Output("initiation", "Initiation life", "life", "cycles"),
            Output("propagation", "Propagation life", "life", "cycles"),
        ),
        ranges=RANGES,
        warnings=(
            "The paper's units are kept: a₀ is in mm for initiation and in µm for propagation. In consistent "
            "units the initiation life is 1000 times as long, so do not rely on the split.",
            "Two misprints are corrected: the exponent of a₀ is 1 − n/2, and C at Ra 0.4 is 3.358e-34.",
            NO_SCATTER,
        ),
        formula=_two_stages,
        cautions=_cautions,
        ranges_at=_tested,
    ),
    Preset(
        name="li_basquin",
        title="Li et al.: S-N lines",
        summary="Basquin lines through the mean lives of three finishes.",
        material=MATERIAL,
        reference="Li et al. (2017), Table 2",
        equation=(
            "<math><mi>N</mi><mo>=</mo><mi>c</mi><mo>·</mo><msup><mi>S</mi><mrow><mo>−</mo><mi>n</mi></mrow>"
            "</msup></math>"
        ),
        inputs=(stress_input(420), ra_input(0.8)),
        outputs=(LIFE,),
        ranges=RANGES,
        warnings=("The table rounds n to two decimals, which moves the life by up to 3 %.", NO_SCATTER),
        formula=_lines,
        cautions=_cautions,
        ranges_at=_tested,
    ),
)
