import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from accounts.records import Conflict
from analyses.approval import drafting
from analyses.approval.approving import approve_report
from analyses.approval.changes import changes_in
from analyses.approval.revising import rebuild_report, revise_report
from analyses.jobs.control import cancel_job
from analyses.jobs.lease import Lease
from analyses.jobs.runner import run_claimed, run_job
from analyses.models import Analysis, Report, ReportFile
from analyses.reports import customer
from analyses.services import request_analysis
from specimens.services.attachments import attach


def test_a_project_gives_the_results_that_its_series_show(write, series, manager, store, tidy):
    store(tidy.replace(b"21000", b"22000"), "earlier by name.csv")
    newest = request_analysis(actor=manager, series=[series], options={"survival": 0.95})
    report = write()
    assert [one.analysis.dashboard_of.name for one in report.items.all()] == ["earlier by name", "results"]
    assert (report.analysis_ids[1], report.state) == (newest.pk, "draft")
    assert bytes(report.file.pdf).startswith(b"%PDF DRAFT")


def test_numbers_count_up_in_the_year_and_are_never_given_again(write, manager):
    year = timezone.localdate().year
    first = write()
    drafting.discard_report(actor=manager, report=first)
    assert not ReportFile.objects.exists()
    assert (first.number, write().number) == (f"{year}-0001", f"{year}-0002")
    Report.objects.filter(pk=first.pk).update(number=f"{year}-9999")
    assert [write().number, write().number] == [f"{year}-10000", f"{year}-10001"]


def test_what_cannot_be_reported_is_refused_and_nothing_is_stored(write, series, manager, photograph):
    failed = request_analysis(actor=manager, series=[series])
    Analysis.objects.filter(pk=failed.pk).update(status="failed")
    sound = {"analyses": [series.analyses.get(status="done")]}
    note = attach(actor=manager, to=series, file_name="note.txt", content=b"A note")
    refused = {
        "There is no result for “results”": {},
        "1 to 30 analyses, and this one has 0": {"analyses": []},
        "1 to 30 analyses, and this one has 31": {"analyses": [Analysis() for _ in range(31)]},
        "has no result": {"analyses": [failed]},
        "up to 40 photographs": {**sound, "photographs": [type(note)() for _ in range(41)]},
        "no picture": {**sound, "photographs": [photograph, note]},
        "no section “prices”": {**sound, "sections": ["prices"]},
        "cannot be blank": {**sound, "title": ""},
    }
    for words, given in refused.items():
        with pytest.raises(ValidationError, match=words):
            write(**given)
    assert not Report.objects.exists()


def test_a_build_that_an_edit_overtakes_stores_nothing(manager, series, built):
    report, _ = drafting.create_report(actor=manager, project=series.project, title="First")
    overtaken = Lease.claim(Report, report.pk)
    drafting.update_report(actor=manager, report=report, changes={"title": "Second"})
    current = Lease.claim(Report, report.pk)
    run_claimed(overtaken)
    assert not ReportFile.objects.exists()
    run_claimed(current)
    assert b"Second" in bytes(built(report).file.pdf)


def test_a_cancelled_or_failed_build_says_so_and_can_be_repeated(manager, series, built, monkeypatch):
    report, _ = drafting.create_report(actor=manager, project=series.project, title="First")
    cancel_job(actor=manager, job=report)
    assert (built(report).state, built(report).file) == ("unbuilt", None)
    with monkeypatch.context() as broken:
        broken.setattr(customer, "typeset", lambda *_: 1 / 0)
        failed = built(rebuild_report(actor=manager, report=report))
    assert (failed.state, "ZeroDivisionError" in failed.error) == ("unbuilt", True)
    with pytest.raises(Conflict, match="not built yet"):
        approve_report(actor=manager, report=failed, expected_version=failed.version)
    again = built(rebuild_report(actor=manager, report=report))
    assert (again.state, again.error) == ("draft", "")


def test_a_report_works_out_the_analyses_that_it_waits_for(manager, series):
    waiting = request_analysis(actor=manager, series=[series])
    report, _ = drafting.create_report(actor=manager, analyses=[waiting], title="Soon")
    run_job("report", report.pk)
    assert [type(one).objects.get(pk=one.pk).status for one in (waiting, report)] == ["done", "done"]


def test_an_edit_that_is_taken_back_during_the_reading_is_not_printed(write, run, edit, monkeypatch):
    gather, readings = customer.gather, []

    def disturbed(report, progress):
        edit(run, operator="" if readings else "Passing")
        readings.append(gather(report, progress))
        edit(run, operator="")
        return readings[-1]

    monkeypatch.setattr(customer, "gather", disturbed)
    report = write()
    assert [b"Passing" in one for one in (*readings, bytes(report.file.pdf))] == [True, False, False]
    assert changes_in(report) == []


def test_an_edit_between_the_reading_and_the_end_shows_as_a_change(write, run, edit, monkeypatch):
    monkeypatch.setattr(customer, "typeset", lambda *_: edit(run, operator="Late") and b"%PDF")
    assert changes_in(write()) == ["Run of specimen A1 in “results”: operator entered as “Late”."]


def test_data_that_never_rests_fails_the_build(write, run, edit, monkeypatch):
    names = iter("ABC")
    monkeypatch.setattr(customer, "gather", lambda *_: edit(run, operator=next(names)) and b"")
    assert "kept changing" in write().error


@pytest.mark.django_db(transaction=True)
def test_numbers_approvals_and_revisions_asked_for_at_once(write, manager, series, approve):
    def at_once(act):
        # SQLite has one writer at a time, so there they come in turn.
        together = 3 if connection.vendor == "postgresql" else 1
        start, outcomes = threading.Barrier(together), []

        def one():
            start.wait()
            try:
                outcomes.append(act())
            except Conflict:
                outcomes.append(None)
            finally:
                connection.close()

        with ThreadPoolExecutor(together) as threads:
            for task in [threads.submit(one) for _ in range(3)]:
                task.result()
        assert len(outcomes) == 3
        return [outcome for outcome in outcomes if outcome]

    draft = write()
    (approved,) = at_once(lambda: approve(draft))
    assert len(at_once(lambda: revise_report(actor=manager, report=approved))) == 1
    made = at_once(lambda: drafting.create_report(actor=manager, project=series.project, title="New")[0])
    assert sorted(one.number[-4:] for one in made) == ["0002", "0003", "0004"]
