from typing import Any

from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project, Record
from accounts.models.record import FEED_FIELDS, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from models_engine.planning import Goal, Guess
from specimens.models import Series
from specimens.models.checks import positive


class PlanKind(models.TextChoices):
    STRENGTH = "strength", "Design strength at a life"
    LIMIT = "limit", "Fatigue limit"
    LIFE = "life", "Design life at a load"
    CURVE = "curve", "Whole S-N curve"
    NO_FAILURES = "no_failures", "Test with no failures"


def _number(title: str, help_text: str) -> Any:
    return models.FloatField(title, null=True, blank=True, validators=[positive], help_text=help_text)


class Plan(Record):
    """What a series is tested for, and with how many specimens. A plan that was dropped is archived.

    The run-out limit and the frequency are the series'. Loads, precision and hours are worked out on reading.
    A guess from an earlier series is kept as numbers alone, so that a plan names no other project's record.
    """

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, editable=False, related_name="plans")
    series = models.OneToOneField(Series, models.PROTECT, related_name="plan")
    kind = models.CharField("goal", max_length=20, choices=PlanKind)
    survival = models.FloatField(default=0.9, help_text="As a fraction.")
    confidence = models.FloatField(default=0.95, help_text="As a fraction.")
    life = _number("life", "In cycles: that of the design strength, or what parts must reach unbroken.")
    load = _number("load", "That of the design life, or of a test with no failures. In the series' unit.")
    margin = _number("margin", "The design bound may lie this fraction below the estimate.")
    specimens = models.PositiveIntegerField(help_text="How many are at hand.")
    machines = models.PositiveIntegerField(default=1, help_text="How many test at the same time.")
    guess_strength = _number("guessed strength", "The median strength at guess_life, in the series' unit.")
    guess_life = _number("life of the guessed strength", "In cycles. Empty stands for the run-out limit.")
    guess_slope = _number("guessed slope", "k of lg N = a − k·lg S.")
    guess_scatter = _number("guessed scatter", "The standard deviation of lg strength.")
    guess_doubt = _number("doubt of the guess", "The standard deviation of lg guess_strength itself.")
    weibull_shape = _number("Weibull shape", "What a test with no failures assumes.")
    history = HistoricalRecords(excluded_fields=FEED_FIELDS)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = feed_indexes("plan", "project")
        constraints = [
            unique_external_id("plan", "project"),
            models.CheckConstraint(condition=models.Q(kind__in=PlanKind.values), name="plan_kind_is_known"),
            models.CheckConstraint(
                condition=models.Q(specimens__gte=1, machines__gte=1), name="plan_counts_are_positive"
            ),
        ]

    def __str__(self) -> str:
        return f"Plan of {self.series}"

    @property
    def goal(self) -> Goal | None:
        """None for a test with no failures."""
        if self.kind == PlanKind.NO_FAILURES:
            return None
        return Goal(self.kind, self.survival, self.confidence, self.life, self.load, self.margin)  # type: ignore[arg-type]

    @property
    def guess(self) -> Guess | None:
        if self.guess_strength is None:
            return None
        return Guess(
            self.guess_strength, self.guess_life, self.guess_slope, self.guess_scatter, self.guess_doubt
        )


def plan_of(series: Series) -> Plan | None:
    """None if it has none, or if that was dropped."""
    return Plan.objects.filter(series=series, archived_at=None).first()
