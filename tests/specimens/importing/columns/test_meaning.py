"""Quantities, units, series and further fields."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from specimens.importing import reusable
from specimens.importing.cells.numbers import parse_number
from tests.specimens.importing.samples import german, read, runs_of, xlsx


@pytest.mark.parametrize(
    ("header", "quantity", "load"),
    [
        ("Δσ (MPa)", "stress_range", 2),
        ("Stress range, ksi", "stress_range", 13.789514),
        ("Schwingbreite [MPa]", "stress_range", 2),
        ("Oberspannung", "stress_maximum", 2),
        ("σmax", "stress_maximum", 2),
        ("S_max [psi]", "stress_maximum", 0.013789514),
        ("Stress (max)", "stress_maximum", 2),
        ("最大应力(MPa)", "stress_maximum", 2),
        ("Étendue de contrainte", "stress_range", 2),
        ("Load (kN)", "force_amplitude", 2),
        ("Force [N]", "force_amplitude", 0.002),
        ("Max load N", "force_maximum", 0.002),
        ("Torque (N·m)", "torque_amplitude", 2),
        ("Last [Nm]", "torque_amplitude", 2),
        ("Strain range (%)", "strain_range", 0.02),
        ("Amplitude MPa", "stress_amplitude", 2),
    ],
)
def test_a_header_gives_the_quantity_and_unit(header, quantity, load):
    (series,) = read(f"{header}\tcycles\n2\t10000\n").require_sound().series
    assert (series.load_quantity, series.runs[0].load) == (quantity, pytest.approx(load))


@pytest.mark.parametrize(
    ("header", "cell", "ra"),
    [("Ra (µin)", "32", 0.8128), ("Ra [mm]", "0.002", 2), ("Ra", "63 uin", 1.6002), ("Ra", '"1,250"', 1.25)],
)
def test_roughness_is_stored_in_micrometres(header, cell, ra):
    (series,) = read(f"stress,cycles,{header}\n300,1e5,{cell}").require_sound().series
    assert series.runs[0].specimen["ra"] == pytest.approx(ra)


def test_a_grouped_header_gives_the_maximum_and_the_ratio():
    reading = read("Stress [ksi],,Cycles\nmax,min,\n50,5,1e5\n40,4,1e6\n50,-50,2e4").require_sound()
    assert [(s.load_quantity, s.fields["stress_ratio"], len(s.runs)) for s in reading.series] == [
        ("stress_maximum", 0.1, 2),
        ("stress_maximum", -1, 1),
    ]
    assert reading.series[0].runs[0].load == pytest.approx(344.73786)


@pytest.mark.parametrize(
    ("column", "cells", "sizes"),
    [
        ("R", ["-1", "0.1", "-1", "0.101"], [2, 2]),
        ("Temperature (°F)", ["70", "72", "1000", "RT"], [2, 1, 1]),
        ("Finish", ["polished", "Polished ", "turned", ""], [2, 2]),
        ("Series", ["A", "", "", "B"], [3, 1]),
        ("Mean stress", ["0", "0", "100", "100"], [2, 2]),
    ],
)
def test_conditions_make_series(column, cells, sizes):
    rows = [f"{cell},{400 - 50 * place},{place + 1}1000" for place, cell in enumerate(cells)]
    reading = read("\n".join([f"{column},stress,cycles", *rows])).require_sound()
    assert [len(series.runs) for series in reading.series] == sizes


@pytest.mark.parametrize(
    "content",
    [
        "stress,cycles\nPolished\n300,110000\n250,630000\nTurned\n300,81000",
        "Polished\nstress,cycles\n300,110000\n250,630000\n\nTurned\ncycles,stress\n81000,300",
        xlsx(Polished=[["S", "N"], [300, 110000], [250, 630000]], Turned=[["S", "N"], [300, 81000]]),
    ],
    ids=["headings", "stacked", "sheets"],
)
def test_headings_and_sheets_name_series(content):
    found = {s.name: [run.load for run in s.runs] for s in read(content).require_sound().series}
    assert found == {"Polished": [300, 250], "Turned": [300]}


def test_unknown_columns_and_details_stay_with_the_run():
    content = (
        "Specimen,stress,cycles,Rig,Date,Operator\n007,300,1e5,=B2,13/02/2024,Lab 2\n008,250,3e5,,01/03/2024,"
    )
    first, second = read(content).require_sound().series[0].runs
    assert (first.label, first.specimen["extra"], first.run["operator"]) == ("007", {"Rig": "=B2"}, "Lab 2")
    assert second.run["date"] == date(2024, 3, 1)


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-14",
        "14.03.24",
        "3/14/2024",
        "14-Mar-2024",
        "March 14 2024",
        "14. März 2024",
        "45365",
        "2024年3月14日",
    ],
)
def test_dates(cell):
    assert read(f"stress;cycles;date\n300;1e5;{cell}").series[0].runs[0].run["date"] == date(2024, 3, 14)


def test_an_uncertain_date_is_kept_as_text():
    reading = read("stress,cycles,date\n300,1e5,01/02/2024")
    assert reading.series[0].runs[0].specimen["extra"] == {"date": "01/02/2024"}
    assert "kept as text" in reading.warnings[-1]


@pytest.mark.parametrize(("first", "labels"), [(">1e7", ["A", "A"]), ("3e5", ["A", "A (2)"])])
def test_a_repeated_label_is_a_retest_only_after_a_runout(first, labels):
    assert [
        run.label for run in read(f"specimen,stress,cycles\nA,200,{first}\nA,300,1e5").series[0].runs
    ] == labels


def test_tied_round_top_counts_are_proposed_visibly_and_can_be_declined():
    content = "stress,cycles\n300,123000\n200,2000000\n190,2000031"
    assert [run[2] for run in runs_of(read(content))] == [False, True, True]
    assert "proposed as run-outs: rows 3 and 4" in read(content).warnings[0]
    assert not any(run[2] for run in runs_of(read(content, choices={"runouts_at_limit": "no"})))


def test_a_single_longest_life_is_never_proposed():
    assert not any(run[2] for run in runs_of(read("stress,cycles\n300,123000\n250,640000\n200,10000000")))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.integers(1, 10**10), st.integers(0, 4))
def test_a_number_reads_the_same_however_it_is_written(whole, places):
    value = whole / 10**places
    english = f"{value:,}"
    for text, mark in (
        (english, "."),
        (german(value), ","),
        (english.replace(",", " "), "."),
        (f"{value:.12E}".replace(".", ","), ","),
    ):
        assert parse_number(text).value(mark) == value


def test_overruling_the_headers_unit_is_a_warning():
    assert "although its header says MPa" in read("S (MPa),N\n50,21000", units={"load": "ksi"}).warnings[0]


def test_a_saved_mapping_skips_no_rows_of_a_later_file():
    mapping = {"rows": {"3": "skip"}, "choices": {"skip_incomplete": "yes"}, "units": {"load": "ksi"}}
    assert reusable(mapping) == {"choices": {}, "units": {"load": "ksi"}}
