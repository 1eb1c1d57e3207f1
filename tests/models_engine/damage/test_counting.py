from collections import Counter

import numpy as np
import pytest
import rainflow as peer

from models_engine import FitError
from models_engine.damage import rainflow


def listed(cycles):
    return sorted(zip(cycles.ranges.tolist(), cycles.means.tolist(), cycles.counts.tolist(), strict=True))


def tally(cycles):
    found = Counter()
    for size, mean, count in listed(cycles):
        found[size, mean] += count
    return found


def signals():
    rng = np.random.default_rng(6)
    for _ in range(150):
        size = rng.integers(3, 300)
        yield rng.normal(size=size)
        yield rng.integers(-3, 4, size).astype(float)
        yield rng.normal(size=size).cumsum().round(1)
    steps = np.arange(3000)
    yield (np.abs(steps - 1400) + 1) * (-1.0) ** steps
    yield np.repeat([5, 1, 3, 1, 5, 2], 500) * (-1.0) ** steps


def test_the_example_of_astm_e1049():
    cycles = rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    totals = {size: cycles.counts[cycles.ranges == size].sum() for size in cycles.ranges}
    assert totals == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def test_the_sea_signal(reference_data):
    cycles = rainflow(np.loadtxt(reference_data / "lab-files" / "sea-signal.dat")[:, 1])
    assert cycles.total == 1085.5
    assert cycles.counts @ cycles.ranges**3 == pytest.approx(1617.1572, abs=5e-5)


def test_it_agrees_with_the_rainflow_package_cycle_for_cycle():
    for signal in signals():
        assert listed(rainflow(signal)) == sorted(one[:3] for one in peer.extract_cycles(signal) if one[0])


def test_every_reversal_and_all_the_travel_are_counted():
    for signal in signals():
        cycles = rainflow(signal)
        assert 2 * cycles.total == cycles.reversals - 1
        assert 2 * cycles.counts @ cycles.ranges == pytest.approx(np.abs(np.diff(signal)).sum())
        assert rainflow(signal, "discard").total == cycles.total - (len(cycles.residue) - 1) / 2


def test_a_closed_residue_gives_what_one_more_repeat_adds():
    for signal in signals():
        closed = rainflow(signal, "repeat")
        assert tally(closed) == tally(rainflow(np.tile(signal, 3))) - tally(rainflow(np.tile(signal, 2)))
        assert set(closed.counts) <= {1}


@pytest.mark.parametrize("residue", ["half", "repeat", "discard"])
@pytest.mark.parametrize("signal", [[], [3], [3, 3], [3] * 9])
def test_a_flat_signal_has_no_cycles(signal, residue):
    assert len(rainflow(signal, residue)) == 0


@pytest.mark.parametrize("signal", [[1, 5], [5, 1], [1, 2, 2, 4, 5, 5], np.array([5, 1], dtype=np.uint8)])
def test_a_monotonic_signal_is_half_a_cycle(signal):
    assert listed(rainflow(signal)) == [(4, 3, 0.5)]


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, None, "7", 1e308])
def test_it_names_the_place_of_a_bad_value(bad):
    with pytest.raises(FitError, match="point 3 is"):
        rainflow([1, 2, bad, 4])


@pytest.mark.parametrize("signal", [3, [[1, 2], [3, 4]], [[1], [2, 3]], np.ma.masked_equal([1, 2, 3], 2)])
def test_it_rejects_what_is_no_signal(signal):
    with pytest.raises(FitError, match=r"flat list|point 2 is masked"):
        rainflow(signal)


def test_the_result_is_read_only_and_the_signal_is_not():
    signal = np.array([0.0, 1.0])
    assert not rainflow(signal).ranges.flags.writeable
    assert signal.flags.writeable
