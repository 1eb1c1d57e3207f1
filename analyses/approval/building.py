"""Building a draft in the background."""

import hashlib
import time

from accounts.records import Conflict
from analyses.approval.printed import Data, Entry
from analyses.approval.revision_notes import follow_the_data
from analyses.jobs import queues
from analyses.jobs.kinds import JobKind
from analyses.jobs.lease import Lease
from analyses.jobs.runner import run_job
from analyses.jobs.transactions import job_transaction
from analyses.models.report import Report, ReportFile
from analyses.reports import customer
from specimens.models import Status

_MOST_READINGS = 3
# Shares of the progress bar.
_ANALYSED, _GATHERED = 0.2, 0.9


def _build(report: Report, lease: Lease) -> None:
    _finish_analyses(report, lease)
    bundle, stamp, printed = _read(report, lease)
    pdf = customer.typeset(bundle, None)
    lease.report(1)
    with job_transaction(report):
        file = ReportFile.objects.create(pdf=pdf, bundle=bundle, printed=printed)
        lease.finish(
            Status.DONE,
            file=file,
            sha256=hashlib.sha256(pdf).hexdigest(),
            data_stamp=stamp,
            revision_note=report.revision_note,
            suggested_note=report.suggested_note,
        )


def _finish_analyses(report: Report, lease: Lease) -> None:
    """One that still waits for a worker is worked out here, so that a report never waits behind itself."""
    analyses = sorted(Data([report]).analyses(report), key=lambda one: one.created_at)
    if not analyses:
        raise Conflict("The draft has no analysis left. Edit it, and choose one.")
    for place, analysis in enumerate(analyses):
        while analysis.is_active:
            lease.report(_ANALYSED * place / len(analyses))
            if analysis.status == Status.QUEUED:
                run_job(analysis.route_name(), analysis.pk)
            else:
                time.sleep(0.2)
            analysis.refresh_from_db(fields=["status", "error"])
        if analysis.status != Status.DONE:
            raise Conflict(
                f"“{analysis}” has no result. {analysis.error or 'It was cancelled.'} "
                "Mend that and build the draft again, or edit the draft and leave this analysis out."
            )


def _read(report: Report, lease: Lease) -> tuple[bytes, str, list[Entry]]:
    """The bundle and the record of what it prints must be of one state of the data.

    An edit after this shows as a change, as any later one does.
    """
    for _ in range(_MOST_READINGS):
        data = Data([report])
        stamp, printed = data.stamp(report), data.entries([report])[report.pk]
        follow_the_data(report)
        bundle = customer.gather(
            report, lambda share: lease.report(_ANALYSED + (_GATHERED - _ANALYSED) * share)
        )
        if Data([report]).stamp(report) == stamp:
            return bundle, stamp, printed
    raise Conflict("The data kept changing while it was read. Build the draft again once the edits are done.")


REPORT_JOB = JobKind(Report, queues.IMPORT, _build)
