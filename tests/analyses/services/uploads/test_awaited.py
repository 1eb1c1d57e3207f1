import random

import pytest
from django.utils import timezone

from analyses.services.planning.planned_runs import finish_run, plan_run, withdraw_run
from analyses.services.uploads import imports
from analyses.services.uploads.undoing import undo_import
from specimens.models import PlannedRun, Series, Specimen, TestRun

HEADER = "specimen,stress,cycles,outcome,Ra\n"
FIRST = "A1,400,21017,failure,\nA2,340,98431,failure,\nA3,290,400000,running,\nA4,250,,planned,\n"
GROWN = "A1,400,21017,failure,\nA2,340,98431,failure,\nA3,290,612345,failure,0.8\nA4,255,,running,\n"


@pytest.fixture
def upload(project, manager):
    """Stored at once, with no fit."""

    def run(text, header=HEADER, **given):
        draft = imports.prepare_import(
            actor=manager, project=project, file_name="lab.csv", content=(header + text).encode(), **given
        )
        imports.save_draft(upload=draft)
        summary = imports.store_import(draft, imports.read_import(draft).require_sound(), bool, fit=False)
        type(draft).objects.filter(pk=draft.pk).update(
            status="done", summary=summary, finished_at=timezone.now()
        )
        draft.refresh_from_db()
        return draft

    return run


def unfinished():
    return sorted(PlannedRun.objects.unfinished().values_list("specimen__label", "load", "state"))


def lives():
    return sorted(TestRun.objects.filter(archived_at=None).values_list("cycles", flat=True))


def test_a_grown_file_finishes_its_tests_and_undoing_it_takes_that_back(upload, manager):
    first = upload(FIRST)
    before = [("A3", 290, "running"), ("A4", 250, "planned")]
    assert (unfinished(), lives()) == (before, [21017, 98431])
    grown = upload(GROWN, target_series=Series.objects.get())
    assert (unfinished(), lives()) == ([("A4", 255, "running")], [21017, 98431, 612345])
    assert (Specimen.objects.count(), Specimen.objects.get(label="A3").ra) == (4, 0.8)
    assert not grown.summary["warnings"]
    undo_import(actor=manager, upload=grown)
    assert (unfinished(), lives(), Specimen.objects.get(label="A3").ra) == (before, [21017, 98431], None)
    undo_import(actor=manager, upload=first)
    assert not unfinished()
    assert Series.objects.get().archived_at


def test_a_file_that_lags_behind_begins_nothing_again(upload, manager):
    upload(FIRST)
    running, planned = PlannedRun.objects.order_by("-load")
    finish_run(actor=manager, planned=running, outcome="failure", cycles=612345)
    withdraw_run(actor=manager, planned=planned)
    stale = upload(FIRST + "\n", target_series=Series.objects.get())
    assert not unfinished()
    assert any("rows 4 and 5" in one for one in stale.summary["warnings"])
    upload(GROWN.replace("0.8", ""), target_series=Series.objects.get())
    assert lives() == [21017, 98431, 612345]


def test_a_test_that_was_started_here_is_finished_by_a_file_and_outlasts_an_undo(upload, manager, project):
    first = upload("A1,400,21017,failure,\n")
    series = Series.objects.get()
    plan_run(actor=manager, series=series, load=300, machine="Rig 2", external_id="T-2", start=True)
    result = "A2,300,300123,failure,\n"
    other = imports.prepare_import(
        actor=manager, project=project, file_name="b", content=(HEADER + result).encode()
    )
    assert imports.read_import(other).overlaps["b"].target == series
    second = upload(result, target_series=series)
    assert TestRun.objects.get(external_id="T-2").machine == "Rig 2"
    assert not unfinished()
    for one in (second, first):
        undo_import(actor=manager, upload=one)
    assert unfinished() == [("A2", 300, "running")]
    assert not Series.objects.get().archived_at


@pytest.mark.parametrize("labelled", [True, False])
def test_however_a_sheet_grows_the_series_is_what_it_says(upload, labelled):
    chance, rows = random.Random(4), []
    for day in range(7):
        for row in rows:
            if row[3] != "failure" and chance.random() < 0.6:
                row[2:] = (
                    ("", "running") if row[3] == "planned" else (chance.randrange(10**5, 10**6), "failure")
                )
        rows.append([f"S{day}", chance.choice([300, 320]), "", chance.choice(["planned", "running"])])
        text = "".join(",".join(map(str, row[not labelled :])) + "\n" for row in rows)
        header = "specimen," * labelled + "stress,cycles,outcome\n"
        upload(text, header, target_series=Series.objects.first())
        assert lives() == sorted(row[2] for row in rows if row[2])
        assert sorted(one[1:] for one in unfinished()) == sorted((r[1], r[3]) for r in rows if not r[2])
        assert Specimen.objects.count() == len(rows)
