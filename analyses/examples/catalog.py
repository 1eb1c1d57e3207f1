"""The examples, each with its credit."""

from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Example:
    """A file to import. `name` may hold {series}, the name that the file gives."""

    file_name: str
    content: bytes
    name: str
    material: dict[str, Any] | None
    fields: dict[str, Any]
    fields_by_series: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Each is a model and its options, applied to all the file's series together.
    analyses: tuple[tuple[str, dict[str, Any]], ...] = ()
    fit_each: bool = True


def paper_table(file_name: str) -> bytes:
    return (files(__package__) / "data" / file_name).read_bytes()


def simulated_campaign() -> bytes:
    generator = np.random.default_rng(7)
    stress = np.repeat([420, 380, 345, 315, 290, 270], 5)
    cycles = np.round(10 ** (28.6 - 9 * np.log10(stress) + 0.2 * generator.standard_normal(len(stress))), -2)
    rows = [
        f"S{number:02},{load},{min(life, 5e6):.0f},{'runout' if life > 5e6 else 'failure'}"
        for number, (load, life) in enumerate(zip(stress, cycles, strict=True), 1)
    ]
    return "\n".join(["specimen,stress,cycles,outcome", *rows]).encode()


def simulated_staircase() -> bytes:
    generator, stress, rows = np.random.default_rng(5), 310, ["stress,outcome"]
    for limit in 300 * 10 ** generator.normal(0, 0.02, 20):
        rows.append(f"{stress},{'failure' if stress > limit else 'runout'}")
        stress += -10 if stress > limit else 10
    return "\n".join(rows).encode()


def simulated_small_cracks() -> bytes:
    generator, rows = (
        np.random.default_rng(3),
        ["specimen,stress amplitude (MPa),cycles,total crack length (mm),cycles to failure"],
    )
    for number, stress in enumerate((290, 290, 250, 250, 210, 210), 1):
        rate = 5e-20 * stress**6.3 * 10 ** generator.normal(0, 0.06)
        growth = np.log(1.5 / 0.4) / rate
        for cycles in np.round(np.linspace(0.4, 1.45, 15) * growth, -1):
            length = 0.4 * np.exp(rate * (cycles - 0.4 * growth)) + generator.normal(0, 0.005)
            rows.append(f"K{number},{stress},{cycles:.0f},{length:.4f},{round(2 * growth, -1):.0f}")
    return "\n".join(rows).encode()


def simulated_nitriding() -> bytes:
    generator = np.random.default_rng(11)
    rows = ["series,treatment,specimen,stress,cycles,outcome,ra"]
    for treatment, shift in (("as received", 0), ("nitrided", 0.45)):
        for finish, nominal in (("polished", 0.3), ("turned", 1.6)):
            for number, stress in enumerate(np.repeat([480, 430, 385, 345], 3), 1):
                ra = round(nominal * 10 ** generator.normal(0, 0.06), 2)
                life = 10 ** (
                    26.2 + shift - 8 * np.log10(stress) - 0.4 * np.log10(ra) + generator.normal(0, 0.13)
                )
                outcome = f"{min(round(life, -2), 3e6):.0f},{'runout' if life > 3e6 else 'failure'}"
                rows.append(
                    f"{finish} "
                    f"{treatment},{treatment},{finish[0].upper()}{treatment[0].upper()}{number},{stress},{outcome},{ra}"
                )
    return "\n".join(rows).encode()


JABUR_STEEL = {
    "name": "Medium-carbon steel (Jabur, 2011)",
    "composition": "0.44 C, 0.12 Si, 1.00 Mn, 0.005 P, 0.0019 S (% by weight)",
    "elastic_modulus": 207,
    "shear_modulus": 82,
    "poisson_ratio": 0.26,
    "yield_strength": 400,
    "tensile_strength": 680,
    "notes": "The first row of Table 2 in Jabur (2011).",
}
LI_STEEL = {
    "name": "Medium-carbon steel (Li et al., 2017)",
    "composition": "0.44 C, 0.23 Si, 0.57 Mn, 0.04 Cr, 0.02 Mo, 0.002 Ni, 0.024 P, 0.016 S (% by weight)",
    "elastic_modulus": 206,
    "shear_modulus": 79.4,
    "poisson_ratio": 0.27,
    "threshold_intensity": 6.26,
}
_ROTATING = {"loading_type": "rotating_bending", "stress_ratio": -1}
_JABUR = {**_ROTATING, "source": "Jabur (2011), Tables 3 to 5"}
_JABUR_FINISHES = {
    finish: {"finish": finish, "nominal_ra": ra}
    for finish, ra in {"smooth": 1.17, "medium": 10.9, "rough": 23.92}.items()
}


