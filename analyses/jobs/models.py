from django.db import models

from accounts.models.scope import NoProject


class Worker(models.Model):
    """A background process' sign of life, one for each of its duties. Nothing here is worth keeping."""

    scope = NoProject.INTERNAL

    host = models.CharField(max_length=255)
    process_id = models.PositiveIntegerField()
    duty = models.CharField(max_length=20, help_text="A kind of job, or “sweep”.")
    alive_until = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["host", "process_id", "duty"], name="worker_once")]

    def __str__(self) -> str:
        return f"{self.duty} on {self.host} ({self.process_id})"
