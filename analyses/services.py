"""Asking for analyses, and asking things of them."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse

from accounts import records
from accounts.access import require_role
from accounts.models import Role, User
from analyses.freezing import freeze
from analyses.jobs.dispatch import enqueue
from analyses.models import Analysis, AnalysisSource
from analyses.results import prediction
from analyses.results.catalog import DEFAULT_MODEL, first_models, get_procedure
from analyses.results.inputs import Inputs
from analyses.results.procedure import Procedure
from models_engine import DEFAULT_SEED, Curve, FitError, Option
from specimens.models import Series, Status, TestRun
from specimens.services import update_record

MAX_SERIES = 50


@transaction.atomic
def request_analysis(
    *,
    actor: User | None,
    series: Sequence[Series],
    model: str = DEFAULT_MODEL,
    options: Mapping[str, Any] | None = None,
    seed: int = DEFAULT_SEED,
    external_id: str = "",
    check_first: bool = True,
) -> Analysis:
    """Freeze the runs and queue the work.

    With `check_first`, runs that plainly cannot support the model are refused and nothing is stored.
    Without it the job fails instead, which leaves the reason on the series' page.
    """
    series = _lock_sources(actor, series)
    try:
        procedure = get_procedure(model)
    except FitError as error:
        raise ValidationError({"model": str(error)}) from error
    try:
        parsed = procedure.parse_options(options or {})
    except FitError as error:
        raise ValidationError({"options": str(error)}) from error
    if not procedure.takes(len(series), parsed):
        raise ValidationError(
            {"series": f"{procedure.title} takes one series, and perhaps one to validate on."}
        )
    inputs = freeze(series)
    if check_first:
        try:
            procedure.check(inputs, parsed)
        except FitError as error:
            places = {
                url for option, url in missing_properties(procedure, series) if option.name in str(error)
            }
            raise FitError(" ".join([str(error), *(f"Enter it at {url}" for url in places)])) from error
    analysis = Analysis(
        project_id=series[0].project_id,
        dashboard_of=series[0] if procedure.gives_curve and len(series) == 1 else None,
        title=_title(procedure, series),
        model=model,
        options=parsed,
        seed=seed,
        inputs=inputs.to_json(),
        inputs_sha256=inputs.sha256(),
        external_id=external_id,
        created_by=actor,
    )
    records.write(analysis, actor=actor)
    AnalysisSource.objects.bulk_create(
        AnalysisSource(analysis=analysis, series=one, data_version=one.data_version) for one in series
    )
    enqueue(analysis)
    return analysis


def _title(procedure: Procedure, series: Sequence[Series]) -> str:
    names = "; ".join(one.name for one in series)
    if len(series) > 1 and len(names) > 60:
        names = f"{series[0].name} and {len(series) - 1} more"
    return f"{procedure.title}{'' if procedure.title.endswith('?') else ':'} {names}"


def missing_properties(procedure: Procedure, series: Sequence[Series]) -> list[tuple[Option, str]]:
    """The material properties that a model uses and a series lacks, each with the page to enter it on."""
    found = {}
    for option in (option for option in procedure.options if option.from_material):
        for one in series:
            if one.material is None:
                found[option] = reverse("series-edit", args=[one.pk]) + "#id_material"
            elif getattr(one.material, option.name) is None:
                found[option] = reverse("material-edit", args=[one.material.pk]) + f"#id_{option.name}"
    return list(found.items())


def _lock_sources(actor: User | None, series: Sequence[Series]) -> list[Series]:
    """Locked, so that the copy and its `data_version` agree."""
    keys = list(dict.fromkeys(one.pk for one in series))
    if not 1 <= len(keys) <= MAX_SERIES:
        raise ValidationError({"series": f"Choose between 1 and {MAX_SERIES} series."})
    if len({one.project_id for one in series}) > 1:
        raise ValidationError({"series": "The series of one analysis must be in one project."})
    require_role(actor, series[0].project_id, Role.EDITOR)
    locked = Series.objects.select_for_update(no_key=True).filter(pk__in=keys).order_by("pk")
    found = {one.pk: one for one in locked}
    if archived := [one.name for one in found.values() if one.archived_at]:
        raise ValidationError({"series": f"“{archived[0]}” is archived. Restore it first."})
    return [found[key] for key in keys]


def run_again(*, actor: User, analysis: Analysis) -> Analysis:
    """The same question, asked of today's data."""
    return request_analysis(
        actor=actor,
        series=[source.series for source in analysis.sources.select_related("series").order_by("pk")],
        model=analysis.model,
        options=analysis.options,
        seed=analysis.seed,
        check_first=False,
    )


def dashboard_analyses(series: Series) -> tuple[Analysis | None, Analysis | None]:
    """The series' newest analysis; and, while that one is under way, a current result to show meanwhile."""
    shown = Analysis.objects.filter(dashboard_of=series, archived_at=None).exclude(status=Status.CANCELLED)
    latest = list(shown.with_outdated().defer("inputs")[:2])
    if len(latest) == 2 and latest[0].is_active and not vars(latest[1])["outdated"]:
        return latest[0], latest[1]
    return next(iter(latest), None), None


@transaction.atomic
def refit(*, actor: User | None, series: Series) -> list[Analysis]:
    """Fit the series as its dashboard was last fitted, or for the first time. The last one is to be shown."""
    last: Any = Analysis.objects.filter(dashboard_of=series).values("model", "options", "seed").first()
    orders = [last] if last else [{"model": model} for model in first_models(freeze([series]))]
    return [request_analysis(actor=actor, series=[series], check_first=False, **order) for order in orders]


@transaction.atomic
def change_run(
    *,
    actor: User,
    record: TestRun,
    changes: Mapping[str, Any],
    reason: str = "",
    expected_version: int | None = None,
) -> TestRun:
    """Edit a run. Excluding it, or taking it back in, refits its series."""
    if changes.get("excluded") is False:
        changes = {**changes, "exclusion_reason": ""}
    run = update_record(
        actor=actor,
        record=record,
        changes=changes,
        reason=reason or changes.get("exclusion_reason", ""),
        expected_version=expected_version,
    )
    if run.excluded != record.excluded:
        refit(actor=actor, series=run.specimen.series)
    return run


def predict(*, analysis: Analysis, question: prediction.Question) -> prediction.Prediction:
    if analysis.status != Status.DONE:
        raise records.Conflict(f"This analysis is {analysis.status}, so it has no curve to predict from.")
    if (analysis.result or {})["covariates"] is None:
        raise records.Conflict("This analysis gives no single curve to predict from.")
    inputs, curve = _curve(analysis.pk)
    outdated = Analysis.objects.with_outdated().filter(pk=analysis.pk, outdated=True).exists()  # type: ignore[misc]
    stale = ["The runs have changed since this analysis was made. Run it again."] if outdated else []
    return prediction.answer(curve, inputs, question, stale)


@lru_cache(maxsize=16)
def _curve(key: UUID) -> tuple[Inputs, Curve]:
    """Fits are deterministic, so the frozen inputs give the stored curve back, bootstrap and all."""
    analysis = Analysis.objects.get(pk=key)
    inputs = Inputs.from_json(analysis.inputs)
    curve = analysis.procedure.curve(inputs, analysis.options, analysis.seed)
    if not prediction.reproduces(curve, (analysis.result or {})["parameters"]):
        raise records.Conflict(
            f"Striation now fits these runs differently from version {analysis.software_version}, "
            "which made the analysis. Run it again, and predict from the new one."
        )
    return inputs, curve
