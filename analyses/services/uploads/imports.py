"""An upload's way from draft to stored runs and their first fit."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from accounts import records
from accounts.access import require_role
from accounts.models import Project, Role, User
from analyses.jobs.dispatch import enqueue
from analyses.models import Analysis
from analyses.services.load_histories import store_read_history
from analyses.services.refitting import refit
from analyses.services.uploads.across_ratios import fit_rates_across_ratios
from analyses.services.uploads.saved_mappings import laid_over
from analyses.services.uploads.storing import material_named, store_reading
from analyses.services.uploads.targets import UploadReading, find_targets, overlap_warnings
from specimens.importing import Mapping, Problem, ReadError, read_results
from specimens.importing.given_conditions import ASKED, fill_in, lacking
from specimens.importing.limits import MAX_BYTES
from specimens.models import Import, Material, OriginalFile, SavedMapping, Series, Status
from specimens.models.job import ACTIVE
from specimens.services import stored_files


class FileTooLarge(ReadError):
    def __init__(self) -> None:
        super().__init__(
            f"The file is larger than {MAX_BYTES // 2**20} MB. Split it, or leave out raw signals."
        )


class DuplicateFile(records.Conflict):
    def __init__(self, earlier: Import) -> None:
        super().__init__(f"This project already has this file, imported as “{earlier}”.")
        self.earlier = earlier


def content_of(file: "File[bytes]") -> bytes:
    if file.size > MAX_BYTES:
        raise FileTooLarge
    return file.read()


def prepare_import(
    *,
    actor: User | None,
    project: Project,
    file_name: str,
    content: bytes,
    mapping: dict[str, Any] | None = None,
    saved_mapping: SavedMapping | None = None,
    material: Material | None = None,
    target_series: Series | None = None,
    external_id: str = "",
) -> Import:
    """An import that is not saved yet, to be read and then saved or dropped."""
    require_role(actor, project.pk, Role.EDITOR)
    if project.archived_at:
        raise ValidationError({"project": "This project is archived. Restore it first."})
    if target_series is not None and target_series.project_id != project.pk:
        raise ValidationError({"target_series": "This series is not in the chosen project."})
    if target_series is not None and material not in (None, target_series.material):
        raise ValidationError({"material": f"Runs added to “{target_series}” take that series' material."})
    mapping = {} if mapping is None else mapping
    if material is not None and "material" in Mapping.from_json(mapping).conditions:
        raise ValidationError(
            {"material": "Give the material here or in the mapping's conditions, not both."}
        )
    return Import(
        project=project,
        file_name=PureWindowsPath(file_name).name[-255:] or "upload",
        original=OriginalFile.of(content),
        mapping=laid_over(saved_mapping, mapping, project.pk) if saved_mapping else mapping,
        material=material,
        target_series=target_series,
        external_id=external_id,
        created_by=actor,
        status=Status.DRAFT,
    )


def read_import(upload: Import) -> UploadReading:
    mapping = Mapping.from_json(upload.mapping)
    # The user's conditions are for new series only, and which those are is not known yet.
    of_file = read_results(bytes(upload.original.content), upload.file_name, replace(mapping, conditions={}))
    reading = UploadReading(**vars(of_file))
    find_targets(upload, reading, mapping)
    _take_conditions(upload, reading, mapping.conditions)
    if upload.target_series is None:
        reading.assumptions += _material_notes(upload, reading)
    return reading


def _take_conditions(upload: Import, reading: UploadReading, conditions: dict[str, str]) -> None:
    new = [] if upload.target_series else reading.new_series
    asked = [name for name in ASKED if not (name == "material" and upload.material)]
    reading.unstated = {name: [rows.name for rows in lacking(new, name)] for name in asked}
    fill_in(reading, new, conditions)
    for update in reading.updates.values() if conditions.get("simulated") == "yes" else ():
        if not update.target.simulated:
            message = f"You marked the runs as simulated, and those of “{update.target}” are measured."
            reading.add_problem(Problem(message))


def read_draft(draft: Import) -> UploadReading:
    """Never raises: a mapping under which the file cannot be opened must still be shown, to be mended."""
    try:
        return read_import(draft)
    except ReadError as error:
        return UploadReading(problems=error.problems)


def _material_notes(upload: Import, reading: UploadReading) -> list[str]:
    names = list(dict.fromkeys(rows.material for rows in reading.new_series if rows.material))
    if chosen := upload.material:
        others = [name for name in names if name.casefold() != chosen.name.casefold()]
        return [f"The material is “{chosen}”, as chosen, and not the file's “{name}”." for name in others]
    return [
        f"The material “{name}” is new, and is added to the lab's."
        for name in names
        if not material_named(name)
    ]


def earlier_import(upload: Import) -> Import | None:
    """The import whose runs this one would store a second time."""
    same_file = Import.objects.filter(project_id=upload.project_id, original_id=upload.original_id)
    return same_file.filter(status__in=(*ACTIVE, Status.DONE), undone_at=None).exclude(pk=upload.pk).first()


@transaction.atomic
def save_draft(*, upload: Import) -> Import:
    stored_files.keep([upload.original])
    return records.write(upload, actor=upload.created_by)


@transaction.atomic
def change_mapping(*, actor: User, draft: Import, mapping: dict[str, Any], answered: list[Any]) -> Import:
    draft = _lock_draft(actor, draft)
    Mapping.from_json(mapping)
    draft.mapping, draft.answered = mapping, answered
    return records.write(draft, actor=actor)


@transaction.atomic
def discard_draft(*, actor: User, draft: Import) -> None:
    _lock_draft(actor, draft).delete()
    stored_files.drop_unused([draft.original_id])


def _lock_draft(actor: User, draft: Import) -> Import:
    require_role(actor, draft.project_id, Role.EDITOR)
    current = records.lock(draft, draft.version)
    if current.status != Status.DRAFT:
        raise records.Conflict("This import is no longer a draft.")
    return current


def confirm_import(*, actor: User | None, upload: Import, allow_duplicate: bool = False) -> Import:
    """Queue a sound import, saved as a draft or not. Confirming it twice stores it once."""
    require_role(actor, upload.project_id, Role.EDITOR)
    # Before reading too, or a repeated upload to a series would be refused for its labels instead.
    _refuse_duplicate(upload, allow_duplicate)
    read_import(upload).require_sound()
    with transaction.atomic():
        records.lock(upload.project)  # Of two uploads at once, the second then sees the first.
        _refuse_duplicate(upload, allow_duplicate)
        current = save_draft(upload=upload) if upload._state.adding else records.lock(upload)
        if current.status == Status.DRAFT:
            # Anything but the version that was just read could be another mapping.
            if current.version != upload.version:
                raise records.EditConflict(current)
            current.status, current.created_by = Status.QUEUED, actor
            records.write(current, actor=actor)
            enqueue(current)
    return current


def _refuse_duplicate(upload: Import, allowed: bool) -> None:
    if not allowed and (earlier := earlier_import(upload)):
        raise DuplicateFile(earlier)


def store_import(
    upload: Import, reading: UploadReading, report: Callable[[float], None], fit: bool = True
) -> dict[str, Any]:
    """Store the runs and start their fits, or store the history and count it.

    Returns the import's summary.
    """
    stored = store_reading(upload=upload, reading=reading, report=report)
    summary = {
        "kind": reading.kind,
        "assumptions": reading.assumptions,
        "warnings": [*reading.warnings, *overlap_warnings(reading)],
        "created_materials": [str(material.pk) for material in stored.created_materials],
        "corrections": stored.corrections,
        "series": [
            {
                "id": str(series.pk),
                "name": series.name,
                "failures": added.failures,
                "runouts": added.runouts,
                "untested": len(added.untested),
                **({"running": added.running, "planned": added.planned} if added.unfinished else {}),
                "warnings": [*reading.warnings_of(place), *overlap_warnings(reading, rows.name)],
                **(update.difference.counts() if (update := reading.updates.get(rows.name)) else {}),
                **_fits(refit(actor=upload.created_by, series=series) if fit and rows.runs else []),
            }
            for place, (series, added, rows) in enumerate(
                zip(stored.series, stored.added, reading.series, strict=True)
            )
        ],
    }
    is_of_rates = fit and reading.kind == "rates"
    if is_of_rates and (pooled := fit_rates_across_ratios(actor=upload.created_by, series=stored.series)):
        summary["pooled_analysis"] = str(pooled.pk)
    if reading.history:
        history = store_read_history(
            actor=upload.created_by,
            project=upload.project,
            file_name=upload.file_name,
            content=bytes(upload.original.content),
            reading=reading,
        )
        summary["load_history"] = str(history.pk)
    return summary


def _fits(queued: list[Analysis]) -> dict[str, str | None]:
    """A new series gets a quick fit, and then the comparison of models that its page settles on."""
    keys: list[str | None] = [str(analysis.pk) for analysis in queued] or [None]
    return {"analysis": keys[0], "dashboard_analysis": keys[-1]}
