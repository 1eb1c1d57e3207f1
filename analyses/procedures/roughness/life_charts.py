"""Life over roughness, for any curve that depends on Ra."""

from typing import Any

import numpy as np

from analyses.procedures.covariates import categories_of, numbers_of, to_ask_for
from analyses.procedures.validation import estimate
from analyses.results import charts, formatting
from analyses.results.chart_types import Chart, Contour
from analyses.results.inputs import Inputs
from models_engine import Curve, FitError
from models_engine.roughness.covariates import RA, TREATMENT

_RA_TITLE = "Roughness Ra (µm)"


def roughness_charts(
    curve: Curve, used: Inputs, load: float, survival: float, confidence: float
) -> list[Chart]:
    ra, names = numbers_of(RA, used), to_ask_for(curve, used).get(TREATMENT.name)
    asked: list[dict[str, Any]] = [{"treatment": name} for name in names] if isinstance(names, list) else [{}]
    try:
        curve.life(load, ra=[ra.min() / 2, ra.max()], **asked[0])
    except FitError:
        return []  # It was calibrated on one finish, and speaks of no other.
    against = _life_against_ra(curve, used, load, asked, survival, confidence)
    x, y = (np.geomspace(values.min(), values.max(), 25) for values in (ra, used.load))
    lives = [curve.life(y[:, None], ra=x[None, :], **one) for one in asked[:4]]
    maps = [charts.contour("Median life", x, y, own, scaled_to=lives) for own in lives]
    return [against, *(_life_map(layer, used, one) for layer, one in zip(maps, asked, strict=False))]


def _life_against_ra(
    curve: Curve, used: Inputs, load: float, asked: list[dict[str, Any]], survival: float, confidence: float
) -> Chart:
    ra, cycles = numbers_of(RA, used), used.cycles
    grid = np.geomspace(ra.min(), ra.max(), 30)
    at_load = used.with_columns(load=[load] * len(used))
    with np.errstate(invalid="ignore", divide="ignore"):
        moved = cycles * estimate(curve, at_load) / estimate(curve, used)
    layers, own_treatment = [], np.char.lower(categories_of(TREATMENT, used))
    for style, covariates in enumerate(asked):
        name = covariates.get("treatment", "Median")
        if curve.has_scatter:
            low, high = np.clip(curve.life_interval(load, ra=grid, **covariates), 1e-3, 1e15)
            outline = np.append(grid, grid[::-1]), np.append(low, high[::-1])
            layers.append(charts.band("95 % interval", *outline, colour=style, legend=style == 0))
            design = curve.life(load, survival, confidence, ra=grid, **covariates)
            label = f"Design {formatting.design_label(survival, confidence)}"
            layers.append(charts.line(label, grid, design, colour=style, dash="dot", legend=style == 0))
        layers.append(charts.line(name, grid, curve.life(load, ra=grid, **covariates), colour=style))
        own = own_treatment == name.lower() if covariates else np.ones(len(used), dtype=bool)
        for outcome, arrow in ((~used.runout, None), (used.runout, "up")):
            kept = own & outcome & np.isfinite(moved) & (moved > 0)
            look: dict[str, Any] = {"colour": style, "marker": style, "arrow": arrow, "legend": False}
            look["marks"] = used.where(kept).failure_marks()
            layers.append(charts.points(name, ra[kept], moved[kept], used.where(kept).labels(), **look))
    lives = [y for layer in layers if layer["kind"] != "band" for y in layer["y"] if y] or [1, 10]
    caption = " ".join(
        [
            "Each specimen is moved along the fitted S-N curve to this load.",
            *curve.range_warnings(stress=load),
        ]
    )
    return charts.chart(
        "life_against_ra",
        f"Life against roughness at {formatting.load(load)} {used.quantity.unit}",
        charts.axis(_RA_TITLE, "log", (ra.min() / 1.15, ra.max() * 1.15)),
        charts.axis("Life N (cycles)", "log", charts.decades(lives, 0.02)),
        layers,
        caption,
    )


def _life_map(contours: Contour, used: Inputs, covariates: dict[str, Any]) -> Chart:
    ra, loads = numbers_of(RA, used), used.load
    x, y = (np.array(values, dtype=float) for values in (contours["x"], contours["y"]))
    name = covariates.get("treatment", "")
    own = (
        np.char.lower(categories_of(TREATMENT, used)) == name.lower()
        if name
        else np.ones(len(used), dtype=bool)
    )
    layers = [
        contours,
        charts.points("Specimen", ra[own], loads[own], used.where(own).labels(), colour="ink", legend=False),
    ]
    return charts.chart(
        "life_map",
        f"Median life over load and roughness{name and f', {name}'}",
        charts.axis(_RA_TITLE, "log", (x[0] / 1.05, x[-1] * 1.05)),
        charts.axis(used.quantity.label, "log", (y[0] / 1.015, y[-1] * 1.015)),
        layers,
        "Dots are the tested specimens. Far from them, the map is the model's word alone."
        + (" The maps of all treatments share one colour scale." if name else ""),
    )
