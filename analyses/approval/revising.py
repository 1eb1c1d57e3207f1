"""Bringing a report up to date: a draft in place, and an approved one by a new revision."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts import records
from accounts.access import visible
from accounts.models import Role, User
from analyses.approval.drafting import lock_draft, queue, require_open, require_seen
from analyses.approval.revision_notes import note_on
from analyses.models import Analysis, Report
from analyses.services.corrections import corrections
from analyses.services.requesting import run_again
from models_engine import FitError
from specimens.models import Attachment, Status

_KEPT = ("project", "number", "title", "customer", "order_number", "conclusion", "sections")


@transaction.atomic
def rebuild_report(*, actor: User, report: Report, expected_version: int | None = None) -> Report:
    """Build a draft again from today's data."""
    report = lock_draft(actor, report, expected_version)
    analyses = _current_analyses(actor, report, insist=True)
    if report.conclusion and [one.pk for one in analyses] != report.analysis_ids:
        report.conclusion_is_older = True
    return queue(report, actor, analyses, _live_photographs(report))


@transaction.atomic
def revise_report(*, actor: User, report: Report, revision_note: str = "") -> Report:
    """A draft of the next revision. Without a note, it gets one that says what has changed."""
    require_open(actor, report.project, Role.EDITOR)
    require_seen(actor, report)
    report = records.lock(report)
    if not report.approved_at:
        raise records.Conflict("Only an approved report gets a new revision. A draft can be edited.")
    if later := Report.objects.filter(supersedes=report, archived_at=None).first():
        raise records.Conflict(
            f"Revision {later.revision} has superseded this one. Revise the latest."
            if later.approved_at
            else f"Revision {later.revision} is already open as a draft. Finish or discard that one."
        )
    analyses, photographs = _current_analyses(actor, report, insist=False), _live_photographs(report)
    suggested = note_on(report, [one.pk for one in analyses], [one.pk for one in photographs])
    draft = Report(
        **{name: getattr(report, name) for name in _KEPT},
        revision=report.revision + 1,
        supersedes=report,
        revision_note=revision_note or suggested,
        suggested_note=suggested,
        conclusion_is_older=bool(report.conclusion),
        created_by=actor,
    )
    return queue(draft, actor, analyses, photographs)


def _current_analyses(actor: User, report: Report, *, insist: bool) -> list[Analysis]:
    """Each of its questions, asked of today's data. What has been archived is left out.

    A new revision does not `insist`: an analysis that cannot be run again stays in it as outdated, so that
    there is a draft from which to remove it.
    """
    keys, current = report.analysis_ids, []
    found = Analysis.objects.brief().with_outdated().in_bulk(keys)
    for analysis in (found[key] for key in keys if not _is_withdrawn(found[key])):
        try:
            current.append(analysis if _is_sound(analysis) else _asked_again(actor, analysis))
        except (PermissionDenied, ValidationError, FitError, records.Conflict) as error:
            if insist:
                reason = " ".join(getattr(error, "messages", [str(error)]))
                raise records.Conflict(
                    f"“{analysis}” cannot be run again. {reason} Or edit the draft, and leave it out."
                ) from error
            current.append(analysis)
    return list(dict.fromkeys(current))


def _is_withdrawn(analysis: Analysis) -> bool:
    used = (analysis, analysis.curve, analysis.load_history)
    archived_series = analysis.sources.filter(series__archived_at__isnull=False)
    return any(one and one.archived_at for one in used) or archived_series.exists()


def _is_sound(analysis: Analysis) -> bool:
    if analysis.status in (Status.FAILED, Status.CANCELLED) or vars(analysis)["outdated"]:
        return False
    return not (corrections(analysis) or (analysis.curve and corrections(analysis.curve)))


def _asked_again(actor: User, analysis: Analysis) -> Analysis:
    """A series has often been refitted already, and then its result is taken."""
    if not analysis.dashboard_of_id:
        return run_again(actor=actor, analysis=analysis)
    seen: Any = visible(actor, Analysis)
    dashboards = seen.standing().brief().with_outdated().filter(dashboard_of=analysis.dashboard_of_id)
    for one in dashboards.filter(outdated=False):
        if _question(one) == _question(analysis) and _is_sound(one):
            return one
    shown = dashboards.first()
    again = run_again(actor=actor, analysis=analysis)
    if shown and _question(shown) != _question(analysis):
        # The series' page has been given another model since, which a report must not take from it.
        Analysis.objects.filter(pk=again.pk).update(dashboard_of=None)
    return again


def _question(analysis: Analysis) -> tuple[Any, ...]:
    return analysis.model, analysis.options, analysis.seed, analysis.curve_id


def _live_photographs(report: Report) -> list[Attachment]:
    keys = report.photograph_ids
    found = Attachment.objects.pictures().in_bulk(keys)
    return [found[key] for key in keys if key in found]
