"""Starting, changing and discarding a draft."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models.functions import Length
from django.utils import timezone

from accounts import records
from accounts.access import projects_for, require_role, visible
from accounts.models import Project, Role, User
from analyses.approval.offering import current_results, series_without_result
from analyses.jobs.dispatch import enqueue
from analyses.models import Analysis
from analyses.models.report import Report, ReportFile, ReportItem, ReportPhotograph
from analyses.reports.customer import DEFAULT_SECTIONS, SECTIONS
from analyses.services.upserting import existing, hold_external_ids
from specimens.importing.text import listed, quoted
from specimens.models import Attachment, Series, Status
from specimens.services.locks import take_turn

MAX_ANALYSES = 30
MAX_PHOTOGRAPHS = 40
_MOST_NAMED = 5
TEXTS = ("title", "customer", "order_number", "conclusion", "revision_note")


@transaction.atomic
def create_report(
    *,
    actor: User,
    title: str,
    project: Project | None = None,
    analyses: Sequence[Analysis] | None = None,
    photographs: Sequence[Attachment] = (),
    sections: Sequence[str] = DEFAULT_SECTIONS,
    customer: str = "",
    order_number: str = "",
    conclusion: str = "",
    external_id: str = "",
) -> tuple[Report, bool]:
    """The draft, and whether it is new: the same request under the same `external_id` makes no second one.

    Without `analyses` it takes the project's current results. Without a `project` it goes to the first of
    the analyses' projects in which the actor is an editor.
    """
    if project is None:
        project = home_of(actor, analyses or ())
    require_open(actor, project, Role.EDITOR)
    fields: dict[str, Any] = {
        "title": title,
        "customer": customer,
        "order_number": order_number,
        "conclusion": conclusion,
    }
    fields["sections"] = _in_order(sections)
    if external_id:
        hold_external_ids(project.pk)
        if earlier := existing(actor, Report, project.pk, external_id):
            _require_same(earlier, fields, analyses, photographs)
            return earlier, False
    analyses = _checked_analyses(actor, _of_every_series(actor, project) if analyses is None else analyses)
    photographs = _checked_photographs(actor, photographs)
    report = Report(
        project=project, number=_next_number(), external_id=external_id, created_by=actor, **fields
    )
    return queue(report, actor, analyses, photographs), True


@transaction.atomic
def update_report(
    *, actor: User, report: Report, changes: Mapping[str, Any], expected_version: int | None = None
) -> Report:
    """`changes` may have the texts, `sections`, `analyses` and `photographs`. The draft is built again."""
    report = lock_draft(actor, report, expected_version)
    fields = {name: value for name, value in changes.items() if name not in ("analyses", "photographs")}
    if unknown := fields.keys() - {*TEXTS, "sections"}:
        raise ValidationError(dict.fromkeys(unknown, "This cannot be changed."))
    if fields.get("revision_note") and report.revision == 1:
        raise ValidationError({"revision_note": "The first revision has no note on what changed."})
    if "sections" in fields:
        fields["sections"] = _in_order(fields["sections"])
    if "conclusion" in fields:
        fields["conclusion_is_older"] = False
    analyses = photographs = None
    if "analyses" in changes and _keys(changes["analyses"]) != report.analysis_ids:
        analyses = _checked_analyses(actor, changes["analyses"])
    if "photographs" in changes and _keys(changes["photographs"]) != report.photograph_ids:
        photographs = _checked_photographs(actor, changes["photographs"])
    edited = records.assign(report, fields) or analyses is not None or photographs is not None
    return queue(report, actor, analyses, photographs) if edited or report.state == "unbuilt" else report


@transaction.atomic
def discard_report(*, actor: User, report: Report, expected_version: int | None = None) -> Report:
    """Its PDF is dropped. Its number is not given to another report, as the draft may have been sent out."""
    require_role(actor, report.project_id, Role.EDITOR)
    report = records.lock(report, expected_version)
    if report.archived_at:
        return report
    require_draft(report)
    report.archived_at = timezone.now()
    if report.is_active:
        report.status, report.finished_at, report.due_at = Status.CANCELLED, report.archived_at, None
    return _without_file(report, actor)


def home_of(actor: User, sources: Sequence[Analysis | Series]) -> Project:
    if not sources:
        raise ValidationError({"analyses": "Choose at least one analysis, or name a project."})
    editable = projects_for(actor, Role.EDITOR).in_bulk({one.project_id for one in sources})
    if not editable:
        raise PermissionDenied("This needs the editor role in a project of these analyses. Ask a manager.")
    return next(editable[one.project_id] for one in sources if one.project_id in editable)


def require_open(actor: User, project: Project, role: Role) -> None:
    require_role(actor, project.pk, role)
    if Project.objects.filter(pk=project.pk, archived_at__isnull=False).exists():
        raise records.Conflict("This project is archived. Restore it first.")


def require_seen(actor: User, report: Report) -> None:
    if not visible(actor, Report).filter(pk=report.pk).exists():
        raise PermissionDenied("This needs a role in every project whose data the report uses.")


def require_draft(report: Report) -> None:
    if report.approved_at:
        raise records.Conflict("This report is already approved, and never changes. Start a new revision.")
    if report.archived_at:
        raise records.Conflict("This draft was discarded. Write a new report.")


def lock_draft(actor: User, report: Report, expected_version: int | None, role: Role = Role.EDITOR) -> Report:
    require_open(actor, report.project, role)
    report = records.lock(report)
    require_seen(actor, report)
    require_draft(report)
    if expected_version not in (None, report.version):
        raise records.EditConflict(report)
    return report


def queue(
    report: Report, actor: User, analyses: Sequence[Analysis] | None, photographs: Sequence[Attachment] | None
) -> Report:
    """Store a new or locked draft, and have it built. A build that is under way loses its lease."""
    report.status, report.progress, report.error, report.attempts = Status.QUEUED, 0, "", 0
    report.started_at = report.finished_at = None
    _without_file(report, actor)
    if analyses is not None:
        report.items.all().delete()
        ReportItem.objects.bulk_create(ReportItem(report=report, analysis=one) for one in analyses)
    if photographs is not None:
        report.photographs.all().delete()
        ReportPhotograph.objects.bulk_create(
            ReportPhotograph(report=report, attachment=one) for one in photographs
        )
    enqueue(report)
    return report


def _without_file(report: Report, actor: User) -> Report:
    earlier, report.file, report.sha256, report.data_stamp = report.file_id, None, "", ""
    records.write(report, actor=actor)
    ReportFile.objects.filter(pk=earlier or 0).only("pk").delete()
    return report


def _next_number() -> str:
    take_turn("report numbers")
    year = f"{timezone.localdate().year}-"
    numbers = Report.objects.filter(number__regex=rf"^{year}[0-9]+$").order_by(Length("number"), "number")
    last = numbers.values_list("number", flat=True).last()
    return f"{year}{int(last.removeprefix(year)) + 1 if last else 1:04}"


def _keys(chosen: Sequence[Analysis | Attachment]) -> list[Any]:
    return list(dict.fromkeys(one.pk for one in chosen))


def _in_order(sections: Sequence[str]) -> list[str]:
    if unknown := [name for name in sections if name not in SECTIONS]:
        raise ValidationError({"sections": f"There is no section “{unknown[0]}”. Use {', '.join(SECTIONS)}."})
    return [name for name in SECTIONS if name in sections]


def _of_every_series(actor: User, project: Project) -> list[Analysis]:
    """A report of the whole project must not pass over a tested series unnoticed."""
    current = current_results(actor, project=project)
    if missing := series_without_result(actor, project, current):
        named = listed([quoted(name) for name in missing], _MOST_NAMED)
        raise ValidationError({"analyses": f"There is no result for {named}. Name the analyses to report."})
    return current


def _checked_analyses(actor: User, analyses: Sequence[Analysis]) -> list[Analysis]:
    keys = _keys(analyses)
    if not 0 < len(keys) <= MAX_ANALYSES:
        raise ValidationError(
            {"analyses": f"A report takes 1 to {MAX_ANALYSES} analyses, and this one has {len(keys)}."}
        )
    seen: Any = visible(actor, Analysis)
    found = seen.brief().in_bulk(keys)
    if len(found) < len(keys):
        raise PermissionDenied("This needs a role in every project whose data the report uses.")
    for one in found.values():
        if one.archived_at or one.sources.filter(series__archived_at__isnull=False).exists():
            raise ValidationError({"analyses": f"“{one}” or its series is archived. Leave it out."})
        if one.status in (Status.FAILED, Status.CANCELLED):
            raise ValidationError({"analyses": f"“{one}” has no result. Leave it out, or run it again."})
    return [found[key] for key in keys]


def _checked_photographs(actor: User, photographs: Sequence[Attachment]) -> list[Attachment]:
    keys = _keys(photographs)
    if len(keys) > MAX_PHOTOGRAPHS:
        raise ValidationError(
            {"photographs": f"A report takes up to {MAX_PHOTOGRAPHS} photographs, not {len(keys)}."}
        )
    if visible(actor, Attachment).filter(pk__in=keys).count() < len(keys):
        raise PermissionDenied("This needs a role in every project whose photographs the report shows.")
    found = Attachment.objects.pictures().in_bulk(keys)
    if unfit := [one for one in photographs if one.pk not in found]:
        raise ValidationError({"photographs": f"“{unfit[0]}” is archived, or is no picture. Leave it out."})
    return [found[key] for key in keys]


def _require_same(
    earlier: Report,
    fields: Mapping[str, Any],
    analyses: Sequence[Analysis] | None,
    photographs: Sequence[Attachment],
) -> None:
    if earlier.archived_at:
        raise records.Conflict(f"The discarded draft {earlier.pk} has this external id. Use a new one.")
    same = all(getattr(earlier, name) == value for name, value in fields.items())
    same = same and (analyses is None or _keys(analyses) == earlier.analysis_ids)
    if not same or _keys(photographs) != earlier.photograph_ids:
        raise records.Conflict(
            f"The report {earlier.pk} has this external id, and other contents. "
            "Change or revise that one, or send this one under a new external id."
        )
