"""What the PDF prints counts as a change, and nothing else does."""

import datetime

import pytest
from django.db import transaction
from django.utils import timezone

from accounts.services import create_project
from analyses.approval.changes import changes_in, summary
from analyses.approval.drafting import update_report
from analyses.approval.revising import rebuild_report, revise_report
from analyses.models import Analysis
from analyses.services import request_analysis
from analyses.services.load_histories import store_history
from specimens.models import Material, Specimen, TestRun
from specimens.services import archive_record, create_record
from specimens.services.attachments import archive_attachment, attach, update_attachment
from specimens.services.planned_runs import plan_run
from tests.specimens.pictures import PNG

RUN = "Run of specimen A1 in “results”"


def after(report, act):
    with transaction.atomic():
        act()
        found = changes_in(report)
        transaction.set_rollback(True)
    return found


@pytest.fixture
def create(manager):
    return lambda model, **fields: create_record(actor=manager, model=model, fields=fields)


@pytest.fixture
def archive(manager):
    return lambda record: archive_record(actor=manager, record=record)


def test_each_printed_thing_is_named_when_it_changes(
    write, approve, series, run, photograph, manager, edit, create, archive
):
    steel = create(Material, name="Steel", hardness=200)
    edit(series, material=steel, finish="turned")
    analysis = request_analysis(actor=manager, series=[series])
    report = approve(write(photographs=[photograph]))
    told = {
        f"{RUN}: cycles changed from 21\u202f000 to 21000.001.": lambda: edit(run, cycles=21000.001),
        f"{RUN}: outcome changed from “Failure” to “Run-out”.": lambda: edit(run, outcome="runout"),
        f"{RUN}: date entered as 2026-03-04.": lambda: edit(run, date=datetime.date(2026, 3, 4)),
        f"{RUN}: operator entered as “K”; machine entered as “2”.": lambda: edit(
            run, operator="K", machine="2"
        ),
        f"{RUN}: failure origin entered as “Pore”.": lambda: edit(run.specimen, failure_origin="pore"),
        f"{RUN} was archived.": lambda: archive(run),
        f"{RUN} was added.": lambda: create(
            TestRun, specimen=run.specimen, load=1, cycles=1, outcome="runout"
        ),
        "Series “results”: finish “turned” removed.": lambda: edit(series, finish=""),
        "Series “results”: material “Steel” removed.": lambda: edit(series, material=None),
        "Material “Steel”: hardness (HV) changed from 200 to 210.": lambda: edit(steel, hardness=210),
        "Photograph “a1.png”: caption changed from “Fracture” to “Pore”.": lambda: update_attachment(
            actor=manager, record=photograph, changes={"caption": "Pore"}
        ),
        "The photograph “a1.png” was archived.": lambda: archive_attachment(actor=manager, record=photograph),
        f"The analysis “{analysis}” was archived.": lambda: Analysis.objects.update(
            archived_at=timezone.now()
        ),
    }
    assert [after(report, act) for act in told.values()] == [[sentence] for sentence in told]
    assert after(report, lambda: archive(series)) == [
        "The series “results” was archived.",
        "The photograph “a1.png” was archived.",
    ]


def test_what_is_not_printed_is_no_change(
    write, approve, series, run, photograph, manager, edit, create, archive
):
    report = approve(write(photographs=[photograph], sections=["charts"]))
    for act in (
        lambda: edit(series, notes="Ring the customer"),
        lambda: edit(run.specimen, notes="On the shelf", external_id="L-1"),
        lambda: edit(run, operator="K", machine="2"),
        lambda: archive_attachment(actor=manager, record=photograph),
        lambda: plan_run(actor=manager, series=series, load=300),
        lambda: archive(create(Specimen, series=series, label="Never tested")),
        lambda: (edit(run, cycles=1), edit(run, cycles=21000)),
        lambda: request_analysis(actor=manager, series=[series]),
    ):
        assert after(report, act) == []


