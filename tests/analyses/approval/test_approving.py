import hashlib

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.utils import timezone

from accounts.records import Conflict, EditConflict
from accounts.services import create_project
from analyses.approval.approving import approve_report, stored_pdf
from analyses.approval.changes import changes_in
from analyses.approval.drafting import discard_report, update_report
from analyses.approval.revising import rebuild_report, revise_report
from analyses.jobs.control import cancel_job
from analyses.jobs.runner import run_job
from analyses.models import Analysis, Report, ReportFile
from analyses.reports import customer
from analyses.services import dashboard_analyses, refit, request_analysis
from analyses.services.moving import move_series
from specimens.services import archive_record
from specimens.services.activity import activity
from specimens.services.attachments import archive_attachment


def test_the_bundle_that_was_read_is_stamped_and_then_never_changes(write, approve, manager, run, edit):
    draft = write()
    bundle = bytes(draft.file.bundle)
    report = approve(draft)
    pdf = stored_pdf(report).content
    assert pdf == f"%PDF manager {report.approved_at}".encode() + bundle
    assert hashlib.sha256(pdf).hexdigest() == report.sha256 != draft.sha256
    edit(run, operator="Later")
    for service in (rebuild_report, discard_report):
        with pytest.raises(Conflict, match="never changes"):
            service(actor=manager, report=report)
    with pytest.raises(Conflict, match="never changes"):
        update_report(actor=manager, report=report, changes={"title": "Other"})
    cancel_job(actor=manager, job=report)
    run_job("report", report.pk)
    assert (stored_pdf(Report.objects.get()).content, ReportFile.objects.count()) == (pdf, 1)


