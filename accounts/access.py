"""The one rule for who may see and change what. Pages, REST, downloads and job status all ask here."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar
from uuid import UUID

from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from accounts.models import Membership, Project, Role, User
from accounts.models.scope import InProject, NoProject, scope_of

M = TypeVar("M", bound=Model)
# None stands for every project.
Projects = QuerySet[Project] | Sequence[UUID] | None


def projects_for(user: User, role: Role = Role.VIEWER) -> QuerySet[Project]:
    """The projects in which the user has this role or a higher one."""
    if user.is_superuser:
        return Project.objects.all()
    enough = Role.values[Role.values.index(role) :]
    return Project.objects.filter(
        id__in=Membership.objects.filter(user=user, role__in=enough).values("project_id")
    )


def visible(user: User, model: type[M], role: Role = Role.VIEWER) -> QuerySet[M]:
    """The records of one kind that the user may see, and in whose own project they have this role."""
    if user.is_superuser:
        return in_projects(model, None, None)
    seen = projects_for(user)
    return in_projects(model, seen if role == Role.VIEWER else projects_for(user, role), seen)


def in_projects(model: type[M], projects: Projects, seen: Projects) -> QuerySet[M]:
    """The records of these projects, for somebody who may see those in `seen`."""
    scope, records = scope_of(model), model._default_manager.all()
    if scope is NoProject.INTERNAL:
        raise ImproperlyConfigured(f"{model.__name__} is internal, and is never listed for a user.")
    if isinstance(scope, InProject) and projects is not None:
        records = records.filter(**{f"{scope.path}__in": projects})
    if isinstance(scope, InProject) and seen is not None:
        records = records.filter(*_nothing_unseen(model, scope.path, seen))
    return records


def _nothing_unseen(model: Any, path: str, seen: Projects) -> Iterator[Any]:
    """A condition for each `also` of the models on the way to the project."""
    prefix = ""
    for name in path.split("__"):
        for lookup in getattr(scope_of(model), "also", ()):
            first, _, rest = lookup.partition("__")
            field = model._meta.get_field(first)
            own, theirs = (first, "pk") if field.concrete else ("pk", field.field.name)
            used = field.related_model._default_manager.filter(**{theirs: OuterRef(prefix + own)})
            if rest.count("__") < 2:
                yield ~Exists(used.exclude(**{f"{rest}__in": seen}))
            else:  # A longer way may lead to no project or to several, both of which `exclude` gets wrong.
                yield ~Exists(used.filter(**{f"{rest}__in": Project.objects.exclude(Q(pk__in=seen))}))
        if name != "pk":
            model, prefix = model._meta.get_field(name).related_model, f"{prefix}{name}__"


def has_role(user: User, project_id: UUID, role: Role) -> bool:
    return user.is_superuser or projects_for(user, role).filter(pk=project_id).exists()


def edits_anywhere(user: User) -> bool:
    return user.is_superuser or projects_for(user, Role.EDITOR).exists()


def require_administrator(actor: User) -> None:
    if not actor.is_superuser:
        raise PermissionDenied("This needs an administrator.")


def require_role(actor: User | None, project_id: UUID, role: Role) -> None:
    """An actor of None is the installation itself, such as `--demo`."""
    if actor is not None and not has_role(actor, project_id, role):
        raise PermissionDenied(f"This needs the {role} role in the project. Ask one of its managers.")