def test_of_a_selection_only_the_selected_runs_count(write, approve, run, manager, edit):
    others = list(TestRun.objects.exclude(pk=run.pk).order_by("sequence"))
    report = approve(write(analyses=[request_analysis(actor=manager, runs=[one.pk for one in others])]))
    assert after(report, lambda: edit(run, load=410)) == []
    assert after(report, lambda: edit(others[0], load=410)) == [
        "Run of specimen A2 in “results”: load changed from 400 to 410."
    ]


def test_the_curve_and_the_load_history_of_a_damage_sum_count(write, approve, series, run, manager, edit):
    signal = b"stress\n0\n300\n-300\n0"
    history = store_history(actor=manager, project=series.project, file_name="road.csv", content=signal)
    order = {"model": "history_damage", "curve": series.analyses.get(), "load_history": history}
    order["options"] = {"mean_stress": "none"}
    report = approve(write(analyses=[request_analysis(actor=manager, **order)]))
    assert after(report, lambda: edit(run, load=410)) == [f"{RUN}: load changed from 400 to 410."]
    assert after(report, lambda: edit(history, duration=60))[0].startswith("Load history “road”: duration")


@pytest.mark.parametrize("change", [{"simulated": True}, {"name": "123"}])
def test_a_load_history_is_not_approved_as_it_was_before_an_edit(change, write, built, series, manager, edit):
    signal = b"stress\n0\n300\n-300\n0"
    history = store_history(actor=manager, project=series.project, file_name="road.csv", content=signal)
    count = Analysis.objects.get(load_history=history)
    edit(history, **change)
    draft = write(analyses=[count])
    assert changes_in(draft) == [f"The analysis “{count}” is outdated."]
    draft = built(rebuild_report(actor=manager, report=draft))
    assert changes_in(draft) == []
    assert change.items() <= draft.items.get().analysis.inputs["history"].items()


def test_a_revision_that_more_people_see_names_nothing_of_another_project(write, approve, manager):
    other = create_project(actor=manager, fields={"name": "Rival"})
    picture = attach(actor=manager, to=other, file_name="secret.png", content=PNG)
    report = approve(write(photographs=[picture]))
    archive_attachment(actor=manager, record=picture)
    assert "secret" in changes_in(report)[0]
    note = revise_report(actor=manager, report=report).revision_note
    assert note.startswith("Data of another project is left out.")
    assert "secret" not in note


def test_the_suggested_note_follows_the_data_through_an_edit_of_the_draft(
    write, approve, built, run, manager, edit
):
    report = approve(write())
    edit(run, operator="K")
    draft = built(revise_report(actor=manager, report=report))
    edit(run, operator="L")
    draft = built(update_report(actor=manager, report=draft, changes={"customer": "Acme"}))
    assert draft.revision_note == f"{RUN}: operator entered as “L”."


def test_many_changes_are_counted_and_a_note_keeps_whole_sentences(write, approve, edit, monkeypatch):
    report = approve(write())
    monkeypatch.setattr("analyses.approval.changes.MOST_NAMED", 3)
    for run in TestRun.objects.all():
        edit(run, operator="K")
    changes = changes_in(report)
    assert changes[2:] == [
        "Run of specimen A3 in “results”: operator entered as “K”.",
        "9 more records changed.",
    ]
    assert summary(changes, 150) == f"{changes[0]} {changes[1]} There are further changes."
    assert all(len(summary(changes, most)) <= most for most in range(30, 200))


def test_an_excluded_run_is_printed_even_without_the_table_of_runs(
    write, approve, series, run, manager, edit
):
    edit(run, excluded=True, exclusion_reason="Overloaded")
    report = approve(write(analyses=[request_analysis(actor=manager, series=[series])], sections=[]))
    assert after(report, lambda: edit(run, operator="K")) == [f"{RUN}: operator entered as “K”."]
