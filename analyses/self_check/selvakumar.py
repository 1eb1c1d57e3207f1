"""Tables 2 to 9 of Selvakumar et al. (2016), from the four lives of their Table 1."""

import re
from collections.abc import Iterator
from functools import partial
from statistics import fmean
from typing import Any

from analyses.self_check.cases import Case, Check, known, paper_columns, printed
from models_engine import fit

MEASURED_LIMIT = 240
TRIPLES = ("1, 2, 3", "1, 2, 4", "1, 3, 4", "2, 3, 4")
PAIRS = ("1, 2", "1, 3", "1, 4", "2, 3", "2, 4", "3, 4")
TITLES = {
    "endurance_limit": "S_E (MPa)",
    "limiting_stress": "S_u (MPa)",
    "deviation": "deviation (MPa)",
    "one_minus_C": "1 − C",
    "beta": "β",
    "error": "error (%)",
}
# "a>b" is printed as a and should be b. "-" is checked in `_lost_sign`.
TABLES = {
    2: ("gatts", "triples", "endurance_limit one_minus_C K error", """
        241.27 0.5958 3.5794e-8 0.53
        237.77 0.6007 3.4062e-8 0.93
        235.93 0.5960 3.0320e-8>3.0329e-8 1.70
        235.66 0.5763 2.9692e-8 1.80"""),
    3: ("exponential", "triples", "B A endurance_limit deviation error", """
        75754.55 60722.92 254.65 14.65 6.10
        84236.39 70677.47 243.96 3.96 1.65
        132751.02 108795.71 238.68 1.31 0.54
        164983.59 116406.82 237.90 1.10>2.10 0.87"""),
    4: ("exponential", "sweep", "A endurance_limit", """
        98571 240.06
        99368 239.95
        100166 239.85
        100964 239.74
        101763 239.63"""),
    5: ("exponential", "pairs", "B A", """
        87472.2 74666.98
        127923.5 104437.80
        120574.5 99029.13
        153505.6 108563.40
        136854.7 100016.10
        78609.4 96485.02"""),
    6: ("hyperbolic", "strength_pairs", "beta endurance_limit error", """
        - - -
        95514.68 234.51>234.58 2.26
        94581.87 237.18 1.17
        62609.47 250.92 4.55
        66100.70 242.55 1.06
        87639.53 238.49 0.63"""),
    7: ("hyperbolic", "triples", "limiting_stress beta endurance_limit error", """
        569.10 50711.84>50711.04 253.98 5.83
        566.11 55264.73 243.64 1.51
        543.47 86409.51 238.52 0.62
        484.34 113554.40 237.78 0.92"""),
    8: ("hyperbolic", "pairs", "limiting_stress beta", """
        565.17 56864.44
        544.97 83001.18
        548.14 77415.80
        489.94 104964.80
        503.04 91492.08
        961.69 32112.22"""),
}  # fmt: skip
EVIDENCE = {
    2: "Gatts's equation through levels 1, 3 and 4 has one solution. It has the row's S_E and 1 − C, "
    "and K = 3.0329e-8.",
    3: "The row's own limit is 237.90 MPa, and 240 − 237.90 = 2.10. Its error, 0.87 %, agrees.",
    6: "Eq. 13 with the row's β gives 501 − 95514.68·39/13982 = 234.58. Its error, 2.26 %, agrees.",
    7: "The hyperbola through levels 1, 2 and 3 has the row's S_u and S_E, and β = 50711.04.",
}
METHODS = {
    "triples": "The curve through every three of Table 1's four lives. Errors are against 240 MPa, "
    "a measured limit that the paper uses and never states.",
    "sweep": "For each B, the curve through levels 1 and 4.",
    "pairs": "The curve through every two levels, with S_E held at 240 MPa.",
    "strength_pairs": "The curve through every two levels, with S_u held at 540 MPa, "
    "a tensile strength that the paper uses and never states.",
}
ALSO = {
    7: " The printed Eq. 14 does not give this table; the curve's own equation does.",
    8: " The printed Eq. 17 does not give this table; the curve's own equation does.",
    6: " The first row has no physical solution, so Striation reports only the limit that it would have. "
    "That row's printed error, 13.30 %, follows from neither sign: +210.24 gives 12.4 %.",
}


