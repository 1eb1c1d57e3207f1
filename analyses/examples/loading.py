"""Puts the examples into a project of their own, by the same way as any upload."""

from django.db import transaction
from django.utils import timezone

from accounts import records
from accounts.access import projects_for
from accounts.models import Project, User
from accounts.services import create_project
from analyses.examples.catalog import Example, examples
from analyses.services import request_analysis
from analyses.services.uploads import imports
from specimens.models import Material, Series, Status
from specimens.services import create_record

NAME = "Examples"
DESCRIPTION = "Tables from the papers that Striation implements, and simulated campaigns."


@transaction.atomic
def load_examples(*, actor: User | None) -> Project:
    """Does nothing if the actor can already see them."""
    projects = Project.objects.all() if actor is None else projects_for(actor)
    project = projects.filter(name=NAME, description=DESCRIPTION, archived_at=None).first()
    if project is None:
        project = create_project(actor=actor, fields={"name": NAME, "description": DESCRIPTION})
        for example in examples():
            _load(actor, project, example)
    return project


def _load(actor: User | None, project: Project, example: Example) -> None:
    material = None
    if example.material:
        material = Material.objects.filter(**example.material, archived_at=None).first()
        material = material or create_record(
            actor=actor, model=Material, fields=example.material, reason="Loaded as an example"
        )
    upload = imports.prepare_import(
        actor=actor, project=project, file_name=example.file_name, content=example.content, material=material
    )
    reading = imports.read_import(upload).require_sound()
    for rows in reading.series:
        rows.fields |= example.fields | example.fields_by_series.get(rows.name, {})
        rows.load_quantity = rows.fields.pop("load_quantity", rows.load_quantity)
        rows.name = example.name.format(series=rows.name)
    imports.save_draft(upload=upload)
    upload.summary = imports.store_import(upload, reading, lambda share: None, fit=example.fit_each)
    upload.status, upload.progress, upload.finished_at = Status.DONE, 1, timezone.now()
    records.write(upload, actor=actor)
    series = [Series.objects.get(pk=one["id"]) for one in upload.summary["series"]]
    for model, options in example.analyses:
        # Block tests are held against the curve of the example before them.
        curve = (
            project.analyses.filter(model="roughness_power_law").first() if model == "block_life" else None
        )
        request_analysis(
            actor=actor, series=series, model=model, options=options, curve=curve, check_first=False
        )