def test_the_database_itself_guards_an_approved_report(write, approve, manager):
    report, draft = approve(write()), write()
    approved, other = (Report.objects.filter(pk=one.pk) for one in (report, draft))
    for refused in (
        lambda: ReportFile.objects.update(pdf=b"forged"),
        lambda: ReportFile.objects.filter(pk=report.file_id).delete(),
        lambda: approved.update(sha256="0" * 64),
        lambda: approved.update(conclusion="They fail."),
        lambda: approved.update(approved_at=None, approved_by=None),
        lambda: other.update(number=report.number),
        lambda: other.update(revision=2),
        lambda: other.update(approved_at=timezone.now()),
        lambda: other.update(approved_at=timezone.now(), approved_by=manager, file=None, sha256=""),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            refused()


def test_damaged_bytes_are_not_handed_out(write, approve):
    report = approve(write())
    stored = ReportFile.objects.filter(pk=report.file_id)
    stored._raw_delete(stored.db)
    ReportFile.objects.create(pk=report.file_id, pdf=b"%PDF damaged", printed=[])
    with pytest.raises(Conflict, match=r"damaged.*backup"):
        stored_pdf(report)


def test_only_a_manager_approves_and_only_the_draft_that_was_read(write, approve, editor, built):
    read = write(actor=editor)
    with pytest.raises(PermissionDenied, match="manager"):
        approve_report(actor=editor, report=read, expected_version=read.version)
    edited = built(update_report(actor=editor, report=read, changes={"conclusion": "They fail."}))
    with pytest.raises(EditConflict):
        approve(read)
    assert b"They fail." in stored_pdf(approve(edited)).content


@pytest.mark.parametrize("meanwhile", ["approved", "data edited"])
def test_what_happens_while_the_stamp_is_typeset_is_noticed(
    write, approve, run, edit, monkeypatch, meanwhile
):
    draft, typeset = write(), customer.typeset

    def interrupted(*given):
        monkeypatch.setattr(customer, "typeset", typeset)
        approve(draft) if meanwhile == "approved" else edit(run, machine="Rig 2")
        return b"%PDF second"

    monkeypatch.setattr(customer, "typeset", interrupted)
    with pytest.raises(Conflict, match="already approved" if meanwhile == "approved" else "Rig 2"):
        approve(draft)
    assert bytes(ReportFile.objects.get().pdf) != b"%PDF second"


def test_a_draft_of_an_outdated_analysis_is_refused_and_then_mended(
    write, approve, run, edit, manager, built
):
    edit(run, cycles=23000)
    draft = write()
    with pytest.raises(Conflict, match=r"is outdated\. Bring it up to date"):
        approve(draft)
    mended = built(rebuild_report(actor=manager, report=draft))
    assert mended.conclusion_is_older
    assert mended.items.get().analysis.inputs["runs"]["cycles"][0] == 23000
    assert approve(mended).state == "approved"


def test_a_corrected_method_bars_approval_and_is_run_again(write, approve, manager, built, monkeypatch):
    approved, draft = approve(write()), write()
    Analysis.objects.update(software_version="0.9")
    monkeypatch.setattr(
        "analyses.services.corrections.CORRECTED_SINCE", {"0.9": lambda _: ["A bound was wide."]}
    )
    with pytest.raises(Conflict, match="A bound was wide"):
        approve(draft)
    assert "has been corrected: A bound was wide." in changes_in(approved)[0]
    assert changes_in(built(revise_report(actor=manager, report=approved))) == []


def test_a_revision_asks_the_same_of_todays_data_and_supersedes(
    write, approve, series, run, edit, manager, built
):
    asked = request_analysis(actor=manager, series=[series], options={"survival": 0.95}, seed=7)
    first = approve(write(customer="Acme", order_number="PO 7", sections=["runs"]))
    pdf = stored_pdf(first).content
    edit(run, cycles=23000)
    second = built(revise_report(actor=manager, report=first))
    kept = ("number", "title", "customer", "order_number", "conclusion", "sections")
    assert [getattr(second, name) for name in kept] == [getattr(first, name) for name in kept]
    assert (second.revision, second.conclusion_is_older, changes_in(second)) == (2, True, [])
    assert (
        second.revision_note
        == "Run of specimen A1 in “results”: cycles changed from 21\u202f000 to 23\u202f000."
    )
    again = second.items.get().analysis
    assert (again.options, again.seed, again.inputs["runs"]["cycles"][0]) == (asked.options, 7, 23000)
    with pytest.raises(Conflict, match="already open"):
        revise_report(actor=manager, report=first)

    edit(run, cycles=24000)
    refitted = refit(actor=manager, series=series)
    second = built(rebuild_report(actor=manager, report=second))
    assert (second.analysis_ids, second.revision_note[-17:]) == (
        [refitted[0].pk],
        "21\u202f000 to 24\u202f000.",
    )
    assert built(first).state == "approved"
    approve(second)
    assert (built(first).state, stored_pdf(built(first)).content) == ("superseded", pdf)
    with pytest.raises(Conflict, match="Revision 2 has superseded"):
        revise_report(actor=manager, report=first)


def test_a_revision_leaves_out_what_was_archived(write, approve, series, photograph, manager, built):
    first = approve(write(photographs=[photograph]))
    archive_attachment(actor=manager, record=photograph)
    second = built(revise_report(actor=manager, report=first, revision_note="Without the picture."))
    assert (second.photograph_ids, second.revision_note) == ([], "Without the picture.")
    discard_report(actor=manager, report=second)
    archive_record(actor=manager, record=series)
    empty = built(revise_report(actor=manager, report=first))
    assert (empty.revision, empty.error) == (2, "The draft has no analysis left. Edit it, and choose one.")


def test_a_revision_leaves_the_series_the_model_that_it_has_been_given_since(
    write, approve, series, run, edit, manager, built
):
    first = approve(write())
    chosen = request_analysis(actor=manager, series=[series], options={"survival": 0.95})
    edit(run, cycles=23000)
    second = built(revise_report(actor=manager, report=first))
    assert (second.items.get().analysis.options["survival"], changes_in(second)) == (0.9, [])
    assert dashboard_analyses(series)[0] == chosen


def test_an_analysis_that_cannot_be_run_again_does_not_bar_a_revision(
    write, approve, series, run, edit, manager, editor, built
):
    first = approve(write())
    other = create_project(actor=manager, fields={"name": "Other"})
    other.memberships.create(user=editor, role="viewer")
    move_series(actor=manager, series=series, project=other)
    assert changes_in(first) == []
    edit(run, cycles=23000)
    second = built(revise_report(actor=editor, report=first))
    assert changes_in(second) == ["The analysis “Basquin line: results” is outdated."]
    with pytest.raises(Conflict, match=r"cannot be run again\. This needs the editor role"):
        rebuild_report(actor=editor, report=second)


def test_the_feed_names_an_approved_report_to_those_who_may_see_it(write, approve, series, manager, viewer):
    report = approve(write())
    assert str(activity(viewer).entries[0]) == f"manager approved report {report.number}, revision 1"
    move_series(actor=manager, series=series, project=create_project(actor=manager, fields={"name": "Other"}))
    assert str(activity(viewer).entries[1]) == "manager approved a report"
