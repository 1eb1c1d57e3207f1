"""Creating a record, or updating the one that has its `external_id`: singly, or many at once."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts import records
from accounts import services as projects
from accounts.access import visible
from accounts.models import Project, Record, User
from accounts.records import Conflict
from analyses.services.refitting import refit
from specimens import services
from specimens.models import PlannedRun, Series, Specimen, TestRun
from specimens.services.locks import take_turn
from specimens.services.planned_results import stored_as_planned

MAX_ITEMS = 1000

Fields = Mapping[str, Any]


class ItemErrors(Exception):
    """What is wrong with each item of a batch, by its place, such as `specimens.3`."""

    def __init__(self, by_place: dict[str, Any]) -> None:
        super().__init__(by_place)
        self.by_place = by_place


@dataclass(frozen=True)
class Written:
    record: Any
    effect: Literal["created", "updated", "unchanged"]


class Batch:
    """Upserts within the caller's transaction. `finish` raises if any item failed, which undoes them all."""

    def __init__(self, actor: User) -> None:
        self.actor = actor
        self._errors: dict[str, Any] = {}
        self._places: dict[tuple[Any, ...], str] = {}
        self._to_refit: dict[UUID, Series] = {}
        self._unused_ids: set[tuple[Any, ...]] = set()
        self._planning: dict[UUID, bool] = {}

    def look_ahead(self, model: Any, project_id: UUID, items: Sequence[Fields]) -> None:
        """One query for which of these ids are new, in place of one each. The caller holds the ids."""
        given = {fields.get("external_id", "") for fields in items}
        stored = model.objects.filter(project_id=project_id).exclude(external_id="").order_by()
        used = stored.filter(external_id__in=given).values_list("external_id", flat=True)
        self._unused_ids |= {(model, project_id, external_id) for external_id in given - set(used)}

    def try_upsert(self, place: str, model: type[Record], fields: Fields) -> Written | None:
        """None if the item is at fault, which is then noted."""
        with self._noting_errors(place):
            if external_id := fields.get("external_id"):
                first = self._places.setdefault((model, project_of(model, fields), external_id), place)
                if first != place:
                    raise ValidationError({"external_id": f"Item {first} has this external id too."})
            return self.upsert(model, fields)
        return None

    def upsert(self, model: type[Record], fields: Fields) -> Written:
        fields = dict(fields)
        common: dict[str, Any] = {"actor": self.actor, "reason": fields.pop("reason", "")}
        name = (model, project_of(model, fields), fields.get("external_id", ""))
        found = None if name in self._unused_ids else existing(self.actor, *name)
        self._unused_ids.discard(name)
        if found is None and self._has_planned_runs(name[1]):
            found = self._made_by_planning(model, fields)
        if found is None and model is Project:
            return Written(projects.create_project(fields=fields, **common), "created")
        if found is None:
            return Written(services.create_record(model=model, fields=fields, **common), "created")
        if model is TestRun:
            if fields.get("excluded") is False:
                fields.setdefault("exclusion_reason", "")
            common["reason"] = common["reason"] or fields.get("exclusion_reason", "")
        update: Any = projects.update_project if model is Project else services.update_record
        record = update(record=found, changes=fields, **common)
        if record.version == found.version:
            return Written(record, "unchanged")
        if record.archived_at:
            raise Conflict(f"This {model._meta.verbose_name} is archived. Restore it first.")
        if model is TestRun and record.excluded != found.excluded:
            self._to_refit[record.specimen.series_id] = record.specimen.series
        return Written(record, "updated")

    def _has_planned_runs(self, project_id: UUID | None) -> bool:
        if project_id and project_id not in self._planning:
            self._planning[project_id] = PlannedRun.objects.filter(project_id=project_id).exists()
        return bool(project_id and self._planning[project_id])

    def _made_by_planning(self, model: type[Record], fields: Fields) -> Any:
        """A program does not know the specimens and runs that were made at the machine."""
        if model not in (Specimen, TestRun):
            return None
        # Before looking, so that a test which is being finished just now is found.
        records.lock(fields["series"] if model is Specimen else fields["specimen"].series)
        return stored_as_planned(model, fields)

    def finish(self) -> None:
        if self._errors:
            raise ItemErrors(self._errors)
        for series in self._to_refit.values():
            refit(actor=self.actor, series=series)

    @contextmanager
    def _noting_errors(self, place: str) -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            self._errors[place] = error.message_dict if hasattr(error, "error_dict") else error.messages
        except Conflict as error:
            self._errors[place] = [str(error)]


@transaction.atomic
def upsert(*, actor: User, model: type[Record], fields: Fields) -> Written:
    if fields.get("external_id"):
        hold_external_ids(project_of(model, fields))
    batch = Batch(actor)
    written = batch.upsert(model, fields)
    batch.finish()
    return written


@transaction.atomic
def upsert_all(*, actor: User, model: type[Record], items: Sequence[Fields]) -> list[Written]:
    hold_external_ids(*(project_of(model, fields) for fields in items))
    batch = Batch(actor)
    written = [batch.try_upsert(str(place), model, fields) for place, fields in enumerate(items)]
    batch.finish()
    return [one for one in written if one]


def hold_external_ids(*project_ids: UUID | None) -> None:
    """Of two requests that bring one new id at once, the second then finds what the first made."""
    take_turn(*(f"external ids of {key}" for key in project_ids))


def project_of(model: type[Record], fields: Fields) -> UUID | None:
    """Where the external id must be unique. None is the whole lab."""
    if model not in services.PARENT_FIELD:
        return None
    parent = fields[services.PARENT_FIELD[model]]
    return UUID(str(parent.pk if isinstance(parent, Project) else parent.project_id))


def existing(actor: User, model: type[Record], project_id: UUID | None, external_id: str) -> Any:
    if not external_id:
        return None
    scope = {"project_id": project_id} if project_id else {}
    # The exclusion repeats the unique index's condition, without which SQLite would not use that index.
    named = visible(actor, model).exclude(external_id="").filter(external_id=external_id, **scope)
    return next(iter(named.order_by()), None)
