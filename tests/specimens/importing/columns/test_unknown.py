"""Columns whose headers say nothing, or mislead. All numbers are simulated."""

import numpy as np
import pytest

from analyses.results.inputs import SeriesInputs, combine
from benchmarks import unknown_columns
from tests.specimens.importing.samples import read, runs_of

LOADS = np.repeat([400, 350, 300, 260], 3)


def lives_at(loads, seed=0, factor=1):
    scatter = np.random.default_rng(seed).normal(0, 0.12, len(loads))
    return (factor * 10 ** (5.5 - 6 * np.log10(loads / 300) + scatter)).round().astype(int)


def table(**columns):
    return "\n".join(";".join(map(str, row)) for row in (columns, *zip(*columns.values(), strict=True)))


def two_curves(factor=6, **columns):
    loads = np.tile(LOADS, 2)
    return table(stress=loads, cycles=lives_at(loads, factor=np.repeat([1, factor], 12)), **columns)


def keys(reading):
    return [problem.key for problem in reading.problems]


def sizes(reading):
    return [len(series.runs) for series in reading.require_sound().series]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Środowisko", np.repeat(["powietrze", "solanka"], 12)),
        ("環境", np.repeat(["大気", "海水"], 12)),
        ("Kt", np.repeat(["1,0", "2,5"], 12)),
        ("Hőmérséklet", np.repeat([480, 20], 12) + np.linspace(-2, 2, 24).round(1)),
        ("Tila", ["kuiva", *[""] * 11, "märkä", *[""] * 11]),
        ("Geometry", np.repeat(["notched", "smooth"], 12)),
        ("Frequency", np.repeat([0.1, 30], 12)),
        ("Remarks", [""] * 12 + ["peened"] * 12),
    ],
)
def test_a_column_whose_groups_have_different_curves_is_proposed(header, cells):
    content = two_curves(**{header: cells, "Rig": np.tile([1, 2, 2], 8)})
    assert keys(read(content)) == [f"splits.{header}"]
    assert sizes(read(content, {f"splits.{header}": "yes"})) == [12, 12]
    pooled = read(content, {f"splits.{header}": "no"})
    assert sizes(pooled) == [24]
    assert "pooled as you asked" in pooled.warnings[0]


def test_a_far_stronger_group_is_a_series_and_no_run_outs():
    assert keys(read(two_curves(300, Qz=np.repeat(["ka", "zu"], 12)))) == ["splits.Qz"]


def test_a_group_that_only_ran_out_where_the_other_failed_is_proposed():
    lives, ends = [*lives_at(LOADS)[:9], *[10**8] * 4], ["F"] * 9 + ["RO"] * 4
    content = table(
        stress=[*LOADS[:9], 400, 400, 350, 350], cycles=lives, outcome=ends, Qz=["air"] * 9 + ["vac"] * 4
    )
    assert keys(read(content)) == ["splits.Qz"]


def test_54_curves_come_out_as_54():
    generator = np.random.default_rng(4)
    strengths, index = generator.uniform(0.4, 2.5, 54), np.repeat(np.arange(54), 6)
    relative = np.tile([400, 370, 340, 310, 280, 250], 54)
    content = table(kurva=index + 1, S=(relative * strengths[index]).round(), N=lives_at(relative))
    assert keys(read(content)) == ["splits.kurva"]
    assert sizes(read(content, {"splits.kurva": "yes"})) == [6] * 54


def test_two_columns_that_both_matter_are_both_proposed():
    loads, first, second = np.tile(LOADS, 4), np.repeat([0, 1], 24), np.tile(np.repeat([0, 1], 12), 2)
    content = table(
        stress=loads, cycles=lives_at(loads, factor=8.0**first * 3.0**second), Xa=first, Xb=second
    )
    assert keys(read(content)) == ["splits.Xa", "splits.Xb"]
    assert sizes(read(content, {"splits.Xa": "yes", "splits.Xb": "yes"})) == [12] * 4


def test_the_user_may_split_by_any_column_and_pool_by_any():
    content = two_curves(1, Rig=np.tile([1, 2], 12), Material=np.repeat(["C45", "C35"], 12))
    assert sizes(read(content)) == [12, 12]
    assert sizes(read(content, {"splits.Rig": "yes"})) == [6] * 4
    assert sizes(read(content, {"splits.Material": "no"})) == [24]
    assert keys(read(content, {"splits.Oven": "yes"})) == ["splits.Oven"]


