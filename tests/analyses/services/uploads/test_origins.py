import pytest

from analyses.services.origins import count_grip_runs
from analyses.services.uploads import imports
from specimens.models import Outcome, Specimen, TestRun

HEADER = "specimen,stress,cycles,outcome,Bruchlage,Machine"
ROWS = ["A,400,21340,failure,Radius,P1", "B,340,9120,failure,Einspannung,P1", "C,290,421300,failure,,P2"]


def file_of(rows, labelled=True):
    return "\n".join(row if labelled else row.partition(",")[2] for row in (HEADER, *rows)).encode()


@pytest.mark.parametrize("labelled", [True, False])
def test_a_grown_file_leaves_a_grip_run_out_as_it_is(store, manager, labelled):
    series = store(file_of(ROWS, labelled)).created_series.get()
    gripped = TestRun.objects.get(cycles=9120)
    count_grip_runs(actor=manager, series=series, runs=[gripped.pk], outcome=Outcome.RUNOUT)
    store(file_of([*ROWS, "D,300,310500,failure,,P2"], labelled), target_series=series)
    outcomes = TestRun.objects.order_by("sequence").values_list("outcome", flat=True)
    assert list(outcomes) == ["failure", "runout", "failure", "failure"]


def test_a_file_that_was_stored_without_these_fields_adds_them_unasked(store, manager, project):
    series = store(file_of(ROWS)).created_series.get()
    Specimen.objects.update(failure_origin="", failure_location="")
    TestRun.objects.update(machine="")
    store(file_of([*ROWS, "D,300,310500,failure,,P2"]), target_series=series)
    run = TestRun.objects.get(specimen__label="B")
    assert (run.specimen.failure_origin, run.machine) == ("grip", "P1")
    changed = file_of([ROWS[0].replace("P1", "P3"), *ROWS[1:]])
    draft = imports.prepare_import(
        actor=manager, project=project, file_name="a.csv", content=changed, target_series=series
    )
    (question,) = imports.read_draft(draft).problems
    assert "machine from “P1” to “P3”" in question.message
