"""Turns away a request that is too large by its declared length, before its body is read."""

from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from analyses.services.uploads.imports import FileTooLarge
from api.errors import error_body
from specimens.importing.limits import MAX_BYTES
from specimens.services import attachments

MAX_JSON_BYTES = 2 * 2**20
_ROOM_FOR_OTHER_FIELDS = 2**20


def _is_rest_json(path: str, content_type: str) -> bool:
    return path.startswith("/api/") and content_type.partition(";")[0].strip().lower() == "application/json"


def most_bytes(path: str, content_type: str) -> int:
    return MAX_JSON_BYTES if _is_rest_json(path, content_type) else MAX_BYTES + _ROOM_FOR_OTHER_FIELDS


def size_limit(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        is_rest = request.path_info.startswith("/api/")
        length = request.META.get("CONTENT_LENGTH", "")
        size = float(length) if str(length).isdecimal() else 0
        if _is_rest_json(request.path_info, request.content_type or "") and size > MAX_JSON_BYTES:
            message = f"A JSON body may have {MAX_JSON_BYTES // 2**20} MB. Split it, or import a file."
            return JsonResponse(error_body("body_too_large", message), status=413)
        is_results = not request.path_info.endswith(("/attachments/", "/logo/"))
        if size > MAX_BYTES + _ROOM_FOR_OTHER_FIELDS:
            message = str(FileTooLarge()) if is_results else attachments.TOO_LARGE
        elif not is_rest and _is_too_much_for_a_form(request):
            most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20
            pasted = f"At most {most:g} MB of cells can be pasted. Save them as a file, and upload that."
            message = pasted if is_results else attachments.TOO_LARGE
        else:
            return get_response(request)
        if is_rest:
            return JsonResponse(error_body("file_too_large", message), status=413)
        return render(request, "413.html", {"message": message, "is_results": is_results}, status=413)

    return middleware


def _is_too_much_for_a_form(request: HttpRequest) -> bool:
    try:
        if request.content_type == "multipart/form-data":
            len(request.POST)
    except (RequestDataTooBig, TooManyFilesSent):
        return True
    return False
