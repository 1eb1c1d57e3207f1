"""A POST with an `Idempotency-Key` is carried out once, however often it is sent."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from rest_framework.exceptions import ValidationError
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from api.errors import KeyReused
from api.ignoring import name_ignored
from api.models import StoredAnswer
from specimens.services.locks import take_turn

KEPT_FOR = timedelta(days=7)
KEY_PATTERN = "^[ -~]{1,255}$"


def once(handler: Callable[..., Response], request: Request, *args: Any, **kwargs: Any) -> Response:
    """An error is raised through the transaction, so it leaves the key free."""
    key = request.headers.get("Idempotency-Key")
    if key is None:
        return handler(request, *args, **kwargs)
    if not re.fullmatch(KEY_PATTERN, key):
        raise ValidationError({"Idempotency-Key": ["Use 1 to 255 printable ASCII characters."]})
    digest = _digest(request)
    own: dict[str, Any] = {"user_id": request.user.pk, "key": key}
    StoredAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        take_turn(f"idempotency key {request.user.pk} {key}")
        if earlier := StoredAnswer.objects.filter(**own).first():
            if earlier.request_sha256 != digest:
                raise KeyReused
            headers = {**earlier.headers, "Idempotent-Replayed": "true"}
            return Response(json.loads(earlier.body), earlier.status, headers=headers)
        response = handler(request, *args, **kwargs)
        name_ignored(request, response)
        StoredAnswer.objects.create(
            **own,
            request_sha256=digest,
            status=response.status_code,
            headers={name: response[name] for name in ("Location", "ETag") if name in response},
            body=JSONRenderer().render(response.data).decode(),
        )
    return response


def _digest(request: Request) -> str:
    """Of what the request says: a client picks a new multipart boundary each time."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    text = json.dumps([request.path, data], sort_keys=True, default=_file_digest)
    return hashlib.sha256(text.encode()).hexdigest()


def _file_digest(file: "File[bytes]") -> list[str | None]:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return [file.name, digest.hexdigest()]
