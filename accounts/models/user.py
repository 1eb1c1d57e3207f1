import uuid

from django.contrib.auth.models import AbstractUser
from django.db import models

from accounts.models.scope import NoProject


class User(AbstractUser):
    """An account. `is_superuser` marks an administrator, who manages accounts and every project."""

    scope = NoProject.INTERNAL

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username
