from django.core.exceptions import ValidationError
from django.db import models
from simple_history.models import HistoricalRecords

from accounts.models import Project
from accounts.models.indexes import (
    NEWEST_FIRST,
    EmptyLastIndex,
    LongWordsIndex,
    WordsIndex,
    newest_first_indexes,
)
from accounts.models.record import FEED_FIELDS, Record, feed_indexes, unique_external_id
from accounts.models.scope import InProject
from accounts.templatetags.display import plain
from models_engine.values import counted
from specimens.fields import RUN_FIELDS, SPECIMEN_FIELDS
from specimens.models.checks import positive, within_bounds
from specimens.models.declared import DeclaredColumns, declared_bounds
from specimens.models.imports import Import
from specimens.models.series import Series
from specimens.quantities import MIN_VALUE
from specimens.run_details import blocks_text, check_block_life, check_blocks, check_rates, check_readings


class Specimen(Record):
    scope = InProject()

    # Always the series' project. Kept here so that the database can hold external ids unique in it.
    project = models.ForeignKey(
        Project, models.PROTECT, editable=False, db_index=False, related_name="specimens"
    )
    series = models.ForeignKey(Series, models.PROTECT, related_name="specimens")
    label = models.CharField(max_length=200)
    declared = DeclaredColumns(SPECIMEN_FIELDS)
    extra = models.JSONField(default=dict, blank=True, help_text="Further fields, as names and texts.")
    source_import = models.ForeignKey(
        Import, models.PROTECT, null=True, blank=True, editable=False, related_name="created_specimens"
    )
    history = HistoricalRecords(
        excluded_fields=FEED_FIELDS, no_db_index=["project", "series", "source_import"]
    )

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [
            *feed_indexes("specimen", "project"),
            *newest_first_indexes("specimen"),
            models.Index(fields=["label"], name="specimen_label"),
            WordsIndex(fields=["label"], name="specimen_words"),
            LongWordsIndex(fields=["failure_origin", "failure_location", "notes"], name="specimen_remarks"),
            models.Index(
                fields=["failure_origin", *NEWEST_FIRST],
                condition=~models.Q(failure_origin=""),
                name="specimen_origin",
            ),
            models.Index(
                fields=["archived_at"],
                condition=models.Q(archived_at__isnull=False),
                name="specimen_archived",
            ),
        ]
        constraints = [
            unique_external_id("specimen", "project"),
            models.UniqueConstraint(
                fields=["series", "label"],
                condition=models.Q(archived_at=None),
                name="specimen_label_unique",
                violation_error_message="This series already has a specimen with this label.",
            ),
            *declared_bounds("specimen", SPECIMEN_FIELDS),
        ]

    def __str__(self) -> str:
        return self.label

    @property
    def simulated(self) -> bool:
        return self.series.simulated


class Outcome(models.TextChoices):
    FAILURE = "failure", "Failure"
    RUNOUT = "runout", "Run-out"


