"""The equations and Tables 7 to 11 of Jabur (2011)."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from analyses.self_check.cases import Case, Check, known, paper_columns, printed
from models_engine import fit
from models_engine.presets import PRESETS

FINISHES = ("smooth", "medium", "rough")
TWO_STEP = ("E1", "E2", "E3", "E4")
TABLE_7 = (
    "2216754 2259590 787054",
    "1496310 1295572 523608",
    "1449259 1238297 506546",
    "1652459 1490971 580373",
)
TABLE_8 = {
    250: "1.977e6 1.9237e6 0.973 6.98e5 0.353",
    280: "1.5997e6 1.4254e6 0.891 5.604e5 0.35",
    350: "1.054e6 7.8989e5 0.749 3.6365e5 0.345",
    400: "8.2129e5 5.548e5 0.6755 2.8074e5 0.3418",
    450: "6.59e5 4.0628e5 0.6165 2.234e5 0.339",
}
TABLE_8_COLUMNS = ((1, "life"), (2, "life"), (2, "ks"), (3, "life"), (3, "ks"))
TABLE_9 = ("0.2719 0.2667 0.7658", "1.9381 2.238 5.538", "0.6134 0.7179 1.755", "0.3673 0.407 1.045")
ROUNDED = 0.003  # What the rounded exponents behind Tables 7 and 9 cost.
MISPRINTS = {
    "E2: life by Eq. 1": (
        "2496310",
        "The first digit is wrong: worked as the other cells are, (583869/290)^1.869 = 1496310.",
    ),
    "350 MPa: Ks by Eq. 2": ("0.747", "The row's own lives give 7.8989e5/1.054e6 = 0.749."),
    "400 MPa: Ks by Eq. 2": ("9.6755", "The row's own lives give 5.548e5/8.2129e5 = 0.6755."),
    "E2: Kc by Eq. 1": ("1.1617", "It carries Table 7's misprint: 2.9e6/2496310. With 1496310 it is 1.9381."),
    "E4: Kc by Eq. 1": ("0.673", "A digit is lost: Tables 6 and 7 give 607000/1652459 = 0.3673."),
    "E2: error (%)": (
        "5.3",
        "Table 10 takes E2's life as 3.93e6. Table 6 has 2.9e6, as Table 11's Kc confirms, "
        "and 4138797/2.9e6 is 42.7 % over.",
    ),
}


def _cell(quantity: str, text: str, computed: float, share: float = 1e-6) -> Check:
    check = printed(quantity, text, computed, share)
    return check.printed_as(*MISPRINTS[quantity]) if quantity in MISPRINTS else check


def _by_equation(number: int, stress: float, output: str = "life") -> float:
    return PRESETS["jabur_finishes"].evaluate(stress=stress, finish=FINISHES[number - 1]).outputs[output]


def _two_step() -> Iterator[tuple[str, float, float, float]]:
    """Each test's name, mean stress, life and Ra."""
    columns = paper_columns("jabur-two-step.csv", "stress_1", "stress_2", "cycles", "ra")
    for name, first, second, cycles, ra in zip(TWO_STEP, *columns.values(), strict=True):
        yield name, (first + second) / 2, cycles, ra


def _line(series: str) -> Any:
    runs: dict[str, Any] = paper_columns("jabur-corrected.csv", "stress", "cycles", series=series)
    return fit("basquin", **runs, method="stress_on_life").statistics


def _lines() -> Iterator[Check]:
    for number, a, b in [(1, "583869", "-0.535"), (3, "259049", "-0.516")]:
        found = _line(FINISHES[number - 1])
        yield printed(f"Eq. {number}: A", a, found["A"], share=0.003)
        yield printed(f"Eq. {number}: b", b, found["b"])
    found = _line("medium")
    evidence = "Least squares on Table 4 gives 18159 and −0.290, by the method that reproduces Eq. 1 and 3."
    yield printed("Eq. 2: A", "18159", found["A"]).printed_as("59340", evidence)
    yield printed("Eq. 2: b", "-0.290", found["b"]).printed_as("-0.378", evidence)


