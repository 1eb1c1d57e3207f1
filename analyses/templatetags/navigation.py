"""The lists of records as tabs: of one project, or of a search."""

from typing import Any
from urllib.parse import urlencode

from django import template
from django.core.exceptions import ValidationError
from django.urls import reverse

from accounts.access import visible
from accounts.models import Project

register = template.Library()

_IN_A_PROJECT = {
    "series": "Series",
    "specimen": "Specimens",
    "test-run": "Runs",
    "load-history": "Load histories",
    "analysis": "Analyses",
    "report": "Reports",
    "import": "Imports",
}
_OF_THE_LAB = {"project": "Projects", "material": "Materials"}


@register.simple_tag(takes_context=True)
def listed_project(context: Any) -> Project | None:
    """The project that the address narrows a list to."""
    request = context["request"]
    try:
        return visible(request.user, Project).filter(pk=request.GET.get("project")).first()
    except ValidationError:
        return None


@register.inclusion_tag("records/_list_tabs.html", takes_context=True)
def list_tabs(context: Any, project: Project | None) -> dict[str, Any]:
    request = context["request"]
    query = urlencode({"project": project.pk} if project else {"search": request.GET.get("search", "")})
    kinds = _IN_A_PROJECT if project else _IN_A_PROJECT | _OF_THE_LAB
    tabs = [(title, reverse(f"{kind}-list"), query) for kind, title in kinds.items()]
    if project:
        history = reverse("project-history", args=[project.pk])
        tabs = [("Overview", project.get_absolute_url(), ""), *tabs, ("History", history, "")]
    return {"tabs": tabs, "path": request.path}
