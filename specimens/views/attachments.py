"""Attaching files, looking at one, and the lab's logo."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import filesizeformat
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.access import require_administrator, require_role
from accounts.models import Lab, Project, Role
from accounts.records.editing import RecordEditor
from accounts.records.pages import facts, find, show_errors, signed_in
from accounts.templatetags.display import plain
from specimens.forms.attachments import AttachForm, AttachmentForm
from specimens.models import Attachment, Series, Specimen
from specimens.services import attachments, logo, may_edit
from specimens.services.history import changes_of
from specimens.views import attachment_bytes
from specimens.views.history import history_page, worded

_OWNERS: dict[str, Any] = {"projects": Project, "series": Series, "specimens": Specimen}
_LATEST_CHANGES = 5


def attach(request: HttpRequest, pk: UUID, model: Any) -> HttpResponse:
    owner, user = find(request, model, pk), signed_in(request)
    require_role(user, attachments.project_id_of(owner), Role.EDITOR)
    form = AttachForm(request.POST, files=request.FILES) if request.method == "POST" else AttachForm()
    if form.is_valid():
        caption = form.cleaned_data["caption"]
        files = [attachments.NewFile(one.name, one.read(), caption) for one in form.cleaned_data["file"]]
        try:
            first, *more = attachments.attach_all(actor=user, to=owner, files=files)
        except ValidationError as error:
            show_errors(form, error)
        else:
            messages.success(request, f"Attached {len(files)} files." if more else f"Attached “{first}”.")
            return redirect(_files_url(owner))
    context = {"form": form, "title": f"Attach files to {owner}", "record": owner, "back": _files_url(owner)}
    return render(request, "attachments/attach.html", context)


def detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = find(request, Attachment, pk)
    # Those of a specimen are leafed through with the rest of its series.
    around = list(attachments.shown_with(record.series or record.project).values_list("pk", flat=True))
    place = around.index(pk) if pk in around else None
    pixels = [{"title": "Pixels", "text": f"{record.width} × {record.height}"}] if record.is_picture else []
    context = {
        "record": record,
        "trail": [one for one in (record.project, record.series, record.specimen) if one],
        "back": _files_url(record.series or record.project),
        "may_edit": attachments.may_attach(signed_in(request), record.owner),
        "previous": around[place - 1] if place else None,
        "next": around[place + 1] if place is not None and place + 1 < len(around) else None,
        "facts": [
            {"title": "Attached", "text": plain(record.created_at)},
            {"title": "Size", "text": filesizeformat(record.size)},
            *pixels,
            *facts(record, ["external_id"]),
        ],
        "changes": worded(record, changes_of(record)[:_LATEST_CHANGES]),
    }
    return render(request, "attachments/detail.html", context)


def original(request: HttpRequest, pk: UUID) -> HttpResponse:
    return attachment_bytes.original(request, find(request, Attachment, pk))


def thumbnail(request: HttpRequest, pk: UUID) -> HttpResponse:
    return attachment_bytes.drawing(request, find(request, Attachment, pk).thumbnail_id)


def preview(request: HttpRequest, pk: UUID) -> HttpResponse:
    return attachment_bytes.drawing(request, find(request, Attachment, pk).preview_id)


def logo_picture(request: HttpRequest) -> HttpResponse:
    if not (content := Lab.current().logo):
        raise Http404
    return attachment_bytes.logo(request, bytes(content))


@require_POST
def change_logo(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_administrator(user)
    if "remove" in request.POST:
        logo.remove_logo(actor=user)
        messages.success(request, "Removed the logo. Approved reports stay as they are.")
    elif "file" not in request.FILES:
        messages.error(request, "Choose the logo's file.")
    else:
        try:
            logo.set_logo(actor=user, content=request.FILES.getlist("file")[0].read())
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        else:
            messages.success(request, "Saved. New reports carry this logo.")
    return redirect("people")


def _files_url(owner: attachments.Owner) -> str:
    return f"{owner.get_absolute_url()}{'?tab=files' if isinstance(owner, Series) else ''}#files"


_editor = RecordEditor(
    AttachmentForm,
    attachments.attach,
    attachments.update_attachment,
    attachments.archive_attachment,
    may_edit,
)

urlpatterns = [
    *(
        path(
            f"{prefix}/<uuid:pk>/attachments/", attach, {"model": model}, name=f"{model.route_name()}-attach"
        )
        for prefix, model in _OWNERS.items()
    ),
    path("attachments/<uuid:pk>/", detail, name="attachment"),
    path("attachments/<uuid:pk>/original/", original, name="attachment-original"),
    path("attachments/<uuid:pk>/thumbnail/", thumbnail, name="attachment-thumbnail"),
    path("attachments/<uuid:pk>/preview/", preview, name="attachment-preview"),
    path("attachments/<uuid:pk>/history/", history_page, {"model": Attachment}, name="attachment-history"),
    *_editor.change_routes("attachments/"),
    path("people/lab/logo.png", logo_picture, name="logo"),
    path("people/lab/logo/", change_logo, name="logo-change"),
]
