import json

import numpy as np
import pytest

from analyses.procedures.catalog import get_procedure
from analyses.procedures.prediction import Question
from analyses.results.inputs import SeriesInputs, combine
from models_engine import FitError
from models_engine.cracks import read_tests
from tests.models_engine.cracks.simulated import long_crack, long_life, small_cracks

EDGE = {"geometry": "constant_factor", "geometry_factor": 1.12}


def inputs_of(columns, quantity="stress_amplitude", load=1, measure="whole", length=1, **series):
    tests = read_tests(**columns)
    runs = {
        "specimen": [test.label for test in tests],
        "load": [load and load * test.stress for test in tests],
        "cycles": [test.total_life for test in tests],
        "crack_readings": [
            {"measure": measure, "cycles": test.cycles.tolist(), "lengths": (length * test.lengths).tolist()}
            for test in tests
        ],
        **{
            name: [value] * len(tests)
            for name, value in {"outcome": "failure", "blocks": None, "excluded": False}.items()
        },
    }
    return combine([SeriesInputs({"name": "Simulated", "load_quantity": quantity, **series}, runs)])


def run(name, inputs, **options):
    procedure = get_procedure(name)
    return json.loads(json.dumps(procedure.run(inputs, procedure.parse_options(options), 0), allow_nan=False))


def ask(name, inputs, question, **options):
    procedure = get_procedure(name)
    return procedure.predictor(inputs, procedure.parse_options(options), 0).answer(Question.of(question))


@pytest.mark.parametrize(
    ("quantity", "load"), [("stress_amplitude", 1), ("stress_range", 2), ("stress_maximum", 4)]
)
@pytest.mark.parametrize(("measure", "length"), [("whole", 1), ("half", 0.5)])
def test_lives_do_not_depend_on_how_loads_and_lengths_are_stated(quantity, load, measure, length):
    small = inputs_of(small_cracks(), quantity, load, measure, length, stress_ratio=0.5)
    found = ask("nisitani", small, {"load": 250 * load, "initial_length": 0.6**0.5 * length})
    assert found.value == pytest.approx(21388.6 / 2, rel=0.005)
    assert found.parts["total_life"] == pytest.approx(2 * 21388.6, rel=0.005)
    long = inputs_of(long_crack(), quantity, load / 2, measure, 2 * length, stress_ratio=0.5)
    found = ask(
        "paris", long, {"load": 50 * load, "initial_length": 8 * length}, **EDGE, final_length=20 * length
    )
    assert found.value == pytest.approx(long_life(4, 10), rel=0.002)
    assert not found.extrapolated


def test_only_the_chosen_tests_calibrate():
    columns = small_cracks((250, 220, 180))
    for name in ("cycles", "total_life"):
        columns[name] *= np.where(columns["stress"] == 180, 5, 1)
    inputs = inputs_of(columns, material={"yield_strength": 326})
    assert run("nisitani", inputs)["parameters"]["m"] > 9
    for choice in ({"lowest_load": 220}, {"specimens": "S1, S2"}):
        result = run("nisitani", inputs, **choice)
        assert result["parameters"]["m"] == pytest.approx(6.3)
        (table,) = (table for table in result["tables"] if table["key"] == "total_life")
        assert [row[-1] for row in table["rows"]] == pytest.approx([1, 1, 5], rel=0.005)
        assert any("0.6 of the yield" in text for text in result["warnings"])
    assert len(result["charts"]) == 6


def test_tests_with_no_load_take_the_entered_range():
    inputs = inputs_of(long_crack(), load=None, measure="half")
    result = run("paris", inputs, **EDGE, stress_range=100, stress_ratio=0, fracture_toughness=25)
    assert result["load_quantity"] == "stress_range"
    assert result["covariates"] == {"initial_length": 2, "final_length": None, "load": 100}
    assert result["statistics"]["critical_length"] == pytest.approx(1000 / np.pi * (25 / 112) ** 2)
    assert ask("paris", inputs, {"load": 50}, **EDGE, stress_range=100).extrapolated


def test_stalled_and_shrinking_readings_are_shown():
    columns = {"specimen": "A", "cycles": range(6), "crack_length": [0, 1, 2, 2, 1.5, 3], "stress": 1}
    result = run("crack_rates", inputs_of(columns, load=None), rate_method="secant")
    drawn = {layer["name"]: layer["x"] for chart in result["charts"][::2] for layer in chart["layers"]}
    assert (drawn["Stalled"], drawn["Shrinking"], drawn["Zero or negative"]) == ([3], [4], [2, 1.75])
    assert result["statistics"]["before_growth"] == 1


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ({"load": None}, EDGE, "Give the option stress_range"),
        ({}, {**EDGE, "stress_range": 7}, "contradicts"),
        ({"quantity": "stress_maximum"}, EDGE, "stress ratio"),
        ({}, {**EDGE, "specimens": "B"}, "labelled 'B'"),
        ({}, {"geometry": "compact_tension"}, "one tip"),
    ],
)
def test_it_rejects(series, options, message):
    with pytest.raises(FitError, match=message):
        run("paris", inputs_of(long_crack(), **series), **options)


def test_messy_readings_give_a_result_or_a_reason():
    generator, answered = np.random.default_rng(3), 0
    for seed in range(40):
        columns = small_cracks((250, 200, 200)[: 1 + seed % 3], noise=0.1, seed=seed, count=2 + seed % 9)
        columns["crack_length"] = columns["crack_length"].round(1) * (
            generator.random(len(columns["cycles"])) > 0.2
        )
        for name, options in (("crack_rates", {}), ("nisitani", {}), ("paris", EDGE)):
            try:
                answered += bool(
                    run(
                        name,
                        inputs_of(columns),
                        rate_method=("secant", "incremental_polynomial")[seed % 2],
                        **options,
                    )["charts"]
                )
            except FitError:
                assert name != "crack_rates"
    assert answered > 55


def test_a_series_with_no_readings_is_told_so():
    inputs = inputs_of(long_crack())
    inputs.runs["crack_readings"] = [None]
    with pytest.raises(FitError, match="no crack-length readings"):
        run("crack_rates", inputs)
