"""What it means to bring a series that exists up to date with a file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from analyses.services.uploads import stored_runs
from analyses.services.uploads.awaited import Awaited, find_awaited, specimen_changes
from analyses.services.uploads.matching import Difference, compare
from analyses.services.uploads.stored_runs import Change, Run
from specimens.fields import GRIP, LOOP_FIELDS, READ_BESIDE, names
from specimens.importing import Mapping, Problem, Reading, RunRow, SeriesRows
from specimens.importing.columns.details import MAX_NAME
from specimens.importing.text import listed, quoted, rows_named
from specimens.models import Series
from specimens.quantities import QUANTITIES, conversion_factor

_MUST_AGREE = ("stress_ratio", "temperature", "finish", "treatment", "loading_type")
_MOST_NAMED = 10
_ALL = "all"


@dataclass
class Update:
    """What a file's series does to the stored `target`, with the user's answers taken in."""

    target: Series
    difference: Difference = field(default_factory=Difference)
    additions: list[RunRow] = field(default_factory=list)
    corrections: list[Change] = field(default_factory=list)
    awaited: Awaited = field(default_factory=Awaited)


def plan_update(reading: Reading, rows: SeriesRows, target: Series, mapping: Mapping) -> Update:
    """Adds to the reading what stands in the way, and what the user should know."""
    known = len(reading.problems)
    if target.archived_at:
        reading.add_problem(Problem(f"The series “{target}” is archived. Restore it first."))
    for message in _differing_conditions(rows, target):
        reading.add_problem(Problem(message))
    has_loads = not (target.without_load or rows.fields.get("without_load"))
    factor = _load_factor(reading, rows, target) if has_loads else 1.0
    if factor is None or len(reading.problems) > known:
        return Update(target)
    if rows.material and target.material and not _same(rows.material, target.material.name):
        reading.warn(f"The file's material is “{rows.material}”, but “{target}” is of “{target.material}”.")
    stored, answer = stored_runs.stored_in(target), mapping.choices.get("already_stored")
    given = _with_grip_runouts(reading, rows.runs, factor, stored)
    update = Update(target, compare(given, stored, answer == "yes" if answer else None))
    reading.assumptions.append(f"Against “{target}”: {update.difference}.")
    _point_out(reading, update)
    added = _settle_changes(reading, update, mapping)
    _settle_labels(reading, update, [run for run in given if run in added], stored)
    update.awaited = find_awaited(
        reading, target, update.difference, update.additions, rows.unfinished, factor
    )
    _tell_of_known_specimens(reading, update, stored)
    return update


def _with_grip_runouts(reading: Reading, rows: list[RunRow], factor: float, stored: list[Run]) -> list[Run]:
    """The file's runs. A failure in the grip that has since been counted as a run-out stays one."""
    given = [stored_runs.of_row(row, factor) for row in rows]
    gripped = {run.key: run for run in stored if run.specimen["failure_origin"] == GRIP and not run.failed}
    kept = []
    for place, row in enumerate(rows if gripped else ()):
        as_runout = stored_runs.of_row(replace(row, runout=True), factor)
        own = None if row.runout or row.cycles is None else gripped.get(as_runout.key)
        if own and row.label in ("", own.label) and row.specimen.get("failure_origin", GRIP) == GRIP:
            given[place] = as_runout
            kept.append(as_runout)
            del gripped[own.key]
    if kept:
        reading.assumptions.append(f"Broke in the grip, and still counted as a run-out: {_rows(kept)}.")
    return given


def _point_out(reading: Reading, update: Update) -> None:
    found, target = update.difference, update.target
    if found.doubtful:
        question = (
            f"“{target}” already has runs with the same results as {_rows(found.doubtful)}. "
            "Are they those runs, or further specimens?"
        )
        choices = {"yes": "They are already stored", "no": "They are further specimens"}
        reading.add_problem(Problem(question, key="choices.already_stored", choices=choices))
    if found.look_alikes:
        reading.warn(
            f"Taken as further specimens, although “{target}” has failures with the same load and life: "
            f"{_rows(found.look_alikes)}."
        )
    if found.missing:
        named = listed([_described(run, target) for run in found.missing], _MOST_NAMED)
        reading.warn(f"Stored in “{target}”, but missing from the file: {named}. Nothing is removed.")
    if archived := [run for run, own in found.same.items() if own.archived]:
        reading.warn(
            f"Stored once and since archived, so not stored again: {_rows(archived)}. "
            "Restore them to use them."
        )


