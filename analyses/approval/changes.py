"""What has changed in a report's data since its PDF was built, in sentences."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from uuid import UUID

from django.core.cache.backends.locmem import LocMemCache
from django.utils.text import Truncator

from accounts.models import Record
from accounts.templatetags.display import plain
from analyses.approval.printed import LISTS_OF_A_RUN, Data, Entry
from analyses.models.report import Report, ReportFile
from analyses.results.formatting import count
from analyses.services.corrections import corrections
from specimens.fields import SPECIMEN_FIELDS, names
from specimens.models import Attachment, LoadHistory, Material, Series, Specimen, TestRun

MOST_NAMED = 20

_MODELS: dict[str, Any] = {
    one.route_name(): one for one in (Series, Material, LoadHistory, Attachment, TestRun)
}
# Comparing reads every run, so it is done once for each state of the data.
_COMPARED = LocMemCache("report changes", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 2000}})


def changes_of(reports: Sequence[Report]) -> dict[UUID, list[str]]:
    """For each report, what its PDF no longer shows rightly. A draft with any of these cannot be approved."""
    built = [one for one in reports if one.file_id]
    found: dict[UUID, list[str]] = {one.pk: [] for one in reports}
    if not built:
        return found
    data = Data(built)
    edits = _edits(built, data)
    for one in built:
        found[one.pk] = [*_withdrawn(one, data), *edits.get(one.pk, ()), *_outdated(one, data)]
    return found


def changes_in(report: Report) -> list[str]:
    return changes_of([report])[report.pk]


def summary(changes: Sequence[str], most_characters: int) -> str:
    """As many whole sentences as fit."""
    if len(text := " ".join(changes)) <= most_characters:
        return text
    end = " There are further changes." if len(changes) > 1 else ""
    room, text = most_characters - len(end), changes[0]
    for sentence in changes[1:]:
        if len(text) + 1 + len(sentence) > room:
            break
        text += f" {sentence}"
    return Truncator(text).chars(room) + end


def _withdrawn(report: Report, data: Data) -> Iterator[str]:
    analyses = data.analyses(report)
    named: dict[str, Iterable[Record]] = {
        "series": data.series(report),
        "analysis": analyses,
        "load history": dict.fromkeys(one.load_history for one in analyses if one.load_history),
    }
    for noun, records in named.items():
        yield from (f"The {noun} “{one}” was archived." for one in records if one.archived_at)
    for picture in data.photographs(report):
        if any(one and one.archived_at for one in (picture, picture.specimen, picture.series)):
            yield f"The photograph “{picture}” was archived."
    for one in analyses:
        yield from (f"The method of “{one}” has been corrected: {text}" for text in corrections(one))


def _outdated(report: Report, data: Data) -> Iterator[str]:
    """An approved report goes by its printed values alone: an edit that was taken back leaves it right."""
    if not report.approved_at:
        yield from (
            f"The analysis “{one}” is outdated." for one in data.analyses(report) if vars(one)["outdated"]
        )


def _edits(reports: Sequence[Report], data: Data) -> dict[UUID, list[str]]:
    stamps = {one: data.stamp(one) for one in reports}
    keys = {
        one: f"{one.pk}/{one.data_stamp}/{one.file_id}/{now}"
        for one, now in stamps.items()
        if now != one.data_stamp
    }
    known = _COMPARED.get_many(keys.values())
    if unknown := [one for one, key in keys.items() if key not in known]:
        files = ReportFile.objects.filter(pk__in=[one.file_id for one in unknown])
        printed, today = dict(files.values_list("pk", "printed")), data.entries(unknown)
        for one in unknown:
            if one.file_id not in printed:
                known[keys[one]] = ["The draft has just been changed."]
                continue
            archived = {str(series.pk) for series in data.series(one) if series.archived_at}
            then = [entry for entry in map(Entry._make, printed[one.file_id]) if entry.series not in archived]
            known[keys[one]] = _first_few(list(_differences(then, today[one.pk])))
            _COMPARED.set(keys[one], known[keys[one]])
    return {one.pk: known[key] for one, key in keys.items()}


def _first_few(sentences: list[str]) -> list[str]:
    if len(sentences) <= MOST_NAMED + 1:
        return sentences
    return [*sentences[:MOST_NAMED], f"{count(len(sentences) - MOST_NAMED, 'more record')} changed."]


def _differences(then: Sequence[Entry], today: Sequence[Entry]) -> Iterator[str]:
    """Only runs come and go by themselves. Another material shows as a change of its series."""
    before, present = {one.key: one for one in then}, {one.key for one in today}
    for entry in today:
        if entry.key not in before:
            if entry.series:
                yield f"{entry.name} was added."
            continue
        # A field that a later release added was not printed, and one that it dropped cannot be compared.
        printed = before[entry.key].values
        edited = [name for name, now in entry.values.items() if printed.get(name, now) != now]
        if edited:
            edits = "; ".join(_edit(entry.kind, name, printed[name], entry.values[name]) for name in edited)
            yield f"{entry.name}: {edits}."
    yield from (f"{one.name} was archived." for one in then if one.series and one.key not in present)


def _edit(kind: str, name: str, before: str, after: str) -> str:
    of_specimen = kind == "test-run" and name in ("label", *names(SPECIMEN_FIELDS))
    field: Any = (Specimen if of_specimen else _MODELS[kind])._meta.get_field(name)
    if name in LISTS_OF_A_RUN:
        return f"{field.verbose_name} changed"
    titles = dict(field.choices or ())
    old, new = (f"“{Truncator(titles.get(one, one)).chars(80)}”" for one in (before, after))
    if field.get_internal_type() not in ("CharField", "TextField", "ForeignKey"):
        old, new = _grouped(before), _grouped(after)
    if not before:
        return f"{field.verbose_name} entered as {new}"
    return (
        f"{field.verbose_name} changed from {old} to {new}"
        if after
        else f"{field.verbose_name} {old} removed"
    )


def _grouped(text: str) -> str:
    """A count in groups of three digits. No number is rounded, which could hide its change."""
    return plain(int(text)) if text.isdecimal() else text
