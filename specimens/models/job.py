from datetime import timedelta

from django.db import models
from django.utils import timezone

from accounts.models import Record, User


class Status(models.TextChoices):
    DRAFT = "draft"
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE = (Status.QUEUED, Status.RUNNING)


class Job(Record):
    """A record that background work completes. Its row is the only truth about that work."""

    created_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, editable=False)
    progress = models.FloatField(default=0, editable=False, help_text="From 0 to 1.")
    error = models.TextField(blank=True, editable=False, help_text="Why the job failed.")
    attempts = models.PositiveSmallIntegerField(default=0, editable=False)
    # Queued: when to send the wake-up again. Running: when the worker's lease ends.
    due_at = models.DateTimeField(null=True, blank=True, editable=False)
    started_at = models.DateTimeField(null=True, blank=True, editable=False)
    finished_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        abstract = True

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def is_slow(self) -> bool:
        """Past its first seconds, a page need not ask after it so often."""
        return timezone.now() - self.updated_at > timedelta(seconds=5)


def active_jobs_index(table: str) -> models.Index:
    return models.Index(fields=["status", "due_at"], name=f"{table}_status_due")
