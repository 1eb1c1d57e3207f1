from django.db import models

from accounts.models import Project, User
from accounts.models.record import feed_indexes, unique_external_id
from accounts.models.scope import InProject
from analyses.models.analysis import Analysis
from specimens.models import Attachment, Job, OriginalFile
from specimens.models.job import active_jobs_index


class Report(Job):
    """One revision of a report for a customer. Once approved, it never changes."""

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, related_name="reports")
    number = models.CharField(max_length=50, editable=False)
    revision = models.PositiveSmallIntegerField(default=1, editable=False)
    supersedes = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="+")
    title = models.CharField(max_length=200)
    customer = models.TextField(max_length=1000, blank=True)
    order_number = models.CharField(max_length=100, blank=True)
    conclusion = models.TextField(max_length=10_000, blank=True)
    revision_note = models.CharField(max_length=500, blank=True)
    sections = models.JSONField(default=list, blank=True)
    pdf = models.ForeignKey(OriginalFile, models.PROTECT, null=True, editable=False, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [active_jobs_index("report"), *feed_indexes("report", "project")]
        constraints = [unique_external_id("report", "project")]

    def __str__(self) -> str:
        return self.title


class ReportItem(models.Model):
    """An analysis in a report. Their keys give their order."""

    scope = InProject("report__project")

    report = models.ForeignKey(Report, models.CASCADE, related_name="items")
    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.analysis} in {self.report}"


class ReportPhotograph(models.Model):
    """A picture in a report. Their keys give their order."""

    scope = InProject("report__project")

    report = models.ForeignKey(Report, models.CASCADE, related_name="photographs")
    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.attachment} in {self.report}"
