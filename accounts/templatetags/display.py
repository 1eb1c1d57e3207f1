"""Small helpers that any template may use."""

from typing import Any

from django import template
from django.utils import timezone

register = template.Library()


@register.filter
def plain(value: Any) -> str:
    """A stored value for reading: whole numbers in full, others to seven figures."""
    if value is None or value == "":
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | int):
        digits = 16 if float(value).is_integer() else 7
        return f"{value:{',' if abs(value) >= 1e4 else ''}.{digits}g}".replace(",", "\u202f").replace(
            "-", "−"
        )
    if hasattr(value, "hour"):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    return str(value)
