import uuid

from django.db import models
from django.utils import timezone

from accounts.models.project import Project, Role
from accounts.models.scope import NoProject
from accounts.models.user import User


class Invitation(models.Model):
    """A one-time link that creates an account, or with `user`, sets that account's password."""

    scope = NoProject.INTERNAL

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    name = models.CharField(max_length=150, help_text="Whom it is for.")
    user = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="+")
    project = models.ForeignKey(Project, models.CASCADE, null=True, blank=True, related_name="+")
    role = models.CharField(max_length=10, choices=Role, default=Role.EDITOR)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name
