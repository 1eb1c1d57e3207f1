"""The note on what changed, as Striation words it for a revision."""

from collections.abc import Sequence
from uuid import UUID

from analyses.approval.changes import changes_in, summary
from analyses.models import Analysis, Report
from specimens.models import Attachment

_LONGEST = Report._meta.get_field("revision_note").max_length or 0


def note_on(superseded: Report, analyses: Sequence[UUID], photographs: Sequence[UUID]) -> str:
    """For a revision with these contents.

    One that uses fewer projects has more readers, who must learn nothing of the others' data.
    """
    before = _projects(superseded.analysis_ids, superseded.photograph_ids)
    if before - _projects(analyses, photographs) - {superseded.project_id}:
        return "Data of another project is left out. The other results may have changed too."
    return summary(changes_in(superseded), _LONGEST)


def follow_the_data(draft: Report) -> None:
    """A note that its author has not rewritten is worded again. Nothing is saved."""
    if draft.supersedes and draft.revision_note == draft.suggested_note:
        note = note_on(draft.supersedes, draft.analysis_ids, draft.photograph_ids)
        draft.revision_note = draft.suggested_note = note


def _projects(analyses: Sequence[UUID], photographs: Sequence[UUID]) -> set[UUID]:
    rows = [
        *Analysis.objects.filter(pk__in=analyses).values_list("project", *Analysis.scope.also),
        *Attachment.objects.filter(pk__in=photographs).values_list("project"),
    ]
    return {key for row in rows for key in row if key}
