import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from analyses.procedures.catalog import PROCEDURES
from analyses.procedures.damage.spectrum_charts import thinned
from analyses.results.inputs import Inputs, SeriesInputs, combine
from models_engine import MODELS, FitError, compare_models
from tests.models_engine.simulated import campaign


def series(loads, cycles, *, blocks=None, ra=None, quantity="stress_amplitude", **fields):
    size = len(cycles)
    runs = {
        "id": [None] * size,
        "specimen": [f"S{n}" for n in range(size)],
        "load": loads or [None] * size,
        "cycles": cycles,
        "outcome": ["failure"] * size,
        "blocks": blocks or [None] * size,
        "crack_readings": [None] * size,
        "ra": ra or [None] * size,
        "excluded": [False] * size,
        "exclusion_reason": [""] * size,
    }
    return SeriesInputs({"name": "Steps" if blocks else "Line", "load_quantity": quantity, **fields}, runs)


def line(**fields):
    """N = 1e12 / S³."""
    return series([100, 200, 400], [1e6, 125_000, 15_625], **fields)


def run(name, inputs, **options):
    procedure = PROCEDURES[name]
    parsed = procedure.parse_options(options)
    procedure.check(replace(inputs, signal=None), parsed)
    return json.loads(json.dumps(procedure.run(inputs, parsed, 1), allow_nan=False))


def history(signal, *parts, kind="stress"):
    described = {"name": "Road", "load_kind": kind, "points": len(signal), "warnings": []}
    return replace(
        combine(parts) if parts else Inputs.of_no_runs(),
        history=described,
        signal=np.array(signal, dtype=float),
    )


def column(result, table, key):
    found = next(one for one in result["tables"] if one["key"] == table)
    place = [one["key"] for one in found["columns"]].index(key)
    return [row[place] for row in found["rows"]]


@pytest.fixture
def jabur(reference_data):
    plain, steps = (
        list(csv.DictReader((reference_data / "papers" / f"jabur-{name}.csv").read_text().splitlines()))
        for name in ("corrected", "two-step")
    )
    numbers = lambda rows, key: [float(row[key]) for row in rows]  # noqa: E731
    blocks = [
        [{"load": float(row[key]), "cycles": None} for key in ("stress_1", "stress_2")] for row in steps
    ]
    return combine(
        [
            series(numbers(plain, "stress"), numbers(plain, "cycles"), ra=numbers(plain, "ra")),
            series(None, numbers(steps, "cycles"), blocks=blocks, ra=numbers(steps, "ra")),
        ]
    )


def test_jaburs_table_10_and_both_sets_of_kc(jabur):
    result = run("block_life", jabur, curve_model="roughness_power_law", preset="jabur")
    assert column(result, "preset_block_lives", "jabur") == pytest.approx(
        [575072, 4138797, 844992, 599079], abs=1
    )
    assert column(result, "preset_kc", "kc_jabur") == pytest.approx([1.05, 0.70, 1.05, 1.01], abs=0.005)
    assert column(result, "kc", "kc_jabur") == pytest.approx([0.67, 1.91, 0.98, 0.72], abs=0.005)
    assert np.all(
        np.greater(column(result, "block_lives", "jabur"), column(result, "block_lives", "original"))
    )
    assert "assumed equal" in " ".join(result["warnings"])
    assert "coincide" in result["method_note"]


def test_a_design_curve_and_a_rougher_surface_shorten_the_life(jabur):
    def life(**options):
        result = run(
            "block_life", jabur, curve_model="roughness_power_law", blocks="300 x 1000; 250 x 1000", **options
        )
        return result["statistics"]["life_original"]

    assert life(ra=10) / life(ra=5) == pytest.approx(2**-0.289803, rel=0.002)
    assert life(ra=5, survival=0.9, confidence=0.95) < life(ra=5, survival=0.9) < life(ra=5)


def test_blocks_are_converted_to_the_quantity_of_a_finished_analysis():
    blocks = [[{"load": 400, "cycles": 62_500}, {"load": 200, "cycles": None}]]
    curve = {
        "title": "Line",
        "model": "basquin",
        "options": {},
        "seed": 1,
        "inputs": combine([line()]).to_json(),
    }
    result = run(
        "block_life",
        replace(combine([series(None, [312_500], blocks=blocks, quantity="stress_range")]), curve=curve),
    )
    assert column(result, "block_lives", "original") == pytest.approx([562_500])
    assert column(result, "kc", "sum_original") == pytest.approx([0.75])
    assert result["load_quantity"] == "stress_amplitude"


def test_unlimited_and_static_blocks():
    result = run("block_life", combine([line()]), blocks="50; 60", knee_cycles=1e6)
    assert column(result, "block_lives", "original") == ["unlimited"]
    assert run("block_life", combine([line()]), blocks="700; 60", tensile_strength=600)["summary"].startswith(
        "Static"
    )


@pytest.mark.parametrize(("blocks", "message"), [(None, "no blocks"), ("300 x ten; 200", "ten")])
def test_it_rejects_missing_or_unreadable_blocks(blocks, message):
    with pytest.raises(FitError, match=message):
        run("block_life", combine([line()]), blocks=blocks)


