from typing import Any

from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.indexes import LongWordsIndex, WordsIndex, newest_first_indexes
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.conditions import conditions_in_words
from specimens.fields import SERIES_FIELDS, series_field
from specimens.models.declared import DeclaredColumns, declared_bounds
from specimens.models.imports import Import
from specimens.models.material import Material
from specimens.quantities import QUANTITIES, Quantity

LoadingType: Any = models.TextChoices(  # type: ignore[call-overload]
    "LoadingType",
    {name.upper(): (name, title) for name, title in series_field("loading_type").choices.items()},
)


class Series(Record):
    """Specimens of one material, tested under one condition."""

    scope = InProject()

    project = models.ForeignKey(Project, models.PROTECT, related_name="series")
    name = models.CharField(max_length=200)
    material = models.ForeignKey(Material, models.PROTECT, null=True, blank=True, related_name="series")
    load_quantity = models.CharField(
        max_length=20,
        choices=[(name, quantity.label) for name, quantity in QUANTITIES.items()],
        default="stress_amplitude",
        help_text="What the runs' loads mean. Changing it relabels them; it does not convert them.",
    )
    declared = DeclaredColumns(SERIES_FIELDS)
    source_import = models.ForeignKey(
        Import, models.PROTECT, null=True, blank=True, editable=False, related_name="created_series"
    )
    # Rises whenever something that an analysis copies is changed, which makes older analyses outdated.
    data_version = models.PositiveIntegerField(default=1, editable=False)
    # For the type checker: the declared fields that code reads by name.
    stress_ratio: float | None
    runout_limit: float | None
    simulated: bool
    without_load: bool

    history = HistoricalRecords(excluded_fields=["data_version", *FEED_FIELDS])

    class Meta:
        verbose_name_plural = "series"
        ordering = ["-created_at", "id"]
        indexes = [
            *feed_indexes("series", "project"),
            *newest_first_indexes("series"),
            models.Index(fields=["name"], name="series_name"),
            WordsIndex(fields=["name", "finish", "treatment"], name="series_words"),
            LongWordsIndex(fields=["notes"], name="series_notes"),
        ]
        constraints = [
            unique_external_id("series", "project"),
            models.CheckConstraint(
                condition=models.Q(load_quantity__in=list(QUANTITIES)), name="series_quantity_is_known"
            ),
            *declared_bounds("series", SERIES_FIELDS),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def conditions(self) -> list[str]:
        return conditions_in_words(vars(self))

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.load_quantity]
