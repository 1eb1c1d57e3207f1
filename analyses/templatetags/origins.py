"""The offer to count failures in the grip as run-outs."""

from typing import Any

from django import template
from django.db.models import Q

from analyses.services.origins import grip_runs
from specimens.fields import GRIP
from specimens.importing.text import listed
from specimens.models import Outcome, Series, Specimen, TestRun

register = template.Library()


@register.simple_tag
def grip_offers(record: Any) -> list[dict[str, Any]]:
    """The record's runs that ended in the grip, by the outcome that they have now. Failures come first."""
    if not isinstance(record, Series | Specimen | TestRun) or record.archived_at:
        return []
    if isinstance(record, Series):
        runs = grip_runs(Q(specimen__series=record))
    else:
        specimen = record if isinstance(record, Specimen) else record.specimen
        runs = grip_runs(Q(specimen=specimen)) if vars(specimen)["failure_origin"] == GRIP else []
        runs = [run for run in runs if record in (run, specimen)]
    by_outcome = {outcome: [run for run in runs if run.outcome == outcome] for outcome in Outcome.values}
    return [
        {"outcome": outcome, "runs": own, "labels": listed([run.specimen.label for run in own], 5)}
        for outcome, own in by_outcome.items()
        if own
    ]