@pytest.mark.parametrize(
    ("quantity", "ratio", "correction", "load"),
    [
        ("stress_amplitude", None, "none", 100),
        ("stress_amplitude", -1, "goodman", 125),
        ("stress_range", -1, "smith_watson_topper", 2 * 20_000**0.5),
        ("stress_maximum", 0, "gerber", 200),
    ],
)
def test_a_constant_history_lasts_as_the_curve_says(quantity, ratio, correction, load):
    curve = line(quantity=quantity, stress_ratio=ratio, material={"tensile_strength": 500})
    result = run("history_damage", history([0, 1] * 10 + [0], curve), scale=200, mean_stress=correction)
    assert result["statistics"]["cycles_to_failure"] == pytest.approx(1e12 / load**3)
    assert ("assumed fully reversed" in " ".join(result["warnings"])) == (ratio is None)


def test_cycles_and_damage_are_conserved_through_the_dashboard():
    result = run(
        "history_damage",
        history(np.random.default_rng(5).normal(0, 90, 9000), line()),
        mean_stress="smith_watson_topper",
    )
    figures = result["statistics"]
    assert figures["repeats_to_failure"] * figures["damage_per_repeat"] == pytest.approx(1)
    assert (
        sum(column(result, "damage", "cycles"))
        == sum(column(result, "ranges", "cycles"))
        == figures["cycles"]
    )
    assert sum(column(result, "damage", "damage")) == pytest.approx(figures["damage_per_repeat"])


def test_the_extrapolated_share_and_the_residue_warning():
    result = run("history_damage", history([-200, 50, -50, 200], line()))
    assert result["statistics"]["extrapolated_damage_share"] == pytest.approx(50**3 / (50**3 + 200**3 / 2))
    assert "closed residue" in " ".join(result["warnings"])


@pytest.mark.parametrize("signal", [[5], [5, 5, 5], [0, 100], [-300, -200, -300]])
def test_short_and_harmless_histories_give_a_result(signal):
    assert run("rainflow", history(signal))["statistics"]["cycles"] == np.count_nonzero(np.diff(signal)) / 2
    result = run("history_damage", history(signal, line()), mean_stress="smith_watson_topper")
    assert ("repeats_to_failure" in result["statistics"]) == (max(signal) == 100)


def test_a_load_above_the_tensile_strength_is_a_static_failure():
    result = run(
        "history_damage",
        history([0, 700, 650, 700], line(material={"tensile_strength": 600})),
        mean_stress="goodman",
    )
    assert result["summary"].startswith("Static failure: point 2")
    assert "repeats_to_failure" not in result["statistics"]


@pytest.mark.parametrize(
    ("inputs", "options", "message"),
    [
        (history([0, 1]), {}, "no curve"),
        (history([0, 1], line(), kind="force"), {}, "curve of force"),
        (history([0, 1], line(quantity="stress_maximum")), {}, "stress_ratio"),
        (history([0, 1], line()), {"mean_stress": "goodman"}, "tensile strength"),
        (history([0, 1], line()), {"mean_stress": "walker"}, "walker_exponent"),
        (history([0, 1], line()), {"scale": 0}, "zero"),
    ],
)
def test_it_rejects_a_history_that_cannot_be_summed(inputs, options, message):
    with pytest.raises(FitError, match=message):
        run("history_damage", inputs, **options)


def test_thinning_keeps_the_extremes():
    signal = np.random.default_rng(7).normal(size=100_001)
    places = thinned(signal)
    assert len(places) <= 3000
    assert {0, 100_000, signal.argmin(), signal.argmax()} <= set(places)


@pytest.mark.parametrize("name", ["history_damage", "block_life"])
def test_one_line_is_not_drawn_through_several_series(name):
    stronger = series([100, 200, 400], [8e6, 1e6, 125_000], name="Polished")
    options = {"blocks": "200 x 1000; 300"} if name == "block_life" else {}
    with pytest.raises(FitError, match=r"takes one series, and 2 have .* “Line” and “Polished”"):
        run(name, history([0, 200, -200, 0], line(), stronger), **options)


@pytest.mark.parametrize(
    ("signal", "words"),
    [
        ([20, 300, 20, 300], "the history reaches tension"),
        ([-300, -2, -300, -2], "much nearer to tension"),
        ([-300, -30, -300, -30], None),
    ],
)
def test_a_curve_from_compression_says_when_the_history_is_not(signal, words):
    warnings = run("history_damage", history(signal, line(stress_ratio=10)))["warnings"]
    said = [text for text in warnings if "compression alone (R = 10)" in text]
    assert [words in text for text in said] == ([True] if words else [])


def test_damage_can_be_summed_on_the_recommended_curve():
    runs = campaign(5, size=16)
    inputs = history([-350, 350, -350], series(runs["stress"].tolist(), runs["cycles"].tolist()))
    result = run("history_damage", inputs, curve_model="compare_models", survival=0.9, confidence=0.95)
    curve = compare_models(**runs, seed=1).curve
    assert result["statistics"]["repeats_to_failure"] == pytest.approx(curve.life(350, 0.9, 0.95))
    assert f"({MODELS[curve.model].title})" in result["method_note"]
