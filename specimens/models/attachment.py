from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.models.imports import OriginalFile
from specimens.models.series import Series
from specimens.models.specimen import Specimen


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
    history = HistoricalRecords(excluded_fields=FEED_FIELDS)

    class Meta:
        ordering = ["created_at", "id"]
        indexes = feed_indexes("attachment", "project")
        constraints = [unique_external_id("attachment", "project")]

    def __str__(self) -> str:
        return self.file_name
