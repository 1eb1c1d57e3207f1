from django.core.validators import MinValueValidator
from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.indexes import WordsIndex, newest_first_indexes
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from specimens.models.checks import finite, not_negative, positive, within_bounds
from specimens.models.imports import Import
from specimens.models.material import Material
from specimens.quantities import MAX_VALUE, MIN_VALUE, QUANTITIES, Quantity

CONDITIONS = (
    "finish",
    "treatment",
    "nominal_ra",
    "loading_type",
    "stress_ratio",
    "frequency",
    "temperature",
    "runout_limit",
)


class LoadingType(models.TextChoices):
    AXIAL = "axial"
    ROTATING_BENDING = "rotating_bending", "Rotating bending"
    PLANE_BENDING = "plane_bending", "Plane bending"
    TORSION = "torsion"
    OTHER = "other"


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
    finish = models.CharField(max_length=200, blank=True, help_text="Such as polished or turned.")
    treatment = models.CharField(
        max_length=200, blank=True, help_text="For example: as received or nitrided."
    )
    nominal_ra = models.FloatField("nominal Ra (µm)", null=True, blank=True, validators=[not_negative])
    loading_type = models.CharField(max_length=20, choices=LoadingType, blank=True)
    stress_ratio = models.FloatField("stress ratio R", null=True, blank=True, validators=[finite])
    frequency = models.FloatField("frequency (Hz)", null=True, blank=True, validators=[positive])
    temperature = models.FloatField(
        "temperature (°C)", null=True, blank=True, validators=[finite, MinValueValidator(-273.15)]
    )
    runout_limit = models.FloatField("run-out limit (cycles)", null=True, blank=True, validators=[positive])
    simulated = models.BooleanField(default=False, help_text="The runs were computed, not measured.")
    source = models.CharField(max_length=500, blank=True, help_text="Who measured it, if not this lab.")
    notes = models.TextField(blank=True, max_length=10_000)
    source_import = models.ForeignKey(
        Import, models.PROTECT, null=True, blank=True, editable=False, related_name="created_series"
    )
    # Rises whenever something that an analysis copies is changed, which makes older analyses outdated.
    data_version = models.PositiveIntegerField(default=1, editable=False)
    history = HistoricalRecords(excluded_fields=["data_version", *FEED_FIELDS])

    class Meta:
        verbose_name_plural = "series"
        ordering = ["-created_at", "id"]
        indexes = [
            *feed_indexes("series", "project"),
            *newest_first_indexes("series"),
            models.Index(fields=["name"], name="series_name"),
            WordsIndex(fields=["name", "finish", "treatment"], name="series_words"),
        ]
        constraints = [
            unique_external_id("series", "project"),
            models.CheckConstraint(
                condition=models.Q(load_quantity__in=list(QUANTITIES)), name="series_quantity_is_known"
            ),
            *within_bounds("series", 0, "nominal_ra"),
            *within_bounds("series", MIN_VALUE, "frequency", "runout_limit"),
            *within_bounds("series", -MAX_VALUE, "stress_ratio", "temperature"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.load_quantity]
