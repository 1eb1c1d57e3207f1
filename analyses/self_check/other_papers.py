"""Li et al. (2017), Obiukwu et al. (2020), and Santos and Castro (2023). None prints its test series."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from analyses.self_check.cases import Case, Check, known, paper_columns, printed
from models_engine.presets import PRESETS
from models_engine.roughness.crack_stages import log_growth_integral
from models_engine.stats.linear.tolerance import li_factor

OBIUKWU_LOADS = (681.7, 1022.6, 1363.5, 1704, 2045)
OBIUKWU_TABLE_3 = {
    "polished": "134466.6 34956.1 13440.3 6408.65 3495.94",
    "ground": "2510.9 1021.3 539.5 329 219.53",
    "turned": "24921.2 7004.16 2846.3 1416.6 800.38",
}


def _preset(name: str, output: str = "life", **inputs: Any) -> float:
    return PRESETS[name].evaluate(**inputs).outputs[output]


def _li_table_6() -> Iterator[Check]:
    def coefficient(ra: float, n: float, c: float) -> float:
        return 10 ** log_growth_integral(n, 2.97 * ra) / c

    yield printed("Ra 0.4: C", "3.358e-34", coefficient(0.4, 9.835, 4.56e30)).printed_as(
        "4.11e-34", "Eq. 10 gives 3.358e-34. The printed C gives 59099 cycles where Table 7 has 72420."
    )
    yield printed("Ra 0.8: C", "4.81e-34", coefficient(0.8, 9.436, 3.16e29))
    yield printed("Ra 1.6: C", "3.02e-36", coefficient(1.6, 9.802, 2.32e30))
    exponent = log_growth_integral(9.835, 10) - log_growth_integral(9.835, 1)
    yield printed("Exponent of a₀ at n = 9.835", "-3.9175", exponent).printed_as(
        "-4.4175",
        "Eq. 7, 8 and 10 print (1 − n)/2. Integrating Eq. 6 gives 1 − n/2, and only that gives Table 7: "
        "the printed form misses it by up to 54 %.",
    )


def _li_table_7() -> Iterator[Check]:
    for ra, life, mean in [(0.4, "72420", "73863"), (0.8, "56060", "51120"), (1.6, "45190", "52345")]:
        yield printed(f"Ra {ra}: estimated life", life, _preset("li", stress=420, ra=ra), share=0.007)
        lives = paper_columns("li-validation.csv", "cycles", series=f"Ra {ra}")["cycles"]
        yield printed(f"Ra {ra}: mean of the tests", mean, fmean(lives))


def _li_factors() -> Iterator[Check]:
    for survival, text in [(50, "-0.9534"), (90, "-2.7391"), (99, "-4.5120"), (99.9, "-5.8620")]:
        yield printed(f"h for R = {survival} %", text, li_factor(5, survival / 100, 0.95))


def _obiukwu_table_3() -> Iterator[Check]:
    for finish, row in OBIUKWU_TABLE_3.items():
        for load, text in zip(OBIUKWU_LOADS, row.split(), strict=True):
            life = _preset("obiukwu_finishes", stress=load, finish=finish)
            yield printed(f"{finish.title()}: life at {load}", text, life)


def _obiukwu_models() -> Iterator[Check]:
    for name, title, text in [("as_received", "Eq. 6", "2947.6"), ("nitrided", "Eq. 7", "15776.2")]:
        yield printed(f"{title}: life at 681.7", text, _preset(f"obiukwu_{name}", stress=681.7, ra=0.32))


def _santos() -> Iterator[Check]:
    for stress in (250, 220, 160):
        life = math.log(1.5 / 0.4) / (4.83e-20 * stress**6.3)
        grown = _preset("santos_castro", "small_crack_life", stress=stress)
        yield known(f"{stress} MPa: small-crack life", life, grown)
        yield known(f"{stress} MPa: total life", 2 * life, _preset("santos_castro", stress=stress))


LI = (
    Case(
        "li_table_6",
        "Table 6: Paris constants",
        "Eq. 10 with Table 2's c and Eq. 13's n, and a₀ in µm.",
        _li_table_6,
    ),
    Case(
        "li_table_7",
        "Table 7: lives at 420 MPa",
        "Eq. 13 with Table 6's two corrections, in the paper's mixed units. The tolerance, 0.7 %, is the "
        "agreement that its rounded constants reach: half a unit in n's last digit moves a life by 0.3 %.",
        _li_table_7,
    ),
    Case(
        "li_factors",
        "Eq. 2: tolerance factor for 5 specimens at 95 % confidence",
        "The paper prints no value, so Eq. 2 was worked out independently. It prints u = Φ⁻¹(R), "
        "where a lower limit needs Φ⁻¹(1 − R).",
        _li_factors,
    ),
)
OBIUKWU = (
    Case(
        "obiukwu_table_3",
        "Table 3: nitrided lives",
        "Eq. 1 to 3 at the paper's five loads, which it gives both as moments and as stresses.",
        _obiukwu_table_3,
    ),
    Case(
        "obiukwu_models",
        "Eq. 6 and 7: the roughness models at Ra 0.32",
        "The paper only plots these, so they were worked out independently. "
        "Eq. 1 and Eq. 7 differ 8.5-fold for the same specimen.",
        _obiukwu_models,
    ),
)
SANTOS = (
    Case(
        "santos_lives",
        "Eq. 3: small-crack life",
        "The paper only plots lives, so the reference is ln(1.5/0.4)/(4.83e-20·S^6.3), "
        "and twice that in total. "
        "The printed Eq. 3 inverts the integrand, and its result holds only for n = 1.",
        _santos,
    ),
)
