"""One suggestion against one lifelines fit of the same runs: `python -m benchmarks.planning.next_load_speed`.

Needs the `peers` extra. Exits with 1 if a target is missed.
"""

import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
from lifelines import LogNormalAFTFitter

from benchmarks.timing import best_seconds
from benchmarks.truths import STANDARD
from models_engine.planning import Goal, next_load


def main() -> int:
    print("| Runs | Suggestion | Striation | lifelines | Share | Target |\n|---|---|---|---|---|---|")
    knee, met = STANDARD[2], True
    for size in (20, 5000):
        generator = np.random.default_rng(size)
        runs = knee.campaign(270 * 10 ** (0.2 * generator.uniform(size=size) ** 2), generator)
        table = pd.DataFrame({"x": np.log10(runs["stress"]), "N": runs["cycles"], "failed": ~runs["runout"]})
        with warnings.catch_warnings(action="ignore"):
            theirs = best_seconds(lambda table=table: LogNormalAFTFitter().fit(table, "N", "failed"))
        outcomes = partial(next_load, stress=runs["stress"], runout=runs["runout"])
        for title, work, target in (
            ("Near the limit", outcomes, 0.1),
            ("The same, with four tests under way", partial(outcomes, pending=[270, 275, 280, 285]), 0.1),
            ("Whole curve", partial(next_load, **runs, goal=Goal("curve")), 1),
        ):
            ours = best_seconds(work, 20)
            met &= ours / theirs < target
            print(
                f"| {size} | {title} | {1e3 * ours:.2g} ms | {1e3 * theirs:.0f} ms | {ours / theirs:.3f} | "
                f"{target} |"
            )
    print("Targets met." if met else "A target is missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
