"""Charts of crack lengths and growth rates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analyses.procedures.cracks.readings import LENGTH_TITLES
from analyses.results import charts
from analyses.results.chart_types import Axis, Chart, Layer
from analyses.results.formatting import count, load
from models_engine.cracks import CrackTest, Rates
from models_engine.values import Flags, Floats

COLOURS = 8
RATE_TITLES = {"whole": "Growth rate dl/dN (mm/cycle)", "half": "Growth rate da/dN (mm/cycle)"}
_MOST_MARKED_READINGS = 400
_MOST_LINE_POINTS = 15_000


def groups(tests: Sequence[CrackTest], unit: str) -> dict[str, list[int]]:
    """The places of the tests that share a colour: one specimen, or with many, one load, or all."""
    loads = {test.stress for test in tests}
    found: dict[str, list[int]] = {}
    for place, test in sorted(enumerate(tests), key=lambda pair: -(pair[1].stress or 0)):
        level = f"{load(test.stress)} {unit}" if test.stress else "No load given"
        if len(tests) <= COLOURS:
            name = f"{test.label}, {level}" if len(loads) > 1 else test.label
        else:
            name = level if 1 < len(loads) <= COLOURS else count(len(tests), "specimen")
        found.setdefault(name, []).append(place)
    return found


def log_axis(title: str, values: Floats) -> Axis:
    """Whole decades would leave a narrow range in a corner, but very large or small ticks need them."""
    low, high = values.min(), values.max()
    in_decades = high > 30 * low or low < 0.01 or high > 1e4
    return charts.axis(
        title, "log", charts.decades(values, 0.02) if in_decades else (low / 1.12, high * 1.12)
    )


def _scatter(
    name: str,
    tests: Sequence[CrackTest],
    x: Sequence[Floats],
    y: Sequence[Floats],
    kept: Sequence[Flags],
    **look: Any,
) -> Layer:
    labels = [test.label for test, own in zip(tests, kept, strict=True) for _ in range(own.sum())]
    xs, ys = (np.concatenate([v[own] for v, own in zip(values, kept, strict=True)]) for values in (x, y))
    return charts.points(name, xs, ys, labels, **look)


def _pick(values: Sequence[Any], places: Sequence[int]) -> list[Any]:
    return [values[place] for place in places]


def _joined(values: Sequence[Floats], most: int) -> Floats:
    kept = [own[np.linspace(0, len(own) - 1, min(len(own), most)).round().astype(int)] for own in values]
    return np.concatenate([np.append(own, np.nan) for own in kept])


def _length_layers(
    tests: Sequence[CrackTest], x: Sequence[Floats], unit: str, drawn: Sequence[bool]
) -> list[Layer]:
    layers, lengths = [], [test.lengths for test in tests]
    marked = sum(map(len, lengths)) <= _MOST_MARKED_READINGS
    most = max(_MOST_LINE_POINTS // len(tests), 10)
    for colour, (name, members) in enumerate(groups(tests, unit).items()):
        if places := [place for place in members if drawn[place]]:
            xs, ys = _pick(x, places), _pick(lengths, places)
            width = 1.4 if len(places) < 10 else 0.7
            layers.append(
                charts.line(
                    name, _joined(xs, most), _joined(ys, most), colour=colour, width=width, legend=not marked
                )
            )
            if marked:
                layers.append(
                    _scatter(
                        name, _pick(tests, places), xs, ys, [y >= 0 for y in ys], colour=colour, marker=colour
                    )
                )
    for name, marker in (("stalled", 1), ("shrinking", 4)):
        kept = [getattr(test, name) & shown for test, shown in zip(tests, drawn, strict=True)]
        layers.append(
            _scatter(name.capitalize(), tests, x, lengths, kept, colour="ink", marker=marker, arrow="none")
        )
    return layers


def length_charts(
    tests: Sequence[CrackTest], measure: str, unit: str, more: Sequence[Layer] = ()
) -> list[Chart]:
    """Length against cycles, and against life fraction."""
    y_axis = charts.axis(LENGTH_TITLES[measure])
    layers = [*_length_layers(tests, [test.cycles for test in tests], unit, [True] * len(tests)), *more]
    by_cycles = charts.chart(
        "crack_length",
        "Crack length against cycles",
        charts.axis("Cycles"),
        y_axis,
        layers,
        "A line for each specimen.",
    )
    ends = [test.total_life for test in tests]
    title, x_title, caption = "Crack length against life fraction", "Life fraction N/Nf", ""
    if not any(ends):
        ends = [float(test.cycles[-1]) for test in tests]
        title, x_title = "Crack length against fraction of the test", "Cycles over those at the last reading"
        caption = "No life to failure is recorded, so each specimen's last reading stands in for it."
    elif lacking := ends.count(None):
        caption = f"Not drawn, for want of a life to failure: {count(lacking, 'specimen')}."
    fractions = [test.cycles / (end or 1) for test, end in zip(tests, ends, strict=True)]
    layers = _length_layers(tests, fractions, unit, list(map(bool, ends)))
    x_axis = charts.axis(x_title, limits=(-0.02, 1.02))
    return [by_cycles, charts.chart("life_fraction", title, x_axis, y_axis, layers, caption)]


def rate_chart(
    key: str,
    title: str,
    x_title: str,
    tests: Sequence[CrackTest],
    rates: Sequence[Rates],
    x: Sequence[Floats],
    measure: str,
    unit: str,
    fitted: Sequence[Flags] | None = None,
    law: Layer | None = None,
) -> list[Chart]:
    """None, if there is no positive rate. Rates that were not `fitted` are open."""
    y, positive = [own.rates for own in rates], [own.positive for own in rates]
    shown = np.concatenate(y)[np.concatenate(positive)]
    if not shown.size:
        return []
    fitted = positive if fitted is None else fitted
    layers, caption = [], ""
    for colour, (name, places) in enumerate(groups(tests, unit).items()):
        own = [_pick(values, places) for values in (tests, x, y)]
        used, spare = _pick(fitted, places), [positive[place] & ~fitted[place] for place in places]
        look = {"colour": colour, "marker": colour}
        layers.append(_scatter(name, own[0], own[1], own[2], used, **look))
        if any(flags.any() for flags in spare):
            legend = not any(flags.any() for flags in used)
            layers.append(_scatter(name, own[0], own[1], own[2], spare, arrow="none", legend=legend, **look))
            caption = "Open symbols were not fitted."
    if lost := sum(int((~flags).sum()) for flags in positive):
        floor = shown.min() / 2
        floors, flat = [np.full(len(own), floor) for own in y], [~flags for flags in positive]
        layers.append(
            _scatter("Zero or negative", tests, x, floors, flat, colour="ink", marker=4, arrow="none")
        )
        caption += f" Drawn along the bottom, as zero or negative: {count(lost, 'rate')}."
        shown = np.append(shown, floor)
    across = np.concatenate(x)
    axes = log_axis(x_title, across[across > 0]), log_axis(RATE_TITLES[measure], shown)
    return [charts.chart(key, title, *axes, [*layers, *([law] if law else [])], caption)]


def rate_length_chart(
    tests: Sequence[CrackTest], rates: Sequence[Rates], measure: str, unit: str
) -> list[Chart]:
    title, lengths = "Growth rate against crack length", [own.lengths for own in rates]
    return rate_chart("rate_length", title, LENGTH_TITLES[measure], tests, rates, lengths, measure, unit)
