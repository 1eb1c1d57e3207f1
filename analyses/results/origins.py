"""Where specimens broke: which run that tells of, and what it means for a fit."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from analyses.results.formatting import count
from models_engine.stats.grouping import LifeTrend
from specimens.fields import GRIP, OF_THE_FAILURE, names
from specimens.importing.text import listed

Columns = Mapping[str, list[Any]]

# "Other" is no one mechanism, and the grip has a warning of its own.
_MECHANISMS = {"surface": "the surface", "inclusion": "inclusions", "pore": "pores"}
_FEWEST_OF_A_MECHANISM = 3
_CHANCE = 0.01
# In lg N. Two equal groups whose lives differ by a factor of 1.3 add this much scatter.
_LEAST_EFFECT = 0.057


def breaking_runs(specimens: Sequence[Hashable], outcomes: Sequence[str]) -> set[int]:
    """The place of the run that each specimen's origin tells of: its failure, or else its last run."""
    last = {specimen: place for place, specimen in enumerate(specimens)}
    failed = {specimen: place for place, specimen in enumerate(specimens) if outcomes[place] == "failure"}
    return set((last | failed).values())


def on_breaking_runs(runs: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """One series' columns, in which a run-out that was retested has no origin and no location."""
    if not (filled := [name for name in names(OF_THE_FAILURE) if any(runs[name])]):
        return runs
    kept = breaking_runs(runs["specimen"], runs["outcome"])
    return runs | {
        name: [value if place in kept else "" for place, value in enumerate(runs[name])] for name in filled
    }


def origin_cautions(runs: Columns, labels: Sequence[str]) -> Iterator[str]:
    """Of the runs in a fit, those whose outcome and origin do not go together."""
    told = list(zip(labels, runs["failure_origin"], runs["outcome"], runs["cycles"], strict=True))
    gripped = [(label, life) for label, origin, end, life in told if origin == GRIP and end == "failure"]
    if gripped:
        remedy = "Count such a test as a run-out at its cycles"
        if not any(life for _, life in gripped):
            remedy = "Exclude such a test"
        yield (
            f"This result counts {count(len(gripped), 'failure')} in the grip as the material's own: "
            f"{listed([label for label, _ in gripped], 5)}. {remedy}, since the gauge section did not fail."
        )
    if broken := [label for label, origin, end, _ in told if origin not in ("", GRIP) and end == "runout"]:
        yield (
            f"A failure origin is recorded for {count(len(broken), 'run-out')}: {listed(broken, 5)}. "
            "If the specimen broke in its test, correct the outcome."
        )


def mechanisms_warning(series_name: str, runs: Columns) -> str:
    """Empty unless, at a given load, the lives of this one series clearly differ with their origin."""
    if not any(runs["failure_origin"]):
        return ""
    origins, loads = np.array(runs["failure_origin"]), np.array(runs["load"], dtype=float)
    cycles = np.array(runs["cycles"], dtype=float)
    failed = (np.array(runs["outcome"]) == "failure") & ~np.array(runs["excluded"], dtype=bool)
    loads = np.ones(len(loads)) if np.isnan(loads).all() else loads  # The parts were all tested alike.
    failed &= np.isfinite(loads) & np.isfinite(cycles)
    sizes = {name: int((failed & (origins == name)).sum()) for name in _MECHANISMS}
    compared = [name for name, size in sizes.items() if size >= _FEWEST_OF_A_MECHANISM]
    if len(compared) < 2:
        return ""
    used = failed & np.isin(origins, compared)
    trend = LifeTrend(loads[used], cycles[used], np.zeros(used.sum(), dtype=int))
    effect = trend.effect_of_groups(np.unique(origins[used], return_inverse=True)[1])
    if effect.chance >= _CHANCE or effect.size < _LEAST_EFFECT:
        return ""
    groups = listed([f"{_MECHANISMS[name]} ({sizes[name]})" for name in compared])
    return (
        f"In “{series_name}”, failures from {groups} have different lives at the same load: their scatter "
        f"of lg N is {effect.scatter_without:.2f} about one curve, and {effect.scatter_with:.2f} about their "
        "own. One curve pools these mechanisms, and holds only for parts with the same mix of them."
    )


def marks_of(runs: Columns) -> list[tuple[str, str]]:
    """Each run's origin and location, for a chart. A run-out has them only if it broke in the grip."""
    blank = [""] * len(runs["outcome"])
    told = zip(runs["outcome"], *(runs.get(name, blank) for name in names(OF_THE_FAILURE)), strict=True)
    return [
        (origin, place) if end == "failure" or origin == GRIP else ("", "") for end, origin, place in told
    ]
