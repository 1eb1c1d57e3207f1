"""Who has which role in a project."""

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts import records
from accounts.access import require_role
from accounts.models import Project, Role, User


@transaction.atomic
def set_role(*, actor: User, project: Project, username: str, role: str | None) -> None:
    """A role of None takes the person out of the project."""
    records.lock(project)
    require_role(actor, project.pk, Role.MANAGER)
    user = None if "\0" in username else User.objects.filter(username=username).first()
    if user is None or (role is not None and not user.is_active):
        raise ValidationError({"username": "There is no active account of this name."})
    if role is not None and role not in Role.values:
        raise ValidationError({"role": f"The roles are {', '.join(Role.values)}."})
    managers = project.memberships.filter(role=Role.MANAGER).values_list("user_id", flat=True)
    if role != Role.MANAGER and list(managers) == [user.pk]:
        raise ValidationError({"role": "A project needs a manager. Name another one first."})
    if role is None:
        project.memberships.filter(user=user).delete()
    else:
        project.memberships.update_or_create(user=user, defaults={"role": role})
