import hashlib

from django.db import models

from accounts.models import Project
from accounts.models.indexes import WordsIndex, newest_first_indexes
from accounts.models.record import feed_indexes, unique_external_id
from accounts.models.scope import InProject, NoProject
from specimens.models.job import Job, active_jobs_index


class OriginalFile(models.Model):
    """A file's bytes, apart from the records that share them so that lists never load them."""

    scope = NoProject.INTERNAL

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def of(cls, content: bytes) -> "OriginalFile":
        """Not saved yet: `specimens.services.stored_files.keep` does that."""
        return cls(hashlib.sha256(content).hexdigest(), content)


class Import(Job):
    """One upload. As a draft it has been previewed only, and no run of it is stored."""

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, related_name="imports")
    file_name = models.CharField(max_length=255)
    original = models.ForeignKey(OriginalFile, models.PROTECT, editable=False, related_name="imports")
    mapping = models.JSONField(default=dict, blank=True)
    material = models.ForeignKey(
        "specimens.Material", models.PROTECT, null=True, blank=True, related_name="+"
    )
    target_series = models.ForeignKey(
        "specimens.Series",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The series to add the runs to. Left empty, the file's series are created.",
    )
    # The preview's questions that the mapping answers, as they were worded.
    answered = models.JSONField(default=list, blank=True, editable=False)
    summary = models.JSONField(default=dict, blank=True, editable=False)
    undone_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-created_at", "id"]
        constraints = [unique_external_id("import", "project")]
        indexes = [
            active_jobs_index("import"),
            *feed_indexes("import", "project"),
            *newest_first_indexes("import"),
            models.Index(
                fields=["project"], condition=models.Q(mapping__has_key="updates"), name="import_updating"
            ),
            WordsIndex(fields=["file_name"], name="import_words"),
        ]

    def __str__(self) -> str:
        return self.file_name

    @property
    def state(self) -> str:
        return "Undone" if self.undone_at else self.get_status_display()
