"""Expected values are those printed by Selvakumar et al. (2016), who truncate their digits."""

from decimal import Decimal

import numpy as np
import pytest

from models_engine import FitError, fit
from models_engine.life.exponential import EXPONENTIAL_EQUATION, sweep_b
from models_engine.life.gatts import GATTS_EQUATION
from models_engine.life.hyperbolic import HYPERBOLIC_EQUATION
from models_engine.life.limit_equations.exact_solutions import (
    level_lives,
    solve_pairs,
    solve_pairs_to_static_end,
    solve_triples,
)
from models_engine.runs import read_runs

STRESS, CYCLES = [501, 401, 282, 255], [13982, 57986, 519680, 1512906]
EQUATIONS = GATTS_EQUATION, EXPONENTIAL_EQUATION, HYPERBOLIC_EQUATION

# "a>b" is printed as a, where the paper's own equations give b. Errors are in per cent.
# "-" is a row with no physical solution.
PAPER = {
    "Table 2": ("gatts", "triples", "endurance_limit one_minus_C K error", """
        241.27 0.5958 3.5794e-8 0.53
        237.77 0.6007 3.4062e-8 0.93
        235.93 0.5960 3.0320e-8>3.0329e-8 1.70
        235.66 0.5763 2.9692e-8 1.80"""),
    "Table 3": ("exponential", "triples", "B A endurance_limit error", """
        75754.55 60722.92 254.65 6.10
        84236.39 70677.47 243.96 1.65
        132751.02 108795.71 238.68 0.54
        164983.59 116406.82 237.90 0.87"""),
    "Table 4": ("exponential", "sweep", "B A endurance_limit", """
        120000 98571 240.06
        121000 99368 239.95
        122000 100166 239.85
        123000 100964 239.74
        124000 101763 239.63"""),
    "Table 5": ("exponential", "pairs", "B A", """
        87472.2 74666.98
        127923.5 104437.80
        120574.5 99029.13
        153505.6 108563.40
        136854.7 100016.10
        78609.4 96485.02"""),
    "Table 6": ("hyperbolic", "strength_pairs", "beta endurance_limit error", """
        - - -
        95514.68 234.51>234.58 2.26
        94581.87 237.18 1.17
        62609.47 250.92 4.55
        66100.70 242.55 1.06
        87639.53 238.49 0.63"""),
    "Table 7": ("hyperbolic", "triples", "limiting_stress beta endurance_limit error", """
        569.10 50711.84>50711.04 253.98 5.83
        566.11 55264.73 243.64 1.51
        543.47 86409.51 238.52 0.62
        484.34 113554.40 237.78 0.92"""),
    "Table 8": ("hyperbolic", "pairs", "limiting_stress beta", """
        565.17 56864.44
        544.97 83001.18
        548.14 77415.80
        489.94 104964.80
        503.04 91492.08
        961.69 32112.22"""),
    "Gatts, recomputed": ("gatts", "triples", "endurance_limit one_minus_C K", """
        241.272 0.59588 3.5795e-8
        237.777 0.60070 3.4063e-8
        235.939 0.59606 3.0329e-8
        235.667 0.57637 2.9692e-8"""),
    "Exponential, recomputed": ("exponential", "triples", "endurance_limit A B", """
        254.659 60722.92 75754.55
        243.962 70677.47 84236.39
        238.687 108795.69 132751.02
        237.909 116406.81 164983.60"""),
    "Hyperbolic, recomputed": ("hyperbolic", "triples", "endurance_limit limiting_stress beta", """
        253.984 569.107 50711.04
        243.635 566.113 55264.73
        238.524 543.471 86409.50
        237.786 484.344 113554.41"""),
}  # fmt: skip


def table(model, key, **options):
    curve = fit(model, stress=STRESS, cycles=CYCLES, **options)
    return next(one for one in curve.tables() if one.key == key)


def levels_of(stress, cycles, runout=None):
    return level_lives(read_runs(stress, cycles, runout, {}))


def agrees(value, printed):
    """To a unit in the last digit. The paper computed seven digits, and pads some numbers to eight."""
    return abs(value - float(printed)) <= max(10.0 ** Decimal(printed).as_tuple().exponent, 1e-6 * value)


@pytest.mark.parametrize("source", PAPER)
def test_it_reproduces_the_paper_to_its_last_digit(source):
    model, key, names, text = PAPER[source]
    sweep = {"sweep_from": 120000, "sweep_to": 124000, "sweep_step": 1000} if key == "sweep" else {}
    found = table(model, key, measured_limit=240, tensile_strength=540, **sweep)
    keys, wrong = [column.key for column in found.columns], []
    for row, line in zip(found.rows, text.strip().splitlines(), strict=True):
        for name, cell in zip(names.split(), line.split(), strict=True):
            if cell == "-":
                assert row[keys.index(name)] is None
                continue
            value = row[keys.index(name)] * (100 if name == "error" else 1)
            *misprint, right = cell.split(">")
            if not agrees(value, right) or any(agrees(value, one) for one in misprint):
                wrong.append((cell, value))
    assert not wrong


