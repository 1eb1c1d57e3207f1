"""Writing the steps that the feed shows. Callers hold the transaction, and the lock of the step's series.

The `details` of a step, by its kind:

- edits: `{"test-run changed": {"count": 12, "first": [[id, version], ...]}, ...}`. The values before and
  after are read from those versions in the record's history.
- import and undo: `{"runs": 12}`, and for the project's step `"series": [[id, name], ...]` with `"count"`.
- move: `{"series": [id, name], "from": id, "to": id}`.
- approval: `{"report": id}`.
"""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.dispatch import receiver
from django.utils import timezone
from simple_history.signals import post_create_historical_record

from accounts.models import Project, Record, User
from specimens.models import Attachment, Import, PlannedRun, Series, Step, TestRun

FIRST_FEW = 5
# By name, since the plan's app imports this one. In the order in which a sentence names them: the series is
# last, since its name may follow.
SUBJECTS = {
    "project": "accounts.Project",
    "load-history": "specimens.LoadHistory",
    "specimen": "specimens.Specimen",
    "planned-run": "specimens.PlannedRun",
    "test-run": "specimens.TestRun",
    "attachment": "specimens.Attachment",
    "plan": "analyses.Plan",
    "series": "specimens.Series",
}
# Edits that follow each other more closely than this are one step, such as a saved grid or a REST batch.
_PAUSE = timedelta(seconds=2)


def note_edit(record: Record, action: str, *, actor: User | None, reason: str) -> None:
    """Call it once the record is written. What is archived or restored with a record needs no call."""
    if record.route_name() not in SUBJECTS:
        return
    if action == "created" and getattr(record, "source_import_id", None):
        return  # The import's own step stands for it.
    project_id = record.pk if isinstance(record, Project) else vars(record)["project_id"]
    series_id, key = _series_of(record), str(record.pk)
    comes_in_batches = series_id is not None or isinstance(record, Attachment)
    under_way = _step_under_way(project_id, series_id, key, actor, reason) if comes_in_batches else None
    step = under_way or Step(
        project_id=project_id,
        series_id=series_id,
        kind=Step.Kind.EDITS,
        actor=actor,
        reason=reason,
        details={},
    )
    group = step.details.setdefault(f"{record.route_name()} {action}", {"count": 0, "first": []})
    group["count"] += 1
    group["first"] = [*group["first"], [key, record.version]][:FIRST_FEW]
    step.at = timezone.now()
    step.save(update_fields=["details", "at"] if step.pk else None)


def note_import(upload: Import, runs: Mapping[Series, int]) -> None:
    """`runs` is how many it stored in each series."""
    _note_upload(Step.Kind.IMPORT, upload, upload.created_by, runs)


def note_undo(upload: Import, runs: Mapping[Series, int], *, actor: User) -> None:
    _note_upload(Step.Kind.UNDO, upload, actor, runs)


def note_move(series: Series, source: Project, *, actor: User, reason: str) -> None:
    """The series takes its steps along, and its old project keeps one that says that it has gone."""
    Step.objects.filter(series=series).update(project_id=series.project_id)
    details = {"series": [str(series.pk), series.name], "from": str(source.pk), "to": str(series.project_id)}
    shared = {"kind": Step.Kind.MOVE, "actor": actor, "reason": reason, "details": details}
    shared["at"] = timezone.now()  # By this the feed knows the two for one move.
    Step.objects.create(project=source, **shared)
    Step.objects.create(project_id=series.project_id, series=series, **shared)


def note_approval(report: Record, project: Project, *, actor: User) -> None:
    Step.objects.create(
        project=project, kind=Step.Kind.APPROVAL, actor=actor, details={"report": str(report.pk)}
    )


@receiver(post_create_historical_record, sender=Project.history.model)
def _note_project(instance: Project, history_instance: Any, **more: Any) -> None:
    """Projects are written by the accounts app, which cannot import this one."""
    earlier = instance.history.filter(version__lt=instance.version).order_by("-version").first()
    action = "changed" if earlier else "created"
    if earlier and bool(earlier.archived_at) != bool(instance.archived_at):
        action = "archived" if instance.archived_at else "restored"
    if history_instance.history_type != "-":
        why = history_instance.history_change_reason or ""
        note_edit(instance, action, actor=history_instance.history_user, reason=why)


def _series_of(record: Record) -> UUID | None:
    if isinstance(record, TestRun | PlannedRun):
        return record.specimen.series_id
    return record.pk if isinstance(record, Series) else getattr(record, "series_id", None)


def _step_under_way(
    project_id: UUID, series_id: UUID | None, key: str, actor: User | None, reason: str
) -> Step | None:
    recent = Step.objects.filter(series=series_id, at__gt=timezone.now() - _PAUSE, kind=Step.Kind.EDITS)
    step = recent.filter(project_id=project_id, actor=actor, reason=reason).order_by("-at", "-id").first()
    # Whoever comes back to a record has begun another step.
    if step and any(own == key for group in step.details.values() for own, _ in group["first"]):
        return None
    return step


def _note_upload(kind: Step.Kind, upload: Import, actor: User | None, runs: Mapping[Series, int]) -> None:
    if not runs:
        return  # It holds a load history, which has steps of its own.
    shared = {"kind": kind, "upload": upload, "actor": actor, "at": timezone.now()}
    named = [[str(series.pk), series.name] for series in runs]
    whole = {"runs": sum(runs.values()), "series": named[:FIRST_FEW], "count": len(named)}
    of_series = (
        Step(project_id=series.project_id, series=series, details={"runs": count}, **shared)
        for series, count in runs.items()
    )
    Step.objects.bulk_create([Step(project_id=upload.project_id, details=whole, **shared), *of_series])