def _solutions(model: str, key: str) -> list[dict[str, Any]]:
    sweep = {"sweep_from": 120000, "sweep_to": 124000, "sweep_step": 1000} if key == "sweep" else {}
    runs: dict[str, Any] = paper_columns("selvakumar.csv", "stress", "cycles")
    curve = fit(model, **runs, measured_limit=MEASURED_LIMIT, tensile_strength=540, **sweep)
    table = {one.key: one for one in curve.tables()}[key]
    return [dict(zip([column.key for column in table.columns], row, strict=True)) for row in table.rows]


def _value(row: dict[str, Any], name: str) -> float:
    if name == "deviation":
        return abs(row["endurance_limit"] - MEASURED_LIMIT)
    return row[name] * (100 if name == "error" else 1)


def _table(number: int) -> Iterator[Check]:
    model, key, names, text = TABLES[number]
    labels = [f"Levels {levels}" for levels in (TRIPLES if key == "triples" else PAIRS)]
    if key == "sweep":
        labels = [f"B = {b}" for b in range(120000, 124001, 1000)]
    for label, row, line in zip(labels, _solutions(model, key), text.strip().splitlines(), strict=True):
        if line.split()[0] == "-":
            yield _lost_sign(row)
            continue
        for name, cell in zip(names.split(), line.split(), strict=True):
            misprint, _, right = cell.rpartition(">")
            check = printed(f"{label}: {TITLES.get(name, name)}", right, _value(row, name))
            yield check.printed_as(misprint, EVIDENCE[number]) if misprint else check


def _lost_sign(row: dict[str, Any]) -> Check:
    remark = re.search(r"would be (-?[\d.]+\d)", str(list(row.values())[-1]))
    if row["endurance_limit"] is not None or remark is None:
        raise ValueError("Levels 1 and 2 should be refused for their negative endurance limit.")
    limit = 501 - 254991.34 * 39 / 13982
    return known("Levels 1, 2: S_E (MPa)", limit, float(remark[1]), share=3e-5).printed_as(
        "210.24",
        "The paper dropped the sign. Eq. 13 with the row's β gives 501 − 254991.34·39/13982 = −210.247, "
        "which it truncates. Striation reports this one to two decimals.",
    )


def _means() -> Iterator[Check]:
    for model, limit, error in [
        ("gatts", "237.66", "1.24"),
        ("exponential", "243.80", "2.29"),
        ("hyperbolic", "243.48", "2.22"),
    ]:
        rows = _solutions(model, "triples")
        means = [fmean(_value(row, name) for row in rows) for name in ("endurance_limit", "error")]
        of_limit = printed(f"{model.title()}: mean S_E (MPa)", limit, means[0])
        of_error = printed(f"{model.title()}: mean error (%)", error, means[1])
        if model == "exponential":
            of_limit = of_limit.printed_as(
                "243.78", "The column's own mean is (254.65 + 243.96 + 238.68 + 237.90)/4 = 243.80."
            )
        if model == "hyperbolic":
            of_error = of_error.printed_as(
                "2.29", "The text quotes the exponential's mean error. Table 9 itself has 2.22."
            )
        yield from (of_limit, of_error)


CASES = (
    *(
        Case(
            f"selvakumar_table_{number}",
            f"Table {number}: {model.title()} equation",
            METHODS[key] + ALSO.get(number, ""),
            partial(_table, number),
            (model,),
        )
        for number, (model, key, _, _) in TABLES.items()
    ),
    Case(
        "selvakumar_table_9",
        "Table 9: the three equations compared",
        "The means over the four triples. The table's other rows repeat Tables 2, 3 and 7.",
        _means,
    ),
)
