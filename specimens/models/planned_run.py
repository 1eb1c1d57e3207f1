from datetime import UTC, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.models.checks import positive, within_bounds
from specimens.models.imports import Import
from specimens.models.specimen import Specimen, TestRun
from specimens.quantities import MIN_VALUE

# Past this, an expected end says nothing, and may not fit into a date.
_LONGEST_TEST = timedelta(days=36525)
# Any other is a slip, and near the calendar's ends a time cannot be shown in another zone.
_YEARS = range(1900, 2200)


class RunState(models.TextChoices):
    PLANNED = "planned"
    RUNNING = "running"
    FINISHED = "finished"


_UNFINISHED = models.Q(archived_at=None, state__in=["planned", "running"])


class PlannedRuns(models.QuerySet["PlannedRun"]):
    def unfinished(self) -> "PlannedRuns":
        """Planned or running, and not withdrawn."""
        return self.filter(_UNFINISHED)

    def running(self) -> "PlannedRuns":
        return self.unfinished().filter(state=RunState.RUNNING)


class PlannedRun(Record):
    """A test that has no result yet. Finishing it makes a `TestRun`, and withdrawing it archives it.

    It has a table of its own, so that no fit, report, export or client can take it for a result.
    """

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, editable=False, related_name="planned_runs")
    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="planned_runs")
    state = models.CharField(max_length=10, choices=RunState, default=RunState.PLANNED)
    load = models.FloatField(
        null=True, blank=True, validators=[positive], help_text="In the series' load quantity and unit."
    )
    expected_cycles = models.FloatField(
        null=True, blank=True, validators=[positive], help_text="Left empty, the series' run-out limit."
    )
    machine = models.CharField(max_length=200, blank=True)
    operator = models.CharField(max_length=200, blank=True)
    # Empty for a running test that came from a file, which does not say when it began.
    started_at = models.DateTimeField("start", null=True, blank=True)
    expected_end = models.DateTimeField(
        null=True, blank=True, help_text="Left empty, it follows from the cycles and the series' frequency."
    )
    # Taken at the start, since a run-out ends later than a failure that was started after it.
    sequence = models.PositiveIntegerField(
        "place in the order of testing", null=True, blank=True, editable=False
    )
    result = models.OneToOneField(
        TestRun, models.PROTECT, null=True, blank=True, editable=False, related_name="planned_as"
    )
    source_import = models.ForeignKey(
        Import, models.PROTECT, null=True, blank=True, editable=False, related_name="created_planned_runs"
    )
    history = HistoricalRecords(excluded_fields=FEED_FIELDS)

    objects = PlannedRuns.as_manager()

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = feed_indexes("planned", "project")
        constraints = [
            unique_external_id("planned", "project"),
            models.UniqueConstraint(
                fields=["specimen"],
                condition=_UNFINISHED,
                name="planned_once_a_specimen",
                violation_error_message="This specimen has a planned or running test already.",
            ),
            models.CheckConstraint(
                condition=models.Q(state="finished", result__isnull=False)
                | models.Q(state__in=["planned", "running"], result=None),
                name="planned_result_once_finished",
            ),
            *within_bounds("planned", MIN_VALUE, "load", "expected_cycles"),
        ]

    def __str__(self) -> str:
        return f"Test of {self.specimen}"

    def clean(self) -> None:
        for name in ("started_at", "expected_end"):
            if (moment := getattr(self, name)) and moment.year not in _YEARS:
                raise ValidationError({name: f"Check the year: it is {moment.year}."})
        if self.state == RunState.PLANNED and self.started_at:
            raise ValidationError({"started_at": "A test that is only planned has no start. Start it first."})
        if self.started_at and self.expected_end and self.expected_end <= self.started_at:
            raise ValidationError({"expected_end": "The expected end must come after the start."})

    @property
    def is_running(self) -> bool:
        return self.state == RunState.RUNNING and not self.archived_at

    @property
    def is_unfinished(self) -> bool:
        return self.state != RunState.FINISHED and not self.archived_at

    @property
    def duration(self) -> timedelta | None:
        """To the expected cycles or the run-out limit, whichever comes first, if the machine never stops."""
        series = self.specimen.series
        counts = [count for count in (self.expected_cycles, series.runout_limit) if count]
        if not (counts and (frequency := vars(series)["frequency"])):
            return None
        seconds = min(counts) / frequency
        return timedelta(seconds=round(seconds)) if seconds <= _LONGEST_TEST.total_seconds() else None

    @property
    def due_at(self) -> datetime | None:
        """The expected end as it was entered, or else as it follows from the series as it is now."""
        if self.expected_end or not self.started_at or (duration := self.duration) is None:
            return self.expected_end
        # In UTC, since adding to a local time would miss a change of the clocks.
        return self.started_at.astimezone(UTC) + duration

    @property
    def overdue(self) -> bool:
        return self.is_running and (due := self.due_at) is not None and due < timezone.now()

    @property
    def simulated(self) -> bool:
        return self.specimen.series.simulated
