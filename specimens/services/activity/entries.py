"""Steps, worded for the feed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db.models import Prefetch, prefetch_related_objects
from django.urls import reverse

from accounts.access import visible
from accounts.models import Project, User
from specimens.models import Import, Series, Step
from specimens.services.activity.edits import Edits, Item, counted
from specimens.services.history import Discretion


@dataclass(frozen=True)
class Words:
    text: str
    url: str = ""


@dataclass(frozen=True)
class Entry:
    """`sentence` follows `who`. It counts all that was done, and `items` are the first few of that."""

    when: datetime
    who: str
    kind: str
    sentence: list[Words]
    why: str = ""
    items: list[Item] = field(default_factory=list)
    more: int = 0
    project: Project | None = None

    def __str__(self) -> str:
        return " ".join([self.who, *(words.text for words in self.sentence)])


def entries_of(user: User, steps: Sequence[Step], *, name_project: bool, name_series: bool) -> list[Entry]:
    """Each kind of record is read once for all the steps."""
    prefetch_related_objects(
        list(steps),
        "actor",
        "project",
        Prefetch("series", Series.objects.only("name", "load_quantity")),
        Prefetch("upload", visible(user, Import).only("file_name", "undone_at").order_by(), "seen_upload"),
    )
    moves = [step.details for step in steps if step.kind == Step.Kind.MOVE]
    named = [key for step in steps if step.upload_id for key, _ in step.details.get("series", ())]
    wording = _Wording(
        Edits(user, [step for step in steps if step.kind == Step.Kind.EDITS]),
        _links(user, Project, [move[side] for move in moves for side in ("from", "to")]),
        _links(user, Series, [*named, *(move["series"][0] for move in moves)]),
        _reports(user, [step.details["report"] for step in steps if step.kind == Step.Kind.APPROVAL]),
        name_series,
    )
    discretion = Discretion(user, wording.edits.reasons_from_before_a_move())
    entries = []
    for step in steps:
        entry = wording.entry(step)
        if step.kind == Step.Kind.EDITS:
            entry = replace(entry, why=discretion.reason(wording.edits.project_then(step), step.reason))
        entries.append(replace(entry, project=step.project) if name_project else entry)
    return entries


def _links(user: User, model: Any, keys: list[str]) -> dict[str, Words]:
    found = visible(user, model).filter(pk__in=keys).only("name")
    return {str(one.pk): Words(one.name, one.get_absolute_url()) for one in found}


def _reports(user: User, keys: list[str]) -> dict[str, Words]:
    model: Any = apps.get_model("analyses.Report")  # That app imports this one.
    found = visible(user, model).filter(pk__in=keys).only("number", "revision")
    return {str(one.pk): Words(f"report {one.designation}", one.get_absolute_url()) for one in found}


@dataclass(frozen=True)
class _Wording:
    edits: Edits
    projects: dict[str, Words]
    series: dict[str, Words]
    reports: dict[str, Words]
    name_series: bool

    def entry(self, step: Step) -> Entry:
        entry = Entry(step.at, str(step.actor or "Striation"), step.kind, [], step.reason)
        if step.kind == Step.Kind.MOVE:
            return replace(entry, sentence=self._move(step))
        if step.kind == Step.Kind.APPROVAL:
            report = self.reports.get(step.details["report"], Words("a report"))
            return replace(entry, sentence=[Words("approved"), report])
        if step.kind != Step.Kind.EDITS:
            return replace(entry, sentence=self._upload(step))
        items, more = self.edits.first_few(step)
        return replace(entry, sentence=self._edits(step), items=items, more=more)

    def _edits(self, step: Step) -> list[Words]:
        sentence = [Words(self.edits.summary(step))]
        if step.series and self.name_series:
            link = Words(step.series.name, step.series.get_absolute_url())
            sentence += [link] if self.edits.ends_with_the_series(step) else [Words("in"), link]
        return sentence

    def _upload(self, step: Step) -> list[Words]:
        upload, runs = vars(step)["seen_upload"], counted(step.details["runs"], "run")
        file = Words("a file of another project")
        if upload:
            file = Words(upload.file_name, reverse("import", args=[upload.pk]))
        if step.kind == Step.Kind.UNDO:
            sentence = [Words("undid the import of"), file, Words(f"and archived {runs}")]
        else:
            sentence = [Words("imported"), file, Words(f"and stored {runs}")]
        match step.details:
            case {"count": 1, "series": [named]}:
                sentence += [Words("in"), self._series(*named)]
            case {"count": count}:
                sentence.append(Words(f"in {count} series"))
        if step.kind == Step.Kind.IMPORT and upload and upload.undone_at:
            sentence.append(Words("(since undone)"))
        return sentence

    def _move(self, step: Step) -> list[Words]:
        start, end = (
            self.projects.get(step.details[side], Words("another project")) for side in ("from", "to")
        )
        series = [self._series(*step.details["series"])] if self.name_series else []
        return [Words("moved the series"), *series, Words("from"), start, Words("to"), end]

    def _series(self, key: str, name_then: str) -> Words:
        """One that has moved out of sight keeps the name by which its old project knew it."""
        return self.series.get(key, Words(name_then))
