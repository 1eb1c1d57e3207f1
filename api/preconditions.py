"""A record's `ETag` is its version."""

from rest_framework.request import Request

from accounts.models import Record

_NO_VERSION = 0


def etag(version: int) -> dict[str, str]:
    return {"ETag": f'"{version}"'}


def expected_version(request: Request, record: Record) -> int | None:
    """For the service, which compares it under the record's lock."""
    header = request.headers.get("If-Match", "*").strip()
    if header == "*":
        return None
    # A proxy that compresses a response marks its tag as weak.
    tags = [tag.strip().removeprefix("W/") for tag in header.split(",")]
    return record.version if etag(record.version)["ETag"] in tags else _NO_VERSION
