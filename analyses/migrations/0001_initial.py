import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import accounts.models.indexes
import analyses.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("specimens", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Analysis",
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
                ("title", models.CharField(editable=False, max_length=300)),
                ("model", models.CharField(max_length=50)),
                ("options", models.JSONField(blank=True, default=dict)),
                ("seed", models.PositiveBigIntegerField()),
                ("inputs", models.JSONField(editable=False)),
                ("inputs_sha256", models.CharField(editable=False, max_length=64)),
                (
                    "result",
                    models.JSONField(
                        blank=True, decoder=analyses.models.ResultDecoder, editable=False, null=True
                    ),
                ),
                ("software_version", models.CharField(blank=True, editable=False, max_length=30)),
                ("format_version", models.PositiveSmallIntegerField(default=1, editable=False)),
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
                    "curve",
                    models.ForeignKey(
                        blank=True,
                        help_text="The analysis whose curve it works from.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="analyses.analysis",
                    ),
                ),
                (
                    "dashboard_of",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="dashboards",
                        to="specimens.series",
                    ),
                ),
                (
                    "load_history",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="analyses",
                        to="specimens.loadhistory",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="analyses",
                        to="accounts.project",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "analyses",
                "ordering": ["-created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="AnalysisSource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("data_version", models.PositiveIntegerField()),
                ("by_curve", models.BooleanField(default=False)),
                (
                    "analysis",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sources",
                        to="analyses.analysis",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="specimens.series"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="analysis",
            name="series",
            field=models.ManyToManyField(
                related_name="analyses", through="analyses.AnalysisSource", to="specimens.series"
            ),
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("host", models.CharField(max_length=255)),
                ("process_id", models.PositiveIntegerField()),
                ("duty", models.CharField(help_text="A kind of job, or “sweep”.", max_length=20)),
                ("alive_until", models.DateTimeField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("host", "process_id", "duty"), name="worker_once")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="analysissource",
            constraint=models.UniqueConstraint(fields=("analysis", "series"), name="one_copy_a_series"),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(fields=["status", "due_at"], name="analysis_status_due"),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(
                condition=models.Q(("numbered_version__lt", models.F("version"))),
                fields=["project", "created_at", "id"],
                name="analysis_unnumbered",
            ),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["change_number"],
                name="analysis_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(
                condition=models.Q(("change_number__isnull", False)),
                fields=["project", "change_number"],
                name="analysis_scoped_changes",
            ),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(fields=["-created_at", "id"], name="analysis_newest"),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(fields=["project", "-created_at", "id"], name="analysis_project_newest"),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=accounts.models.indexes.WordsIndex(fields=["title", "model"], name="analysis_words"),
        ),
        migrations.AddConstraint(
            model_name="analysis",
            constraint=models.UniqueConstraint(
                condition=models.Q(("external_id", ""), _negated=True),
                fields=("project", "external_id"),
                name="analysis_external_id_unique",
                violation_error_message="Another record already has this external id.",
            ),
        ),
        migrations.AddConstraint(
            model_name="analysis",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("status", "done"), _negated=True), ("result__isnull", False), _connector="OR"
                ),
                name="done_analysis_has_result",
            ),
        ),
    ]
