"""A curve as a table of points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from models_engine.handover.approximation import Target
from models_engine.handover.broken_line import BrokenLine
from models_engine.handover.departure import Departure, departure
from models_engine.handover.subject import Subject
from models_engine.values import Flags, Floats, read_only, spaced

# The least share by which a load lies below the one before it. Single precision can still tell them apart.
LEAST_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Points:
    """The median or the design curve at each life.

    Attributes:
        loads: What `Curve.strength` gives, in the measure that was asked for.
        falling_loads: The same for a program that needs each load to be below the last. Where the curve is
            level, each is a millionth below the one before.
        extrapolated: Whether each point lies beyond the tests.
        interpolation: How far log-log interpolation between the `falling_loads` lies from the curve.

    Example:
        >>> from models_engine import entered_curve
        >>> from models_engine.handover import hand_on
        >>> curve = entered_curve(slope=5, knee_load=200, knee_cycles=1e6, survival=0.5)
        >>> median = hand_on(curve, measure="amplitude", lives=[1e5, 1e7, 1e8]).points["median"]
        >>> median.falling_loads.round(4).tolist()
        [316.9786, 200.0, 199.9998]
        >>> round(median.interpolation.strength[1], 2), round(median.interpolation.furthest_at)
        (1.26, 1000000)
    """

    survival: float
    confidence: float | None
    loads: Floats
    falling_loads: Floats
    extrapolated: Flags
    interpolation: Departure


def points_of(subject: Subject, target: Target, grid: Floats, strengths: Floats, factor: float) -> Points:
    steps = (1 - LEAST_STEP) ** np.arange(len(grid))
    ceiling = np.minimum.accumulate(strengths / steps)
    falling = np.where(ceiling < strengths / steps, ceiling * steps, strengths)
    outside = [
        bool(subject.curve.range_warnings(load, life, **subject.covariates))
        for load, life in zip(strengths, grid, strict=True)
    ]
    return Points(
        subject.survival,
        subject.confidence,
        read_only(factor * strengths),
        read_only(factor * falling),
        read_only(np.array(outside)),
        departure(BrokenLine(np.log10(grid), np.log10(falling)), target.line),
    )


def remarks_on(name: str, points: Points) -> Iterator[str]:
    if np.any(points.falling_loads < points.loads):
        yield (
            f"The {name} curve has a level part. In its two-column table each load there is a millionth "
            "below the one before, for programs that need falling loads."
        )
    between = points.interpolation
    if between.strength[1] > 1.01:
        yield (
            f"Interpolation between the {name} points is unsafe by more than 1 % in strength. Take more "
            f"points, above all near {spaced(float(f'{between.furthest_at:.3g}'))} cycles."
        )
