"""Habits of real spreadsheets that could lose, invent or change a run."""

import pytest

from tests.specimens.importing.samples import read, runs_of, xlsx

TWO = [(400, 52000, False), (300, 420000, False)]
BODY = "\n400,52000\n300,420000"


def questions(reading):
    return [problem.key for problem in reading.problems]


@pytest.mark.parametrize("header", ["Stress p-p", "2σa", "2Sa (MPa)", "Stress pk-pk"])
def test_a_doubled_amplitude_is_a_range(header):
    reading = read(f"{header},Nf{BODY}")
    assert runs_of(reading) == TWO
    assert reading.series[0].load_quantity == "stress_range"


@pytest.mark.parametrize(
    "content",
    [
        "Stress,Cycles (000s)\n400,52\n300,420",
        "Specimen,A,B\nStress (MPa),400,300\nCycles,52000,420000",
        "Tests,,\nStress (MPa),400,300\nCycles,52000,420000",
        "ID,Stress,Cycles\nA,400,52000\nB,300,420000\nEndurance limit,250,10000000",
        "Serie,Spannung,Zyklen\nMittel,400,52000\n,300,420000\nMittelwert,350,236000",
    ],
)
def test_the_runs_and_no_others_are_read(content):
    assert runs_of(read(content)) == TWO


@pytest.mark.parametrize(
    ("header", "failed", "runout"),
    [("Result", "F", "R"), ("Rupture", "R", "NR"), ("Bruch", "✓", "✗"), ("Comment", "", "DNF")],
)
def test_outcome_codes(header, failed, runout):
    content = f"Stress,Cycles,{header}\n400,52000,{failed}\n200,5100000,{runout}"
    assert runs_of(read(content)) == [(400, 52000, False), (200, 5100000, True)]


@pytest.mark.parametrize(
    ("content", "series"),
    [
        ("Stress,N1,N2\n400,52000,61000\n300,420000,", 1),
        ("Stress,Life 1,Life 2\n400,52000,61000\n300,420000,", 1),
        ("Stress,As built,Polished\nMPa,cycles,cycles\n400,52000,61000\n300,420000,", 2),
        ("Stress,Cycles,Stress,Cycles\n400,52000,400,61000\n300,420000,,", 2),
    ],
)
def test_several_lives_in_a_row(content, series):
    assert "choices.life_columns" in questions(read(content))
    reading = read(content, {"choices.life_columns": "yes"})
    assert runs_of(reading) == [*TWO, (400, 61000, False)]
    assert len(reading.series) == series


@pytest.mark.parametrize(
    ("content", "key", "answer", "expected"),
    [
        (f"Stress,Cycles{BODY}\nNote: stresses are in ksi", "units.load", "MPa", TWO),
        (f"Stress,Cycles{BODY}\nRun-outs,\n200,5100000", "rows.5", "runout", [*TWO, (200, 5100000, True)]),
        (f"Stress,Cycles{BODY}\n350,98000\n350,190000", "rows.5", "skip", [*TWO, (350, 98000, False)]),
    ],
)
def test_what_stands_around_the_runs_is_asked_about(content, key, answer, expected):
    assert questions(read(content)) == [key]
    assert runs_of(read(content, {key: answer})) == expected


def test_percent_formatted_strains_are_not_divided_twice():
    content = xlsx(Data=[["Strain amplitude (%)", "Nf"], [0.02, 300], [0.01, 1500]])
    assert questions(read(content)) == ["units.load"]
    assert runs_of(read(content, {"units.load": "mm/mm"})) == [(0.02, 300, False), (0.01, 1500, False)]


def test_a_column_n_that_numbers_the_rows_is_no_life():
    content = "N,Stress,Cycles\n1,400,52000\n2,300,420000\n3,350,98000"
    assert runs_of(read(content)) == [*TWO, (350, 98000, False)]


def test_a_citation_over_two_lines_does_not_hide_the_separator():
    cited = (
        '"Made, U.P., 2012. Fatigue of steel. Acta, 60, 5723, 2013.\nAlso, M.E., 2015. More, 99, pp. 247."'
    )
    lines = [f"{life},{load},Steel A,RT,{cited}" for load, life, _ in TWO]
    assert (
        runs_of(read("\n".join(["Number of cycles,Stress amplitude,Alloy,Where,Reference", *lines]))) == TWO
    )


def test_a_plastic_strain_is_not_passed_off_as_the_strain():
    assert (
        "only a part of the strain"
        in read("Strain rate,Plastic strain (%),Nf\n1,0.5,300\n0.5,0.1,4000").warnings[0]
    )
