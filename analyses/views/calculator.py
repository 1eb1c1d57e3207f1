from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.records import Conflict
from accounts.views.records import find
from analyses import services
from analyses.forms import CalculatorForm
from analyses.models import Analysis
from analyses.results import formatting
from models_engine import FitError


def calculator_form(analysis: Analysis, data: Any = None) -> CalculatorForm:
    initial = {name: f"{100 * analysis.options.get(name, 0.95):.6g}" for name in ("survival", "confidence")}
    return CalculatorForm(data, initial=initial, unit=(analysis.result or {}).get("load_unit", ""))


def calculate(request: HttpRequest, pk: UUID) -> HttpResponse:
    analysis = find(request, Analysis, pk)
    form = calculator_form(analysis, request.GET)
    context: dict[str, Any] = {"errors": [f"{f.label}: {error}" for f in form for error in f.errors]}
    if form.is_valid():
        try:
            for name, question in zip(("median", "design"), form.questions(), strict=True):
                context[name] = services.predict(analysis=analysis, question=question)
        except (FitError, Conflict) as error:
            context["errors"].append(str(error))
    answers = [context[name] for name in ("median", "design") if name in context]
    if answers:
        # The fit's own warnings already stand beside the calculator.
        said = set(analysis.result["warnings"])
        context["warnings"] = dict.fromkeys(w for answer in answers for w in answer.warnings if w not in said)
        context["rows"] = [_row(answer) for answer in answers] + [_bound(one) for one in answers[1:]]
    return render(request, "analyses/_calculated.html", context)


def _shown(answer: Any, value: float, unit: bool = True) -> str:
    if answer.solved_for == "load":
        return formatting.load(value) + (f" {answer.load_unit}" if unit else "")
    return formatting.life(value) + (" cycles" if unit and value < float("inf") else "")


def _row(answer: Any) -> dict[str, str]:
    survival = answer.question.survival
    ends = " to ".join(_shown(answer, end, unit=False) for end in answer.interval or ())
    return {
        "title": "Median" if survival == 0.5 else f"{formatting.percent(survival)} survival",
        "text": _shown(answer, answer.estimate),
        "detail": ends and f"95 % interval {ends}",
    }


def _bound(answer: Any) -> dict[str, str]:
    label = formatting.design_label(answer.question.survival, answer.question.confidence)
    return {"title": f"Design {label}", "text": _shown(answer, answer.value), "detail": "lower bound"}
