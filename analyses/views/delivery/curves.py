"""The page that hands a curve on, and its downloads."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_safe

from accounts.records import Conflict
from accounts.records.pages import find
from analyses.forms.handover import HandoverForm
from analyses.forms.wording import with_titles
from analyses.handover import files, showing
from analyses.handover.handed_curve import HandedCurve
from analyses.models import Analysis
from analyses.services.handing_on import hand_curve_on, source_of
from models_engine import FitError
from specimens.exporting.downloads import attachment


@require_safe
def hand_on(request: HttpRequest, pk: UUID) -> HttpResponse:
    """A download is a button of the form, so that a file always has what the fields say."""
    analysis, handed = find(request, Analysis, pk), None
    try:
        source = source_of(analysis=analysis)
        form = HandoverForm(request.GET.dict(), source=source)
        try:
            if form.is_valid():
                handed = hand_curve_on(analysis=analysis, wanted=form.wanted(), source=source)
                if (which := request.GET.get("file")) in files.FILES:
                    made = files.make_file(handed, which, form.cleaned_data["order"])
                    return attachment(made.content, made.name, made.content_type)
        except FitError as error:
            form.add_error(None, with_titles(str(error), analysis.procedure))
    except Conflict as error:
        messages.error(request, str(error))
        return redirect(analysis)
    context = {"analysis": analysis, "form": form, "title": "Hand the curve on"}
    if handed:
        form.show_span(*handed.found.lives[[0, -1]])
        context |= _preview(handed)
    return render(request, "handover/hand_on.html", context)


def _preview(handed: HandedCurve) -> dict[str, Any]:
    offered = files.files_of(handed)
    return {
        "handed": handed,
        "conditions": [one.replace("= -", "= −") for one in handed.conditions],
        "warnings": [with_titles(one, handed.source.procedure) for one in handed.warnings],
        "chart": showing.chart(handed),
        "curves": [
            {"name": name, "levels": handed.levels(name), "interpolation": str(one.interpolation)}
            for name, one in handed.found.points.items()
        ],
        "rows": showing.point_rows(handed),
        "libraries": [showing.library_card(handed, which) for which in files.LIBRARIES if which in offered],
    }


urlpatterns = [path("analyses/<uuid:pk>/hand-on/", hand_on, name="analysis-hand-on")]
