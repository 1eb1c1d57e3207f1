"""What an administrator does with accounts. No mail is sent: a link is passed on by hand."""

import secrets
from datetime import timedelta
from typing import Any

from axes.utils import reset as lift_lockout
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.access import require_administrator
from accounts.models import Invitation, Lab, Project, Role, User
from accounts.records import Conflict
from accounts.tokens import digest_of

INVITATION_LIFETIME = timedelta(days=7)
RESET_LIFETIME = timedelta(days=1)


def open_invitations() -> QuerySet[Invitation]:
    usable = Invitation.objects.filter(
        used_at=None, expires_at__gt=timezone.now(), created_by__is_active=True
    )
    return usable.filter(created_by__is_superuser=True).exclude(user__is_active=False)


def invite(*, actor: User, name: str, project: Project | None = None, role: str = Role.EDITOR) -> str:
    """Returns the link's key, which cannot be had again."""
    return _issue(actor, INVITATION_LIFETIME, name=name, project=project, role=role)


@transaction.atomic
def reset_password(*, actor: User, user: User) -> str:
    """The old password works until the link is used. An earlier link stops working now."""
    require_administrator(actor)
    Invitation.objects.filter(user=user, used_at=None).delete()
    return _issue(actor, RESET_LIFETIME, name=str(user)[:150], user=user)


def _issue(actor: User, lifetime: timedelta, **fields: Any) -> str:
    require_administrator(actor)
    key = secrets.token_urlsafe(32)
    Invitation.objects.create(
        digest=digest_of(key), created_by=actor, expires_at=timezone.now() + lifetime, **fields
    )
    return key


def withdraw_invitation(*, actor: User, invitation: Invitation) -> None:
    require_administrator(actor)
    Invitation.objects.filter(pk=invitation.pk, used_at=None).delete()


def find_invitation(key: str) -> Invitation | None:
    return open_invitations().filter(digest=digest_of(key)).first()


@transaction.atomic
def accept_invitation(*, key: str, username: str, password: str) -> User:
    invitation = find_invitation(key)
    if invitation is None or not Invitation.objects.filter(pk=invitation.pk, used_at=None).update(
        used_at=timezone.now()
    ):
        raise Conflict("This link has been used, or has expired.")
    user = invitation.user or User(username=username, first_name=invitation.name)
    user.set_password(password)
    try:
        user.save()
    except IntegrityError as error:
        raise Conflict("This username has just been taken. Choose another.") from error
    if invitation.project is not None:
        invitation.project.memberships.create(user=user, role=invitation.role)
    lift_lockout(username=user.username)
    return user


@transaction.atomic
def change_account(
    *, actor: User, user: User, active: bool | None = None, administrator: bool | None = None
) -> None:
    # Both are locked, so that two administrators cannot remove each other at once.
    both = User.objects.select_for_update(no_key=True).order_by("pk").in_bulk([actor.pk, user.pk])
    require_administrator(both[actor.pk])
    if user == actor or not both[actor.pk].is_active:
        raise ValidationError("Another administrator must do this, so that one always remains.")
    changes = {"is_active": active, "is_superuser": administrator}
    User.objects.filter(pk=user.pk).update(
        **{name: value for name, value in changes.items() if value is not None}
    )


def describe_lab(*, actor: User, name: str, address: str) -> None:
    require_administrator(actor)
    Lab.objects.update_or_create(id=1, defaults={"name": name, "address": address})
