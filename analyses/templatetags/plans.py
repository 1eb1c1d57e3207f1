"""A series' plan, on the page of the series."""

from typing import Any

from django import template

from analyses.models.plan import plan_of
from analyses.services.planning.outlook import purpose, specimens_used
from specimens.models import Series

register = template.Library()


@register.simple_tag
def plan_in_brief(series: Series) -> dict[str, Any] | None:
    if (plan := plan_of(series)) is None:
        return None
    return {"plan": plan, "purpose": purpose(plan, series), "used": specimens_used(series)}
