from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.models.checks import positive
from specimens.models.specimen import Specimen, TestRun


class RunState(models.TextChoices):
    PLANNED = "planned"
    RUNNING = "running"
    FINISHED = "finished"


class PlannedRun(Record):
    """A test that has no result yet. Finishing it makes a `TestRun`.

    It has a table of its own, so that no fit, report, export or client can take it for a result.
    """

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, editable=False, related_name="planned_runs")
    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="planned_runs")
    state = models.CharField(max_length=10, choices=RunState, default=RunState.PLANNED)
    load = models.FloatField(
        null=True, blank=True, validators=[positive], help_text="In the series' load quantity and unit."
    )
    expected_cycles = models.FloatField(null=True, blank=True, validators=[positive])
    machine = models.CharField(max_length=200, blank=True)
    operator = models.CharField(max_length=200, blank=True)
    started_at = models.DateTimeField("start", null=True, blank=True)
    expected_end = models.DateTimeField(null=True, blank=True)
    result = models.OneToOneField(
        TestRun, models.PROTECT, null=True, blank=True, editable=False, related_name="planned_as"
    )
    history = HistoricalRecords(excluded_fields=FEED_FIELDS)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = feed_indexes("planned", "project")
        constraints = [unique_external_id("planned", "project")]

    def __str__(self) -> str:
        return f"Planned run of {self.specimen}"
