import numpy as np
import pytest

from models_engine.stats.levels import group_levels


def sizes(loads):
    return np.bincount(group_levels(np.array(loads, dtype=float))).tolist()


@pytest.mark.parametrize(
    ("loads", "expected"),
    [
        ([299.8, 300.1, 300.4], [3]),
        ([300], [1]),
        ([501, 401, 282, 255], [1, 1, 1, 1]),
        ([300, 300, 303, 303, 400, 400, 404, 404], [2, 2, 2, 2]),
        ([300, 303, 306, 309, 312], [1] * 5),
        ([299, 300, 300, 301, 349, 350, 350, 351], [4, 4]),
        ([100, 100, 200, 200, 400, 430], [2, 2, 1, 1]),
        ([98, 100, 102, 147, 150, 153, 196, 200, 204], [3, 3, 3]),
    ],
)
def test_it_groups(loads, expected):
    assert sizes(loads) == expected


@pytest.mark.parametrize("series", [None, "smooth", "medium", "rough"])
def test_jaburs_loads_stay_distinct(dataset, series):
    loads = dataset("papers/jabur-corrected", series)["stress"]
    assert len(sizes(loads)) == len(set(loads))


def test_woehlers_levels_stay_distinct(dataset):
    assert sizes(dataset("public/woehler-30")["stress"]) == [5] * 6


@pytest.mark.parametrize("replicates", [2, 3, 5, 50])
def test_measured_loads_find_their_nominal(replicates):
    generator, level = np.random.default_rng(0), np.repeat(np.arange(6), replicates)
    for _ in range(100):
        loads = 280 * 1.03**level * generator.uniform(0.995, 1.005, len(level))
        assert group_levels(loads).tolist() == level.tolist()


@pytest.mark.parametrize("size", [200, 100_000])
def test_continuous_loads_do_not_chain(size):
    for loads in (np.linspace(200, 400, size), np.sort(np.random.default_rng(0).uniform(200, 400, size))):
        first = np.unique(group_levels(loads), return_index=True)[1]
        assert np.max(np.maximum.reduceat(loads, first) / loads[first]) < 1.011
