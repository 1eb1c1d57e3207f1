"""Questions about unknown columns, on simulated files: `python -m benchmarks.unknown_columns [FILES]`.

Every file has five columns that do not matter. Some have a sixth that does, under a header of no language.
"""

import sys
from collections.abc import Callable

import numpy as np

from analyses.results.inputs import SeriesInputs, combine
from benchmarks.targets import verdict
from benchmarks.truths import random_truth
from specimens.importing import Reading, read_results

Generator = np.random.Generator
MOST_NEEDLESS = 0.05
PLANS = ((4, 2), (4, 3), (5, 3), (6, 4), (8, 6), (10, 20))
SECRET = "Qzv"

_IDLE: dict[str, Callable[[Generator, int], object]] = {
    "Machine": lambda g, n: g.choice(["Rumul", "MTS", "Instron"][: g.integers(2, 4)], n),
    "Rig": lambda g, n: g.integers(1, g.integers(3, 6), n),
    "Mass (g)": lambda g, n: g.normal(52, 0.4, n).round(g.integers(1, 3)),
    "Diameter (mm)": lambda g, n: g.normal(6, 0.012, n).round(2),
    "Humidity (%)": lambda g, n: g.integers(35, 60, n),
    "Shift": lambda g, n: g.choice(["day", "night"], n, p=[0.75, 0.25]),
    "Photo": lambda g, n: g.integers(0, 2, n),
    "Shelf": lambda g, n: g.choice(list("ABCDE"), n),
    "Operator": lambda g, n: g.choice(["op1", "op2", "op3"], n),
}
# These follow the order of the rows, and so the load.
_IN_ORDER: dict[str, Callable[[Generator, int], object]] = {
    "Week": lambda g, n: 10 + np.arange(n) * g.integers(2, 5) // n,
    "Grip set": lambda g, n: np.where(np.arange(n) < g.integers(2, n - 1), "old", "new"),
}


def campaign(
    generator: Generator, levels: int, each: int, life_factor: float = 1, at_random: bool = False
) -> dict[str, np.ndarray]:
    """With a `life_factor`, a random half of the specimens is of a second kind, with that share of
    the life.
    """
    truth = random_truth(generator)
    loads = truth.levels(levels, each)[::-1].round()
    second = generator.permutation(len(loads)) % 2 == 1
    lives = truth.campaign(loads, generator, stop=np.inf)["cycles"] / np.where(second, life_factor, 1)
    columns = {"Stress amplitude (MPa)": loads, "Cycles": np.minimum(lives, 1e7).round().astype(int)}
    columns["Outcome"] = np.where(lives > 1e7, "runout", "failure")
    idle = _IDLE if at_random else _IDLE | _IN_ORDER
    for name in generator.choice(list(idle), 5, replace=False):
        columns[name] = np.asarray(idle[name](generator, len(loads)))
    return columns | ({SECRET: np.where(second, "ka", "zu")} if life_factor != 1 else {})


def read(columns: dict[str, np.ndarray]) -> Reading:
    lines = [",".join(map(str, row)) for row in (columns, *zip(*columns.values(), strict=True))]
    return read_results("\n".join(lines).encode(), "simulated.csv")


def asks_of_a_column(reading: Reading) -> bool:
    """Questions about ties among the lives come with or without further columns."""
    return any(not (one.key or "").startswith("choices.runouts_at") for one in reading.problems)


def shares(levels: int, each: int, files: int) -> list[float]:
    generator, found = np.random.default_rng([levels, each]), []
    for _ in range(files):
        plain = campaign(generator, levels, each)
        reading = read(plain)
        unmarked = [
            read({name: cells for name, cells in columns.items() if name != "Outcome"})
            for columns in (campaign(generator, levels, each, at_random=True), plain)
        ]
        pooled = combine([SeriesInputs.from_rows(rows) for rows in reading.series]).pooling_warnings()
        seconds = [read(campaign(generator, levels, each, factor)).problems for factor in (3, 10)]
        asked = [any(one.key == f"splits.{SECRET}" for one in problems) for problems in seconds]
        found.append([*map(asks_of_a_column, (reading, *unmarked)), bool(pooled), *asked])
    return list(np.mean(found, axis=0))


def main(files: int) -> int:
    titles = ("Needless", "No outcomes", "Same, in order", "Called pooled", "Found at 3×", "Found at 10×")
    print("Runs", *(f"{title:>15}" for title in titles))
    rows = []
    for levels, each in PLANS:
        rows.append(shares(levels, each, files))
        print(f"{levels * each:4}", *(f"{share:15.1%}" for share in rows[-1]), flush=True)
    worst, most = np.max(rows, axis=0), f"At most {MOST_NEEDLESS:.0%} get a needless question"
    cases = ("with outcomes", "with no outcomes", "with no outcomes, and columns that follow the rows' order")
    return verdict(
        {f"{most}: files {case}": share <= MOST_NEEDLESS for case, share in zip(cases, worst, strict=False)}
    )


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
