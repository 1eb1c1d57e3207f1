from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.importing import Mapping, ReadError, reusable


def normalised(mapping: Any) -> dict[str, Any]:
    """A mapping's JSON in its one spelling, with nothing empty in it."""
    return {
        key: value for key, value in asdict(Mapping.from_json(mapping)).items() if value not in (None, {})
    }


class SavedMapping(Record):
    """How to read a lab's own layout. It is offered for files with the same headers."""

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, related_name="saved_mappings")
    name = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=200, help_text="Stands for the headers. A dry run gives it.")
    mapping = models.JSONField(help_text="What holds for one file only, such as rows, is left out.")
    history = HistoricalRecords(excluded_fields=FEED_FIELDS)

    class Meta:
        ordering = ["name", "id"]
        indexes = feed_indexes("saved_mapping", "project")
        constraints = [
            unique_external_id("saved_mapping", "project"),
            models.UniqueConstraint(
                fields=["project", "name"],
                condition=models.Q(archived_at=None),
                name="saved_mapping_name_unique",
                violation_error_message="This project already has a saved mapping with this name.",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        try:
            self.mapping = reusable(normalised(self.mapping))
        except ReadError as error:
            raise ValidationError({"mapping": str(error)}) from error
        if not self.mapping:
            raise ValidationError({"mapping": "Nothing in this mapping would hold for another file."})
