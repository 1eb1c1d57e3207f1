"""The one rule for who may see and change what. Pages, REST, downloads and job status all ask here."""

from collections.abc import Sequence
from typing import TypeVar
from uuid import UUID

from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.db.models import Model, QuerySet

from accounts.models import Membership, Project, Role, User
from accounts.models.scope import InProject, NoProject, scope_of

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
    """The records of one kind that the user may see."""
    return in_projects(model, None if user.is_superuser else projects_for(user, role))


def in_projects(model: type[M], projects: QuerySet[Project] | Sequence[UUID] | None) -> QuerySet[M]:
    """The records that members of these projects may see. None stands for every project."""
    scope, records = scope_of(model), model._default_manager.all()
    if scope is NoProject.INTERNAL:
        raise ImproperlyConfigured(f"{model.__name__} is internal, and is never listed for a user.")
    if isinstance(scope, InProject) and projects is not None:
        return records.filter(**{f"{scope.path}__in": projects})
    return records


def has_role(user: User, project_id: UUID, role: Role) -> bool:
    return user.is_superuser or projects_for(user, role).filter(pk=project_id).exists()


def require_administrator(actor: User) -> None:
    if not actor.is_superuser:
        raise PermissionDenied("This needs an administrator.")


def require_role(actor: User | None, project_id: UUID, role: Role) -> None:
    """An actor of None is the installation itself, such as `--demo`."""
    if actor is not None and not has_role(actor, project_id, role):
        raise PermissionDenied(f"This needs the {role} role in the project. Ask one of its managers.")
