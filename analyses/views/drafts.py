"""A draft's preview, and all that can be done there."""

from collections.abc import Callable
from functools import wraps
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from accounts.access import has_role, require_role
from accounts.models import Role
from accounts.records import Conflict
from accounts.records.pages import find, signed_in
from analyses.forms.mapping import MappingForm
from analyses.services.uploads import imports, saved_mappings
from analyses.services.uploads.previews import HistoryPreview, all_warnings, preview_series
from specimens.importing import ReadError, reusable
from specimens.models import Import, SavedMapping, Status
from specimens.services import archive_record

FOLLOWED = "followed_import"
_MOST_CHARTS = 7


def preview(request: HttpRequest, draft: Import, form: MappingForm | None = None) -> HttpResponse:
    reading = form.reading if form else imports.read_draft(draft)
    form = form or MappingForm(draft=draft, reading=reading)
    previews = preview_series(reading)
    drawn = [one for one in previews if one.rows.runs]
    charts = [{**chart, "title": one.rows.name} for one in drawn[:_MOST_CHARTS] if (chart := one.chart)]
    history = HistoryPreview(reading.history) if reading.history else None
    context = {
        "record": draft,
        "trail": [draft.project, *filter(None, [draft.target_series])],
        "may_edit": has_role(signed_in(request), draft.project_id, Role.EDITOR),
        "form": form,
        "reading": reading,
        "problems": [problem for problem in reading.problems if not (problem.key and problem.choices)],
        "previews": previews,
        "history": history,
        "warnings": all_warnings(reading, previews),
        "charts": [history.chart] if history else charts,
        "undrawn": len(drawn[_MOST_CHARTS:]),
        "earlier": imports.earlier_import(draft),
        "offered": saved_mappings.offered_mappings(draft.project_id, reading.fingerprint),
        "reusable": reusable(form.mapping),
    }
    return render(request, "imports/preview.html", context)


def _on_shown_draft(
    action: Callable[[HttpRequest, Import], HttpResponse | None],
) -> Callable[[HttpRequest, UUID], HttpResponse]:
    """Acts only on the version of the draft that the page showed, then shows it again."""

    @require_POST
    @wraps(action)
    def view(request: HttpRequest, pk: UUID) -> HttpResponse:
        draft = find(request, Import, pk)
        require_role(signed_in(request), draft.project_id, Role.EDITOR)
        if draft.status != Status.DRAFT:
            return redirect(draft)
        try:
            if request.POST.get("version") != str(draft.version):
                raise Conflict("The mapping was changed after you saw it. Check this preview, and try again.")
            return action(request, draft) or redirect(draft)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        except (ReadError, Conflict) as error:
            messages.error(request, str(error))
        return redirect(draft)

    return view


@_on_shown_draft
def remap(request: HttpRequest, draft: Import) -> HttpResponse | None:
    user = signed_in(request)
    if "reset" in request.POST:
        imports.change_mapping(actor=user, draft=draft, mapping={}, answered=[])
        return None
    form = MappingForm(request.POST, draft=draft, reading=imports.read_draft(draft))
    if not form.is_valid():
        return preview(request, draft, form)
    imports.change_mapping(actor=user, draft=draft, mapping=form.new_mapping(), answered=form.answered())
    return None


@_on_shown_draft
def update_stored(request: HttpRequest, draft: Import) -> None:
    """Take up the offer to update the series that the file overlaps, or go back on that."""
    mapping = {key: value for key, value in draft.mapping.items() if key not in ("updates", "changes")}
    if "as_new" not in request.POST:
        offered = {name: str(one.target.pk) for name, one in imports.read_import(draft).overlaps.items()}
        mapping = {**draft.mapping, "updates": {**draft.mapping.get("updates", {}), **offered}}
    imports.change_mapping(actor=signed_in(request), draft=draft, mapping=mapping, answered=draft.answered)


@_on_shown_draft
def save_mapping(request: HttpRequest, draft: Import) -> None:
    saved = saved_mappings.save_mapping(
        actor=signed_in(request),
        project=draft.project,
        name=request.POST.get("name", "").replace("\0", "").strip(),
        fingerprint=imports.read_import(draft).require_sound().fingerprint,
        mapping=draft.mapping,
    )
    messages.success(request, f"Saved “{saved}”. It will be offered for files with these headers.")


@_on_shown_draft
def use_mapping(request: HttpRequest, draft: Import) -> None:
    user, saved = signed_in(request), find(request, SavedMapping, request.POST.get("saved", ""))
    if "forget" in request.POST:
        archive_record(actor=user, record=saved)
        return
    this_file_only = {
        key: value for key, value in draft.mapping.items() if key not in reusable(draft.mapping)
    }
    mapping = saved_mappings.laid_over(saved, this_file_only, draft.project_id)
    imports.change_mapping(actor=user, draft=draft, mapping=mapping, answered=draft.answered)


@_on_shown_draft
def confirm(request: HttpRequest, draft: Import) -> None:
    again = "allow_duplicate" in request.POST
    imports.confirm_import(actor=signed_in(request), upload=draft, allow_duplicate=again)
    request.session[FOLLOWED] = str(draft.pk)


@_on_shown_draft
def discard(request: HttpRequest, draft: Import) -> HttpResponse:
    imports.discard_draft(actor=signed_in(request), draft=draft)
    messages.success(request, f"Discarded “{draft}”. Nothing of it was stored.")
    return redirect("upload")
