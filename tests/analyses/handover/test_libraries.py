"""The files in the real libraries. What is expected is a closed form, or the calculator's own answer."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from analyses.handover.files import LIBRARIES, make_file
from analyses.handover.handed_curve import HandedCurve, Source
from analyses.procedures.catalog import PROCEDURES
from analyses.results.inputs import Inputs
from models_engine import compare_models, entered_curve, fit
from models_engine.handover import hand_on, life_grid

pytestmark = pytest.mark.skipif(
    not (find_spec("pylife") and find_spec("py_fatigue")), reason="pyLife or py-fatigue is not installed"
)

GRID = life_grid(1e4, 1e9)
LIVES = np.geomspace(1e4, 1e9, 1501)
# The curves are in amplitudes.
SCALE = {"pylife": 1, "py-fatigue": 2}
LOW_LOAD = 1.0
TABLE = {
    "stress": [600, 400, 330, 250, 240],
    "cycles": [1e4, 7e4, 9e5, 3e6, 1e9],
    "survival": 0.9,
    "sigma": 0.2,
}
CASES = ["line", "limit", "cut-off", "table", "recommended"]


def curves():
    random = np.random.default_rng(1)
    stress = np.repeat([420.0, 380, 340, 315, 300, 285], 4)
    cycles = 10 ** (6 - 8 * np.log10(stress / 300) + 0.15 * random.normal(size=24))
    runout = stress < 300 * 10 ** (0.02 * random.normal(size=24))
    return {
        # lg N = 4 and 6, each ± 0.1: a slope of 2 / lg 2, and a scatter of 0.1·√2.
        "line": fit("basquin", stress=[400, 400, 200, 200], cycles=10 ** np.array([3.9, 4.1, 5.9, 6.1])),
        "limit": entered_curve(slope=5, knee_load=200, knee_cycles=2e6, survival=0.5, sigma=0.2),
        "cut-off": entered_curve(
            slope=3, knee_load=50, knee_cycles=5e6, lower_slope=5, cutoff_cycles=1e8, survival=0.5, sigma=0.2
        ),
        "table": entered_curve(**TABLE),
        "recommended": compare_models(
            stress=stress, cycles=np.where(runout, 1e7, cycles), runout=runout
        ).curve,
    }


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """By case, library and curve: the file's `about`, the true strengths, and the library's answers."""
    folder, found, questions = tmp_path_factory.mktemp("files"), {}, []
    for case, curve in curves().items():
        result = {"load_quantity": "stress_amplitude", "simulated": True}
        source = Source(f"{case} 'Zähne' \\", PROCEDURES["basquin"], Inputs.of_no_runs(), {}, result)
        handed = HandedCurve(
            source, hand_on(curve, measure="amplitude", lives=GRID, survival=0.9), -1, {}, ()
        )
        levels = {
            "median": (0.5,),
            "design": (0.9, handed.found.points["design"].confidence),
            "shifted": (0.9,),
        }
        strengths = {name: curve.strength(LIVES, *one) for name, one in levels.items()}
        for library in LIBRARIES:
            made = make_file(handed, library)
            (folder / made.name).write_bytes(made.content)
            document = json.loads(made.content)
            for name in levels if library == "pylife" else ("median", "design"):
                own, true = "design" if name == "design" else "median", SCALE[library] * strengths[name]
                question = {"file": made.name, "name": own, "lives": LIVES.tolist()}
                # Just above each load, since at a limit itself the life could be either.
                question["loads"] = [*(true * (1 + 1e-9)), LOW_LOAD]
                questions.append(question | ({"failure_probability": 0.1} if name == "shifted" else {}))
                constants = LIBRARIES[library].constants(handed)[own]
                stated = constants.shifted if name == "shifted" else constants.departure
                found[case, library, name] = SimpleNamespace(values=document[own], stated=stated, true=true)
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("ask_the_libraries.py")],
        input=json.dumps(questions),
        cwd=folder,
        # Compiling would take longer than all the rest. The same source runs as plain Python.
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    for one, (strengths, lives) in zip(found.values(), json.loads(done.stdout), strict=True):
        one.strengths, one.lives, one.low_life = np.array(strengths), np.array(lives[:-1]), lives[-1]
    return found


@pytest.mark.parametrize("case", CASES)
def test_the_stated_departures_are_those_of_the_librarys_answers(loaded, case):
    for one in (one for key, one in loaded.items() if key[0] == case):
        ratios = one.strengths / one.true
        assert [ratios.min(), ratios.max()] == pytest.approx(one.stated.strength, abs=1e-3)
        assert one.stated.strength[0] - 2e-4 < ratios.min() <= ratios.max() < one.stated.strength[1] + 2e-4
        # On a level part, the curve's life is that at its start.
        falling = np.append(True, one.true[1:] < one.true[:-1] * (1 - 1e-9))
        falling[:-1] &= one.true[1:] < one.true[:-1] * (1 - 1e-8)
        ratios, (least, greatest) = (one.lives / LIVES)[falling], one.stated.life
        # The stated ratios must hold them all. Next to an asymptote they reach further than these lives do.
        assert least * 0.99 < ratios.min() < least * 1.5
        assert greatest / 1.2 < ratios.max() < greatest * 1.01


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("case", CASES)
def test_design_constants_are_never_unsafe(loaded, case, library):
    one = loaded[case, library, "design"]
    assert np.all(one.strengths <= one.true * (1 + 1e-9))
    assert np.all(one.lives <= LIVES * (1 + 1e-7))


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_straight_line_is_exact_and_gains_no_limit(loaded, library):
    one, slope = loaded["line", library, "median"], 2 / np.log10(2)
    assert one.stated.is_exact
    assert one.strengths == pytest.approx(SCALE[library] * 200 * (1e6 / LIVES) ** (1 / slope), rel=1e-8)
    assert one.low_life == pytest.approx(1e6 * (SCALE[library] * 200 / LOW_LOAD) ** slope, rel=1e-7)


@pytest.mark.parametrize("library", LIBRARIES)
def test_only_a_curve_with_a_limit_has_one_there(loaded, library):
    limit = loaded["limit", library, "median"]
    expected = SCALE[library] * 200 * np.maximum(2e6 / LIVES, 1) ** (1 / 5)
    assert (limit.strengths, limit.low_life) == (pytest.approx(expected, rel=1e-9), np.inf)
    assert np.isfinite(loaded["recommended", library, "design"].low_life)


def test_pylife_keeps_both_slopes_and_says_that_the_cut_off_is_lost(loaded):
    one = loaded["cut-off", "pylife", "median"]
    assert [one.values[name] for name in ("k_1", "k_2", "ND", "SD")] == pytest.approx([3, 5, 5e6, 50])
    assert one.stated.strength == pytest.approx((10 ** (-1 / 5), 1))
    assert "goes on falling" in str(one.stated)
    assert loaded["cut-off", "py-fatigue", "median"].stated.is_exact


def test_pylifes_shift_gives_the_percentile_and_not_the_design_curve(loaded):
    shifted, design = loaded["line", "pylife", "shifted"], loaded["line", "pylife", "design"]
    assert shifted.values["TN"] == pytest.approx(10 ** (2.5631 * 0.1 * 2**0.5), rel=1e-4)
    assert shifted.strengths == pytest.approx(shifted.true, rel=1e-7)
    assert np.all(shifted.strengths > 1.1 * design.true)
