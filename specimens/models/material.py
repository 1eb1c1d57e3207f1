from typing import Any

from django.core.validators import MaxValueValidator
from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import NoProject
from specimens.models.checks import positive, within_bounds
from specimens.quantities import MIN_VALUE

PROPERTIES = (
    "elastic_modulus",
    "shear_modulus",
    "poisson_ratio",
    "yield_strength",
    "tensile_strength",
    "hardness",
    "threshold_intensity",
)
_MODULUS: list[Any] = [positive, MaxValueValidator(1500, "Enter this in GPa: steel has about 210.")]


class Material(Record):
    """Shared by the whole lab."""

    scope = NoProject.LAB_WIDE

    name = models.CharField(max_length=200)
    composition = models.TextField(blank=True, max_length=10_000, help_text="Such as 0.44 C, 0.57 Mn.")
    elastic_modulus = models.FloatField("elastic modulus E (GPa)", null=True, blank=True, validators=_MODULUS)
    shear_modulus = models.FloatField("shear modulus G (GPa)", null=True, blank=True, validators=_MODULUS)
    poisson_ratio = models.FloatField(
        "Poisson's ratio ν", null=True, blank=True, validators=[positive, MaxValueValidator(0.5)]
    )
    yield_strength = models.FloatField("yield strength (MPa)", null=True, blank=True, validators=[positive])
    tensile_strength = models.FloatField(
        "tensile strength (MPa)", null=True, blank=True, validators=[positive]
    )
    hardness = models.FloatField("hardness (HV)", null=True, blank=True, validators=[positive])
    threshold_intensity = models.FloatField(
        "threshold ΔKth (MPa√m)", null=True, blank=True, validators=[positive]
    )
    notes = models.TextField(blank=True, max_length=10_000)
    history = HistoricalRecords(excluded_fields=FEED_FIELDS)

    class Meta:
        ordering = ["name", "id"]
        indexes = feed_indexes("material")
        constraints = [unique_external_id("material"), *within_bounds("material", MIN_VALUE, *PROPERTIES)]

    def __str__(self) -> str:
        return self.name
