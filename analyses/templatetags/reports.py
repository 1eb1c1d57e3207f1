"""Reports on the home page and on a project's."""

from typing import Any

from django import template
from django.db.models import Exists, OuterRef

from accounts.models import Project
from analyses.models import Report
from analyses.views.delivery.report_lists import Row, seen_reports, with_changes
from specimens.models import Status

register = template.Library()

_MOST_ROWS = 6
# Each is compared with its data. An older one says on its own page, and in lists, that its data changed.
_MOST_WATCHED = 100


@register.simple_tag(takes_context=True)
def reports_to_attend_to(context: Any) -> dict[str, Any]:
    """The drafts that wait for a manager, and the approved reports that need a new revision."""
    live = seen_reports(context["request"].user).filter(archived_at=None, project__archived_at=None)
    drafts = live.filter(approved_at=None, status=Status.DONE)[: _MOST_ROWS + 1]
    revised = Report.objects.filter(supersedes=OuterRef("pk"), archived_at=None, status=Status.DONE)
    approved = live.filter(~Exists(revised), approved_at__isnull=False).order_by("-approved_at")
    rows = with_changes([*drafts, *approved[:_MOST_WATCHED]])
    groups = (
        [(one, changes) for one, changes in rows if one.approved_at and changes],
        [(one, changes) for one, changes in rows if not one.approved_at],
    )
    return {
        "rows": [row for group in groups for row in group[:_MOST_ROWS]],
        "has_more": any(group[_MOST_ROWS:] for group in groups),
    }


@register.simple_tag(takes_context=True)
def newest_reports(context: Any, project: Project) -> list[Row]:
    standing = seen_reports(context["request"].user).filter(
        project=project, archived_at=None, superseded_by=None
    )
    return with_changes(standing[:_MOST_ROWS])
