"""The pages that create, edit and archive any kind of record."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from accounts.models import Record, User
from accounts.records import conflicts
from accounts.records.forms import RecordForm
from accounts.records.pages import find, show_errors, signed_in
from accounts.records.writing import Conflict, EditConflict


@dataclass(frozen=True)
class RecordEditor:
    """Pages in front of three services, each called with `actor` and keywords."""

    form: type[RecordForm]
    create: Callable[..., Record]
    update: Callable[..., Record]
    archive: Callable[..., Record]
    may_edit: Callable[[User, Any], bool]

    @property
    def model(self) -> type[Record]:
        return cast(type[Record], self.form._meta.model)

    def routes(self, prefix: str) -> list[URLPattern]:
        new = path(f"{prefix}/new/", self.new, name=f"{self.model.route_name()}-new")
        return [new, *self.change_routes(f"{prefix}/")]

    def change_routes(self, prefix: str) -> list[URLPattern]:
        name = self.model.route_name()
        return [
            path(f"{prefix}<uuid:pk>/edit/", self.edit, name=f"{name}-edit"),
            path(f"{prefix}<uuid:pk>/archive/", require_POST(self.toggle_archive), name=f"{name}-archive"),
        ]

    def new(self, request: HttpRequest) -> HttpResponse:
        user = signed_in(request)
        form = self.form(request.POST if request.method == "POST" else None, user=user, query=request.GET)
        if form.is_valid():
            try:
                record = self.create(actor=user, fields=form.record_fields(), reason="Entered in the form")
            except (ValidationError, Conflict) as error:
                show_errors(form, error)
            else:
                messages.success(request, f"Created “{record}”.")
                return redirect(record)
        return render(
            request, "records/form.html", {"form": form, "title": f"New {self.model._meta.verbose_name}"}
        )

    def edit(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        user, record = signed_in(request), find(request, self.model, pk)
        if not self.may_edit(user, record):
            raise PermissionDenied("Your role does not let you change this record.")
        form = self.form(request.POST if request.method == "POST" else None, user=user, instance=record)
        stale = form.is_bound and conflicts.read_version(form) != record.version
        if not stale and form.is_valid():
            try:
                self.update(
                    actor=user,
                    record=record,
                    changes=form.record_fields(),
                    reason=form.cleaned_data["reason"],
                    expected_version=record.version,
                )
            except EditConflict as error:
                stale, record = True, error.current
            except (ValidationError, Conflict) as error:
                show_errors(form, error)
            else:
                messages.success(request, "Saved.")
                return redirect(record)
        context = {"form": form, "title": f"Edit {record}", "record": record}
        if stale:
            merge = conflicts.merge(form, request.POST, record)
            context.update(form=merge.form, merge=merge)
        return render(request, "records/form.html", context)

    def toggle_archive(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        record = find(request, self.model, pk)
        archived = "restore" not in request.POST
        if not self.may_edit(signed_in(request), record):
            raise PermissionDenied("Your role does not let you change this record.")
        missing = {"required": "Say why this is archived."}
        asked = forms.CharField(max_length=500, required=archived, error_messages=missing)
        try:
            reason = asked.clean(request.POST.get("reason"))
            self.archive(actor=signed_in(request), record=record, archived=archived, reason=reason)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        else:
            messages.success(request, f"{'Archived' if archived else 'Restored'} “{record}”.")
        return redirect(record)
