"""Upload, preview, confirm."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from accounts.access import has_role
from accounts.models import Role, User
from accounts.records import Conflict
from accounts.services import create_project
from accounts.views.records import find, show_errors, signed_in
from analyses import imports
from analyses.forms import UploadForm
from analyses.previews import preview_series
from analyses.results.sn_charts import runs_chart
from specimens.importing import ReadError
from specimens.models import Import, Status

_FOLLOWED = "followed_import"


def upload(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form, problems = UploadForm(*posted, user=user, query=request.GET), []
    if form.is_valid():
        try:
            return redirect(_save_draft(user, form.cleaned_data))
        except ReadError as error:
            problems = error.problems
        except ValidationError as error:
            show_errors(form, error)
    return render(request, "imports/upload.html", {"form": form, "problems": problems})


@transaction.atomic
def _save_draft(user: User, given: dict[str, Any]) -> Import:
    file, target = given["file"], given["target_series"]
    project = target.project if target else given["project"]
    draft = imports.prepare_import(
        actor=user,
        project=project or create_project(actor=user, fields={"name": f"Tests, {timezone.localdate()}"}),
        file_name=file.name,
        content=file.read(),
        material=given["material"],
        target_series=target,
    )
    imports.read_import(draft).require_sound()
    return imports.save_draft(upload=draft)


def import_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = find(request, Import, pk)
    context = {
        "record": record,
        "trail": [record.project],
        "may_edit": has_role(signed_in(request), record.project_id, Role.EDITOR),
    }
    if record.status == Status.DRAFT:
        reading = imports.read_import(record)
        previews = preview_series(reading)
        charts = [{**runs_chart(one.inputs), "title": one.rows.name} for one in previews[:4]]
        context |= {"reading": reading, "previews": previews, "charts": charts}
        return render(request, "imports/preview.html", context)
    # Whoever has just confirmed a single series wants its curve, not a receipt.
    if record.status == Status.DONE and request.session.pop(_FOLLOWED, None) == str(pk):
        stored = record.summary["series"]
        if len(stored) == 1:
            return redirect("series", stored[0]["id"])
    return render(request, "imports/import.html", context)


@require_POST
def confirm(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = find(request, Import, pk)
    try:
        imports.confirm_import(actor=signed_in(request), upload=record)
    except (ReadError, Conflict) as error:
        messages.error(request, str(error))
    else:
        request.session[_FOLLOWED] = str(pk)
    return redirect(record)
