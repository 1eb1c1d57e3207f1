import pytest

from specimens.importing.vocabulary.origins import origin_named
from tests.specimens.importing.samples import RUNS, read, runs_of, word


def table(header, cells, outcome=True):
    rows = [
        [f"S{place}", load, life, *([word(runout)] if outcome else []), cell]
        for place, ((load, life, runout), cell) in enumerate(zip(RUNS, [*cells, *[""] * 9], strict=False))
    ]
    titles = ["specimen", "stress", "cycles", *(["outcome"] if outcome else []), header]
    return "\n".join(";".join(map(str, row)) for row in (titles, *rows))


def values(reading, name):
    return [run.specimen.get(name, "") for run in reading.require_sound().series[0].runs]


@pytest.mark.parametrize("outcome", [True, False])
@pytest.mark.parametrize(
    "header", ["Failure origin", "Crack initiation site", "Bruchausgang", "Rissursprung", "Failure type"]
)
def test_origins_are_read_and_the_column_stays_among_the_extra_fields(header, outcome):
    cells = ["surface", "Oberfläche", "fish-eye", "Einschluss", "NMI", "porosity", "broke in grip", "-"]
    reading = read(table(header, cells, outcome))
    assert runs_of(reading) == RUNS
    expected = ["surface", "surface", "inclusion", "inclusion", "inclusion", "pore", "grip", "", ""]
    assert values(reading, "failure_origin") == expected
    assert [extra[header] for extra in values(reading, "extra")[:8]] == cells
    assert reading.columns[-1].role == "failure_origin"


@pytest.mark.parametrize(
    "text", ["sub-surface", "below surface", "near grip", "not in grip", "pore?", "surface inclusion", "S"]
)
def test_a_doubtful_word_is_kept_and_pointed_out_but_not_guessed(text):
    assert not origin_named(text)
    reading = read(table("Failure origin", ["surface", text]))
    assert values(reading, "failure_origin")[:2] == ["surface", ""]
    assert values(reading, "extra")[1] == {"Failure origin": text}
    (warning,) = reading.warnings
    assert f"row 3: “{text}”" in warning


def test_a_location_is_kept_as_written_and_may_name_the_grip():
    reading = read(table("Bruchlage", ["Messlänge", "Einspannung oben", *["Radius"] * 5, "Durchläufer"]))
    assert values(reading, "failure_location") == ["Messlänge", "Einspannung oben", *["Radius"] * 5, "", ""]
    assert values(reading, "failure_origin") == ["", "grip", *[""] * 7]
    assert runs_of(reading) == RUNS


@pytest.mark.parametrize("header", ["Bruchlage", "Bruchausgang"])
def test_such_a_header_over_outcomes_gives_outcomes(header):
    reading = read(table(header, [*["Bruch"] * 7, *["Durchläufer"] * 2], outcome=False))
    assert runs_of(reading) == RUNS
    assert not any(values(reading, "failure_location") + values(reading, "failure_origin"))


def test_a_mapping_that_took_origins_for_outcomes_still_holds():
    answers = {"Einschluss": "failure", "Oberfläche": "runout"}
    cells = [*["Einschluss"] * 6, *["Oberfläche"] * 3]
    reading = read(table("Bruchausgang", cells, outcome=False), outcomes=answers)
    assert [runout for *_, runout in runs_of(reading)] == [False] * 6 + [True] * 3


def test_the_user_names_the_column_or_declines_it():
    named = read(table("Surface", ["pore", "surface"]), columns={"failure_origin": "Surface"})
    assert values(named, "failure_origin")[:2] == ["pore", "surface"]
    declined = read(table("Failure origin", ["pore"]), columns={"failure_origin": "none"})
    assert not any(values(declined, "failure_origin"))
    assert not any(values(read(table("Origin", ["Sweden", "Japan", "other"])), "failure_origin"))


def test_a_retest_is_one_specimen_although_only_its_failure_has_an_origin():
    rows = ["A,200,1e7,runout,,", "A,300,81000,failure,pore,gauge", "B,280,99000,failure,surface,"]
    reading = read("\n".join(["specimen,stress,cycles,outcome,Failure origin,Fracture location", *rows]))
    assert [run.label for run in reading.series[0].runs] == ["A", "A", "B"]
    assert values(reading, "failure_origin") == ["pore", "pore", "surface"]


def test_the_machine_is_read_and_stays_among_the_extra_fields():
    first = read(table("Prüfmaschine", ["Pulser 2"])).require_sound().series[0].runs[0]
    assert (first.run["machine"], first.specimen["extra"]) == ("Pulser 2", {"Prüfmaschine": "Pulser 2"})
