"""The list, detail, edit and archive pages that every kind of record shares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.views.decorators.http import require_POST
from django_filters import FilterSet

from accounts.access import visible
from accounts.forms import RecordForm
from accounts.models import Record, User
from accounts.paging import ShortCountPaginator
from accounts.records import Conflict, EditConflict
from accounts.templatetags.display import plain
from accounts.views import conflicts

PAGE_SIZE = 50


def signed_in(request: HttpRequest) -> User:
    return cast(User, request.user)  # The middleware turns everybody else away.


def find(request: HttpRequest, model: type[Any], pk: UUID | str) -> Any:
    """A record of another project is reported as missing, so that its existence stays private."""
    return get_object_or_404(visible(signed_in(request), model), pk=pk)


def show_errors(form: forms.BaseForm, error: Exception) -> None:
    if not isinstance(error, ValidationError):
        form.add_error(None, str(error))
        return
    for name, errors in error.update_error_dict({}).items():
        form.add_error(name if name in form.fields else None, errors)


@dataclass(frozen=True)
class ListColumn:
    title: str
    path: str
    numeric: bool = False
    sort: str = ""  # Its name in the filters' `ordering`.
    read: Callable[[Any], Any] | None = None  # Makes the cell from what `path` leads to.

    def head(self, ordering: str) -> dict[str, Any]:
        state = {self.sort: "ascending", f"-{self.sort}": "descending"}.get(ordering) if self.sort else None
        following = f"-{self.sort}" if state == "ascending" else self.sort
        return {"title": self.title, "numeric": self.numeric, "sorted": state, "ordering": following}

    def cell(self, record: Record, links_to_record: bool) -> dict[str, Any]:
        value: Any = record
        for name in filter(None, self.path.split(".")):
            value = getattr(value, name, None)
        value = value() if callable(value) else value
        value = self.read(value) if self.read else value
        target = record if links_to_record else value
        url = target.get_absolute_url() if isinstance(target, Record) else None
        return {"text": plain(value), "url": url, "numeric": self.numeric}


@dataclass(frozen=True)
class RecordList:
    model: type[Record]
    filters: type[FilterSet]
    columns: Sequence[ListColumn]
    empty: str
    refine: Callable[[Any], QuerySet[Any]] = lambda records: records
    new_route: str | None = None

    def table(self, request: HttpRequest, **fixed: Any) -> dict[str, Any]:
        query = request.GET.copy()
        for name, value in fixed.items():
            query[name] = str(value)
        filters = self.filters(query, self.refine(visible(signed_in(request), self.model)), request=request)
        found = filters.qs if filters.is_valid() else filters.queryset.none()
        page = ShortCountPaginator(found, PAGE_SIZE, request).get_page(query.get("page"))
        rows = [
            {"record": record, "cells": [c.cell(record, place == 0) for place, c in enumerate(self.columns)]}
            for record in page
        ]
        empty = "Nothing matches." if request.GET else self.empty
        return {
            "columns": [column.head(query.get("ordering", "")) for column in self.columns],
            "rows": rows,
            "page": page,
            "filters": filters,
            "form": filters.form,
            "empty": empty,
        }

    def heading(self) -> dict[str, Any]:
        return {
            "title": capfirst(self.model._meta.verbose_name_plural),
            "noun": self.model._meta.verbose_name,
            "new_route": self.new_route,
        }

    def view(self, request: HttpRequest) -> HttpResponse:
        return render(request, "records/list.html", {**self.heading(), "table": self.table(request)})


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


def facts(record: Record, names: Sequence[str]) -> list[dict[str, Any]]:
    """The fields that have a value, for a definition list."""
    found = []
    for name in names:
        value = getattr(record, f"get_{name}_display", lambda name=name: getattr(record, name))()
        if value not in (None, ""):
            title = capfirst(getattr(record._meta.get_field(name), "verbose_name", name))
            url = value.get_absolute_url() if isinstance(value, Record) else None
            found.append({"title": title, "text": plain(value), "url": url})
    return found
