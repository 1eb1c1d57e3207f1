from pathlib import PurePosixPath

from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.importing.files.pictures import UNKNOWN_TYPE
from specimens.models.imports import OriginalFile
from specimens.models.series import Series
from specimens.models.specimen import Specimen

# These follow from the bytes, which never change, so the history leaves them out.
_FROM_THE_CONTENT = ["thumbnail", "preview", "size", "media_type", "width", "height", "remark"]
# Neither archived, nor of a series or specimen that is.
LIVE = models.Q(archived_at=None, series__archived_at=None, specimen__archived_at=None)


class Attachments(models.QuerySet["Attachment"]):
    def live(self) -> "Attachments":
        return self.filter(LIVE)

    def pictures(self) -> "Attachments":
        """The live ones that have a `preview` to show or print."""
        return self.live().filter(preview__isnull=False)


class Attachment(Record):
    """A photograph or other file of a project, a series or a specimen."""

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, related_name="attachments")
    # That of a specimen also names the specimen's series.
    series = models.ForeignKey(Series, models.PROTECT, null=True, blank=True, related_name="attachments")
    specimen = models.ForeignKey(Specimen, models.PROTECT, null=True, blank=True, related_name="attachments")
    file_name = models.CharField(max_length=255)
    caption = models.CharField(max_length=500, blank=True)
    original = models.ForeignKey(OriginalFile, models.PROTECT, editable=False, related_name="+")
    # A picture has these two. Both were drawn anew from its pixels, as JPEG or PNG.
    thumbnail = models.ForeignKey(OriginalFile, models.PROTECT, null=True, editable=False, related_name="+")
    preview = models.ForeignKey(OriginalFile, models.PROTECT, null=True, editable=False, related_name="+")
    size = models.PositiveIntegerField(default=0, editable=False, help_text="In bytes.")
    media_type = models.CharField(
        max_length=100, default=UNKNOWN_TYPE, editable=False, help_text="As the file's content shows it."
    )
    width = models.PositiveIntegerField(null=True, editable=False, help_text="Of a picture, in pixels.")
    height = models.PositiveIntegerField(null=True, editable=False, help_text="Of a picture, in pixels.")
    remark = models.CharField(
        max_length=200, blank=True, editable=False, help_text="How what is shown differs from the file."
    )

    objects = Attachments.as_manager()
    history = HistoricalRecords(excluded_fields=[*FEED_FIELDS, *_FROM_THE_CONTENT])

    class Meta:
        ordering = ["created_at", "id"]
        indexes = feed_indexes("attachment", "project")
        constraints = [
            unique_external_id("attachment", "project"),
            models.CheckConstraint(
                condition=models.Q(specimen=None) | models.Q(series__isnull=False),
                name="attachment_names_its_series",
            ),
        ]

    def __str__(self) -> str:
        return self.file_name

    @property
    def owner(self) -> Project | Series | Specimen:
        """What it is attached to."""
        return self.specimen or self.series or self.project

    @property
    def ending(self) -> str:
        return PurePosixPath(self.file_name).suffix.removeprefix(".")

    @property
    def is_picture(self) -> bool:
        return self.preview_id is not None

    @property
    def simulated(self) -> bool:
        return self.series is not None and self.series.simulated
