from uuid import UUID

from django.db import models

from accounts.models import Project, User
from accounts.models.indexes import newest_first_indexes
from accounts.models.record import feed_indexes, unique_external_id
from accounts.models.scope import InProject, NoProject
from analyses.models.analysis import Analysis
from specimens.models import Attachment, Job, Status
from specimens.models.job import active_jobs_index

STATES = {
    "building": "Being built",
    "unbuilt": "Not built",
    "draft": "Draft",
    "approved": "Approved",
    "superseded": "Superseded",
    "discarded": "Discarded",
}


class ReportFile(models.Model):
    """What one build made, apart from its report so that lists never load it.

    A trigger refuses every update: a new build, and the approval, each make a new row.
    """

    scope = NoProject.INTERNAL

    pdf = models.BinaryField()
    # What a draft's PDF was typeset from. The approved one needs it no more.
    bundle = models.BinaryField(null=True)
    # The data as it was printed. analyses/approval/printed.py gives its shape.
    printed = models.JSONField()

    def __str__(self) -> str:
        return f"Report file {self.pk}"


class ReportQuerySet(models.QuerySet["Report"]):
    def with_successor(self) -> "ReportQuerySet":
        later = Report.objects.filter(supersedes=models.OuterRef("pk"), approved_at__isnull=False)
        return self.annotate(superseded_by=models.Subquery(later.order_by().values("pk")[:1]))


class Report(Job):
    """One revision of a report for a customer. Once it is approved, a trigger refuses to change it.

    A discarded draft is an archived one.
    """

    scope = InProject(
        also=(
            "items__analysis__project",
            "items__analysis__sources__series__project",
            "items__analysis__curve__project",
            "items__analysis__load_history__project",
            "photographs__attachment__project",
        )
    )

    project = models.ForeignKey(Project, models.PROTECT, related_name="reports")
    number = models.CharField(max_length=50, editable=False, help_text="Its revisions share it.")
    revision = models.PositiveSmallIntegerField(default=1, editable=False)
    supersedes = models.ForeignKey("self", models.PROTECT, null=True, editable=False, related_name="+")
    title = models.CharField(max_length=200)
    customer = models.TextField(max_length=1000, blank=True)
    order_number = models.CharField(max_length=100, blank=True)
    conclusion = models.TextField(max_length=10_000, blank=True)
    conclusion_is_older = models.BooleanField(
        default=False, editable=False, help_text="The conclusion was written for earlier results. Reread it."
    )
    revision_note = models.CharField(max_length=500, blank=True)
    # The note as Striation worded it. Until the author rewrites it, it follows further changes.
    suggested_note = models.CharField(max_length=500, blank=True, editable=False)
    sections = models.JSONField(default=list, blank=True)
    file = models.OneToOneField(ReportFile, models.PROTECT, null=True, editable=False, related_name="+")
    sha256 = models.CharField(
        max_length=64, blank=True, editable=False, db_index=True, help_text="Of the PDF, once it is built."
    )
    # While the data still has this stamp, there is no need to compare it with what was printed.
    data_stamp = models.CharField(max_length=64, blank=True, editable=False)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, editable=False, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True, editable=False)

    objects = ReportQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [
            active_jobs_index("report"),
            *feed_indexes("report", "project"),
            *newest_first_indexes("report"),
        ]
        constraints = [
            unique_external_id("report", "project"),
            # So there is also just one open revision at a time.
            models.UniqueConstraint(
                fields=["number", "revision"],
                condition=models.Q(archived_at=None),
                name="report_revision_unique",
            ),
            models.CheckConstraint(
                condition=models.Q(revision=1, supersedes=None)
                | models.Q(revision__gt=1, supersedes__isnull=False),
                name="report_revision_follows_one",
            ),
            models.CheckConstraint(
                condition=models.Q(file=None, sha256="")
                | models.Q(file__isnull=False) & ~models.Q(sha256=""),
                name="report_file_has_checksum",
            ),
            models.CheckConstraint(
                condition=models.Q(approved_at=None, approved_by=None)
                | models.Q(
                    approved_at__isnull=False,
                    approved_by__isnull=False,
                    file__isnull=False,
                    status="done",
                    archived_at=None,
                ),
                name="approved_report_is_whole",
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def designation(self) -> str:
        return f"{self.number}, revision {self.revision}"

    @property
    def state(self) -> str:
        """One of `STATES`. An approved report must have been read `with_successor`."""
        if self.approved_at:
            return "superseded" if vars(self)["superseded_by"] else "approved"
        if self.archived_at:
            return "discarded"
        if self.is_active:
            return "building"
        return "draft" if self.status == Status.DONE else "unbuilt"

    @property
    def state_title(self) -> str:
        return STATES[self.state]

    @property
    def analysis_ids(self) -> list[UUID]:
        return [item.analysis_id for item in self.items.all()]

    @property
    def photograph_ids(self) -> list[UUID]:
        return [photograph.attachment_id for photograph in self.photographs.all()]


class ReportItem(models.Model):
    """An analysis in a report. Their keys give their order."""

    scope = InProject("report__project")

    report = models.ForeignKey(Report, models.CASCADE, related_name="items")
    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["report", "analysis"], name="analysis_once_a_report")]

    def __str__(self) -> str:
        return f"{self.analysis} in {self.report}"


class ReportPhotograph(models.Model):
    """A picture in a report. Their keys give their order."""

    scope = InProject("report__project")

    report = models.ForeignKey(Report, models.CASCADE, related_name="photographs")
    attachment = models.ForeignKey(Attachment, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["report", "attachment"], name="picture_once_a_report")]

    def __str__(self) -> str:
        return f"{self.attachment} in {self.report}"
