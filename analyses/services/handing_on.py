"""A finished analysis' curve, for other programs."""

from accounts.records import Conflict
from analyses.handover.handed_curve import NO_CURVE, HandedCurve, Source, Wanted, handed_curve, hands_on
from analyses.models import Analysis
from analyses.services.corrections import correction_notices
from analyses.services.predicting import OUTDATED, held_predictor
from analyses.services.requesting import is_outdated
from specimens.models import Status


def hand_curve_on(*, analysis: Analysis, wanted: Wanted, source: Source | None = None) -> HandedCurve:
    """From the curve that its calculator uses. A caller that has read the `source` may pass it."""
    source = source or source_of(analysis=analysis)
    with held_predictor(analysis) as predictor:
        return handed_curve(source, predictor, wanted)


def source_of(*, analysis: Analysis) -> Source:
    if analysis.status != Status.DONE:
        raise Conflict(f"This analysis is {analysis.status}, so it has no curve to hand on.")
    result = analysis.read_result()
    if not hands_on(analysis.procedure, result):
        raise Conflict(NO_CURVE)
    notices = {
        "outdated": [*([OUTDATED] if is_outdated(analysis) else []), *correction_notices(analysis)],
        "archived": ["This analysis or its data is archived."] if _is_archived(analysis) else [],
    }
    return Source(
        analysis.title,
        analysis.procedure,
        analysis.read_inputs(),
        analysis.options,
        result,
        id=str(analysis.pk),
        marks=[mark for mark, said in notices.items() if said],
        notices=[sentence for said in notices.values() for sentence in said],
    )


def _is_archived(analysis: Analysis) -> bool:
    of_series = analysis.series.exclude(archived_at=None)
    return bool(analysis.archived_at or analysis.project.archived_at or of_series.exists())
