from django.db import models
from django.utils import timezone

from accounts.models import User
from accounts.models.scope import NoProject


class StoredAnswer(models.Model):
    """What a POST with an `Idempotency-Key` was answered."""

    scope = NoProject.INTERNAL

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    request_sha256 = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    headers = models.JSONField()
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_a_key")]

    def __str__(self) -> str:
        return self.key


class ChangeBatch(models.Model):
    """A stretch of change numbers that this database has given out."""

    scope = NoProject.INTERNAL

    last = models.BigIntegerField(primary_key=True)
    first = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"
