"""The one rule for who may see and change what. Pages, REST, downloads and job status all ask here."""

from typing import TypeVar
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet

from accounts.models import Membership, Project, Role, User

M = TypeVar("M", bound=Model)


def projects_for(user: User, role: Role = Role.VIEWER) -> QuerySet[Project]:
    """The projects in which the user has this role or a higher one."""
    if user.is_superuser:
        return Project.objects.all()
    enough = Role.values[Role.values.index(role) :]
    return Project.objects.filter(
        id__in=Membership.objects.filter(user=user, role__in=enough).values("project_id")
    )


def visible(user: User, model: type[M], role: Role = Role.VIEWER) -> QuerySet[M]:
    """The records of one kind that the user may see. Those of no project belong to the whole lab."""
    records = model._default_manager.all()
    if user.is_superuser:
        return records
    if model is Project:
        return records.filter(pk__in=projects_for(user, role))
    return records.filter(project__in=projects_for(user, role)) if hasattr(model, "project") else records


def has_role(user: User, project_id: UUID, role: Role) -> bool:
    return user.is_superuser or projects_for(user, role).filter(pk=project_id).exists()


def require_administrator(actor: User) -> None:
    if not actor.is_superuser:
        raise PermissionDenied("This needs an administrator.")


def require_role(actor: User | None, project_id: UUID, role: Role) -> None:
    """An actor of None is the installation itself, such as `--demo`."""
    if actor is not None and not has_role(actor, project_id, role):
        raise PermissionDenied(f"This needs the {role} role in the project. Ask one of its managers.")
