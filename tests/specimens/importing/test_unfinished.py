import pytest

from specimens.importing import Mapping, read_results

HEADER = "specimen,stress,cycles,outcome,notes\n"
ROWS = "A1,400,21000,failure,\nA2,340,98000,failure,\nA3,290,420000,failure,\nA4,250,2000000,runout,\n"


def read(text, **mapping):
    return read_results(text.encode(), "lab.csv", Mapping(**mapping))


def found(reading):
    (series,) = reading.require_sound().series
    return series.failures, series.runouts, series.running, series.planned


@pytest.mark.parametrize(
    ("cells", "state"),
    [
        ("800000,running,", "running"),
        (",In Progress,", "running"),
        ("800000,läuft noch,", "running"),
        ("800000,run-out (still running),", "running"),
        ("800000,runout,still running on rig 2", "running"),
        ("800000,,running since Monday", "running"),
        ("en cours,,", "running"),
        (">800000 (running),,", "running"),
        ("2000000,planned,", "planned"),
        (",not started,", "planned"),
        (",pending,", "planned"),
    ],
)
def test_a_test_that_is_not_over_is_no_result(cells, state):
    reading = read(f"{HEADER}{ROWS}A5,260,{cells}")
    assert found(reading)[:2] == (3, 1)
    assert [(row.label, row.load, row.state) for row in reading.series[0].unfinished] == [("A5", 260, state)]
    assert any(f"{state}, so with no result and in no fit: row 6" in one for one in reading.assumptions)


@pytest.mark.parametrize(
    "cells",
    [
        "failure,running hot",
        "runout,retest planned",
        "runout,as planned",
        "failure,pending",
        "failure,running",
    ],
)
def test_a_remark_takes_no_result_away(cells):
    assert sum(found(read(f"{HEADER}{ROWS}A5,260,800000,{cells}"))[:2]) == 5


def test_other_layouts():
    beside = HEADER.replace("notes", "status") + ROWS.replace("\n", "done\n") + "A5,260,800000,,running"
    no_header = ROWS.replace(",\n", "\n") + "A5,260,800000,running"
    flags = "stress,cycles,failed\n400,21000,1\n340,98000,1\n290,420000,1\n250,2000000,0\n260,9000,running"
    staircase = "stress,outcome\n300,failure\n290,runout\n300,failure\n290,failure\n280,running"
    assert {found(read(text)) for text in (beside, no_header, flags, staircase)} == {(3, 1, 1, 0)}
    assert found(read(f"{HEADER}{ROWS}A5,260,,running,\nA5,260,900000,failure,")) == (4, 1, 0, 0)


def test_what_is_in_doubt_is_asked():
    under_a_line = read("stress,cycles\n400,21000\n340,98000\nStill running:\n260,800000\n255,900000")
    assert [problem.key for problem in under_a_line.problems] == ["rows.5", "rows.6"]
    log = read(
        "time,cycles,stress,status\n" + "".join(f"{n * 20},{n}000,300,running\n" for n in range(1, 60))
    )
    assert log.kind == "log"
    assert log.problems


def test_parts_in_service_are_warned_of_and_can_be_counted():
    text = "stress,cycles,status\n300,21000,failed\n280,34000,failed\n" + "250,50000,running\n" * 5
    assert "reads low" in read(text).warnings[0]
    assert found(read(text, outcomes={"running": "runout"})) == (2, 5, 0, 0)
    assert read(text + "250,50000,running\n" * 1000).problems[0].key == "outcomes.running"


def test_parts_in_service_are_run_outs_at_their_present_counts():
    lives = "cycles,status\n1000,failed\n2500,failed\n4000,running\n5000,running\n3900,failed\n"
    assert found(read(lives)) == (3, 2, 0, 0)
