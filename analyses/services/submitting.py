"""A series with its specimens and runs, stored in one step and then fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction

from accounts.models import User
from analyses.models import Analysis
from analyses.services.refitting import refit
from analyses.services.upserting import Batch, Fields, Written, hold_external_ids
from specimens.models import Series, Specimen, Status, TestRun


@dataclass(frozen=True)
class Receipt:
    series: Written
    specimens: list[Written]
    runs: list[Written]
    analysis: UUID | None
    dashboard_analysis: UUID | None


@transaction.atomic
def submit_series(*, actor: User, fields: Fields, specimens: Sequence[Fields]) -> Receipt:
    """Each specimen may hold `runs`. Stored records that are not named stay as they are."""
    hold_external_ids(fields["project"].pk)
    batch, why = Batch(actor), {"reason": fields.get("reason", "")}
    # A unit that is stated for the series is that of the loads that come with it.
    unit = (
        fields.get("load_unit")
        if any(_has_load(run) for one in specimens for run in one.get("runs", ()))
        else None
    )
    series = batch.upsert(Series, {**fields, "load_unit": None} if unit else fields)
    batch.look_ahead(Specimen, series.record.project_id, specimens)
    batch.look_ahead(
        TestRun, series.record.project_id, [run for one in specimens for run in one.get("runs", ())]
    )
    stored, runs = [], []
    for place, given in enumerate(specimens):
        own = {name: value for name, value in given.items() if name != "runs"}
        specimen = batch.try_upsert(f"specimens.{place}", Specimen, {**why, **own, "series": series.record})
        if specimen is None:
            continue
        stored.append(specimen)
        for number, run in enumerate(given.get("runs", ())):
            within = {**why, **run, "specimen": specimen.record}
            if unit and _has_load(run) and not run.get("load_unit"):
                within["load_unit"] = unit
            if written := batch.try_upsert(f"specimens.{place}.runs.{number}", TestRun, within):
                runs.append(written)
    batch.finish()
    fits = _current_fits(actor, series.record) or [None]
    return Receipt(series, stored, runs, fits[0], fits[-1])


def _has_load(run: Fields) -> bool:
    return bool(run.get("load") or run.get("blocks"))


def _current_fits(actor: User, series: Series) -> list[UUID | None]:
    """Started only if the runs as they now stand have none, so a repeated call queues no more work."""
    series.refresh_from_db()
    fits = Analysis.objects.filter(
        dashboard_of=series, sources__series=series, sources__data_version=series.data_version
    )
    if found := list(
        fits.exclude(status=Status.CANCELLED).order_by("created_at").values_list("pk", flat=True)
    ):
        return [*found]
    if not TestRun.objects.filter(specimen__series=series, archived_at=None).exists():
        return []
    return [analysis.pk for analysis in refit(actor=actor, series=series)]
