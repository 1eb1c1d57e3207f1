"""What an author is offered for a report."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q

from accounts.access import visible
from accounts.models import Project, User
from analyses.models import Analysis
from specimens.models import Attachment, Series, Status, TestRun

MOST_OTHER_RESULTS = 50
MOST_PICTURES = 200


def current_results(user: User, **of_series: Any) -> list[Analysis]:
    """What the pages of these series show, in the order of their names."""
    seen: Any = visible(user, Analysis)
    narrowed = {f"dashboard_of__{name}": value for name, value in of_series.items()}
    shown = seen.standing().filter(dashboard_of__archived_at=None, **narrowed)
    oldest_first = shown.order_by("dashboard_of__name", "dashboard_of", "created_at")
    newest = dict(oldest_first.values_list("dashboard_of", "pk")).values()
    found = Analysis.objects.brief().exclude(status=Status.FAILED).in_bulk(newest)
    return [found[key] for key in newest if key in found]


def series_without_result(user: User, project: Project, current: Sequence[Analysis]) -> list[str]:
    """The names of those that have runs. Such a series would otherwise be missing from a report unnoticed."""
    live = visible(user, Series).filter(project=project, archived_at=None)
    tested = TestRun.objects.filter(specimen__series=OuterRef("pk"), archived_at=None)
    missing = live.filter(Exists(tested)).exclude(pk__in=[one.dashboard_of_id for one in current])
    return list(missing.order_by("name").values_list("name", flat=True))


def other_results(user: User, projects: Sequence[Project], besides: Sequence[UUID]) -> list[Analysis]:
    """The newest further results that are up to date, such as comparisons and curves of other models."""
    seen: Any = visible(user, Analysis)
    done = seen.standing().filter(project__in=projects, status=Status.DONE).exclude(pk__in=besides)
    live = done.exclude(sources__series__archived_at__isnull=False)
    return list(live.brief().with_outdated().filter(outdated=False)[:MOST_OTHER_RESULTS])


def pictures(user: User, projects: Sequence[Project], chosen: Sequence[UUID]) -> list[Attachment]:
    """The chosen ones in their order, and then the projects' newest by series and specimen."""
    seen: Any = visible(user, Attachment)
    newest = seen.pictures().filter(project__in=projects).order_by("-created_at").values_list("pk", flat=True)
    found = seen.pictures().filter(Q(pk__in=chosen) | Q(pk__in=list(newest[:MOST_PICTURES])))
    listed = found.select_related("project", "series", "specimen").order_by(
        "series__name", "specimen__label", "created_at"
    )
    return sorted(listed, key=lambda one: chosen.index(one.pk) if one.pk in chosen else len(chosen))
