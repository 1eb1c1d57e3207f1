"""Moving a series to another project, with all that is its alone."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from accounts import records
from accounts.access import has_role, projects_for, visible
from accounts.models import Project, Role, User
from analyses.models import Analysis, AnalysisSource, Plan
from analyses.services.upserting import hold_external_ids
from specimens.importing.text import listed, quoted
from specimens.models import Attachment, Import, PlannedRun, Series, Specimen, Status, TestRun
from specimens.models.job import ACTIVE
from specimens.services import bulk
from specimens.services.activity import note_move

_MOST_NAMED = 5
_MANY_RUNS = 1000


def destinations(user: User, series: Series) -> QuerySet[Project]:
    return projects_for(user, Role.EDITOR).filter(archived_at=None).exclude(pk=series.project_id)


def may_move(user: User, series: Series) -> bool:
    """Whether to offer the move: the user may give the series away, and has a project to give it to."""
    return (
        not series.archived_at
        and has_role(user, series.project_id, Role.MANAGER)
        and destinations(user, series).exists()
    )


def require_giver(actor: User, series: Series) -> None:
    """A move changes who sees the data, which in a project only its managers decide."""
    if not has_role(actor, series.project_id, Role.MANAGER):
        raise PermissionDenied("Moving a series needs the manager role in its project.")


def analyses_of(series: Series) -> tuple[QuerySet[Analysis], QuerySet[Analysis]]:
    """Those that use it alone, and those that also use another series, a load history or an entered curve."""
    using = Analysis.objects.filter(pk__in=AnalysisSource.objects.filter(series=series).values("analysis"))
    others = AnalysisSource.objects.filter(analysis=OuterRef("pk")).exclude(series=series)
    alone = using.filter(~Exists(others), load_history=None).exclude(curve__model="entered_curve")
    return alone, using.exclude(pk__in=alone.values("pk"))


def contents(user: User, series: Series) -> dict[str, int]:
    """What would move, archived records included, and how many of the user's analyses would stay."""
    alone, shared = analyses_of(series)
    return {
        "specimens": series.specimens.count(),
        "runs": TestRun.objects.filter(specimen__series=series).count(),
        "analyses": alone.count(),
        "staying": visible(user, Analysis).filter(pk__in=shared.values("pk")).count(),
    }


@transaction.atomic
def move_series(
    *, actor: User, series: Series, project: Project, reason: str = "", expected_version: int | None = None
) -> Series:
    """Its `data_version` stays, so no result becomes outdated. Its imports stay in the old project."""
    require_giver(actor, series)
    if not has_role(actor, project.pk, Role.EDITOR):
        raise PermissionDenied("This needs the editor role in the project that the series moves to.")
    if project.pk == series.project_id:
        raise ValidationError({"project": "The series is already in this project."})
    source, project = _lock_projects(series.project, project)
    if project.archived_at:
        raise ValidationError({"project": "This project is archived. Restore it first."})
    # Before the series' lock, which a running import holds to its end.
    _require_no_import(series)
    series = records.lock(series, expected_version)  # Every writer of its specimens and runs waits for this.
    if series.project_id != source.pk:
        raise records.Conflict("Somebody has just moved this series. Open it again.")
    if series.archived_at:
        raise records.Conflict("This series is archived. Restore it first.")
    _require_free_external_ids(series, project)
    series.project = project
    try:
        _move_with_contents(series, actor, reason)
    except IntegrityError as error:
        raise records.Conflict(
            f"A record of “{project}” has just been given an external id that this series uses. Try again."
        ) from error
    note_move(series, source, actor=actor, reason=reason)
    return series


def _lock_projects(source: Project, target: Project) -> tuple[Project, Project]:
    """Until the move ends, neither is archived, confirms an import, or looks up an external id."""
    hold_external_ids(source.pk, target.pk)
    found = Project.objects.select_for_update(no_key=True).order_by("pk").in_bulk([source.pk, target.pk])
    return found[source.pk], found[target.pk]


def _require_no_import(series: Series) -> None:
    unfinished = Import.objects.filter(project_id=series.project_id, status__in=(*ACTIVE, Status.DRAFT))
    for upload in unfinished.only("file_name", "status", "mapping", "target_series"):
        updated = {key.replace("-", "").lower() for key in (upload.mapping.get("updates") or {}).values()}
        if upload.target_series_id == series.pk or series.pk.hex in updated:
            remedy = "Confirm or discard it" if upload.status == Status.DRAFT else "Wait for it, or cancel it"
            raise records.Conflict(
                f"The import of “{upload}” into this series is under way. "
                f"{remedy} at {upload.get_absolute_url()}"
            )


def _belongings(series: Series) -> list[QuerySet[Any]]:
    return [
        PlannedRun.objects.filter(specimen__series=series),
        Attachment.objects.filter(series=series),
        Plan.objects.filter(series=series),
    ]


def _require_free_external_ids(series: Series, project: Project) -> None:
    moving: list[QuerySet[Any]] = [
        Series.objects.filter(pk=series.pk),
        series.specimens.all(),
        TestRun.objects.filter(specimen__series=series),
        *_belongings(series),
        analyses_of(series)[0].exclude(project=project),
    ]
    clashes = []
    for own in moving:
        # The exclusion repeats the unique index's condition, without which it would not be used.
        there = own.model.objects.exclude(external_id="").filter(project=project)
        same = own.exclude(external_id="").filter(Exists(there.filter(external_id=OuterRef("external_id"))))
        if taken := list(same.order_by("external_id").values_list("external_id", flat=True)):
            clashes.append(
                f"{own.model._meta.verbose_name_plural} {listed(list(map(quoted, taken)), _MOST_NAMED)}"
            )
    if clashes:
        raise records.Conflict(
            f"“{project}” already uses these external ids: {'; '.join(clashes)}. "
            "Change them in one of the two projects first."
        )


def _move_with_contents(series: Series, actor: User, reason: str) -> None:
    records.write(series, actor=actor, reason=reason)
    changes = {"project_id": series.project_id}
    bulk.update_rows(series.specimens.all(), changes, actor=actor, reason=reason)
    runs = TestRun.objects.filter(specimen__series=series)
    if bulk.update_rows(runs, changes, actor=actor, reason=reason) >= _MANY_RUNS:
        bulk.refresh_statistics(Specimen, TestRun)
    for own in _belongings(series):
        bulk.update_rows(own, changes, actor=actor, reason=reason)
    alone, shared = analyses_of(series)
    # A new version puts a record into the feed of changes, for those who can see it only now.
    anew = {"version": F("version") + 1, "updated_at": timezone.now()}
    alone.update(**changes, **anew)
    shared.update(**anew)
