"""Projects and the first account."""

from collections.abc import Mapping
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts import records
from accounts.access import require_role
from accounts.models import Membership, Project, Role, User


@transaction.atomic
def create_project(*, actor: User | None, fields: Mapping[str, Any], reason: str = "") -> Project:
    project = records.write(Project(**fields), actor=actor, reason=reason)
    if actor is not None:
        Membership.objects.create(project=project, user=actor, role=Role.MANAGER)
    return project


@transaction.atomic
def update_project(
    *,
    actor: User,
    record: Project,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> Project:
    require_role(actor, record.pk, Role.MANAGER)
    project = records.lock(record, expected_version)
    return records.write(project, actor=actor, reason=reason) if records.assign(project, changes) else project


def archive_project(
    *,
    actor: User,
    record: Project,
    archived: bool = True,
    reason: str = "",
    expected_version: int | None = None,
) -> Project:
    archived_at = (record.archived_at or timezone.now()) if archived else None
    return update_project(
        actor=actor,
        record=record,
        changes={"archived_at": archived_at},
        reason=reason,
        expected_version=expected_version,
    )


def setup_path() -> str | None:
    """Where the first administrator is created. The link dies as soon as any account exists."""
    if User.objects.exists():
        return None
    return reverse("setup", args=[salted_hmac("first-run", "administrator", algorithm="sha256").hexdigest()])


def is_setup_path(path: str) -> bool:
    expected = setup_path()
    return expected is not None and constant_time_compare(path, expected)


@transaction.atomic
def create_first_administrator(*, username: str, password: str) -> User:
    # There is no account to lock yet, so two set-up forms sent at once queue on this row instead.
    ContentType.objects.select_for_update().get(pk=ContentType.objects.get_for_model(User).pk)
    if User.objects.exists():
        raise records.Conflict("An administrator already exists. Sign in instead.")
    return User.objects.create_superuser(username=username, password=password)
