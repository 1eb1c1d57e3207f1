import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import accounts.models.indexes
import specimens.models.checks


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="OriginalFile",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalMaterial",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200)),
                (
                    "composition",
                    models.TextField(blank=True, help_text="Such as 0.44 C, 0.57 Mn.", max_length=10000),
                ),
                (
                    "elastic_modulus",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.positive,
                            django.core.validators.MaxValueValidator(
                                1500, "Enter this in GPa: steel has about 210."
                            ),
                        ],
                        verbose_name="elastic modulus E (GPa)",
                    ),
                ),
                (
                    "shear_modulus",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.positive,
                            django.core.validators.MaxValueValidator(
                                1500, "Enter this in GPa: steel has about 210."
                            ),
                        ],
                        verbose_name="shear modulus G (GPa)",
                    ),
                ),
                (
                    "poisson_ratio",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.positive,
                            django.core.validators.MaxValueValidator(0.5),
                        ],
                        verbose_name="Poisson's ratio ν",
                    ),
                ),
                (
                    "yield_strength",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="yield strength (MPa)",
                    ),
                ),
                (
                    "tensile_strength",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="tensile strength (MPa)",
                    ),
                ),
                (
                    "hardness",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="hardness (HV)",
                    ),
                ),
                (
                    "threshold_intensity",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="threshold ΔKth (MPa√m)",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical material",
                "verbose_name_plural": "historical materials",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSavedMapping",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200)),
                (
                    "fingerprint",
                    models.CharField(help_text="Stands for the headers. A dry run gives it.", max_length=200),
                ),
                (
                    "mapping",
                    models.JSONField(help_text="What holds for one file only, such as rows, is left out."),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.project",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical saved mapping",
                "verbose_name_plural": "historical saved mappings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Material",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "composition",
                    models.TextField(blank=True, help_text="Such as 0.44 C, 0.57 Mn.", max_length=10000),
                ),
                (
                    "elastic_modulus",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.positive,
                            django.core.validators.MaxValueValidator(
                                1500, "Enter this in GPa: steel has about 210."
                            ),
                        ],
                        verbose_name="elastic modulus E (GPa)",
                    ),
                ),
                (
                    "shear_modulus",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.positive,
                            django.core.validators.MaxValueValidator(
                                1500, "Enter this in GPa: steel has about 210."
                            ),
                        ],
                        verbose_name="shear modulus G (GPa)",
                    ),
                ),
                (
                    "poisson_ratio",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.positive,
                            django.core.validators.MaxValueValidator(0.5),
                        ],
                        verbose_name="Poisson's ratio ν",
                    ),
                ),
                (
                    "yield_strength",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="yield strength (MPa)",
                    ),
                ),
                (
                    "tensile_strength",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="tensile strength (MPa)",
                    ),
                ),
                (
                    "hardness",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="hardness (HV)",
                    ),
                ),
                (
                    "threshold_intensity",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="threshold ΔKth (MPa√m)",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
            ],
            options={
                "ordering": ["name", "id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("numbered_version__lt", models.F("version"))),
                        fields=["created_at", "id"],
                        name="material_unnumbered",
                    ),
                    models.Index(
                        condition=models.Q(("change_number__isnull", False)),
                        fields=["change_number"],
                        name="material_changes",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("external_id", ""), _negated=True),
                        fields=("external_id",),
                        name="material_external_id_unique",
                        violation_error_message="Another record already has this external id.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("elastic_modulus__gte", 1e-12), ("elastic_modulus__lte", 1000000000000000.0)
                        ),
                        name="material_elastic_modulus_in_bounds",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("shear_modulus__gte", 1e-12), ("shear_modulus__lte", 1000000000000000.0)
                        ),
                        name="material_shear_modulus_in_bounds",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("poisson_ratio__gte", 1e-12), ("poisson_ratio__lte", 1000000000000000.0)
                        ),
                        name="material_poisson_ratio_in_bounds",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("yield_strength__gte", 1e-12), ("yield_strength__lte", 1000000000000000.0)
                        ),
                        name="material_yield_strength_in_bounds",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("tensile_strength__gte", 1e-12), ("tensile_strength__lte", 1000000000000000.0)
                        ),
                        name="material_tensile_strength_in_bounds",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("hardness__gte", 1e-12), ("hardness__lte", 1000000000000000.0)),
                        name="material_hardness_in_bounds",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("threshold_intensity__gte", 1e-12),
                            ("threshold_intensity__lte", 1000000000000000.0),
                        ),
                        name="material_threshold_intensity_in_bounds",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("progress", models.FloatField(default=0, editable=False, help_text="From 0 to 1.")),
                ("error", models.TextField(blank=True, editable=False, help_text="Why the job failed.")),
                ("attempts", models.PositiveSmallIntegerField(default=0, editable=False)),
                ("due_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("started_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("finished_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("file_name", models.CharField(max_length=255)),
                ("mapping", models.JSONField(blank=True, default=dict)),
                ("answered", models.JSONField(blank=True, default=list, editable=False)),
                ("summary", models.JSONField(blank=True, default=dict, editable=False)),
                ("undone_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imports",
                        to="accounts.project",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="specimens.material",
                    ),
                ),
                (
                    "original",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imports",
                        to="specimens.originalfile",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalSeries",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200)),
                (
                    "load_quantity",
                    models.CharField(
                        choices=[
                            ("stress_amplitude", "Stress amplitude (MPa)"),
                            ("stress_maximum", "Maximum stress (MPa)"),
                            ("stress_range", "Stress range (MPa)"),
                            ("force_amplitude", "Force amplitude (kN)"),
                            ("force_maximum", "Maximum force (kN)"),
                            ("force_range", "Force range (kN)"),
                            ("torque_amplitude", "Torque amplitude (N·m)"),
                            ("torque_maximum", "Maximum torque (N·m)"),
                            ("torque_range", "Torque range (N·m)"),
                            ("strain_amplitude", "Strain amplitude (mm/mm)"),
                            ("strain_maximum", "Maximum strain (mm/mm)"),
                            ("strain_range", "Strain range (mm/mm)"),
                        ],
                        default="stress_amplitude",
                        help_text="What the runs' loads mean. Changing it relabels them; it does not convert them.",
                        max_length=20,
                    ),
                ),
                (
                    "finish",
                    models.CharField(blank=True, help_text="Such as polished or turned.", max_length=200),
                ),
                (
                    "treatment",
                    models.CharField(
                        blank=True, help_text="For example: as received or nitrided.", max_length=200
                    ),
                ),
                (
                    "nominal_ra",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="nominal Ra (µm)",
                    ),
                ),
                (
                    "loading_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("axial", "Axial"),
                            ("rotating_bending", "Rotating bending"),
                            ("plane_bending", "Plane bending"),
                            ("torsion", "Torsion"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "stress_ratio",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.finite],
                        verbose_name="stress ratio R",
                    ),
                ),
                (
                    "frequency",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="frequency (Hz)",
                    ),
                ),
                (
                    "temperature",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.finite,
                            django.core.validators.MinValueValidator(-273.15),
                        ],
                        verbose_name="temperature (°C)",
                    ),
                ),
                (
                    "runout_limit",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="run-out limit (cycles)",
                    ),
                ),
                (
                    "simulated",
                    models.BooleanField(default=False, help_text="The runs were computed, not measured."),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True, help_text="Who measured it, if not this lab.", max_length=500
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.project",
                    ),
                ),
                (
                    "source_import",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.import",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.material",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical series",
                "verbose_name_plural": "historical series",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLoadHistory",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200)),
                (
                    "load_kind",
                    models.CharField(
                        choices=[
                            ("stress", "Stress (MPa)"),
                            ("force", "Force (kN)"),
                            ("torque", "Torque (N·m)"),
                            ("strain", "Strain (mm/mm)"),
                        ],
                        default="stress",
                        max_length=10,
                    ),
                ),
                (
                    "simulated",
                    models.BooleanField(default=False, help_text="The signal was computed, not measured."),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                ("file_name", models.CharField(blank=True, editable=False, max_length=255)),
                ("points", models.PositiveIntegerField(editable=False)),
                ("assumptions", models.JSONField(blank=True, default=list, editable=False)),
                ("warnings", models.JSONField(blank=True, default=list, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.project",
                    ),
                ),
                (
                    "original",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.originalfile",
                    ),
                ),
                (
                    "packed",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.originalfile",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical load history",
                "verbose_name_plural": "historical load histories",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "load_quantity",
                    models.CharField(
                        choices=[
                            ("stress_amplitude", "Stress amplitude (MPa)"),
                            ("stress_maximum", "Maximum stress (MPa)"),
                            ("stress_range", "Stress range (MPa)"),
                            ("force_amplitude", "Force amplitude (kN)"),
                            ("force_maximum", "Maximum force (kN)"),
                            ("force_range", "Force range (kN)"),
                            ("torque_amplitude", "Torque amplitude (N·m)"),
                            ("torque_maximum", "Maximum torque (N·m)"),
                            ("torque_range", "Torque range (N·m)"),
                            ("strain_amplitude", "Strain amplitude (mm/mm)"),
                            ("strain_maximum", "Maximum strain (mm/mm)"),
                            ("strain_range", "Strain range (mm/mm)"),
                        ],
                        default="stress_amplitude",
                        help_text="What the runs' loads mean. Changing it relabels them; it does not convert them.",
                        max_length=20,
                    ),
                ),
                (
                    "finish",
                    models.CharField(blank=True, help_text="Such as polished or turned.", max_length=200),
                ),
                (
                    "treatment",
                    models.CharField(
                        blank=True, help_text="For example: as received or nitrided.", max_length=200
                    ),
                ),
                (
                    "nominal_ra",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="nominal Ra (µm)",
                    ),
                ),
                (
                    "loading_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("axial", "Axial"),
                            ("rotating_bending", "Rotating bending"),
                            ("plane_bending", "Plane bending"),
                            ("torsion", "Torsion"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "stress_ratio",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.finite],
                        verbose_name="stress ratio R",
                    ),
                ),
                (
                    "frequency",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="frequency (Hz)",
                    ),
                ),
                (
                    "temperature",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            specimens.models.checks.finite,
                            django.core.validators.MinValueValidator(-273.15),
                        ],
                        verbose_name="temperature (°C)",
                    ),
                ),
                (
                    "runout_limit",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.positive],
                        verbose_name="run-out limit (cycles)",
                    ),
                ),
                (
                    "simulated",
                    models.BooleanField(default=False, help_text="The runs were computed, not measured."),
                ),
                (
                    "source",
                    models.CharField(
                        blank=True, help_text="Who measured it, if not this lab.", max_length=500
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                ("data_version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "material",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="series",
                        to="specimens.material",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="series",
                        to="accounts.project",
                    ),
                ),
                (
                    "source_import",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="created_series",
                        to="specimens.import",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "series",
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.AddField(
            model_name="import",
            name="target_series",
            field=models.ForeignKey(
                blank=True,
                help_text="The series to add the runs to. Left empty, the file's series are created.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="specimens.series",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalSpecimen",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("label", models.CharField(max_length=200)),
                (
                    "geometry",
                    models.CharField(blank=True, help_text="Such as hourglass, ⌀ 7 mm.", max_length=200),
                ),
                (
                    "ra",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="Ra (µm)",
                    ),
                ),
                (
                    "rz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="Rz (µm)",
                    ),
                ),
                (
                    "defect_size",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="defect size √area (µm)",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                (
                    "extra",
                    models.JSONField(
                        blank=True, default=dict, help_text="Further fields, as names and texts."
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.project",
                    ),
                ),
                (
                    "source_import",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.import",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.series",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical specimen",
                "verbose_name_plural": "historical specimens",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Specimen",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                ("label", models.CharField(max_length=200)),
                (
                    "geometry",
                    models.CharField(blank=True, help_text="Such as hourglass, ⌀ 7 mm.", max_length=200),
                ),
                (
                    "ra",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="Ra (µm)",
                    ),
                ),
                (
                    "rz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="Rz (µm)",
                    ),
                ),
                (
                    "defect_size",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[specimens.models.checks.not_negative],
                        verbose_name="defect size √area (µm)",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                (
                    "extra",
                    models.JSONField(
                        blank=True, default=dict, help_text="Further fields, as names and texts."
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specimens",
                        to="accounts.project",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specimens",
                        to="specimens.series",
                    ),
                ),
                (
                    "source_import",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="created_specimens",
                        to="specimens.import",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTestRun",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "sequence",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Its place in the series' order of testing. Left empty, it comes last.",
                    ),
                ),
                (
                    "load",
                    models.FloatField(
                        blank=True,
                        help_text="In the series' load quantity and unit.",
                        null=True,
                        validators=[specimens.models.checks.positive],
                    ),
                ),
                (
                    "cycles",
                    models.FloatField(
                        blank=True,
                        help_text="A staircase may leave this out, if its series has a run-out limit.",
                        null=True,
                        validators=[specimens.models.checks.positive],
                    ),
                ),
                (
                    "outcome",
                    models.CharField(choices=[("failure", "Failure"), ("runout", "Run-out")], max_length=10),
                ),
                ("blocks", models.JSONField(blank=True, null=True)),
                ("crack_readings", models.JSONField(blank=True, null=True)),
                ("date", models.DateField(blank=True, null=True)),
                ("operator", models.CharField(blank=True, max_length=200)),
                (
                    "excluded",
                    models.BooleanField(default=False, help_text="Keep the run on record, but out of fits."),
                ),
                ("exclusion_reason", models.CharField(blank=True, max_length=500)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.project",
                    ),
                ),
                (
                    "source_import",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.import",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="specimens.specimen",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical test run",
                "verbose_name_plural": "historical test runs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="TestRun",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "sequence",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Its place in the series' order of testing. Left empty, it comes last.",
                    ),
                ),
                (
                    "load",
                    models.FloatField(
                        blank=True,
                        help_text="In the series' load quantity and unit.",
                        null=True,
                        validators=[specimens.models.checks.positive],
                    ),
                ),
                (
                    "cycles",
                    models.FloatField(
                        blank=True,
                        help_text="A staircase may leave this out, if its series has a run-out limit.",
                        null=True,
                        validators=[specimens.models.checks.positive],
                    ),
                ),
                (
                    "outcome",
                    models.CharField(choices=[("failure", "Failure"), ("runout", "Run-out")], max_length=10),
                ),
                ("blocks", models.JSONField(blank=True, null=True)),
                ("crack_readings", models.JSONField(blank=True, null=True)),
                ("date", models.DateField(blank=True, null=True)),
                ("operator", models.CharField(blank=True, max_length=200)),
                (
                    "excluded",
                    models.BooleanField(default=False, help_text="Keep the run on record, but out of fits."),
                ),
                ("exclusion_reason", models.CharField(blank=True, max_length=500)),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="test_runs",
                        to="accounts.project",
                    ),
                ),
                (
                    "source_import",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="created_runs",
                        to="specimens.import",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="test_runs",
                        to="specimens.specimen",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="LoadHistory",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "load_kind",
                    models.CharField(
                        choices=[
                            ("stress", "Stress (MPa)"),
                            ("force", "Force (kN)"),
                            ("torque", "Torque (N·m)"),
                            ("strain", "Strain (mm/mm)"),
                        ],
                        default="stress",
                        max_length=10,
                    ),
                ),
                (
                    "simulated",
                    models.BooleanField(default=False, help_text="The signal was computed, not measured."),
                ),
                ("notes", models.TextField(blank=True, max_length=10000)),
                ("file_name", models.CharField(blank=True, editable=False, max_length=255)),
                ("points", models.PositiveIntegerField(editable=False)),
                ("assumptions", models.JSONField(blank=True, default=list, editable=False)),
                ("warnings", models.JSONField(blank=True, default=list, editable=False)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="load_histories",
                        to="accounts.project",
                    ),
                ),
                (
                    "original",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="load_histories",
                        to="specimens.originalfile",
                    ),
                ),
                (
                    "packed",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="packed_histories",
                        to="specimens.originalfile",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "load histories",
                "ordering": ["-created_at", "id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("numbered_version__lt", models.F("version"))),
                        fields=["project", "created_at", "id"],
                        name="load_history_unnumbered",
                    ),
                    models.Index(
                        condition=models.Q(("change_number__isnull", False)),
                        fields=["change_number"],
                        name="load_history_changes",
                    ),
                    models.Index(
                        condition=models.Q(("change_number__isnull", False)),
                        fields=["project", "change_number"],
                        name="load_history_scoped_changes",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("external_id", ""), _negated=True),
                        fields=("project", "external_id"),
                        name="load_history_external_id_unique",
                        violation_error_message="Another record already has this external id.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The id this record has in your LIMS.",
                        max_length=200,
                        verbose_name="external id",
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Rises with every change."
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("change_number", models.BigIntegerField(blank=True, editable=False, null=True)),
                ("numbered_version", models.PositiveIntegerField(default=0, editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "fingerprint",
                    models.CharField(help_text="Stands for the headers. A dry run gives it.", max_length=200),
                ),
                (
                    "mapping",
                    models.JSONField(help_text="What holds for one file only, such as rows, is left out."),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="saved_mappings",
                        to="accounts.project",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("numbered_version__lt", models.F("version"))),
                        fields=["project", "created_at", "id"],
                        name="saved_mapping_unnumbered",
                    ),
                    models.Index(
                        condition=models.Q(("change_number__isnull", False)),
                        fields=["change_number"],
                        name="saved_mapping_changes",
                    ),
                    models.Index(
                        condition=models.Q(("change_number__isnull", False)),
                        fields=["project", "change_number"],
                        name="saved_mapping_scoped_changes",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("external_id", ""), _negated=True),
                        fields=("project", "external_id"),
                        name="saved_mapping_external_id_unique",
                        violation_error_message="Another record already has this external id.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("archived_at", None)),
                        fields=("project", "name"),
                        name="saved_mapping_name_unique",
                        violation_error_message="This project already has a saved mapping with this name.",
                    ),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(
                condition=models.Q(("numbered_version__lt", models.F("version"))),
                fields=["project", "created_at", "id"],
                name="series_unnumbered",
            ),
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["change_number"],
                name="series_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["project", "change_number"],
                name="series_scoped_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(fields=["-created_at", "id"], name="series_newest"),
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(fields=["project", "-created_at", "id"], name="series_project_newest"),
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(fields=["name"], name="series_name"),
        ),
        migrations.AddIndex(
            model_name="series",
            index=accounts.models.indexes.WordsIndex(
                fields=["name", "finish", "treatment"], name="series_words"
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                condition=models.Q(("external_id", ""), _negated=True),
                fields=("project", "external_id"),
                name="series_external_id_unique",
                violation_error_message="Another record already has this external id.",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "load_quantity__in",
                        [
                            "stress_amplitude",
                            "stress_maximum",
                            "stress_range",
                            "force_amplitude",
                            "force_maximum",
                            "force_range",
                            "torque_amplitude",
                            "torque_maximum",
                            "torque_range",
                            "strain_amplitude",
                            "strain_maximum",
                            "strain_range",
                        ],
                    )
                ),
                name="series_quantity_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.CheckConstraint(
                condition=models.Q(("nominal_ra__gte", 0), ("nominal_ra__lte", 1000000000000000.0)),
                name="series_nominal_ra_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.CheckConstraint(
                condition=models.Q(("frequency__gte", 1e-12), ("frequency__lte", 1000000000000000.0)),
                name="series_frequency_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.CheckConstraint(
                condition=models.Q(("runout_limit__gte", 1e-12), ("runout_limit__lte", 1000000000000000.0)),
                name="series_runout_limit_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("stress_ratio__gte", -1000000000000000.0), ("stress_ratio__lte", 1000000000000000.0)
                ),
                name="series_stress_ratio_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("temperature__gte", -1000000000000000.0), ("temperature__lte", 1000000000000000.0)
                ),
                name="series_temperature_in_bounds",
            ),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(fields=["status", "due_at"], name="import_status_due"),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(
                condition=models.Q(("numbered_version__lt", models.F("version"))),
                fields=["project", "created_at", "id"],
                name="import_unnumbered",
            ),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["change_number"],
                name="import_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["project", "change_number"],
                name="import_scoped_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(fields=["-created_at", "id"], name="import_newest"),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(fields=["project", "-created_at", "id"], name="import_project_newest"),
        ),
        migrations.AddIndex(
            model_name="import",
            index=accounts.models.indexes.WordsIndex(fields=["file_name"], name="import_words"),
        ),
        migrations.AddConstraint(
            model_name="import",
            constraint=models.UniqueConstraint(
                condition=models.Q(("external_id", ""), _negated=True),
                fields=("project", "external_id"),
                name="import_external_id_unique",
                violation_error_message="Another record already has this external id.",
            ),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(
                condition=models.Q(("numbered_version__lt", models.F("version"))),
                fields=["project", "created_at", "id"],
                name="specimen_unnumbered",
            ),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["change_number"],
                name="specimen_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["project", "change_number"],
                name="specimen_scoped_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(fields=["-created_at", "id"], name="specimen_newest"),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(fields=["project", "-created_at", "id"], name="specimen_project_newest"),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(fields=["label"], name="specimen_label"),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=accounts.models.indexes.WordsIndex(fields=["label"], name="specimen_words"),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(
                condition=models.Q(("archived_at__isnull", False)),
                fields=["archived_at"],
                name="specimen_archived",
            ),
        ),
        migrations.AddConstraint(
            model_name="specimen",
            constraint=models.UniqueConstraint(
                condition=models.Q(("external_id", ""), _negated=True),
                fields=("project", "external_id"),
                name="specimen_external_id_unique",
                violation_error_message="Another record already has this external id.",
            ),
        ),
        migrations.AddConstraint(
            model_name="specimen",
            constraint=models.UniqueConstraint(
                condition=models.Q(("archived_at", None)),
                fields=("series", "label"),
                name="specimen_label_unique",
                violation_error_message="This series already has a specimen with this label.",
            ),
        ),
        migrations.AddConstraint(
            model_name="specimen",
            constraint=models.CheckConstraint(
                condition=models.Q(("ra__gte", 0), ("ra__lte", 1000000000000000.0)),
                name="specimen_ra_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="specimen",
            constraint=models.CheckConstraint(
                condition=models.Q(("rz__gte", 0), ("rz__lte", 1000000000000000.0)),
                name="specimen_rz_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="specimen",
            constraint=models.CheckConstraint(
                condition=models.Q(("defect_size__gte", 0), ("defect_size__lte", 1000000000000000.0)),
                name="specimen_defect_size_in_bounds",
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(
                condition=models.Q(("numbered_version__lt", models.F("version"))),
                fields=["project", "created_at", "id"],
                name="run_unnumbered",
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["change_number"],
                name="run_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["project", "change_number"],
                name="run_scoped_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(fields=["-created_at", "id"], name="run_newest"),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(fields=["project", "-created_at", "id"], name="run_project_newest"),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(fields=["cycles"], name="run_cycles"),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=accounts.models.indexes.EmptyLastIndex(
                fields=["-cycles", "-created_at", "id"], name="run_cycles_falling"
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(fields=["date"], name="run_date"),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=accounts.models.indexes.EmptyLastIndex(fields=["-date"], name="run_date_falling"),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(
                condition=models.Q(("archived_at__isnull", False)),
                fields=["archived_at"],
                name="run_archived",
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(
                condition=models.Q(("excluded", True)), fields=["specimen"], name="run_excluded"
            ),
        ),
        migrations.AddIndex(
            model_name="testrun",
            index=models.Index(
                condition=models.Q(("load", None)), fields=["specimen"], name="run_without_load"
            ),
        ),
        migrations.AddConstraint(
            model_name="testrun",
            constraint=models.UniqueConstraint(
                condition=models.Q(("external_id", ""), _negated=True),
                fields=("project", "external_id"),
                name="run_external_id_unique",
                violation_error_message="Another record already has this external id.",
            ),
        ),
        migrations.AddConstraint(
            model_name="testrun",
            constraint=models.CheckConstraint(
                condition=models.Q(("outcome__in", ["failure", "runout"])), name="run_outcome_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="testrun",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("excluded", False), models.Q(("exclusion_reason", ""), _negated=True), _connector="OR"
                ),
                name="run_exclusion_has_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="testrun",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("load__isnull", False),
                    ("blocks__isnull", False),
                    ("crack_readings__isnull", False),
                    _connector="OR",
                ),
                name="run_has_a_load",
            ),
        ),
        migrations.AddConstraint(
            model_name="testrun",
            constraint=models.CheckConstraint(
                condition=models.Q(("load__gte", 1e-12), ("load__lte", 1000000000000000.0)),
                name="run_load_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="testrun",
            constraint=models.CheckConstraint(
                condition=models.Q(("cycles__gte", 1e-12), ("cycles__lte", 1000000000000000.0)),
                name="run_cycles_in_bounds",
            ),
        ),
    ]
