import json

import pytest

from analyses.procedures.catalog import PROCEDURES
from analyses.results.inputs import SeriesInputs, combine

STRESS, CYCLES = [501, 401, 282, 255], [13982, 57986, 519680, 1512906]


def run(stress, cycles, model="fatigue_equations", **options):
    size = len(stress)
    runs = {"load": stress, "cycles": cycles, "outcome": ["failure"] * size, "excluded": [False] * size}
    runs["specimen"] = [f"S{number}" for number in range(size)]
    runs["blocks"] = runs["crack_readings"] = [None] * size
    inputs = combine([SeriesInputs({"name": "Steel", "load_quantity": "stress_maximum"}, runs)])
    result = PROCEDURES[model].run(inputs, PROCEDURES[model].parse_options(options), 1)
    return json.loads(json.dumps(result, allow_nan=False))


def test_it_reproduces_table_9_of_selvakumar():
    result = run(STRESS, CYCLES, measured_limit=240)
    printed = [
        [241.27, 254.65, 253.98, 0.53, 6.10, 5.83],
        [237.77, 243.96, 243.64, 0.93, 1.65, 1.51],
        [235.93, 238.68, 238.52, 1.70, 0.54, 0.62],
        [235.66, 237.90, 237.78, 1.80, 0.87, 0.92],
        [237.66, 243.80, 243.48, 1.24, 2.29, 2.22],
    ]
    # The exponential's mean limit is printed as 243.78, which is not the mean of its column. The paper's
    # text gives the exponential's mean error, 2.29 %, to the hyperbolic.
    for row, expected in zip(result["tables"][1]["rows"], printed, strict=True):
        assert [*row[2:5], *(100 * error for error in row[5:8])] == pytest.approx(expected, abs=0.01)
    assert "Gatts comes closest" in result["summary"]
    assert result["charts"][1]["layers"][1]["y"] == pytest.approx([6.10, 1.65, 0.54, 0.87], abs=0.01)


def test_one_equation_failing_does_not_stop_the_others():
    result = run([400, 300, 200, 100], [1e4, 1.5e4, 2.1e4, 3.2e4])
    assert [row[-1] for row in result["tables"][0]["rows"]] == ["Could not be fitted", "", ""]
    assert "Gatts equation cannot fit" in result["warnings"][0]


@pytest.mark.parametrize("model", ["gatts", "exponential", "hyperbolic", "fatigue_equations"])
@pytest.mark.parametrize("size", [3, 4])
def test_every_dashboard_can_be_stored(model, size):
    result = run(STRESS[:size], CYCLES[:size], model)
    assert "triples" in [table["key"] for table in result["tables"]]