class TestRun(Record):
    """One test of a specimen. A run-out may be tested again, so a specimen can have several."""

    scope = InProject()

    __test__ = False  # pytest would collect it by its name.

    project = models.ForeignKey(
        Project, models.PROTECT, editable=False, db_index=False, related_name="test_runs"
    )
    specimen = models.ForeignKey(Specimen, models.PROTECT, related_name="test_runs")
    sequence = models.PositiveIntegerField(
        blank=True, help_text="Its place in the series' order of testing. Left empty, it comes last."
    )
    load = models.FloatField(
        null=True, blank=True, validators=[positive], help_text="In the series' load quantity and unit."
    )
    cycles = models.FloatField(
        null=True,
        blank=True,
        validators=[positive],
        help_text="A staircase may leave this out, if its series has a run-out limit.",
    )
    outcome = models.CharField(max_length=10, choices=Outcome)
    # specimens/run_details.py gives the shapes of these three.
    blocks = models.JSONField(null=True, blank=True)
    crack_readings = models.JSONField(null=True, blank=True)
    growth_rates = models.JSONField(null=True, blank=True)
    declared = DeclaredColumns(RUN_FIELDS)
    excluded = models.BooleanField(default=False, help_text="Keep the run on record, but out of fits.")
    exclusion_reason = models.CharField(max_length=500, blank=True)
    source_import = models.ForeignKey(
        Import, models.PROTECT, null=True, blank=True, editable=False, related_name="created_runs"
    )
    history = HistoricalRecords(
        excluded_fields=FEED_FIELDS, no_db_index=["project", "specimen", "source_import"]
    )

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [
            *feed_indexes("run", "project"),
            *newest_first_indexes("run"),
            models.Index(fields=["cycles"], name="run_cycles"),
            # Run-outs tie at the top in great numbers, so this one holds the whole order.
            EmptyLastIndex(fields=["-cycles", *NEWEST_FIRST], name="run_cycles_falling"),
            models.Index(fields=["date"], name="run_date"),
            EmptyLastIndex(fields=["-date"], name="run_date_falling"),
            models.Index(
                fields=["archived_at"], condition=models.Q(archived_at__isnull=False), name="run_archived"
            ),
            models.Index(fields=["specimen"], condition=models.Q(excluded=True), name="run_excluded"),
            models.Index(fields=["specimen"], condition=models.Q(load=None), name="run_without_load"),
        ]
        constraints = [
            unique_external_id("run", "project"),
            models.CheckConstraint(
                condition=models.Q(outcome__in=Outcome.values), name="run_outcome_is_known"
            ),
            models.CheckConstraint(
                condition=models.Q(excluded=False) | ~models.Q(exclusion_reason=""),
                name="run_exclusion_has_reason",
            ),
            models.CheckConstraint(
                condition=models.Q(load__isnull=False)
                | models.Q(cycles__isnull=False)
                | models.Q(blocks__isnull=False)
                | models.Q(crack_readings__isnull=False)
                | models.Q(growth_rates__isnull=False),
                name="run_has_a_result",
            ),
            *within_bounds("run", MIN_VALUE, "load", "cycles"),
            *declared_bounds("run", RUN_FIELDS),
        ]

    def __str__(self) -> str:
        return f"Run of {self.specimen}"

    @property
    def load_text(self) -> str:
        return blocks_text(self.blocks) or plain(self.load)

    @property
    def has_outcome(self) -> bool:
        """A table of growth rates with no life is stored as a run-out, and is none."""
        return self.cycles is not None or not self.growth_rates

    @property
    def outcome_text(self) -> str:
        readings = f"{len(self.crack_readings['cycles'])} crack readings" if self.crack_readings else ""
        rates = counted(len(self.growth_rates["rates"]), "growth rate") if self.growth_rates else ""
        ending = "" if (readings or rates) and self.cycles is None else self.get_outcome_display()
        return ", ".join(filter(None, [ending, readings, rates]))

    def clean(self) -> None:
        checks = {"blocks": check_blocks, "crack_readings": check_readings, "growth_rates": check_rates}
        for name, check in checks.items():
            try:
                if getattr(self, name) is not None:
                    check(getattr(self, name))
                    if name == "blocks" and self.blocks and self.cycles:
                        check_block_life(self.blocks, self.cycles)
            except ValueError as error:
                raise ValidationError({name: str(error)}) from error
        if self.blocks and self.load is not None:
            raise ValidationError({"load": "A block test has its loads in its blocks. Leave this empty."})
        if self.load is None and not (self.blocks or self.crack_readings or self.growth_rates):
            if not (self.specimen_id and self.specimen.series.without_load):
                raise ValidationError({"load": "Enter the load."})
            if self.cycles is None:
                raise ValidationError({"cycles": "Enter the cycles."})
        if self.excluded and not self.exclusion_reason.strip():
            raise ValidationError({"exclusion_reason": "Say why this run is excluded."})

    @property
    def simulated(self) -> bool:
        return self.specimen.series.simulated
