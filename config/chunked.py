"""Request bodies that come in chunks, as .NET sends them.

Django reads as many bytes as Content-Length gives. gunicorn passes a chunked body on without one, so Django
would take it to be empty. Here it is collected first, and then has a length like any other.
"""

import json
from collections.abc import Callable, Iterable
from tempfile import SpooledTemporaryFile
from typing import Any

from api.errors import error_body
from api.size_limit import most_bytes

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]
_PIECE = 2**16
_IN_MEMORY = 2**20


def with_chunked_bodies(application: Application) -> Application:
    def wrapped(request: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        is_chunked = "chunked" in request.get("HTTP_TRANSFER_ENCODING", "").lower()
        if not is_chunked or request.get("CONTENT_LENGTH"):
            return application(request, start_response)
        if not request.get("wsgi.input_terminated"):
            message = "This server cannot take a body in chunks. Send it with a Content-Length."
            return _refuse(start_response, "411 Length Required", "length_required", message)
        most = most_bytes(request.get("PATH_INFO", ""), request.get("CONTENT_TYPE", ""))
        with SpooledTemporaryFile(_IN_MEMORY) as body:
            try:
                # One piece past the limit is enough to have the request refused for its length.
                while body.tell() <= most and (piece := request["wsgi.input"].read(_PIECE)):
                    body.write(piece)
            except OSError:
                message = "The body's chunks are malformed, or it ends too soon."
                return _refuse(start_response, "400 Bad Request", "parse_error", message)
            request |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(request, start_response)

    return wrapped


def _refuse(start_response: Any, status: str, code: str, message: str) -> Iterable[bytes]:
    body = json.dumps(error_body(code, message)).encode()
    start_response(status, [("Content-Type", "application/json"), ("Content-Length", str(len(body)))])
    return [body]