def test_the_question_quotes_the_scatter_of_its_own_runs():
    loads = np.array([400, 300, 200, 400, 300, 200])
    lives = lives_at(loads, factor=np.repeat([1, 30], 3))
    x, y = np.log10(loads), np.log10(lives)
    pooled = np.sqrt(np.polyfit(x, y, 1, full=True)[1][0] / 4)
    (question,) = read(table(stress=loads, cycles=lives, Qz=list("aaabbb"))).problems
    assert f"is {pooled:.2f} about one curve" in question.message


def test_what_is_made_from_the_load_or_the_life_is_no_series():
    loads = np.repeat([400, 350, 300, 260], 6)
    lives = np.sort(lives_at(loads).reshape(4, 6)).ravel()
    made = {
        "Level": np.repeat([1, 2, 3, 4], 6),
        "Rank": np.tile(range(1, 7), 4),
        "Hrs": (lives / 36_000).round(2),
    }
    reading = read(
        table(
            stress=loads, cycles=lives, Regime=np.where(lives > 2e5, "HC", "LC"), Outcome=["F"] * 24, **made
        )
    )
    assert (sizes(reading), reading.warnings) == ([24], [])


def test_a_measured_value_that_the_life_follows_is_pointed_out():
    hardness = np.random.default_rng(5).normal(300, 20, 12).round(1)
    reading = read(
        table(stress=LOADS, cycles=lives_at(LOADS, factor=10 ** ((hardness - 300) / 50)), HV=hardness)
    )
    assert "the life goes with “HV”" in reading.require_sound().warnings[0]


def test_columns_that_do_not_matter_seldom_bring_a_question():
    generator = np.random.default_rng(6)
    readings = [unknown_columns.read(unknown_columns.campaign(generator, 5, 3)) for _ in range(100)]
    assert sum(map(unknown_columns.asks_of_a_column, readings)) <= 5


@pytest.mark.parametrize(
    ("broke", "held"), [("pękła", "cała"), ("破断", "継続"), (1, 2), ("14,5", ""), ("", "⊳")]
)
def test_a_column_that_sets_the_longest_lives_apart_is_proposed_as_the_outcome(broke, held):
    lives = [*lives_at(LOADS)[:9], 5_210_300, 7_480_100, 6_002_950]
    content = table(stress=LOADS, cycles=lives, Wynik=[broke] * 9 + [held] * 3)
    assert keys(read(content)) == ["choices.outcome_in_Wynik"]
    for answer, runouts in (("yes", 3), ("no", 0)):
        (series,) = read(content, {"choices.outcome_in_Wynik": answer}).require_sound().series
        assert series.runouts == runouts


def test_a_confirmed_outcome_column_is_not_dropped_where_its_marks_do_not_stand_out():
    content = table(stress=LOADS, cycles=lives_at(LOADS), Wynik=["ka"] * 5 + ["zu"] + ["ka"] * 6)
    assert keys(read(content, {"choices.outcome_in_Wynik": "yes"})) == ["outcomes.ka", "outcomes.zu"]


def test_a_mark_that_agrees_with_the_limit_needs_no_question():
    content = table(stress=LOADS, cycles=[*lives_at(LOADS)[:9], *[10**7] * 3], Wynik=["a"] * 9 + ["b"] * 3)
    assert read(content).require_sound().series[0].runouts == 3


def counted(header, counts=(1, 1, 1, 1, 3, 4)):
    lives, outcomes = [21400, 48700, 131000, 402500, 3e6, 3e6], ["failure"] * 4 + ["runout"] * 2
    return table(
        Specimen=list("abcdef"),
        stress=[310, 280, 250, 220, 205, 190],
        Nf=lives,
        outcome=outcomes,
        **{header: counts},
    )


@pytest.mark.parametrize("header", ["Ilość", "n", "Weight"])
def test_small_whole_numbers_on_run_outs_are_proposed_as_counts(header):
    assert keys(read(counted(header))) == ["columns.count"]
    (series,) = read(counted(header), {"columns.count": header}).require_sound().series
    assert [run.label for run in series.runs if run.runout] == [
        "e",
        "e (2)",
        "e (3)",
        "f",
        "f (2)",
        "f (3)",
        "f (4)",
    ]
    assert sizes(read(counted(header), {"columns.count": "none"})) == [6]


@pytest.mark.parametrize("count", [0, 2.5, -1, "many", 10**6])
def test_a_bad_count_is_refused_with_its_place(count):
    (problem,) = read(counted("Qty", (1, 1, 1, 1, 3, count)), {"columns.count": "Qty"}).problems
    assert (problem.row, problem.column) == (7, "Qty")


