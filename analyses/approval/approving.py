"""Approving a draft, and handing out the stored PDF."""

import hashlib
import logging

from django.db import transaction
from django.db.models import F
from django.http import HttpResponse
from django.utils import timezone

from accounts import records
from accounts.models import Role, User
from analyses.approval.changes import changes_in, summary
from analyses.approval.drafting import lock_draft
from analyses.models.report import Report, ReportFile
from analyses.reports import customer
from specimens.exporting.downloads import attachment, safe_name
from specimens.importing.text import cut_to_bytes
from specimens.services.activity.noting import note_approval

log = logging.getLogger(__name__)


def approve_report(*, actor: User, report: Report, expected_version: int) -> Report:
    """`expected_version` is that of the draft which the manager has read."""
    with transaction.atomic():
        draft = ReportFile.objects.get(pk=_approvable(actor, report, expected_version).file_id or 0)
    # Between the transactions, as on SQLite each keeps every other writer waiting.
    approval = customer.Approval(actor.get_full_name() or actor.get_username(), timezone.now())
    pdf = customer.typeset(bytes(draft.bundle or b""), approval)
    with transaction.atomic():
        report = _approvable(actor, report, expected_version)
        report.file = ReportFile.objects.create(pdf=pdf, printed=draft.printed)
        report.sha256 = hashlib.sha256(pdf).hexdigest()
        report.approved_by, report.approved_at, report.conclusion_is_older = actor, approval.at, False
        records.write(report, actor=actor)
        draft.delete()
        note_approval(report, report.project, actor=actor)
        if report.supersedes_id:
            # A new version tells programs that it is superseded.
            Report.objects.filter(pk=report.supersedes_id).update(
                version=F("version") + 1, updated_at=approval.at
            )
    return Report.objects.with_successor().get(pk=report.pk)


def _approvable(actor: User, report: Report, expected_version: int) -> Report:
    report = lock_draft(actor, report, expected_version, Role.MANAGER)
    if report.state != "draft":
        raise records.Conflict("This draft is not built yet. Read its PDF once it is, and then approve it.")
    if changes := changes_in(report):
        raise records.Conflict(
            f"This draft does not show today's data. {summary(changes, 500)} "
            "Bring it up to date, read it again, and then approve it."
        )
    return report


def stored_pdf(report: Report) -> HttpResponse:
    """The stored bytes, and only if they still have their checksum."""
    stored = ReportFile.objects.filter(pk=report.file_id or 0).values_list("pdf", flat=True).first()
    if stored is None:
        reason = "it was discarded" if report.archived_at else "it is not built yet"
        raise records.Conflict(f"This draft has no PDF, because {reason}.")
    if hashlib.sha256(stored).hexdigest() != report.sha256:
        log.error("The stored PDF of the report %s does not have its checksum", report.pk)
        remedy = "Ask whoever runs the server to restore a backup" if report.approved_at else "Build it again"
        raise records.Conflict(f"The stored PDF is damaged: it does not have its checksum. {remedy}.")
    title = cut_to_bytes(safe_name(report.title), 150)
    name = f"{report.number} rev {report.revision}{'' if report.approved_at else ' DRAFT'} {title}.pdf"
    return attachment(bytes(stored), name, "application/pdf")
