"""Handing frozen inputs to one of the engine's models."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analyses.results.inputs import Inputs
from models_engine import Curve, FitError, Model, Option, fit
from models_engine.roughness.treatments import order_treatments
from models_engine.selection import Comparison, compare_models
from models_engine.values import Floats
from specimens.importing.text import listed

NO_TREATMENT = "not stated"


@dataclass(frozen=True)
class Condition:
    """Some runs, and what to ask a curve for so that it describes them."""

    name: str
    inputs: Inputs
    covariates: dict[str, Any] = field(default_factory=dict)

    @property
    def words(self) -> str:
        ra, treatment = self.covariates.get("ra"), self.covariates.get("treatment", NO_TREATMENT)
        return (
            ", ".join([f"Ra {ra:.3g} µm"] * bool(ra) + [treatment] * (treatment != NO_TREATMENT))
            if ra
            else ""
        )

    @property
    def suffix(self) -> str:
        return f" at {self.words}" if self.words else ""


def fit_runs(model: Model, used: Inputs, options: Mapping[str, Any], seed: int) -> Curve:
    if model.needs_megapascals and used.quantity.kind != "stress":
        raise FitError(f"{model.title} needs stresses, and these loads are {used.quantity.title.lower()}s.")
    given = {option.name: option_value(option, used, options) for option in model.options}
    declared = {*model.columns, *model.optional_columns}
    return fit(
        model.name,
        stress=used.load,
        cycles=used.cycles,
        runout=used.runout,
        seed=seed,
        **run_columns(used, declared),
        **given,
    )


def compare_runs(
    inputs: Inputs, seed: int, report: Callable[[float], None] = lambda share: None
) -> Comparison:
    used = inputs.included()
    return compare_models(
        stress=used.load, cycles=used.cycles, runout=used.runout, seed=seed, progress=report
    )


def own_curves(inputs: Inputs, fit_one: Callable[[Inputs], Curve]) -> list[tuple[Condition, Curve | None]]:
    """Each series with its own curve, if it gives one."""
    curves: list[tuple[Condition, Curve | None]] = []
    for name, own in inputs.by_series():
        try:
            curves.append((Condition(name, own), fit_one(own.included())))
        except FitError:
            curves.append((Condition(name, own), None))
    return curves


def run_columns(used: Inputs, names: set[str]) -> dict[str, Any]:
    """Those of the further columns that are asked for, with a value for each run."""
    makers = {"ra": roughness, "treatment": treatments, "series": _distinct_names}
    return {name: make(used) for name, make in makers.items() if name in names}


def roughness(used: Inputs) -> Floats:
    """Each specimen's own Ra, or else its series' nominal one."""
    values = [
        own if own is not None else nominal
        for own, nominal in zip(used.runs["ra"], used.per_run("nominal_ra"), strict=True)
    ]
    for bad, cause in ((None, "missing"), (0, "zero")):
        if labels := [label for label, value in zip(used.labels(), values, strict=True) if value == bad]:
            who = "every specimen" if len(labels) == len(values) else listed(list(dict.fromkeys(labels)), 6)
            raise FitError(
                f"Ra is {cause} for {who}. Enter a measured Ra above zero, or the series' nominal Ra, "
                "or leave those specimens out."
            )
    return np.array(values, dtype=float)


def treatments(used: Inputs) -> list[str]:
    return [name or NO_TREATMENT for name in used.per_run("treatment")]


def conditions(curve: Curve, inputs: Inputs) -> list[Condition]:
    """One for each series, at the geometric mean of its Ra."""
    found = []
    for name, own in inputs.by_series():
        if len(used := own.included()):
            covariates = run_columns(used, set(curve.covariate_names))
            typical = {
                key: values[0] if key != "ra" else _typical_ra(values) for key, values in covariates.items()
            }
            found.append(Condition(name, own, typical))
    return found


def asked_covariates(curve: Curve, used: Inputs) -> dict[str, Any]:
    """For a calculator: a typical Ra, and the treatments if there is a choice."""
    columns = run_columns(used, set(curve.covariate_names))
    asked: dict[str, Any] = {"ra": _typical_ra(columns["ra"])} if "ra" in columns else {}
    if len(names := order_treatments(columns.get("treatment", ()))) > 1:
        asked["treatment"] = list(names)
    return asked


def _typical_ra(values: Floats) -> float:
    return float(np.clip(float(f"{np.exp(np.log(values).mean()):.3g}"), values.min(), values.max()))


def _distinct_names(used: Inputs) -> list[str]:
    names = [one["name"] for one in used.series]
    distinct = [
        name if names.count(name) == 1 else f"{name} ({place + 1})" for place, name in enumerate(names)
    ]
    return [distinct[index] for index in used.runs["series"]]


def option_value(option: Option, used: Inputs, options: Mapping[str, Any]) -> Any:
    value = options.get(option.name, option.default)
    if value is not None or not option.from_material or used.quantity.kind != "stress":
        return value
    peak_is_load = used.quantity.measure == "maximum" or (
        used.quantity.measure == "amplitude" and set(used.per_run("stress_ratio")) <= {None, -1}
    )
    if option.name == "tensile_strength" and not peak_is_load:
        return None
    stated = {(material or {}).get(option.name) for material in used.per_run("material")}
    if len(stated - {None}) > 1:
        raise FitError(
            f"The series' materials differ in {option.title}. Give {option.name} as an option.",
            options=[option.name],
        )
    return stated.pop() if len(stated) == 1 else None