def _specimens() -> Iterator[Check]:
    rough = paper_columns("jabur-corrected.csv", "cycles", "ra", series="rough")
    yield printed("C1: Ra (µm)", "20.7", rough["ra"][0]).printed_as(
        "2.07", "The stated mean Ra, 23.92 µm, needs 20.7. With 2.07 the mean is 21.27."
    )
    yield printed("Mean Ra of the rough series (µm)", "23.92", fmean(rough["ra"]))
    yield printed("C7: life", "2.22e5", rough["cycles"][6]).printed_as(
        "2.22e6", "Only 2.22e5 gives Eq. 3. As printed, the highest load would have the series' longest life."
    )
    runs: dict[str, Any] = paper_columns("jabur-as-printed.csv", "stress", "cycles", "ra")
    worst = fit("roughness_power_law", **runs).outliers()[0]
    yield known("As printed: row of the outlier (C7)", 21, worst.index + 1, share=0)
    yield printed("As printed: its studentised residual", "3.8", worst.studentised_residual)


def _table_7() -> Iterator[Check]:
    for (name, stress, _, _), row in zip(_two_step(), TABLE_7, strict=True):
        for number, text in enumerate(row.split(), 1):
            yield _cell(f"{name}: life by Eq. {number}", text, _by_equation(number, stress), ROUNDED)


def _table_8() -> Iterator[Check]:
    for stress, row in TABLE_8.items():
        for (number, output), text in zip(TABLE_8_COLUMNS, row.split(), strict=True):
            quantity = f"{stress} MPa: {'Ks' if output == 'ks' else 'life'} by Eq. {number}"
            yield _cell(quantity, text, _by_equation(number, stress, output))


def _table_9() -> Iterator[Check]:
    for (name, stress, cycles, _), row in zip(_two_step(), TABLE_9, strict=True):
        for number, text in enumerate(row.split(), 1):
            yield _cell(f"{name}: Kc by Eq. {number}", text, cycles / _by_equation(number, stress), ROUNDED)


def _tables_10_and_11() -> Iterator[Check]:
    rows = ("575072 -4.6 1.048", "4138797 42.7 0.70", "844992 -4.95 1.052", "599079 -1.3 1.013")
    for (name, stress, cycles, ra), row in zip(_two_step(), rows, strict=True):
        life = PRESETS["jabur"].evaluate(stress=stress, ra=ra).outputs["life"]
        found = {"life by Eq. 6": life, "error (%)": 100 * (life / cycles - 1), "Kc": cycles / life}
        for (quantity, value), text in zip(found.items(), row.split(), strict=True):
            yield _cell(f"{name}: {quantity}", text, value)


CASES = (
    Case(
        "jabur_specimens",
        "Table 5: two misprinted specimens",
        "Checks the corrected table that is installed, "
        "and that the outlier test finds C7 in the printed one. "
        "The residual is from an independent calculation, not from the paper.",
        _specimens,
        ("roughness_power_law",),
    ),
    Case(
        "jabur_lines",
        "Eq. 1 to 3: S = A·N^b from Tables 3 to 5",
        "Least squares of lg S on lg N, with C7 corrected. A is given 0.3 %: it lies six decades from the "
        "data, where half a unit in b's last digit moves it by 0.7 %.",
        _lines,
        ("basquin",),
    ),
    Case(
        "jabur_table_7",
        "Table 7: lives of the two-step tests",
        "Eq. 1 to 3 at the mean of each test's two stresses. The tolerance is 0.3 %, because this table "
        "follows from 1/b rounded to 1.869, 2.645 and 1.938. Striation does not round it, nor does Table 8.",
        _table_7,
    ),
    Case(
        "jabur_table_8",
        "Table 8: roughness factor Ks",
        "Ks is the life at a finish over the smooth life. Eq. "
        "4 prints that ratio upside down against this table.",
        _table_8,
    ),
    Case(
        "jabur_table_9",
        "Table 9: correction factor Kc",
        "Table 6's lives over Table 7's, with that table's tolerance.",
        _table_9,
    ),
    Case(
        "jabur_tables_10_11",
        "Tables 10 and 11: the roughness model",
        "Eq. 6 with the exponent 2.087. Its other printed form, with 1/0.476, does not give these tables.",
        _tables_10_and_11,
    ),
)
