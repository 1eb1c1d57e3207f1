"""Load histories: the list, the upload, and one history with its rainflow count."""

from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from accounts.access import visible
from accounts.models import Project, User
from accounts.records.forms import RecordForm
from accounts.records.lists import ListColumn, RecordList
from accounts.records.pages import facts, find, show_errors, signed_in
from analyses.models import Analysis
from analyses.services.boards.rows import other_results, result_rows
from analyses.services.load_histories import store_history
from analyses.services.uploads.imports import content_of
from analyses.views.results.context import form_url, result_context, tab_context
from specimens.exporting import downloads
from specimens.forms import editable, offer
from specimens.importing import ReadError
from specimens.models import LoadHistory
from specimens.search.filters import LoadHistoryFilter
from specimens.urls import editor

HISTORIES = RecordList(
    LoadHistory,
    LoadHistoryFilter,
    [
        ListColumn("Name", "name"),
        ListColumn("Project", "project"),
        ListColumn("Form", "form"),
        ListColumn("Load", "get_load_kind_display"),
        ListColumn("Points", "points", numeric=True),
        ListColumn("Uploaded", "created_at"),
    ],
    empty="Upload a load signal or a counted spectrum, to find the damage that it does.",
    refine=lambda histories: histories.select_related("project"),
    new_route="upload",
)


class HistoryForm(RecordForm):
    class Meta:
        model = LoadHistory
        fields = ["name", "duration", "duration_assumed", "simulated", "notes", "external_id"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.duration_assumed:
            self.fields["duration_assumed"].widget = forms.HiddenInput()
        if self.is_bound and "duration" not in self.data:  # Release 1.0.0's form had no such fields.
            del self.fields["duration"], self.fields["duration_assumed"]


class UploadForm(forms.Form):
    file = forms.FileField(
        allow_empty_file=True, help_text="A column of loads, with or without a column of times."
    )
    project = forms.ModelChoiceField(Project.objects.none())
    unit = forms.CharField(
        max_length=50, required=False, help_text="Such as MPa, ksi or kN, if the header has none."
    )
    column = forms.CharField(
        max_length=200, required=False, help_text="Its header or letter, if there are several."
    )
    sheet = forms.CharField(max_length=200, required=False, help_text="If the workbook has several.")
    decimal_mark = forms.ChoiceField(
        choices=[("", "As the file suggests"), (".", "Point"), (",", "Comma")], required=False
    )
    join_gaps = forms.BooleanField(label="Join the parts across gaps in time", required=False)
    simulated = forms.BooleanField(label="The signal is simulated", required=False)

    def __init__(self, data: Any = None, files: Any = None, *, user: User, query: Any) -> None:
        super().__init__(data, files, label_suffix="")
        offer(self, "project", editable(user, Project), query.get("project"))

    def mapping(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {
            "sheet": given["sheet"],
            "columns": {"load": given["column"]},
            "units": {"load": given["unit"]},
            "decimal_marks": {"load": given["decimal_mark"]},
            "choices": {"join_gaps": "yes" if given["join_gaps"] else ""},
        }


def upload(request: HttpRequest) -> HttpResponse:
    user, problems = signed_in(request), []
    form = UploadForm(
        *((request.POST, request.FILES) if request.method == "POST" else ()), user=user, query=request.GET
    )
    if form.is_valid():
        given = form.cleaned_data
        try:
            history = store_history(
                actor=user,
                project=given["project"],
                file_name=given["file"].name,
                content=content_of(given["file"]),
                mapping=form.mapping(),
                fields={"simulated": given["simulated"]},
            )
        except ReadError as error:
            problems = [f"{one} {' / '.join((one.choices or {}).values())}".strip() for one in error.problems]
        except ValidationError as error:
            show_errors(form, error)
        else:
            return redirect(history)
    return render(request, "histories/upload.html", {"form": form, "problems": problems})


def detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, history = signed_in(request), find(request, LoadHistory, pk)
    seen: Any = visible(user, Analysis).filter(load_history=history)
    counts = seen.standing().filter(model="rainflow")
    analysis = counts.with_outdated().defer("inputs").first()
    counting = {"load_history": history.pk, "model": "rainflow"}
    if analysis:
        counting["like"] = analysis.pk
    context = {
        "record": history,
        "form_url": form_url(counting),
        "subject": history.name,
        "damage_results": other_results(user, 5, load_history=history, model="history_damage"),
        "trail": [history.project],
        "facts": [
            *facts(history, ["load_kind", *([] if history.is_spectrum else ["points"])]),
            {"title": "One repeat lasts", "text": history.duration_in_words or "Not known"},
            *facts(history, ["notes", "external_id"]),
        ],
        "job": analysis,
        **result_context(request, history.project_id, analysis),
    }
    context |= tab_context(request, context, own=())
    if context["tab"] == "history":
        context["earlier"] = result_rows(seen)
    return render(request, "histories/history.html", context)


def original(request: HttpRequest, pk: UUID) -> HttpResponse:
    return downloads.original_file(find(request, LoadHistory, pk))


urlpatterns = [
    path("", HISTORIES.view, name="load-history-list"),
    path("new/", upload, name="load-history-upload"),
    path("<uuid:pk>/", detail, name="load-history"),
    path("<uuid:pk>/original/", original, name="load-history-original"),
    *editor(HistoryForm).change_routes(""),
]