def test_the_first_row_of_table_6_has_lost_a_minus_sign():
    # The paper prints β = 254991.34 and a limit of 210.24, but its Eq. 13 gives that β a negative limit.
    for load, life in zip(STRESS[:2], CYCLES, strict=False):
        assert load - 254991.34 / life * (540 - load) == pytest.approx(-210.24, abs=0.01)
    remark = table("hyperbolic", "strength_pairs", tensile_strength=540).rows[0][-1]
    limit = float(remark.split("would be ")[1].split(",")[0])
    assert limit == pytest.approx(-210.24, abs=0.011)
    # Even without the sign the error is 12.4 %, not the printed 13.30 %.
    assert 1 - abs(limit) / 240 == pytest.approx(0.124, abs=1e-4)


def test_the_deviations_of_table_3():
    deviations = [
        abs(one.limit - 240) for one in solve_triples(EXPONENTIAL_EQUATION, levels_of(STRESS, CYCLES))
    ]
    # The last is printed as 1.10, against the row's own 237.90 MPa and 0.87 %.
    assert deviations == pytest.approx([14.65, 3.96, 1.31, 2.10], abs=0.01)


def test_the_printed_equations_14_and_17_miss_the_papers_own_tables():
    (s1, s2, s3, _), (n1, n2, n3, _) = STRESS, CYCLES
    above = (s1 * n2 - s2 * n1) * (s2 - s3) * n2 - (s2 * n3 - s3 * n2) * (s1 - s2) * n1
    printed_14 = above / ((n2 - n1) * (s2 - s3) * n2 - (n3 - n2) * (s1 - s2) * n1)
    printed_17 = ((s2 - 240) * n2 - (s1 - 240) * n1) / (s2 - 240)
    assert abs(table("hyperbolic", "triples").rows[0][2] / printed_14 - 1) > 0.01
    assert abs(table("hyperbolic", "pairs", measured_limit=240).rows[0][2] / printed_17 - 1) > 0.01


def test_gatts_pairs_pass_through_both_levels():
    solutions = solve_pairs(GATTS_EQUATION, levels_of(STRESS, CYCLES), 240)
    assert len(solutions) == 6
    # Levels 3 and 4 would need a negative C.
    assert "outside 0 to 1" in solutions[5].reason
    for one in solutions[:5]:
        for level in one.levels:
            load, known = STRESS[level - 1], one.parameters
            life = (1 / (load - 240) - 1 / (load * known["one_minus_C"])) / known["K"]
            assert life == pytest.approx(CYCLES[level - 1])


@pytest.mark.parametrize("equation", EQUATIONS, ids=lambda one: one.name)
def test_a_subset_with_no_solution_is_marked_and_the_rest_show(equation):
    solutions = solve_triples(equation, levels_of([*STRESS, 250], [*CYCLES, 1e6]))
    assert [one.label for one in solutions if "does not rise" in one.reason] == [
        "1, 4, 5",
        "2, 4, 5",
        "3, 4, 5",
    ]
    assert solutions[0].limit > 240
    pairs = solve_pairs(equation, levels_of(STRESS, CYCLES), 255)
    assert [one.label for one in pairs if "not below" in one.reason] == ["1, 4", "2, 4", "3, 4"]


def test_it_names_other_unphysical_cases():
    steep = levels_of([400, 300, 200], [1e4, 1e5, 2e5])
    assert not solve_triples(HYPERBOLIC_EQUATION, steep)[0].parameters
    straight = levels_of([400, 300, 200], [1e5, 2e5, 3e5])
    assert "no curve" in solve_triples(HYPERBOLIC_EQUATION, straight)[0].reason
    assert "tensile" in solve_pairs_to_static_end(HYPERBOLIC_EQUATION, steep, 400)[0].reason
    assert "does not rise" in sweep_b(levels_of([400, 300], [2e4, 1e4]), [0])[0].reason


def test_a_limit_above_a_failure_on_another_level_is_marked():
    first, second, *_ = solve_triples(EXPONENTIAL_EQUATION, levels_of([*STRESS, 250], [*CYCLES, 3e6]))
    assert (first.remark, second.remark) == ("A specimen failed at or below this limit.", "")


def test_levels_use_geometric_means_and_leave_out_run_outs():
    levels = levels_of([400, 400, 300, 300, 200], [1e4, 4e4, 1e5, 1e7, 1e6], [0, 0, 0, 1, 0])
    assert levels.numbers.tolist() == [1, 3]
    assert levels.cycles == pytest.approx([2e4, 1e6])
    assert "run-outs" in levels.note


def test_many_levels_are_thinned_and_keep_both_ends():
    stress = np.geomspace(500, 250, 40)
    levels = levels_of(stress, 8e4 * (540 - stress) / (stress - 240))
    assert levels.numbers[[0, -1]].tolist() == [1, 40]
    assert "Of 40 levels" in levels.note
    assert [one.limit for one in solve_triples(HYPERBOLIC_EQUATION, levels)] == pytest.approx([240] * 35)


def test_the_default_sweep_takes_in_the_papers_choice():
    assert 120000 in [row[1] for row in table("exponential", "sweep").rows]


@pytest.mark.parametrize("options", [{"sweep_from": 9, "sweep_to": 1}, {"sweep_to": 1e9, "sweep_step": 1}])
def test_it_rejects_a_bad_sweep(options):
    with pytest.raises(FitError, match="sweep_"):
        fit("exponential", stress=STRESS, cycles=CYCLES, **options)
