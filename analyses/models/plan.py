from django.db import models

from accounts.models import Project, Record
from accounts.models.record import feed_indexes, unique_external_id
from accounts.models.scope import InProject
from models_engine.planning import Goal, Guess
from specimens.models import Series


class Plan(Record):
    """What a series is tested for, and with how many specimens."""

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, editable=False, related_name="plans")
    series = models.OneToOneField(Series, models.PROTECT, related_name="plan")
    kind = models.CharField(max_length=20)
    survival = models.FloatField(default=0.9)
    confidence = models.FloatField(default=0.95)
    life = models.FloatField(null=True, blank=True)
    load = models.FloatField(null=True, blank=True)
    margin = models.FloatField(null=True, blank=True)
    specimens = models.PositiveIntegerField()
    guessed = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = feed_indexes("plan", "project")
        constraints = [unique_external_id("plan", "project")]

    def __str__(self) -> str:
        return f"Plan of {self.series}"

    @property
    def goal(self) -> Goal | None:
        """None for a test with no failures."""
        if self.kind == "no_failures":
            return None
        return Goal(self.kind, self.survival, self.confidence, self.life, self.load, self.margin)  # type: ignore[arg-type]

    @property
    def guess(self) -> Guess | None:
        return Guess(**self.guessed) if self.guessed else None
