"""What the page of any result is made of: the answer, and the tabs below it."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.http import HttpRequest
from django.urls import reverse

from accounts.access import has_role
from accounts.models import Role
from accounts.records import Conflict
from accounts.records.pages import signed_in
from accounts.templatetags.display import plain
from analyses.forms.wording import with_titles
from analyses.models import Analysis
from analyses.procedures.catalog import PROCEDURES
from analyses.results import formatting
from analyses.results.result_types import Result
from analyses.results.tables import unit_text
from analyses.services.corrections import corrections
from analyses.showing.digest import warnings_of
from analyses.showing.sections import Section, sections_of
from analyses.views.results.calculator import calculator_form
from models_engine import Option
from specimens.models import Status
from specimens.quantities import QUANTITIES

TABS = {
    "runs": "Runs",
    "next-test": "Next test",
    "design-tables": "Design tables",
    "checks": "Checks",
    "method": "Method",
    "files": "Files",
    "history": "History",
}
_FROM_A_CURVE = ("history_damage", "block_life")


def result_context(request: HttpRequest, project_id: UUID, analysis: Analysis | None) -> dict[str, Any]:
    context = {"analysis": analysis, "may_edit": has_role(signed_in(request), project_id, Role.EDITOR)}
    if analysis is None or analysis.status != Status.DONE:
        return context
    try:
        result = analysis.read_result()
    except Conflict as error:
        return {**context, "unreadable": str(error)}
    model = PROCEDURES[result["recommended_model"] or analysis.model]
    return {
        **context,
        "result": result,
        "sections": sections_of(result),
        "warnings": [with_titles(warning, model) for warning in warnings_of(result)],
        "corrections": corrections(analysis),
        "model": model,
        "options": _options(analysis, result),
        "calculator": calculator_form(analysis),
        "points_url": reverse("analysis-point", args=[analysis.pk]),
    }


def _options(analysis: Analysis, result: Result) -> list[dict[str, str]]:
    quantity = QUANTITIES[result["load_quantity"]]
    idle = analysis.procedure.idle_options(result, analysis.options)

    def text(option: Option, value: Any) -> str:
        if option.percent:
            return formatting.percent(value)
        words = option.choices.get(value, value) if option.choices else plain(value)
        return f"{words} {unit_text(option.unit, quantity)}".strip()

    return [
        {"title": option.title, "text": text(option, value)}
        for option in analysis.procedure.options
        if (value := analysis.options.get(option.name)) not in (None, "")
        and value is not False
        and option.name not in idle
        and option.kind not in ("series", "table")
        and not (analysis.curve_id and option.name == "curve_model")
    ]


def next_steps(analysis: Analysis | None, same_inputs: dict[str, Any]) -> list[tuple[str, str]]:
    """The analyses that usually follow, each with the address of its form."""
    if analysis is None or analysis.status != Status.DONE:
        return []
    try:
        of_curve: tuple[str, ...] = _FROM_A_CURVE if analysis.gives_lives else ()
    except Conflict:
        return []
    if analysis.procedure.is_entered:
        of_curve = ("check_curve", *of_curve)
    queries = dict.fromkeys(analysis.procedure.leads_on_to, same_inputs)
    queries |= {name: {"curve": analysis.pk} for name in of_curve}
    return [(PROCEDURES[name].title, form_url({**query, "model": name})) for name, query in queries.items()]


def form_url(query: dict[str, Any]) -> str:
    return (
        f"{reverse('analysis-new')}?{urlencode({key: one for key, one in query.items() if one}, doseq=True)}"
    )


def tab_context(
    request: HttpRequest, context: dict[str, Any], *, own: Sequence[str], preferred: Sequence[str] = ()
) -> dict[str, Any]:
    """A tab with nothing in it is left out. Unless the address names one, the first `preferred` is open.

    `own` names the tabs that the record fills, and not its result.
    """
    sections: dict[str, Section] = context["sections"].tabs if "sections" in context else {}
    filled = {**sections, **dict.fromkeys(own, True), "method": "result" in context, "history": True}
    tabs = {name: title for name, title in TABS.items() if filled.get(name)}
    tab = next(name for name in (request.GET.get("tab"), *preferred, *tabs) if name in tabs)
    return {"tabs": tabs, "tab": tab, "section": sections.get(tab)}
