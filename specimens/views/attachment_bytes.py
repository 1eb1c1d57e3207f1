"""An attachment's bytes as responses. A browser shows only what was drawn anew, and saves all else."""

from collections.abc import Callable
from pathlib import PurePosixPath

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response

from specimens.exporting import downloads
from specimens.importing.files.pictures import UNKNOWN_TYPE, media_type
from specimens.models import Attachment, OriginalFile


def original(request: HttpRequest, attachment: Attachment) -> HttpResponse:
    path = PurePosixPath(downloads.safe_name(attachment.file_name))
    name = path.stem[:120] + path.suffix[:20]
    checksum = attachment.original_id
    return _guarded(request, checksum, lambda: downloads.attachment(_bytes(checksum), name, UNKNOWN_TYPE))


def drawing(request: HttpRequest, checksum: str | None) -> HttpResponse:
    """A thumbnail or a preview. A file that is no picture has none."""
    if checksum is None:
        raise Http404
    return _guarded(request, checksum, lambda: _picture(_bytes(checksum)))


def logo(request: HttpRequest, content: bytes) -> HttpResponse:
    return _guarded(request, OriginalFile.of(content).pk, lambda: _picture(content))


def _bytes(checksum: str) -> bytes:
    return bytes(OriginalFile.objects.get(pk=checksum).content)


def _picture(content: bytes) -> HttpResponse:
    return HttpResponse(content, content_type=media_type(content))


def _guarded(request: HttpRequest, checksum: str, respond: Callable[[], HttpResponse]) -> HttpResponse:
    """A browser may keep a copy, but must ask each time, so that whoever loses access sees it no more."""
    etag = f'"{checksum}"'
    response = get_conditional_response(request, etag=etag) or respond()
    response["ETag"] = etag
    response["Cache-Control"] = "private, no-cache"
    response["X-Content-Type-Options"] = "nosniff"
    # The inline style is the browser's own, for a picture that is opened by itself.
    response["Content-Security-Policy"] = "sandbox; default-src 'none'; style-src 'unsafe-inline'"
    return response
