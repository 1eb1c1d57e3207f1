"""Issuing, checking and revoking API tokens."""

import hashlib
import secrets
from datetime import datetime

from django.utils import timezone

from accounts.models import ApiToken, User


def digest_of(secret: str) -> str:
    # The secret has 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(
    *, user: User, name: str, read_only: bool = False, expires_at: datetime | None = None
) -> tuple[ApiToken, str]:
    """Returns the record and the secret, which cannot be had again."""
    secret = f"stn_{secrets.token_urlsafe(32)}"
    return ApiToken.objects.create(
        user=user, name=name, digest=digest_of(secret), read_only=read_only, expires_at=expires_at
    ), secret


def find_token(secret: str) -> ApiToken | None:
    usable = ApiToken.objects.filter(revoked_at=None, user__is_active=True).exclude(
        expires_at__lte=timezone.now()
    )
    return usable.select_related("user").filter(digest=digest_of(secret)).first()


def revoke_token(*, token: ApiToken) -> None:
    ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
