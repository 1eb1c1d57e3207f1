import json

from django.db import models
from django.db.models.fields.json import KT
from django.db.models.functions import Abs, Cast, Coalesce
from django.db.models.lookups import Exact, GreaterThan

from accounts.models import Project
from accounts.models.indexes import WordsIndex, newest_first_indexes
from accounts.models.record import feed_indexes, unique_external_id
from accounts.models.scope import InProject
from accounts.records import Conflict
from analyses.procedures.catalog import PROCEDURES, Procedure
from analyses.procedures.entered.entry import Entry
from analyses.results import upgrades
from analyses.results.inputs import Inputs
from analyses.results.result_types import Result, StoredFit
from specimens.models import Job, LoadHistory, Series, Status
from specimens.models.job import active_jobs_index

NEEDS_ATTENTION = models.Q(status="failed") | models.Q(warning_count__gt=0)


class ResultDecoder(json.JSONDecoder):
    """PostgreSQL spells a float such as 3e+40 as an integer. No count in a result is that long."""

    def __init__(self) -> None:
        super().__init__(parse_int=lambda digits: float(digits) if len(digits) > 16 else int(digits))


class AnalysisQuerySet(models.QuerySet["Analysis"]):
    def with_outdated(self) -> "AnalysisQuerySet":
        changed = AnalysisSource.objects.filter(analysis=models.OuterRef("pk")).exclude(
            data_version=models.F("series__data_version")
        )
        # A history's values never change, but its name, its label and its duration can.
        name, label = (
            Cast(KT(f"inputs__history__{key}"), models.TextField()) for key in ("name", "simulated")
        )
        copied = Cast(KT("inputs__history__duration"), models.FloatField())
        today = Coalesce("load_history__duration", 0.0)
        outdated = models.Case(
            models.When(models.Exists(changed), then=True),
            models.When(load_history=None, then=False),
            models.When(~models.Q(load_history__name=name), then=True),
            models.When(Exact(label, "true"), load_history__simulated=False, then=True),
            models.When(Exact(label, "false"), load_history__simulated=True, then=True),
            models.When(model="rainflow", then=False),  # A count of cycles does not use the duration.
            models.When(GreaterThan(Abs(copied - today), today * 1e-12), then=True),
            default=False,
        )
        return self.annotate(outdated=outdated)

    def standing(self) -> "AnalysisQuerySet":
        """Those that a page or board may show: neither archived nor cancelled."""
        return self.filter(archived_at=None).exclude(status=Status.CANCELLED)

    def brief(self) -> "AnalysisQuerySet":
        """Without the large columns, for lists and status checks."""
        return self.defer("inputs", "result", "fit", "digest")


class Analysis(Job):
    """One model applied to a frozen copy of some runs. Once done, it never changes."""

    scope = InProject(also=("sources__series__project", "curve__project", "load_history__project"))

    project = models.ForeignKey(Project, models.PROTECT, related_name="analyses")
    series: "models.ManyToManyField[Series, AnalysisSource]" = models.ManyToManyField(
        Series, through="AnalysisSource", related_name="analyses"
    )
    # Set when this is a curve of one whole series: the newest such analysis is that series' dashboard.
    dashboard_of = models.ForeignKey(
        Series, models.PROTECT, null=True, blank=True, editable=False, related_name="dashboards"
    )
    curve = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The analysis whose curve it works from.",
    )
    load_history = models.ForeignKey(
        LoadHistory, models.PROTECT, null=True, blank=True, related_name="analyses"
    )
    title = models.CharField(max_length=300, editable=False)
    model = models.CharField(max_length=50)
    options = models.JSONField(default=dict, blank=True)
    seed = models.PositiveBigIntegerField()
    # These three are as they were stored, in the shapes of `format_version`. Use the `read_` methods.
    inputs = models.JSONField(editable=False)
    result = models.JSONField(null=True, blank=True, editable=False, decoder=ResultDecoder)
    fit = models.JSONField(null=True, blank=True, editable=False, decoder=ResultDecoder)
    # Made from the result, for boards. An earlier format has no digest, and gets one as it is read.
    digest = models.JSONField(null=True, blank=True, editable=False, decoder=ResultDecoder)
    warning_count = models.PositiveIntegerField(default=0, editable=False)
    inputs_sha256 = models.CharField(max_length=64, editable=False)
    software_version = models.CharField(max_length=30, blank=True, editable=False)
    format_version = models.PositiveSmallIntegerField(default=upgrades.FORMAT_VERSION, editable=False)

    objects = AnalysisQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "analyses"
        ordering = ["-created_at", "id"]
        constraints = [
            unique_external_id("analysis", "project"),
            models.CheckConstraint(
                condition=~models.Q(status="done") | models.Q(result__isnull=False),
                name="done_analysis_has_result",
            ),
        ]
        indexes = [
            active_jobs_index("analysis"),
            *feed_indexes("analysis", "project"),
            *newest_first_indexes("analysis"),
            models.Index(fields=["-created_at", "id"], condition=NEEDS_ATTENTION, name="analysis_attention"),
            WordsIndex(fields=["title", "model"], name="analysis_words"),
        ]

    def __str__(self) -> str:
        return self.title

    def read_inputs(self) -> Inputs:
        return Inputs.from_json(upgrades.upgraded_inputs(self.inputs, self._known_format()))

    def read_result(self) -> Result:
        """Only for an analysis that is done."""
        return upgrades.upgraded_result(self.result, self._known_format())

    def read_fit(self) -> StoredFit | None:
        """None if it predicts nothing, or if release 1.0.0 made it."""
        return None if self.fit is None else upgrades.upgraded_fit(self.fit, self._known_format())

    def _known_format(self) -> int:
        """Guessing at a later release's shapes could show a wrong number."""
        if self.format_version > upgrades.FORMAT_VERSION:
            raise Conflict(
                f"This analysis is stored in format {self.format_version}, and this Striation reads formats "
                f"up to {upgrades.FORMAT_VERSION}. Upgrade Striation to open it."
            )
        return self.format_version

    @property
    def can_predict(self) -> bool:
        return self.result is not None and self.read_result()["covariates"] is not None

    def chosen_series(self) -> list[Series]:
        chosen = self.sources.filter(by_curve=False).select_related("series").order_by("pk")
        return [source.series for source in chosen]

    @property
    def gives_lives(self) -> bool:
        """Whether other analyses can work from its curve. That needs only its inputs, and not its result."""
        sound = self.is_active or self.can_predict
        return sound and self.procedure.gives_curve and self.procedure.needs_lives

    @property
    def entry(self) -> Entry | None:
        """What was typed in, if this is an entered curve."""
        return Entry.of(self.options) if self.procedure.is_entered else None

    @property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.model]


class AnalysisSource(models.Model):
    """A series that an analysis copied, and the state it was in."""

    scope = InProject("analysis__project")

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="sources")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+")
    data_version = models.PositiveIntegerField()
    # It came with the analysis' curve, and was not chosen itself.
    by_curve = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["analysis", "series"], name="one_copy_a_series")]

    def __str__(self) -> str:
        return f"{self.series} in {self.analysis}"
