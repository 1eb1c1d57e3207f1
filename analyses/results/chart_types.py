"""The stored shape of a chart: plain data that says what to draw, and leaves how to whoever draws it.

`static/plotting.js` draws it on a page, and `analyses/reports/figures.py` in a PDF. Each must know every
kind of layer, and refuses one that it does not.
"""

from typing import Literal, NotRequired, TypedDict

# An index into the drawer's palette, or one of its two greys.
Colour = int | Literal["ink", "muted"]
# Probability paper, for a y axis in per cent. Against log life, each makes its distribution a straight line.
Paper = Literal["weibull", "normal"]
Scale = Literal["linear", "log", "category", "weibull", "normal"]
Dash = Literal["solid", "dash", "dot", "dashdot", "longdash"]
# Points with an arrow are drawn open: their true value lies further on. "none" is open without an arrow.
Arrow = Literal["right", "up", "none"]
# In a line, None leaves a gap.
Values = list[float | None]
# The keys of a layer of points that have a value for each point.
OF_EACH_POINT = ("x", "y", "labels", "origins", "locations")


class Axis(TypedDict):
    """`step` is the distance between ticks. A `switchable` axis can be turned from log to linear."""

    title: str
    scale: Scale
    range: Values | None
    step: NotRequired[float]
    switchable: NotRequired[bool]


class _Layer(TypedDict):
    name: str
    y: Values
    colour: Colour
    legend: bool


class Points(_Layer):
    """`thinned` says that there were more points than are kept here.

    If any of these specimens has a failure origin or location, `origins` and `locations` have each one's.
    A layer that is the `key_to` an origin is drawn as that origin's sign alone, for the legend.
    """

    origins: NotRequired[list[str]]
    locations: NotRequired[list[str]]
    key_to: NotRequired[str]
    kind: Literal["points"]
    x: Values
    labels: list[str] | None
    marker: int
    arrow: Arrow | None
    thinned: bool


class Line(_Layer):
    """Where lines are named after their series, `stands_for` says which of a series' curves this is."""

    stands_for: NotRequired[str]
    kind: Literal["line"]
    x: Values
    dash: Dash
    width: float


class Band(_Layer):
    """A filled outline."""

    kind: Literal["band"]
    x: Values


class Bars(_Layer):
    """For a chart whose x axis has the scale "category"."""

    kind: Literal["bars"]
    x: list[str]
    labels: list[str]


class Contour(_Layer):
    """A map of lives. `exponents` has a row of lg N for each y, and the colours span `exponent_range`."""

    kind: Literal["contour"]
    x: Values
    exponents: list[Values]
    exponent_range: Values | None


Layer = Points | Line | Band | Bars | Contour


class Chart(TypedDict):
    """`key` names it for programs. A `square` chart has the same scale on both axes."""

    key: str
    title: str
    caption: str
    x: Axis
    y: Axis
    square: bool
    layers: list[Layer]