def examples() -> list[Example]:
    """In the order they are stored, so that the last is listed first."""
    corrected = "Two misprints are corrected: C7's life is 2.22e5, not 2.22e6, and C1's Ra is 20.7, not 2.07."
    return [
        Example(
            "li-validation.csv",
            paper_table("li-validation.csv"),
            "Li et al., validation, {series}",
            LI_STEEL,
            {
                **_ROTATING,
                "frequency": 25,
                "source": "Li et al. (2017), Table 7",
                "notes": "Tests at one stress, made to check a prediction. They give no curve of their own.",
            },
            {f"Ra {ra}": {"nominal_ra": ra} for ra in (0.4, 0.8, 1.6)},
            analyses=(("check_preset", {"preset": "li"}),),
            fit_each=False,
        ),
        Example(
            "selvakumar.csv",
            paper_table("selvakumar.csv"),
            "Selvakumar et al., AISI 1141",
            {"name": "AISI 1141 microalloyed steel"},
            {"source": "Selvakumar et al. (2016), Table 1", "load_quantity": "stress_maximum"},
            analyses=(("fatigue_equations", {"measured_limit": 240}),),
        ),
        Example(
            "jabur-as-printed.csv",
            paper_table("jabur-as-printed.csv"),
            "Jabur as printed, {series}",
            JABUR_STEEL,
            {**_JABUR, "notes": "With the paper's misprints, in specimens C1 and C7."},
            _JABUR_FINISHES,
            analyses=(("roughness_power_law", {}),),
        ),
        Example(
            "jabur-corrected.csv",
            paper_table("jabur-corrected.csv"),
            "Jabur, {series}",
            JABUR_STEEL,
            {**_JABUR, "notes": corrected},
            _JABUR_FINISHES,
            analyses=(
                ("roughness_power_law", {"leave_one_out": True}),
                ("check_preset", {"preset": "jabur"}),
            ),
        ),
        Example(
            "jabur-two-step.csv",
            paper_table("jabur-two-step.csv"),
            "Jabur, two-step tests",
            JABUR_STEEL,
            {
                **_ROTATING,
                "source": "Jabur (2011), Table 6",
                "notes": "E2's life is 3.93e6 in the paper's Table 10.",
            },
            analyses=(("block_life", {"preset": "jabur"}),),
        ),
        Example(
            "simulated-small-cracks.csv",
            simulated_small_cracks(),
            "Simulated small cracks",
            None,
            {
                "simulated": True,
                "stress_ratio": -1,
                "notes": (
                    "Drawn from dl/dN = 5e-20·S^6.3·l, with half of each life spent between 0.4 and 1.5 mm."
                ),
            },
            analyses=(("nisitani", {}),),
        ),
        Example(
            "simulated-nitriding.csv",
            simulated_nitriding(),
            "Simulated, {series}",
            None,
            {
                "simulated": True,
                "stress_ratio": -1,
                "runout_limit": 3e6,
                "notes": (
                    "Drawn from lg N = 26.2 − 8·lg S − 0.4·lg Ra, plus 0.45 if nitrided, "
                    "with a standard deviation of 0.13."
                ),
            },
            analyses=(("compare_series", {}),),
        ),
        Example(
            "simulated-staircase.csv",
            simulated_staircase(),
            "Simulated staircase",
            None,
            {
                "simulated": True,
                "runout_limit": 1e7,
                "notes": "Drawn from a limit of 300 MPa, with a standard deviation of 0.02 in lg S.",
            },
        ),
        Example(
            "simulated-campaign.csv",
            simulated_campaign(),
            "Simulated campaign with run-outs",
            None,
            {
                "simulated": True,
                "stress_ratio": -1,
                "runout_limit": 5e6,
                "notes": "Drawn from lg N = 28.6 − 9·lg S, with a standard deviation of 0.2 in lg N.",
            },
        ),
    ]
