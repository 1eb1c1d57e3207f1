"""Each operation's errors and headers."""

from typing import Any

from drf_spectacular.openapi import AutoSchema

from analyses.services.upserting import MAX_ITEMS
from api.idempotency import KEY_PATTERN
from api.ignoring import HEADER
from api.waiting import MAX_SECONDS

_TEXT = {"type": "string"}
ERRORS = {
    400: "The request is at fault: `invalid`, `parse_error`, `unreadable_file` or `cannot_fit`.",
    401: "No token, or a bad one: `not_authenticated` or `authentication_failed`.",
    403: "The role or the token does not allow it: `permission_denied`.",
    404: "No such record or page: `not_found`.",
    406: "`Accept` rules out JSON: `not_acceptable`.",
    409: "The record's state rules it out: `conflict` or `duplicate_file`.",
    410: "This database never gave the cursor: `cursor_gone`.",
    412: "The record has changed since it was read: `precondition_failed`.",
    413: "Past a size limit: `body_too_large` or `file_too_large`.",
    415: "Wrong `Content-Type`: `unsupported_media_type`.",
    422: "The key came with another request: `idempotency_key_reused`.",
    429: "Past the rate limit: `throttled`.",
    500: "A fault of Striation's: `server_error`.",
    503: "The database is busy or away: `unavailable`.",
}
_HEADERS = {
    "ETag": "The record's version, for `If-Match`.",
    "Location": "The record's address.",
    "Retry-After": "Seconds to wait.",
    "Idempotent-Replayed": "`true` if this is the stored answer to an earlier copy of the request.",
    "Preference-Applied": "The wait that was granted.",
    "Content-Disposition": "The file's name.",
    "WWW-Authenticate": "`Bearer`.",
    HEADER: "The parameters and fields that had no effect. A JSON answer then also lists them in `ignored`.",
}
_ERROR_HEADERS = {401: "WWW-Authenticate", 412: "ETag", 429: "Retry-After", 503: "Retry-After"}
_GUARDED = ("update", "partial_update", "destroy", "restore", "start", "finish", "reopen")
_TAGGED = ("create", "retrieve", "update", "partial_update", "restore")


class OperationSchema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        view: Any = self.view
        action, responses = view.action, operation["responses"]
        editable = hasattr(view, "archive_service")
        errors, sent, answered = {400, 401, 403, 404, 406, 429, 500, 503}, [], [HEADER]
        if self.method != "GET":
            errors |= {409, 413, 415}
        if self.method == "POST" and action not in view.reading_actions:
            errors.add(422)
            sent.append(_header("Idempotency-Key", "Makes a retry safe.", pattern=KEY_PATTERN))
            answered.append("Idempotent-Replayed")
        if action in (*_GUARDED, *getattr(view, "guarded_actions", ())):
            errors.add(412)
            sent.append(_header("If-Match", "The `ETag` that the record must still have."))
        if action in (_TAGGED if editable else getattr(view, "tagged_actions", ())):
            answered.append("ETag")
        if action in ("create", "submit", "revise"):
            answered.append("Location")
        if action in ("original", "export", "report", "pdf", "curve_file"):
            answered.append("Content-Disposition")
        if action in ("predict", "report", "pdf", "curve", "curve_file"):
            errors.add(409)
        if view.basename == "change":
            errors.add(410)
        if action in getattr(view, "waiting_actions", ()):
            sent.append(
                _header("Prefer", f"`wait=N` waits up to N seconds for the result, at most {MAX_SECONDS}.")
            )
            answered.append("Preference-Applied")
        if editable and action == "create":
            responses.setdefault("200", dict(responses["201"]))
        if action == "bulk":
            body = operation["requestBody"]
            item = body["content"]["application/json"]["schema"]
            body["content"]["application/json"]["schema"] = {
                "type": "array",
                "items": item,
                "maxItems": MAX_ITEMS,
            }
        for response in responses.values():
            response["headers"] = _described(*answered)
        responses |= {
            str(status): {"$ref": f"#/components/responses/Error{status}"} for status in sorted(errors)
        }
        operation["parameters"] = [*operation.get("parameters", ()), *sent]
        return operation


def _header(name: str, description: str, **rules: str) -> dict[str, Any]:
    return {"in": "header", "name": name, "description": description, "schema": {**_TEXT, **rules}}


def _described(*names: str) -> dict[str, Any]:
    return {name: {"description": _HEADERS[name], "schema": dict(_TEXT)} for name in names}


def add_errors(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    detail = {
        "type": "object",
        "required": ["message"],
        "properties": {
            **{name: dict(_TEXT) for name in ("message", "sheet", "column", "key")},
            "field": {
                **_TEXT,
                "description": "A path such as `specimens.3.runs.0.load`. Items count from 0.",
            },
            "row": {"type": "integer"},
            "choices": {"type": "object", "additionalProperties": dict(_TEXT)},
            "import": {**_TEXT, "format": "uuid"},
        },
    }
    parts = {"code": dict(_TEXT), "message": dict(_TEXT), "details": {"type": "array", "items": detail}}
    error = {"type": "object", "required": list(parts), "properties": parts}
    components = result["components"]
    components["schemas"]["Error"] = {"type": "object", "required": ["error"], "properties": {"error": error}}
    components["responses"] = {
        f"Error{status}": {
            "description": description,
            "headers": _described(_ERROR_HEADERS[status]) if status in _ERROR_HEADERS else {},
            "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
        }
        for status, description in ERRORS.items()
    }
    return result


def require_stated_units(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """A request need not state these, but an answer always does, and no request changes them."""
    schemas = result["components"]["schemas"]
    for component, names in (("Series", ["load_unit"]), ("TestRun", ["load_quantity", "load_unit"])):
        schemas[component]["required"] += names
        for name in names:
            schemas[component]["properties"][name]["readOnly"] = True
    return result
