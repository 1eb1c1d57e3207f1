from django.db import models
from django.utils import timezone

from accounts.models import Project, User
from accounts.models.scope import InProject
from specimens.models.imports import Import
from specimens.models.series import Series


class Step(models.Model):
    """One thing that somebody did, as the activity feed shows it.

    The tables of history have a row for each run of an import, so they are too long to be read for this.
    """

    class Kind(models.TextChoices):
        EDITS = "edits"
        IMPORT = "import"
        UNDO = "undo"
        MOVE = "move"
        APPROVAL = "approval"

    scope = InProject()

    # A step of a series moves with it.
    project = models.ForeignKey(Project, models.PROTECT, db_index=False, related_name="+")
    series = models.ForeignKey(Series, models.PROTECT, null=True, db_index=False, related_name="+")
    # An import, and its undoing, have one step for the project and one for each series.
    upload = models.ForeignKey(Import, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, null=True, db_index=False, related_name="+")
    reason = models.TextField(blank=True)
    # specimens/services/activity/noting.py gives its shape for each kind.
    details = models.JSONField()

    class Meta:
        indexes = [
            models.Index(fields=["at", "id"], name="step_time"),
            models.Index(fields=["project", "at", "id"], name="step_project_time"),
            models.Index(fields=["series", "at", "id"], name="step_series_time"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} at {self.at}"
