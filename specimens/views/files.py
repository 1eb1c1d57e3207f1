from uuid import UUID

from django.http import HttpRequest, HttpResponse

from accounts.views.records import find
from specimens import downloads
from specimens.models import Import, Series


def original(request: HttpRequest, pk: UUID) -> HttpResponse:
    return downloads.original_file(find(request, Import, pk))


def export(request: HttpRequest, pk: UUID, file_type: str) -> HttpResponse:
    return downloads.series_file(find(request, Series, pk), file_type)


def template(request: HttpRequest, file_type: str) -> HttpResponse:
    return downloads.template_file(file_type)