@pytest.mark.parametrize(
    ("further", "fields"),
    [
        ({"Austenitisation temperature": [850] * 12, "Anlass Temperatur": [560] * 12}, {}),
        ({"Heat treatment temperature": [850] * 12, "Temp. of gauge": [22] * 12}, {"temperature": 22}),
        ({"Oven temperature": [850] * 12, "Lab temperature": [22] * 12}, {"temperature": 22}),
        ({"Elongation to failure (%)": [8] * 12, "Reduction at fracture": [0.4] * 12}, {}),
        ({"Aspect ratio": [0.5] * 12}, {}),
        ({"Fatigue ratio": [0.45] * 12, "R": [0.1] * 12}, {"stress_ratio": 0.1}),
        ({"S": [0.004] * 12, "P": [0.02] * 12, "N": [0.01] * 12}, {}),
        ({"Mean shear stress": [50] * 12}, {}),
    ],
)
def test_a_header_that_only_resembles_a_role_does_not_take_it(further, fields):
    reading = read(table(**further, Stress=LOADS, Cycles=lives_at(LOADS)))
    assert runs_of(reading) == [
        (load, life, False) for load, life in zip(LOADS, lives_at(LOADS), strict=True)
    ]
    assert reading.series[0].fields == fields


@pytest.mark.parametrize("header", ["Liczba cykli", "Число циклов", "MaxCycles"])
def test_lives_under_an_unknown_header_are_found_by_their_values(header):
    reading = read(table(Stress=LOADS, Mass=np.linspace(50, 51, 12).round(2), **{header: lives_at(LOADS)}))
    assert [run[1] for run in runs_of(reading)] == list(lives_at(LOADS))
    assert header in reading.warnings[0]


def test_a_header_that_may_state_a_factor_or_has_a_rival_is_asked_about():
    for further in (
        {"Trwałość (tys.)": lives_at(LOADS)},
        {"Vorlauf cycles": range(100, 460, 30), "Qz": lives_at(LOADS)},
    ):
        (question,) = read(table(Stress=LOADS, **further)).problems
        assert (question.key, next(iter(question.choices))) == ("columns.cycles", list(further)[-1])


def test_lives_may_be_logarithms_that_the_header_does_not_name():
    content = "stress,cycles\n400,4.5\n300,5.25\n250,6"
    assert "log10" in read(content).problems[0].choices
    assert runs_of(read(content, {"units.cycles": "log10"}))[2] == (250, 1e6, False)


def test_a_note_on_every_row_is_not_its_outcome():
    note = "The paper does not say which runout was tested a second time"
    assert sizes(
        read(table(stress=LOADS, cycles=lives_at(LOADS), outcome=["failure"] * 12, Source=[note] * 12))
    ) == [12]


@pytest.mark.parametrize("other", ["as built", "as_built", "аs-built"])
def test_names_that_look_alike_are_asked_about(other):
    content = two_curves(1, Series=np.repeat(["As-built", other], 12))
    (key,) = keys(read(content))
    assert (sizes(read(content, {key: "yes"})), sizes(read(content, {key: "no"}))) == ([24], [12, 12])


@pytest.mark.parametrize("names", [("A+", "A-"), ("1.5", "15"), ("T-6", "T6+"), ("R -1", "R 1")])
def test_names_that_differ_in_a_sign_stay_apart(names):
    assert sizes(read(two_curves(1, Series=np.repeat(names, 12)))) == [12, 12]


def test_rows_that_are_pasted_twice_are_pointed_out():
    reading = read(table(stress=np.tile(LOADS, 2), cycles=np.tile(lives_at(LOADS), 2), outcome=["F"] * 24))
    assert "rows 14, 15, 16" in reading.warnings[0]


def pooling_warnings(content):
    return combine([SeriesInputs.from_rows(rows) for rows in read(content).series]).pooling_warnings()


def test_the_last_net_names_the_likeliest_column_or_says_that_there_is_none():
    labels = [f"{stem}-{number}" for stem in ("AB", "HT") for number in range(12)]
    (named,) = pooling_warnings(two_curves(30, Specimen=labels, Rig=np.tile([1, 2], 12)))
    assert "The likeliest column is “Specimen label”" in named
    (unnamed,) = pooling_warnings(two_curves(30))
    assert "No column explains it" in unnamed


def test_wide_scatter_on_a_flat_curve_is_no_sign_of_pooling():
    loads = np.repeat([330, 315, 300, 285], 10)
    lives = 10 ** (7 - 30 * np.log10(loads / 300) + np.random.default_rng(7).normal(0, 0.7, 40))
    assert pooling_warnings(table(stress=loads, cycles=lives.round())) == []