def _settle_changes(reading: Reading, update: Update, mapping: Mapping) -> set[Run]:
    """Note the corrections that the user has accepted. Returns the rows to be added."""
    added, kept, unanswered, completed = set(update.difference.new), [], [], []
    for change in update.difference.changed:
        match mapping.changes.get(str(change.stored.id)) or mapping.changes.get(_ALL):
            case "correct":
                update.corrections.append(change)
            case "add" if change.given.key != change.stored.key:
                added.add(change.given)
            case "keep" | "add":
                kept.append(change.given)
            case _ if _only_adds_what_was_text(change):
                completed.append(change)
            case _:
                unanswered.append(change)
    if update.corrections:
        corrected = [f"{_rows([one.given])} ({one})" for one in update.corrections]
        reading.assumptions.append(
            f"As you said, stored runs are corrected by {listed(corrected, _MOST_NAMED)}."
        )
    if completed:
        update.corrections += completed
        rows = _rows([change.given for change in completed])
        of_loops = all(
            not one.of_specimen and one.of_run.keys() <= {*names(LOOP_FIELDS)} for one in completed
        )
        what = "strains and stresses" if of_loops else "details"
        reading.assumptions.append(f"Stored runs gain the {what} that they lack, from {rows}.")
    if kept:
        reading.warn(f"As you said, the stored runs stay as they are, unlike {_rows(kept)}.")
    if len(unanswered) > _MOST_NAMED:
        examples = "; ".join(f"{_rows([one.given])} changes {one}" for one in unanswered[:3])
        message = f"{len(unanswered):,} rows differ from those in “{update.target}”: {examples}; and more."
        reading.add_problem(Problem(message, key=f"changes.{_ALL}", choices=_choices(unanswered)))
    for change in unanswered if len(unanswered) <= _MOST_NAMED else ():
        message = f"This row changes specimen {quoted(change.stored.label)} of “{update.target}”: {change}."
        row = change.given.row.row if change.given.row else None
        reading.add_problem(
            Problem(message, row=row, key=f"changes.{change.stored.id}", choices=_choices([change]))
        )
    return added


def _only_adds_what_was_text(change: Change) -> bool:
    """Release 1.0.0 kept these as text, so a file that it stored now gives more without having changed."""
    stored = change.stored.fields | change.stored.specimen
    return all(
        name in names((*LOOP_FIELDS, *READ_BESIDE)) and stored[name] in (None, "")
        for name in (*change.of_run, *change.of_specimen)
    )


def _choices(changes: list[Change]) -> dict[str, str]:
    choices = {"correct": "Correct what is stored", "keep": "Keep what is stored"}
    if any(change.given.key != change.stored.key for change in changes):
        choices["add"] = "Store both: these are different runs"
    return choices


def _settle_labels(reading: Reading, update: Update, added: list[Run], stored: list[Run]) -> None:
    """A label that the series has goes on with that specimen, unless it has failed or is another row's."""
    found = update.difference
    pairs = [*found.same.items(), *((change.given, change.stored) for change in found.changed)]
    corrected = {change.stored: change.given for change in update.corrections}
    closed = {run.label for run in stored if not run.archived and corrected.get(run, run).failed}
    closed |= {run.label for run in stored if not run.archived and run.specimen["failure_origin"] == GRIP}
    closed |= {own.label for run, own in pairs if run.label != own.label and not own.archived}
    labels = set(update.target.specimens.filter(archived_at=None).values_list("label", flat=True))
    taken, renamed = labels | {run.label for run in added}, dict[str, str]()
    for label in dict.fromkeys(run.label for run in added if run.label in closed):
        free = (f"{label[: MAX_NAME - 10]} ({number})" for number in range(2, len(taken) + 3))
        renamed[label] = next(one for one in free if one not in taken)
        taken.add(renamed[label])
    update.additions = [replace(run.row, label=renamed.get(run.label, run.label)) for run in added if run.row]
    if renamed:
        reading.warn(f"Their labels are taken, so these are new specimens: {_named(renamed.values())}.")


