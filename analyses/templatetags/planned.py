"""Planned and running tests, for the pages of other records."""

from datetime import datetime, timedelta
from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import format_html

from accounts.models import Project, User
from analyses.services.boards.machines import Machines, on_the_machines
from specimens.models import Series, Specimen
from specimens.services.planned_runs import free_specimens

register = template.Library()
_PLAINLY_THIS_YEAR = timedelta(days=120)


@register.simple_tag
def machines_of(user: User, record: Project | Series | None = None) -> Machines:
    if isinstance(record, Series):
        return on_the_machines(user, specimen__series=record)
    if isinstance(record, Project):
        return on_the_machines(user, project=record)
    return on_the_machines(user, project__archived_at=None)


@register.simple_tag
def tests_of(specimen: Specimen, may_edit: bool) -> dict[str, Any]:
    """Its tests, finished and withdrawn ones too, and whether the user may plan another."""
    tests = list(specimen.planned_runs.select_related("specimen__series", "result").order_by("created_at"))
    for test in tests:
        vars(test)["editable"] = may_edit and not test.archived_at
    is_free = may_edit and free_specimens(specimen.series).filter(pk=specimen.pk).exists()
    return {"tests": tests, "is_free": is_free}


@register.simple_tag
def failure_origins() -> Any:
    return Specimen._meta.get_field("failure_origin").choices


@register.filter
def moment(when: datetime | None) -> str:
    """With its zone. static/planned.js turns it to the browser's."""
    if when is None:
        return "–"
    local = timezone.localtime(when)
    year = "" if abs(when - timezone.now()) < _PLAINLY_THIS_YEAR else f" {local.year}"
    return format_html(
        '<time datetime="{}" data-local><span>{}</span> <span>{}</span></time>',
        local.isoformat(timespec="seconds"),
        f"{local:%a} {local.day} {local:%b}{year}",
        f"{local:%H:%M %Z}",
    )


@register.filter
def roughly(span: timedelta) -> str:
    hours = span / timedelta(hours=1)
    if hours < 1.5:
        return f"{max(round(hours * 60), 1)} min"
    return f"{hours:.0f} h" if hours < 48 else f"{hours / 24:.1f} days"
