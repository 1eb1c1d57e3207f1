"""What kind of table a file holds, and the reading of spectra and machines' logs."""

import numpy as np
import pytest

from specimens.importing import ReadError, limits, read_history
from tests.specimens.importing.samples import read, runs_of, xlsx

WAVE = (100 * np.sin(np.arange(80) / 3)).round(2)


def rows(header, *columns):
    return "\n".join(
        [*([header] if header else []), *(",".join(map(str, row)) for row in zip(*columns, strict=True))]
    )


LOG = rows(
    "Zyklus,Kraft max (kN),Kraft min (kN)",
    [1, 2, 5, 10, 20, 50, 100, 200, 500, 812],
    [9.1, *[10.0] * 8, 7.2],
    [1.0] * 10,
)
KINDS = [
    ("lives", "stress,cycles\n400,21000\n300,420000\n250,2000000"),
    (
        "lives",
        rows(
            "Nr,Naprężenie,Trwałość",
            range(1, 7),
            [400, 300, 350, 250, 400, 300],
            [2e4, 3e5, 9e4, 2e6, 3e4, 4e5],
        ),
    ),
    ("lives", rows("stress,cycles", [300] * 30, np.sort(np.random.default_rng(0).integers(1e5, 9e5, 30)))),
    (
        "lives",
        rows("stress,cycles", [900, 900, 700, 600, 500, 450, 400, 350], [1, 2, 40, 300, 2e3, 1e4, 8e4, 6e5]),
    ),
    ("lives", rows("stress range,life", [900, 700, 500, 300], [12, 310, 4150, 52700])),
    (
        "lives",
        rows("Stress,Time (h),Cycles", [400, 350, 300, 250], [0.2, 0.9, 4, 19], [21e3, 98e3, 42e4, 2e6]),
    ),
    ("staircase", rows("stress,outcome", [300, 290, 300, 310, 300], ["F", "RO", "RO", "F", "F"])),
    ("blocks", "stress_1,stress_2,cycles\n400,300,90000\n300,400,70000"),
    (
        "cracks",
        rows("Cykle,P1,P2", range(1000, 7000, 1000), [1, 1.2, 1.5, 2, 2.7, 4], [1, 1.1, 1.3, 1.7, 2.2, 3]),
    ),
    ("rates", rows("ΔK (MPa√m),da/dN (m/cycle)", [6, 8, 11, 15], [4e-9, 1e-8, 3e-8, 7e-8])),
    ("rates", rows("x,y", [6, 8, 11, 15], [4e-9, 1e-8, 3e-8, 7e-8])),
    ("signal", rows("", WAVE)),
    ("signal", rows("Czas,Siła", np.arange(80) / 10, 500 + WAVE)),
    ("signal", rows("Time (s),Total Cycles,Force (kN)", np.arange(80) / 10, 1 + np.arange(80) // 19, WAVE)),
    ("spectrum", rows("Amplitude (MPa),Häufigkeit", [200, 150, 100], [10, 400, 9000])),
    ("spectrum", rows("range,mean,cycles", [200, 150, 100], [0, 5, 9], [0.5, 3, 12.5])),
    (
        "spectrum",
        rows("Range,n,Razem", [200, 150, 100, 50], [1000, 4000, 9000, 5e4], [1000, 5000, 14000, 64000]),
    ),
    ("log", LOG),
    ("log", rows("Cycle,Stiffness", range(100, 2100, 100), np.linspace(50, 41, 20).round(2))),
]


@pytest.mark.parametrize(("kind", "content"), KINDS)
def test_the_kind_is_decided_and_said_first(kind, content):
    reading = read(content)
    assert reading.kind == kind
    assert reading.assumptions[0].startswith("The table holds")


def test_other_labs_files_are_of_their_kinds(reference_data):
    expected = {
        "lab-files/sea-signal.dat": "signal",
        "lab-files/instron-cycle-log.csv": "log",
        "lab-files/crack-wide.csv": "cracks",
        "lab-files/no-header.dat": "lives",
        "public/gear-staircase.csv": "staircase",
        "public/dadn-7050.csv": "rates",
        "public/dadn-17-4ph-threshold.csv": "rates",
    }
    assert {name: read((reference_data / name).read_bytes()).kind for name in expected} == expected


def test_a_table_that_could_be_either_is_asked_about():
    content = rows("stress range,cycles", [340, 275, 210, 150], [12, 310, 4150, 52700])
    assert [problem.key for problem in read(content).problems] == ["kind"]
    assert len(runs_of(read(content, kind="lives"))) == 4
    assert read(content, kind="spectrum").history.values[:, 2].sum() == 57_172
    assert read_history(content.encode(), "a.csv").history.is_spectrum


def test_a_spectrum_with_an_unknown_header_is_neither_lives_nor_a_signal():
    content = rows("Sa (MPa),Sm (MPa),ni", [300, 250, 200, 150], [20, 10, 0, 5], [10, 90, 900, 9000])
    assert [problem.key for problem in read(content).problems] == ["kind"]
    assert read_history(content.encode(), "a.csv").history.values[:, 2].sum() == 10_000
    with pytest.raises(ReadError, match="Which column of the spectrum"):
        read_history(b"50.5 9000\n100.5 900\n150.5 90\n200.5 10", "a.txt")


def test_test_results_are_no_history(tidy):
    with pytest.raises(ReadError, match="holds lives, one run a row, and no load history"):
        read_history(tidy, "results.csv")


CLASSES = [[200, 50, 10], [100, 25, 400]]


@pytest.mark.parametrize(
    "content",
    [
        "Range (MPa),Mean (MPa),Count\n200,50,10\n100,25,400\n50,0,0\nTotal,,410",
        "Stress amplitude;Mean stress;Anzahl\n100;50;10\n50;25;400",
        "Max stress,Min stress,Occurrences\n150,-50,10\n75,-25,400",
        "From,To,Count\n150,-50,10\n-25,75,400",
        "Smax,R,Count\n150,-0.333333333333,10\n75,-0.333333333333,400",
        "Range (GPa),Mean (MPa),Cumulative cycles\n0.2,50,10\n0.1,25,410",
        "Range (MPa),Mean stress,Count (thousands)\n200,50,0.01\n100,25,0.4",
        xlsx(Notes=[["Made up"]], Spectrum=[["Range", "Mean", "Count"], *CLASSES]),
    ],
)
def test_a_spectrum_has_ranges_means_and_counts_however_it_is_written(content):
    np.testing.assert_allclose(read(content).require_sound().history.values, CLASSES, rtol=1e-9)


def test_a_spectrum_s_measure_is_never_guessed():
    content = "Stress (MPa),Count\n100,10\n50,400"
    assert [problem.key for problem in read(content).problems] == ["load_quantity"]
    reading = read(content, load_quantity="stress_amplitude")
    assert reading.history.values.tolist() == [[200, 0, 10], [100, 0, 400]]
    assert "gives no means" in reading.warnings[0]


def test_classes_with_two_edges_are_taken_at_the_upper():
    reading = read("Range from,Range to,Count\n0,50,900\n50,100,40\n100,150,2").require_sound()
    assert reading.history.values.tolist() == [[50, 0, 900], [100, 0, 40], [150, 0, 2]]


@pytest.mark.parametrize("cell", ["-4", "many", "#REF!"])
def test_a_bad_count_of_cycles_is_refused_with_its_row(cell):
    reading = read(f"Range,Count\n200,10\n100,{cell}\n50,900\n20,7000")
    assert (reading.history, reading.problems[0].row) == (None, 3)


def test_a_log_is_one_run_with_the_load_at_half_life():
    (question,) = read(LOG).problems
    reading = read(LOG, {question.key: "failure"})
    assert runs_of(reading) == [(10, 812, False)]
    assert (reading.series[0].load_quantity, reading.series[0].fields) == (
        "force_maximum",
        {"stress_ratio": 0.1},
    )


def test_an_instron_log_gives_its_controlled_strain(reference_data):
    content = (reference_data / "lab-files" / "instron-cycle-log.csv").read_bytes()
    assert runs_of(read(content, {"rows.208": "failure"})) == [(pytest.approx(0.025, rel=0.02), 207, False)]


def test_the_logs_of_two_specimens_are_not_joined():
    (problem,) = read(rows("Cycle,Force (kN)", [*range(1, 21), *range(1, 16)], [10] * 35)).problems
    assert (problem.row, problem.key) == (22, None)


def test_a_signal_beside_results_is_named_and_can_be_chosen():
    content = xlsx(
        Results=[["stress", "cycles"], [400, 21000], [300, 420000]],
        Track=[["Time", "Force (kN)"], *enumerate(WAVE)],
    )
    reading = read(content)
    assert len(runs_of(reading)) == 2
    assert "“Track” holds a load signal, and is not read" in reading.warnings[0]
    assert read(content, sheet="Track").history.values.tolist() == WAVE.tolist()


def test_a_file_with_too_many_rows_for_a_table_is_a_signal_or_says_what_it_is(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 25)
    assert (
        read(rows("ch1,ch2", range(500, 470, -1), [7] * 30), columns={"load": "ch1"}).history.values[-1]
        == 471
    )
    with pytest.raises(ReadError, match="log of one specimen, with more than 25 rows"):
        read(rows("Cycle,Force max (kN)", range(1, 31), [10] * 30))
    with pytest.raises(ReadError, match="The file has more than 25 rows"):
        read(rows("stress,cycles", [400, 300] * 15, [21000, 420000] * 15))
