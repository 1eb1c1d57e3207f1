"""Lives at millions of loads, from a curve that is costly to ask."""

from collections.abc import Callable

import numpy as np

from models_engine.values import Floats

Life = Callable[[Floats], Floats]

EXACT_LOADS = 500
TOLERANCE = 2e-5  # In lg N, at the middle of each step of the grid.
_FIRST_GRID = 65
_MOST_HALVINGS = 45
_OFF_SCALE = 300.0  # Stands in for the logarithm of zero and of infinity.


def lives_at(life: Life, loads: Floats) -> Floats:
    """A curve's lives at many loads, without working out a costly bound for each.

    A few distinct loads are answered exactly. More are interpolated in lg S and lg N, on a grid whose steps
    are halved until the curve is straight across each, within TOLERANCE.
    """
    distinct = np.unique(loads)
    if len(distinct) <= EXACT_LOADS:
        return life(distinct)[np.searchsorted(distinct, loads)]

    def log_life(log_loads: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.clip(np.log10(life(10**log_loads)), -_OFF_SCALE, _OFF_SCALE)

    wanted = np.log10(distinct)
    x = np.linspace(wanted[0], wanted[-1], _FIRST_GRID)
    y = log_life(x)
    rough = np.arange(len(x) - 1)
    for _ in range(_MOST_HALVINGS):
        rough = rough[np.searchsorted(wanted, x[rough]) < np.searchsorted(wanted, x[rough + 1], "right")]
        if not len(rough):
            break
        middles = (x[rough] + x[rough + 1]) / 2
        found = log_life(middles)
        bent = np.abs(found - (y[rough] + y[rough + 1]) / 2) > TOLERANCE
        x, y = np.insert(x, rough + 1, middles), np.insert(y, rough + 1, found)
        first_halves = (rough + np.arange(len(rough)))[bent]
        rough = np.sort(np.append(first_halves, first_halves + 1))
    logarithms = np.interp(np.log10(loads), x, y)
    return np.select([logarithms >= _OFF_SCALE, logarithms <= -_OFF_SCALE], [np.inf, 0], 10**logarithms)
