import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify

# The feed of changes keeps these two, and they are no part of a record's history.
FEED_FIELDS = ["change_number", "numbered_version"]
AWAITING_NUMBER = models.Q(numbered_version__lt=models.F("version"))


class Record(models.Model):
    """What every stored record has. Records are archived, never deleted."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    external_id = models.CharField(
        "external id", max_length=200, blank=True, help_text="The id this record has in your LIMS."
    )
    version = models.PositiveIntegerField(default=1, editable=False, help_text="Rises with every change.")
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False)
    archived_at = models.DateTimeField(null=True, blank=True, editable=False)
    change_number = models.BigIntegerField(null=True, blank=True, editable=False)
    numbered_version = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(self.route_name(), args=[self.pk])

    @classmethod
    def route_name(cls) -> str:
        """The stem of this kind's page routes, such as `test-run`."""
        return slugify(str(cls._meta.verbose_name))


def feed_indexes(table: str, *scope: str) -> list[models.Index]:
    numbered = models.Q(change_number__isnull=False)
    scoped = models.Index(
        fields=[*scope, "change_number"], condition=numbered, name=f"{table}_scoped_changes"
    )
    return [
        models.Index(
            fields=[*scope, "created_at", "id"], condition=AWAITING_NUMBER, name=f"{table}_unnumbered"
        ),
        models.Index(fields=["change_number"], condition=numbered, name=f"{table}_changes"),
        *([scoped] if scope else []),
    ]


def unique_external_id(table: str, *scope: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(
        fields=[*scope, "external_id"],
        condition=~models.Q(external_id=""),
        name=f"{table}_external_id_unique",
        violation_error_message="Another record already has this external id.",
    )