def _named(labels: Iterable[str]) -> str:
    return listed(list(map(quoted, dict.fromkeys(labels))), _MOST_NAMED)


def _tell_of_known_specimens(reading: Reading, update: Update, stored: list[Run]) -> None:
    labels = set(update.target.specimens.filter(archived_at=None).values_list("label", flat=True))
    known = [row.label for row in update.additions if row.label in labels]
    tested = {run.label for run in stored if not run.archived}
    told = tested | {row.label for row, _ in update.awaited.finished}
    for own, sentence in (
        ([one for one in known if one in tested], "Taken as retests of specimens that ran out"),
        ([one for one in known if one not in told], "Taken as the first runs of stored specimens"),
    ):
        if own:
            reading.assumptions.append(f"{sentence}: {_named(own)}.")
    _warn_of_other_details(reading, update, set(known))


def _warn_of_other_details(reading: Reading, update: Update, labels: set[str]) -> None:
    """A new run of a stored specimen does not change the specimen, unless it finishes a test."""
    given = {row.label: row.specimen for row in update.additions if row.label in labels}
    for row, test in update.awaited.finished:
        taken = specimen_changes(row, test)
        given[row.label] = {name: value for name, value in row.specimen.items() if name not in taken}
    specimens = update.target.specimens.filter(archived_at=None) if given else ()
    differing = [
        quoted(specimen.label)
        for specimen in specimens
        if any(
            v not in (None, "", {}) and v != getattr(specimen, name)
            for name, v in given.get(specimen.label, {}).items()
        )
    ]
    if differing:
        reading.warn(
            "These specimens keep their stored details, though the file's differ: "
            f"{listed(differing, _MOST_NAMED)}."
        )


def _rows(runs: list[Run]) -> str:
    return rows_named(list(dict.fromkeys(run.row.row for run in runs if run.row)))


def _described(run: Run, series: Series) -> str:
    load, cycles = run.fields["load"], run.fields["cycles"]
    facts = [f"{load:g} {series.quantity.unit}" if load else "", f"{cycles:,.0f} cycles" if cycles else ""]
    return f"specimen {quoted(run.label)}" + (f" ({', '.join(filter(None, facts))})" if any(facts) else "")


def _differing_conditions(rows: SeriesRows, target: Series) -> Iterator[str]:
    for name in _MUST_AGREE:
        ours, theirs = getattr(target, name), rows.fields.get(name)
        if ours not in (None, "") and theirs not in (None, "") and not _same(ours, theirs):
            what = name.replace("_", " ")
            yield f"The file's {what} is {_shown(theirs)}, and that of “{target}” is {_shown(ours)}."
    if rows.fields.get("without_load") and not target.without_load:
        yield (
            f"The file's runs have no load, and “{target}” is a series with loads. "
            "Add a column of loads, or upload the file as a series of its own."
        )
    if target.without_load and not rows.fields.get("without_load"):
        yield (
            f"The file is read with loads, and “{target}” states none. "
            "Upload it as a series of its own, or mark its load as “Other” in the mapping."
        )
    if rows.fields.get("simulated") and not target.simulated:
        yield f"The file's runs are simulated, and those of “{target}” are measured."


def _load_factor(reading: Reading, rows: SeriesRows, target: Series) -> float | None:
    quantity = QUANTITIES[rows.load_quantity]
    factor = conversion_factor(quantity, target.quantity, target.stress_ratio)
    both = f"The file gives {quantity.title.lower()}, and “{target}” holds {target.quantity.title.lower()}"
    if factor is None:
        reading.add_problem(Problem(f"{both}."))
    elif quantity != target.quantity:
        reading.assumptions.append(f"{both}, so the loads are multiplied by {factor:g}.")
    return factor


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, str):
        return one.casefold().split() == other.casefold().split()
    return bool(abs(one - other) < 1e-9)


def _shown(value: Any) -> str:
    return f"“{value}”" if isinstance(value, str) else f"{value:g}"
