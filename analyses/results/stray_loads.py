"""A load far from all the others is most often a slipped decimal point, and it steers any curve."""

from collections.abc import Iterator, Sequence

import numpy as np

from analyses.results import formatting
from models_engine.values import Floats

_FEWEST_RUNS = 5
# Between neighbouring loads. A real campaign steps by far less, even in strain.
_GAP = 4.0


def stray_load_warnings(loads: Floats, labels: Sequence[str], unit: str) -> Iterator[str]:
    """For the runs of one series. At most a fifth of them can be strays."""
    order = np.array([place for place in np.argsort(loads) if loads[place] > 0], dtype=int)
    if len(order) < _FEWEST_RUNS:
        return
    ranked = loads[order]
    groups = np.split(order, np.flatnonzero(ranked[1:] / ranked[:-1] > _GAP) + 1)
    usual = max(groups, key=len)
    if len(usual) < 0.8 * len(order):
        return
    ends = " to ".join(dict.fromkeys(map(formatting.load, loads[usual[[0, -1]]])))
    for place in np.setdiff1d(order, usual)[:5].tolist():
        yield (
            f"Specimen {labels[place]} has a load of {formatting.load(loads[place])} {unit}, and "
            f"the rest of its series has {ends} {unit}. If that is mistyped, it spoils the whole curve."
        )
