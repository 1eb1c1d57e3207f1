"""All that a customer's report says, in the shape that customer.typ sets."""

import re
from collections.abc import Callable, Iterator, Sequence
from uuid import UUID

from django.utils import timezone

from accounts.models import Lab
from analyses.models.report import Report
from analyses.reports import printing
from analyses.reports.contents import SIMULATED
from analyses.reports.customer.answers import answers_of
from analyses.reports.customer.conditions import conditions_tested
from analyses.reports.customer.curves import comparable_curves
from analyses.reports.customer.details import details_of
from analyses.reports.customer.entries import Entry, entries_of, results_named
from analyses.reports.customer.overlays import overlays
from analyses.reports.customer.runs import TestedSeries, tables_of_runs, tested_series
from analyses.reports.printing import Pictures, Printed
from analyses.results.formatting import count
from analyses.version import VERSION
from specimens.importing.text import listed
from specimens.models import PlannedRun

_MOST_NAMED = 4
_LONGEST_MARK = 30
_PNG = b"\x89PNG"


def document_of(report: Report, pictures: Pictures, progress: Callable[[float], object]) -> Printed:
    entries, chosen = entries_of(report), set(report.sections)
    groups, tested, details = comparable_curves(entries), tested_series(entries), []
    for entry in entries:
        progress(entry.number / (len(entries) + 2))
        details.append(details_of(entry, len(entries), chosen, pictures))
    # A curve that is alone would be the same as its own chart.
    overlaid = overlays(entries, groups, fewest=2 if "charts" in chosen else 1) if "overlay" in chosen else ()
    return {
        "lab": printing.letterhead(Lab.current(), pictures),
        "title": report.title,
        "name": report.designation,
        "author": str(report.created_by or "not recorded"),
        "date": timezone.localdate().isoformat(),
        "software": f"Striation {VERSION}",
        "customer": printing.address(report.customer),
        "order_number": report.order_number,
        "scope": _scope(report, entries, tested),
        "marks": _marks(entries),
        "notices": list(_notices(entries)),
        **answers_of(entries, groups),
        "conclusion": [one for part in re.split(r"\n\s*\n", report.conclusion) if (one := part.strip())],
        "overlays": [pictures.chart(one) for one in overlaid],
        "conditions": conditions_tested(tested) if "conditions" in chosen else None,
        "details": details,
        "photographs": list(_photographs(report, pictures)) if "photographs" in chosen else [],
        "runs_title": "Test runs" if "runs" in chosen else "Excluded runs",
        "runs": list(tables_of_runs(tested, len(entries), only_excluded="runs" not in chosen)),
    }


def _scope(report: Report, entries: Sequence[Entry], tested: Sequence[TestedSeries]) -> list[tuple[str, str]]:
    facts = [("Tested", " ".join(filter(None, [_what_was_tested(tested), _unfinished(tested)])))]
    if earlier := report.supersedes:
        approved = f", approved on {timezone.localdate(earlier.approved_at)}" if earlier.approved_at else ""
        facts.append(("Supersedes", f"Report {earlier.designation}{approved}"))
    facts.append(("What changed", report.revision_note))
    return [(title, text) for title, text in facts if text]


def _what_was_tested(tested: Sequence[TestedSeries]) -> str:
    runs = {key for one in tested for key in one.runs}
    if not runs:
        return ""
    series = {one.description["id"]: one.description for one in tested if one.runs}
    materials = dict.fromkeys(
        material["name"] for one in series.values() if (material := one.get("material"))
    )
    is_simulated = {key for one in tested for key in one.runs if one.description.get("simulated")}
    simulated = f" ({'all' if is_simulated == runs else len(is_simulated)} simulated)" if is_simulated else ""
    of = (
        f" of {listed(list(materials), _MOST_NAMED)}"
        if all(one.get("material") for one in series.values())
        else ""
    )
    return f"{count(len(runs), 'run')}{simulated} in {count(len(series), 'series', 'series')}{of}."


def _unfinished(tested: Sequence[TestedSeries]) -> str:
    keys = {UUID(one.description["id"]) for one in tested}
    number = PlannedRun.objects.unfinished().filter(specimen__series__in=keys).count()
    verbs = ("was", "is") if number == 1 else ("were", "are")
    text = f"{count(number, 'further test')} {verbs[0]} unfinished at the time, and {verbs[1]} in no result."
    return text if number else ""


def _marks(entries: Sequence[Entry]) -> list[str]:
    """For the head of every page."""
    titles = {
        "simulated": "Simulated data",
        "outdated": "Outdated data",
        "method corrected since": "Method corrected since",
        "archived": "Archived data",
    }
    marks = []
    for doubt, title in titles.items():
        doubted = [one for one in entries if doubt in one.doubts]
        if len(doubted) == len(entries):
            marks.append(title)
        elif doubted:
            which = results_named(doubted)
            marks.append(f"{title} in {which if len(which) <= _LONGEST_MARK else f'{len(doubted)} results'}")
    return marks


def _notices(entries: Sequence[Entry]) -> Iterator[str]:
    simulated = [one for one in entries if one.contents.inputs.simulated]
    if simulated:
        which = "" if len(simulated) == len(entries) else f" This concerns {results_named(simulated)}."
        yield SIMULATED + which


def _photographs(report: Report, pictures: Pictures) -> Iterator[Printed]:
    related = ("attachment__preview", "attachment__specimen", "attachment__series")
    for photograph in report.photographs.select_related(*related).order_by("pk"):
        attachment = photograph.attachment
        assert attachment.preview is not None
        content, specimen, series = bytes(attachment.preview.content), attachment.specimen, attachment.series
        subject = [f"Specimen {specimen.label}" if specimen else "", series.name if series else ""]
        yield {
            "file": pictures.add(content, "png" if content.startswith(_PNG) else "jpg"),
            "subject": ", ".join(filter(None, subject)),
            "caption": attachment.caption,
        }
