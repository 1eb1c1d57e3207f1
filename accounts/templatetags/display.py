"""Small helpers that any template may use."""

from typing import Any

from django import template
from django.utils import timezone

register = template.Library()


@register.filter
def plain(value: Any) -> str:
    """A stored value as it was entered: no rounding, and no trailing .0."""
    if value is None or value == "":
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | int):
        return f"{value:{',' if abs(value) >= 1e4 else ''}.10g}".replace(",", "\u202f").replace("-", "−")
    if hasattr(value, "hour"):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    return str(value)
