"""Every error has one shape: {"error": {"code", "message", "details"}}."""

import logging
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.core import exceptions as django
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, JsonResponse
from rest_framework import exceptions as rest
from rest_framework.response import Response
from rest_framework.views import exception_handler

from accounts.records import Conflict, EditConflict
from analyses.services.uploads.imports import DuplicateFile, FileTooLarge
from analyses.services.upserting import ItemErrors
from api.preconditions import etag
from models_engine import FitError
from specimens.importing import ReadError

log = logging.getLogger(__name__)

Detail = dict[str, Any]

DATABASE_AWAY = (OperationalError, InterfaceError)
RETRY_SOON = {"Retry-After": "5"}


class BodyTooLarge(rest.APIException):
    status_code = 413
    default_code = "body_too_large"


class CursorGone(rest.APIException):
    status_code = 410
    default_code = "cursor_gone"
    default_detail = (
        "This database never gave that cursor. It may have been restored from an earlier backup. "
        "Start again without a cursor."
    )


class KeyReused(rest.APIException):
    status_code = 422
    default_code = "idempotency_key_reused"
    default_detail = "This Idempotency-Key came with another request before. Use a new key for a new request."


def error_body(code: str, message: str, details: list[Detail] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "details": details or []}}


def unavailable_body() -> dict[str, Any]:
    return error_body("unavailable", "The database is busy or away. Send the request again.")


def handle(error: Exception, context: dict[str, Any]) -> Response:
    if isinstance(error, django.ValidationError | rest.ValidationError | ItemErrors):
        details = list(field_details(error))
        message = " ".join(
            f"{d['field']}: {d['message']}" if "field" in d else d["message"] for d in details[:5]
        )
        return Response(error_body("invalid", message, details), 400)
    if isinstance(error, FileTooLarge):
        return Response(error_body("file_too_large", str(error)), 413)
    if isinstance(error, DuplicateFile):
        detail = {"field": "file", "message": str(error), "import": str(error.earlier.pk)}
        remedy = f"That is import {error.earlier.pk}. Send allow_duplicate to store it again."
        return Response(error_body("duplicate_file", f"{error} {remedy}", [detail]), 409)
    if isinstance(error, ReadError):
        details = [{k: v for k, v in asdict(problem).items() if v is not None} for problem in error.problems]
        return Response(error_body("unreadable_file", " ".join(map(str, error.problems[:5])), details), 400)
    if isinstance(error, FitError):
        return Response(error_body("cannot_fit", str(error)), 400)
    if isinstance(error, EditConflict) and "If-Match" in context["request"].headers:
        message = f"{error} It is now at version {error.current.version}. Read it again."
        return Response(error_body("precondition_failed", message), 412, headers=etag(error.current.version))
    if isinstance(error, DATABASE_AWAY):
        log.warning("The database did not take a request: %s", error)
        return Response(unavailable_body(), 503, headers=RETRY_SOON)
    if isinstance(error, django.RequestDataTooBig):
        error = BodyTooLarge("The fields beside the file are too large.")
    elif isinstance(error, django.SuspiciousOperation):
        error = rest.ParseError("The request has too many fields or files.")
    if isinstance(error, Conflict):
        return Response(error_body("conflict", str(error)), 409)
    if isinstance(error, Http404):
        error = rest.NotFound("There is no such record, or it is in a project that you cannot see.")
    elif isinstance(error, django.PermissionDenied):
        error = rest.PermissionDenied(*error.args)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, rest.APIException):
        response.data = error_body(str(error.get_codes()), str(error.detail))
        return response
    log.error("A request failed unexpectedly", exc_info=error)
    return Response(
        error_body("server_error", "Striation hit a fault of its own. See the server's log."), 500
    )


def field_details(error: django.ValidationError | rest.ValidationError | ItemErrors) -> Iterator[Detail]:
    if isinstance(error, ItemErrors):
        return _flatten(error.by_place, "")
    if isinstance(error, rest.ValidationError):
        return _flatten(error.detail, "")
    return _flatten(error.message_dict if hasattr(error, "error_dict") else error.messages, "")


def _flatten(found: Any, path: str) -> Iterator[Detail]:
    if isinstance(found, dict):
        for key, inner in found.items():
            whole = key in ("non_field_errors", django.NON_FIELD_ERRORS)
            yield from _flatten(inner, path if whole else f"{path}.{key}".strip("."))
    elif isinstance(found, list):
        for place, inner in enumerate(found):
            yield from _flatten(inner, path if isinstance(inner, str) else f"{path}.{place}".lstrip("."))
    else:
        yield {"field": path, "message": str(found)} if path else {"message": str(found)}


def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(
        error_body("not_found", "There is no such route. Routes end with a slash."), status=404
    )
