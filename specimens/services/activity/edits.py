"""What the steps of editing changed, read from the history of the first few records of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.apps import apps
from django.urls import reverse

from accounts.models import User
from accounts.templatetags.display import plain
from specimens.models import Attachment, Outcome, PlannedRun, Step, TestRun
from specimens.run_details import blocks_text
from specimens.services.activity.noting import FIRST_FEW, SUBJECTS
from specimens.services.history import changed_fields
from specimens.services.history_wording import worded_fields

_ACTIONS = ("created", "started", "reopened", "changed", "excluded", "included", "archived", "restored")
_NOUNS = {"attachment": "file", "load-history": "load history", "planned-run": "test", "test-run": "run"}
_VERBS = {
    "attachment created": "attached",
    "load-history created": "added",
    "specimen created": "added",
    "specimen changed": "corrected",
    "plan created": "made",
    "plan archived": "dropped",
    "planned-run created": "planned",
    "planned-run archived": "withdrew",
    "test-run created": "entered",
    "test-run changed": "corrected",
}
_OF_EXCLUSION = ("excluded", "exclusion_reason")


@dataclass(frozen=True)
class Item:
    """One record of a step. Each of `fields` has a `title`, a `before` and an `after`."""

    name: str
    url: str
    text: str
    fields: list[dict[str, str]]


def counted(count: int, noun: str) -> str:
    return f"{plain(count)} {noun}{'' if count == 1 else 's'}"


def _groups(step: Step) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for subject in SUBJECTS:
        for action in _ACTIONS:
            if group := step.details.get(f"{subject} {action}"):
                yield subject, action, group


def _listed_groups(step: Step) -> list[tuple[str, str, dict[str, Any]]]:
    """A run is listed under its specimen's label, which leaves nothing to say of a new specimen."""
    silent = [("series", action) for action in ("created", "archived", "restored")]
    if step.details.keys() & {"test-run created", "planned-run created", "planned-run started"}:
        silent.append(("specimen", "created"))
    return [one for one in _groups(step) if one[:2] not in silent]


def _first_few(step: Step) -> list[tuple[str, str, str, int]]:
    return [
        (subject, action, key, version)
        for subject, action, group in _listed_groups(step) or _groups(step)
        for key, version in group["first"]
    ][:FIRST_FEW]


class Edits:
    def __init__(self, user: User, steps: Sequence[Step]) -> None:
        self._steps = steps
        self._copies: dict[tuple[str, int], Any] = {}
        self._fields: dict[tuple[str, int], list[dict[str, str]]] = {}
        wanted = defaultdict(list)
        for step in steps:
            for subject, _, key, version in _first_few(step):
                wanted[subject].append((key, version))
        for subject, versions in wanted.items():
            self._read(user, apps.get_model(SUBJECTS[subject]), versions)

    def _read(self, user: User, model: Any, versions: list[tuple[str, int]]) -> None:
        numbers = {number for _, version in versions for number in (version - 1, version)}
        copies = model.history.filter(id__in={key for key, _ in versions}, version__in=numbers).order_by()
        for copy in (
            copies.select_related("specimen") if model in (TestRun, PlannedRun, Attachment) else copies
        ):
            self._copies[str(copy.id), copy.version] = copy
        pairs = {
            (key, version): (self._copies[key, version], earlier)
            for key, version in versions
            if (earlier := self._copies.get((key, version - 1)))
        }
        worded = worded_fields(model, [changed_fields(*pair) for pair in pairs.values()], user=user)
        self._fields.update(zip(pairs, worded, strict=True))

    def summary(self, step: Step) -> str:
        """Such as “entered 5 runs and excluded 1 run”."""
        parts = []
        for subject, action, group in _groups(step):
            noun = _NOUNS.get(subject, subject)
            what = (
                f"the {noun}" if subject in ("project", "plan", "series") else counted(group["count"], noun)
            )
            parts.append(f"{_verb(subject, action)} {what}")
        if "series created" in step.details and len(parts) > 1:
            parts.insert(0, parts.pop())
        return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))

    def ends_with_the_series(self, step: Step) -> bool:
        return self.summary(step).endswith("the series")

    def first_few(self, step: Step) -> tuple[list[Item], int]:
        """And how many more there are."""
        items = [self._item(step, *one) for one in _first_few(step)]
        more = max(sum(group["count"] for _, _, group in _listed_groups(step)) - len(items), 0)
        return [item for item in items if item.name or item.fields], more

    def project_then(self, step: Step) -> UUID:
        _, _, key, version = _first_few(step)[0]
        return getattr(self._copies[key, version], "project_id", step.project_id)

    def reasons_from_before_a_move(self) -> list[tuple[UUID, str]]:
        return [
            (then, one.reason) for one in self._steps if (then := self.project_then(one)) != one.project_id
        ]

    def _item(self, step: Step, subject: str, action: str, key: str, version: int) -> Item:
        copy, fields = self._copies[key, version], self._fields.get((key, version), [])
        is_mixed = len(_listed_groups(step)) > 1
        if subject in ("project", "series"):
            return Item(copy.name if is_mixed else "", reverse(subject, args=[key]), "", fields)
        if subject == "plan":
            changed = fields if action == "changed" else []
            return Item("Plan" if is_mixed and changed else "", reverse(subject, args=[key]), "", changed)
        # Among different edits, each says which it is. Changed fields speak for themselves.
        said = [_verb(subject, action)] if is_mixed and action != "changed" else []
        if subject == "attachment":
            said += [f"specimen {copy.specimen.label}"] if copy.specimen else []
            return Item(copy.file_name, reverse(subject, args=[key]), ", ".join(said), fields)
        if subject not in ("test-run", "planned-run"):
            name = copy.label if subject == "specimen" else copy.name
            return Item(name, reverse(subject, args=[key]), "".join(said), fields)
        assert step.series is not None
        unit = step.series.quantity.unit
        fields = [{**one, "title": f"Load ({unit})"} if one["name"] == "load" else one for one in fields]
        if subject == "planned-run":
            url = reverse("specimen", args=[copy.specimen_id])
            if action == "changed":
                return Item(copy.specimen.label, url, "", fields)
            facts = ", ".join(filter(None, [copy.load and f"{plain(copy.load)} {unit}", copy.machine]))
            return Item(copy.specimen.label, url, ": ".join(filter(None, [*said, facts])), [])
        if action in ("excluded", "included"):
            fields = [one for one in fields if one["name"] not in _OF_EXCLUSION]
        text = "" if action == "changed" else ": ".join([*said, _result(copy, unit)])
        if action == "included":
            text += f"; had been excluded: {self._copies[key, version - 1].exclusion_reason}"
        elif action != "changed" and copy.excluded and copy.exclusion_reason != step.reason:
            text += f"; excluded: {copy.exclusion_reason}"
        return Item(copy.specimen.label, reverse(subject, args=[key]), text, fields)


def _verb(subject: str, action: str) -> str:
    return _VERBS.get(f"{subject} {action}", action)


def _result(run: Any, unit: str) -> str:
    load = blocks_text(run.blocks) or (f"{plain(run.load)} {unit}" if run.load else "")
    cycles = f"{plain(run.cycles)} cycles" if run.cycles else ""
    ending = "growth rates" if run.growth_rates and not cycles else Outcome(run.outcome).label.lower()
    return ", ".join(filter(None, [load, cycles, ending]))
