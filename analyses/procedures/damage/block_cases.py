"""Block sequences, tested or entered, and their lives by every rule."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analyses.procedures import fitting
from analyses.procedures.damage import basis
from analyses.procedures.damage.base_curve import BaseCurve
from analyses.procedures.procedure import Options
from analyses.results.inputs import Inputs
from models_engine import FitError
from models_engine.damage import (
    MINER_VARIANTS,
    Blocks,
    DamageCurve,
    damage_sum,
    manson_halford_life,
    mean_load,
    miner_life,
)
from models_engine.presets import Preset
from specimens.quantities import QUANTITIES, Quantity, conversion_factor
from specimens.run_details import parse_blocks

RULES = {"jabur": "Jabur's mean stress", **MINER_VARIANTS, "manson_halford": "Manson–Halford"}
ENTERED = "Entered sequence"


@dataclass(frozen=True)
class Case:
    """Loads are in the curve's quantity. A sequence that was not tested has no `cycles`."""

    label: str
    blocks: Blocks
    stress_ratio: float | None
    cycles: float | None = None
    runout: bool = False
    ra: float | None = None
    treatment: str | None = None

    @property
    def failed(self) -> bool:
        return self.cycles is not None and not self.runout


@dataclass(frozen=True)
class Estimate:
    """`lives` by rule, and a tested case's damage `sums` by Miner variant."""

    case: Case
    curve: DamageCurve
    lives: dict[str, float]
    sums: dict[str, float]

    def kc(self, rule: str) -> float | None:
        return None if self.case.cycles is None else self.case.cycles / self.lives[rule]


def read_cases(inputs: Inputs, options: Options) -> list[Case]:
    """The entered sequence comes first."""
    runs, tests, cases = basis.curve_inputs(inputs), inputs.having("blocks").included(), []
    ratios = basis.stress_ratios(runs)
    curve_ratio = next(iter(ratios)) if len(ratios) == 1 else None
    if (options["blocks"] or "").strip():
        try:
            entered = _blocks(parse_blocks(options["blocks"]), 1)
        except ValueError as error:
            raise FitError(f"The option blocks cannot be read. {error}") from None
        cases.append(Case(ENTERED, entered, curve_ratio))
    treatments = fitting.treatments(tests)
    for place, label in enumerate(tests.labels()):
        run = {name: column[place] for name, column in tests.runs.items()}
        series = tests.series[run["series"]]
        ratio = series.get("stress_ratio")
        factor = _factor(tests.quantity, runs.quantity, ratio, f"“{series['name']}”")
        ra = next((one for one in (run["ra"], series.get("nominal_ra")) if one is not None), options["ra"])
        cases.append(
            Case(
                label,
                _blocks(run["blocks"], factor),
                curve_ratio if ratio is None else ratio,
                run["cycles"],
                run["outcome"] == "runout",
                ra,
                treatments[place],
            )
        )
    if not cases:
        raise FitError("There are no blocks. Choose a series with block tests, or enter a sequence.")
    return cases


def covariates_of(case: Case, base: BaseCurve, options: Options) -> tuple[dict[str, Any], list[str]]:
    """What to ask the curve for, and what had to be assumed."""
    if case.treatment is None:
        return basis.chosen_covariates(base, options)
    if "ra" in base.curve.covariate_names:
        _require_ra(case)
    treatment = None if case.treatment == fitting.NO_TREATMENT else case.treatment
    return basis.chosen_covariates(base, {"ra": case.ra, "treatment": treatment or options["treatment"]})


def estimate(case: Case, curve: DamageCurve) -> Estimate:
    blocks = case.blocks
    found = curve.lives(np.append(blocks.loads, mean_load(blocks)))
    at_blocks = {variant: lives[:-1] for variant, lives in found.items()}
    lives = {
        "jabur": float(found["original"][-1]),
        **{variant: miner_life(blocks, own) for variant, own in at_blocks.items()},
        "manson_halford": manson_halford_life(blocks, at_blocks["original"]),
    }
    sums = (
        {name: damage_sum(blocks, own, case.cycles) for name, own in at_blocks.items()} if case.cycles else {}
    )
    return Estimate(case, curve, lives, sums)


def preset_estimate(
    case: Case, preset: Preset, quantity: Quantity, ra: float | None
) -> tuple[Estimate, tuple[str, ...]]:
    """With the warnings on what lies outside its source."""
    life, case = preset.life, replace(case, ra=case.ra if case.ra is not None else ra)
    assert life is not None
    if preset.needs_ra:
        _require_ra(case)
    measure = "maximum" if preset.input("stress").title.startswith("Maximum") else "amplitude"
    factor = _factor(quantity, QUANTITIES[f"stress_{measure}"], case.stress_ratio, "The curve")
    found = estimate(case, DamageCurve(lambda loads: life(loads * factor, case.ra)))
    return found, preset.range_warnings(stress=case.blocks.loads * factor, ra=case.ra)


def _require_ra(case: Case) -> None:
    if not case.ra:
        raise FitError(
            f"Ra is missing or zero for “{case.label}”. Enter it for the specimen, or as the option ra."
        )


def _blocks(stored: list[dict[str, Any]], factor: float) -> Blocks:
    return Blocks.of([one["load"] * factor for one in stored], [one["cycles"] for one in stored])


def _factor(source: Quantity, target: Quantity, ratio: float | None, subject: str) -> float:
    if (factor := conversion_factor(source, target, ratio)) is None:
        remedy = " Enter the series' stress ratio, below 1." if source.kind == target.kind else ""
        raise FitError(
            f"{subject} gives {source.title.lower()}, "
            f"which cannot be converted to {target.title.lower()}.{remedy}"
        )
    return factor
