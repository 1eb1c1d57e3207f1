"""A curve that is handed on, as its page and REST give it."""

from typing import Any

import numpy as np

from analyses.handover import files
from analyses.handover.handed_curve import HandedCurve
from analyses.results import charts, formatting
from analyses.results.chart_types import Chart, Colour

_COLOURS: dict[str, Colour] = {"median": "ink", "design": 1}


def as_json(handed: HandedCurve) -> dict[str, Any]:
    found = handed.found

    def curve(name: str) -> dict[str, Any] | None:
        if (points := found.points.get(name)) is None:
            return None
        return {
            "survival": points.survival,
            "confidence": points.confidence,
            "loads": points.loads.tolist(),
            "falling_loads": points.falling_loads.tolist(),
            "extrapolated": points.extrapolated.tolist(),
            "interpolation": files.departure_document(points.interpolation),
            **{one.attribute: constants(which, name) for which, one in files.LIBRARIES.items()},
        }

    def constants(which: str, name: str) -> dict[str, Any] | None:
        library = files.LIBRARIES[which]
        if (own := library.constants(handed).get(name)) is None:
            return None
        return {
            "load_quantity": library.quantity(handed).name,
            "constants": dict(own.values),
            "departure": files.departure_document(own.departure),
            "notes": files.notes_on(handed, which, name),
        }

    return {
        "load_quantity": handed.quantity.name,
        "load_unit": handed.quantity.unit,
        "stress_ratio": handed.stress_ratio,
        "covariates": dict(handed.covariates),
        "marks": handed.marks,
        "cycles": found.lives.tolist(),
        **{name: curve(name) for name in files.CURVES},
        "warnings": list(handed.warnings),
    }


def chart(handed: HandedCurve) -> Chart:
    """The points joined as a program joins them, and dashed where they are extrapolated."""
    lives, layers = handed.found.lives, []
    for marker, (name, one) in enumerate(handed.found.points.items()):
        title, colour = name.capitalize(), _COLOURS[name]
        tested = np.where(one.extrapolated, np.nan, one.loads)
        layers += [
            charts.line(title, lives, one.loads, colour=colour, dash="dash", width=1.2, legend=False),
            charts.line(title, lives, tested, colour=colour, legend=False),
            charts.points(title, lives, one.loads, colour=colour, marker=marker),
        ]
    loads = np.concatenate([one.loads for one in handed.found.points.values()])
    return charts.chart(
        "handover",
        "The points" + (" (simulated data)" if "simulated" in handed.marks else ""),
        charts.axis("Life N (cycles)", "log", charts.decades(lives)),
        charts.axis(handed.quantity.label, "log", (loads.min() / 1.1, loads.max() * 1.1)),
        layers,
        "Joined by straight lines on log-log axes, which are dashed where they are extrapolated.",
    )


def point_rows(handed: HandedCurve) -> list[dict[str, Any]]:
    every = handed.found.points.values()
    return [
        {
            "life": formatting.cell(life, "count") if life < 1e10 else formatting.life(life),
            "loads": [(formatting.significant(one.loads[place]), one.extrapolated[place]) for one in every],
        }
        for place, life in enumerate(handed.found.lives)
    ]


def library_card(handed: HandedCurve, which: str) -> dict[str, Any]:
    library = files.LIBRARIES[which]
    found = library.constants(handed)
    longest = max((one.values for one in found.values()), key=len)
    rows = [(key, [_constant(one.values.get(key, np.inf)) for one in found.values()]) for key in longest]
    return {
        "key": which,
        "title": library.title,
        "quantity": library.quantity(handed).label,
        "rows": rows,
        "curves": [
            {"name": name, "departure": str(one.departure), "notes": files.notes_on(handed, which, name)}
            for name, one in found.items()
        ],
        "lines": "\n".join(files.loading_lines(handed, which)),
    }


def _constant(value: float | tuple[float, ...]) -> str:
    return ", ".join(map(formatting.load, value if isinstance(value, tuple) else (value,)))
