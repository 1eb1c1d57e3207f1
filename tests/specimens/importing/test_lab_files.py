"""Other labs' files, as they saved them."""

import csv

import numpy as np
import pytest

from tests.specimens.importing.samples import read, runs_of


@pytest.fixture
def lab(reference_data):
    return lambda name, **answers: read((reference_data / "lab-files" / name).read_bytes(), answers)


@pytest.mark.parametrize(
    ("name", "tidy"),
    [
        ("laminate-kilocycles.csv", "laminate"),
        ("superalloy-ksi.csv", "superalloy"),
        ("outcome-in-comment.csv", "woehler-30"),
        ("tabs-no-outcome.csv", "woehler-30"),
        ("title-row-chinese.csv", "nine-point-strain"),
    ],
)
def test_it_gives_the_same_runs_as_the_tidy_file(lab, reference_data, name, tidy):
    rows = list(csv.reader((reference_data / "public" / f"{tidy}.csv").read_text().splitlines()))[1:]
    expected = [(float(row[0]), float(row[1]), row[2:] == ["runout"]) for row in rows]
    np.testing.assert_allclose(runs_of(lab(name)), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("steel-wire-censor.csv", [(65, 10)]),
        ("notched-four-sheets.xlsx", [(26, 8)]),
        ("no-header.dat", [(40, 0)]),
        ("four-stress-ratios.csv", [(13, 0), (15, 0), (15, 0), (15, 0)]),
    ],
)
def test_counts(lab, name, counts):
    assert [(series.failures, series.runouts) for series in lab(name).require_sound().series] == counts


def test_what_it_assumed_is_said(lab):
    assert "no usual values in MPa" in lab("steel-wire-censor.csv").warnings[0]
    assert "8 runs stop at 10,000,000" in lab("tabs-no-outcome.csv").warnings[0]
    assert {series.load_quantity for series in lab("four-stress-ratios.csv").series} == {"stress_maximum"}


def test_the_broken_specimen_with_an_open_count_is_asked_about(lab):
    (question,) = lab("brass-german.xlsx").problems
    assert (question.sheet, question.row) == ("Charge 2", 19)
    series = lab("brass-german.xlsx", **{question.key: "runout"}).require_sound().series
    assert [len(one.runs) for one in series] == [16, 23, 24]
    assert (series[0].runs[0].specimen["ra"], series[0].runs[0].specimen["rz"]) == (0.14, 1.197)
