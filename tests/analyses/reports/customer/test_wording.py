import pytest

from analyses.procedures.catalog import PROCEDURES
from analyses.reports.customer.wording import for_a_customer


@pytest.mark.parametrize(
    ("kept", "cut"),
    [
        ("Cracks longer than 2 mm were fitted.", " The option max_length leaves them out."),
        ("They sway εf and c.", " To leave them out, set the option min_plastic_strain to 0.0005."),
        ("The runs do not follow the rule, which biases Dixon–Mood.", " Use the method probit."),
        ("It is taken as 0, which gives no unlimited life.", " Enter it if you know it."),
        ("The slope is not identified. Test at higher loads before using the line.", ""),
        ("Each load was doubled. If the loads were ranges already, correct the series' load quantity.", ""),
        ("The fit is poor. Its values are unsafe: size parts from the recommended curve.", ""),
        ("It repeats. Specimen “A. Set 2: mark the option b” is odd. σ is 0.1. Check it.", ""),
    ],
)
def test_advice_on_operating_is_cut_and_every_caution_stays(kept, cut):
    assert for_a_customer(kept + cut, PROCEDURES["staircase"]) == kept


@pytest.mark.parametrize(
    ("kept", "cut"),
    [
        ("There is no limit. The bounds assume at most 0.1 in lg S", ", the option largest_scatter"),
        ("Row 29 has a round count. It is taken as a failure", ": mark it with > if it ran out"),
        ("The life depends on the ratio. That is R = 0.1", ", and the option stress_ratio sets it"),
    ],
)
def test_a_finding_loses_only_its_aside(kept, cut):
    assert for_a_customer(f"{kept}{cut}.", PROCEDURES["staircase"]) == f"{kept}."
