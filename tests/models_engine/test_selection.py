import csv
import re

import numpy as np
import pytest
from scipy import stats

from benchmarks.truths import random_truth
from models_engine import FitError, compare_models, fit, selection, series_difference
from tests.specimens.importing.samples import read


def line(seed, size=24, shift=0.0, slope=8, limit=np.inf):
    stress = np.resize([420.0, 380, 340, 300], size)
    lives = 10 ** (
        5.5 + shift - slope * np.log10(stress / 360) + np.random.default_rng(seed).normal(0, 0.2, size)
    )
    return {"stress": stress, "cycles": np.minimum(lives, limit), "runout": lives > limit}


def public(folder, name):
    stress, cycles, outcome = zip(
        *list(csv.reader((folder / "public" / name).read_text().splitlines()))[1:], strict=True
    )
    return {
        "stress": np.array(stress, float),
        "cycles": np.array(cycles, float),
        "runout": np.array(outcome) == "runout",
    }


def test_the_laminate_gets_the_random_fatigue_limit(reference_data):
    found = compare_models(**public(reference_data, "laminate.csv"))
    assert found.curve.model == "random_fatigue_limit"
    assert found.recommended.aicc == pytest.approx(2 * 86.221 + 10 + 60 / 119, abs=2e-3)


def test_woehler_30_is_steered_from_the_straight_line(reference_data):
    assert compare_models(**public(reference_data, "woehler-30.csv")).curve.model in (
        "knee",
        "random_fatigue_limit",
    )


def test_straight_data_mostly_gets_the_plain_line():
    chosen = [compare_models(**line(seed)).curve for seed in range(12)]
    assert sum(curve.model == "basquin" for curve in chosen) >= 10
    assert chosen[0].parameters == fit("basquin", **line(0)).parameters


def test_one_models_breakdown_does_not_stop_the_others(monkeypatch):
    monkeypatch.setattr(
        selection, "fit", lambda name, **given: 1 / 0 if name == "gatts" else fit(name, **given)
    )
    found = compare_models(**line(0))
    assert [one.remark for one in found.candidates if one.model == "gatts"] == [
        "Its calculation broke down on these runs."
    ]
    assert found.curve.model == "basquin"


def test_four_runs_get_the_line_unranked_and_two_get_the_reason():
    assert "too few failures to rank" in compare_models(**line(0, 4)).sentence
    with pytest.raises(FitError, match="Too few failures"):
        compare_models(**line(0, 2))


def joined(first, second):
    both = {name: np.concatenate([first[name], second[name]]) for name in first}
    return {**both, "series": ["a"] * len(first["stress"]) + ["b"] * len(second["stress"])}


def test_without_runouts_the_test_is_chows():
    parts = line(1, 12), line(2, 12, shift=0.15)
    runs = joined(*parts)

    def squares(one):
        return np.polyfit(np.log10(one["stress"]), np.log10(one["cycles"]), 1, full=True)[1][0]

    apart = squares(parts[0]) + squares(parts[1])
    expected = stats.f.sf((squares(runs) - apart) / 2 / (apart / 20), 2, 20)
    assert series_difference(**runs).common_curve.p == pytest.approx(expected)


def test_with_runouts_equal_series_differ_about_one_time_in_twenty(monkeypatch):
    monkeypatch.setattr(
        "models_engine.life.series_difference.ratio_tests.fit_parallel_lines", lambda *_: None
    )
    found = [
        series_difference(**joined(line(2 * s, 12, limit=1.3e6), line(2 * s + 1, 12, limit=1.3e6)))
        for s in range(400)
    ]
    for name in ("common_curve", "common_slope"):
        assert 0.02 <= np.mean([getattr(one, name).p < 0.05 for one in found]) <= 0.08


def test_a_known_life_ratio_and_a_known_slope_difference_are_found():
    found = series_difference(**joined(line(1, 60, limit=2e6), line(2, 60, shift=np.log10(2), limit=2e6)))
    low, high = 10 ** np.array(found.lines.intervals[0])
    assert 1.4 < low < 2 < high < 2.8
    assert series_difference(**joined(line(1, 60), line(2, 60, slope=12))).common_slope.p < 0.001


def test_the_equations_with_one_limit_are_ranked_but_never_recommended():
    stress = np.repeat([450.0, 410, 370, 330, 300, 280, 265, 256], 3)
    median = 2e8 * (1 / (stress - 250) - 1 / (0.55 * stress)) / 10
    runs = {"stress": stress, "cycles": median * np.resize([0.8, 1, 1.25], 24)}
    found, one_limit = compare_models(**runs), ("gatts", "exponential", "hyperbolic")
    assert found.candidates[0].model in one_limit
    assert found.curve.model not in one_limit
    assert "is never recommended" in found.sentence
    for name in one_limit:
        assert any("every specimen the same endurance limit" in text for text in fit(name, **runs).warnings)


@pytest.mark.parametrize("seed", range(25))
def test_the_recommendation_agrees_with_its_ranking_and_its_warnings(seed):
    generator = np.random.default_rng(seed)
    truth = random_truth(generator)
    found = compare_models(**truth.campaign(truth.levels(5, 4), generator))
    chosen, rival = found.recommended, next(one for one in found.candidates if one is not found.recommended)
    assert rival.title in found.sentence
    assert f"{abs(rival.aicc - chosen.aicc):.1f}" in found.sentence
    assert ("which has the lowest AICc" in found.sentence) == (chosen.aicc <= rival.aicc)
    assert not re.search(
        r"suits this data better|Use the Basquin|simpler model|Prefer it", " ".join(found.curve.warnings)
    )


def test_a_line_whose_runouts_speak_against_it_is_not_preferred_for_being_plain(reference_data):
    content = (reference_data / "lab-files/brass-german.xlsx").read_bytes()
    runs = read(content, {"rows.Charge 2!19": "runout"}).require_sound().series[0].runs
    columns = {"stress": "load", "cycles": "cycles", "runout": "runout"}
    found = compare_models(**{key: [getattr(run, name) for run in runs] for key, name in columns.items()})
    assert found.curve.model == "knee"
