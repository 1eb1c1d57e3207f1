from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from accounts.records.pages import find, signed_in
from specimens.exporting import downloads
from specimens.models import Import, Series
from specimens.search.selection import select


def original(request: HttpRequest, pk: UUID) -> HttpResponse:
    return downloads.original_file(find(request, Import, pk))


def export(request: HttpRequest, pk: UUID, file_type: str) -> HttpResponse:
    return downloads.series_file(find(request, Series, pk), file_type)


def export_selection(request: HttpRequest, kind: str, file_type: str) -> HttpResponse:
    try:
        return downloads.selection_file(select(signed_in(request), kind, request.GET), file_type)
    except ValidationError as error:
        return back_to_search(request, kind, error)


def back_to_search(request: HttpRequest, kind: str, error: ValidationError) -> HttpResponse:
    messages.error(request, " ".join(error.messages))
    return redirect(f"{reverse(f'{kind}-list')}?{request.GET.urlencode()}")


def template(request: HttpRequest, file_type: str) -> HttpResponse:
    return downloads.template_file(file_type)
