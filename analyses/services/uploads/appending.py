"""What it means to add a file's runs to a series that exists."""

from collections.abc import Iterator
from typing import Any

from specimens.fields import SPECIMEN_FIELDS, names
from specimens.importing import Problem, Reading, RunRow, SeriesRows
from specimens.models import Outcome, Series, TestRun
from specimens.quantities import QUANTITIES, conversion_factor

_MUST_AGREE = ("stress_ratio", "temperature", "finish", "treatment", "loading_type")
_SPECIMEN_DETAILS = (*names(SPECIMEN_FIELDS), "extra")
_MOST_NAMED = 10


def check_against_target(reading: Reading, target: Series) -> None:
    """Add to the reading what stands in the way, and what the user should know."""
    if target.archived_at:
        reading.add_problem(Problem(f"The series “{target}” is archived. Restore it first."))
    elif len(reading.series) > 1:
        count = len(reading.series)
        reading.add_problem(Problem(f"The file holds {count} series, so it cannot be added to “{target}”."))
    else:
        for rows in reading.series:
            for message in _differing_conditions(rows, target):
                reading.add_problem(Problem(message))
            _check_quantity(reading, rows, target)
            _check_labels(reading, rows, target)
            if rows.material and target.material and not _same(rows.material, target.material.name):
                reading.warnings.append(
                    f"The file's material is “{rows.material}”, but “{target}” is of “{target.material}”."
                )


def _differing_conditions(rows: SeriesRows, target: Series) -> Iterator[str]:
    for name in _MUST_AGREE:
        ours, theirs = getattr(target, name), rows.fields.get(name)
        if ours not in (None, "") and theirs not in (None, "") and not _same(ours, theirs):
            what = name.replace("_", " ")
            yield f"The file's {what} is {_shown(theirs)}, and that of “{target}” is {_shown(ours)}."
    if rows.fields.get("simulated") and not target.simulated:
        yield f"The file's runs are simulated, and those of “{target}” are measured."


def _check_quantity(reading: Reading, rows: SeriesRows, target: Series) -> None:
    quantity = QUANTITIES[rows.load_quantity]
    factor = conversion_factor(quantity, target.quantity, target.stress_ratio)
    both = f"The file gives {quantity.title.lower()}, and “{target}” holds {target.quantity.title.lower()}"
    if factor is None:
        reading.add_problem(Problem(f"{both}."))
    elif quantity != target.quantity:
        reading.assumptions.append(f"{both}, so the loads are multiplied by {factor:g}.")


def _check_labels(reading: Reading, rows: SeriesRows, target: Series) -> None:
    specimens = target.specimens.filter(archived_at=None).values("label", *_SPECIMEN_DETAILS)
    stored = {specimen["label"]: specimen for specimen in specimens}
    first_runs: dict[str, RunRow] = {run.label: run for run in reversed(rows.runs) if run.label in stored}
    runs = TestRun.objects.filter(specimen__series=target, archived_at=None).order_by(
        "sequence", "created_at"
    )
    last_runs = {
        label: last for label, *last in runs.values_list("specimen__label", "outcome", "load", "cycles")
    }
    retested, repeated, untested = [], [], []
    for label, run in sorted(first_runs.items(), key=lambda pair: pair[1].row):
        if label not in last_runs:
            untested.append(label)
        elif last_runs[label][0] == Outcome.FAILURE:
            message = f"“{target}” already has a specimen “{label}”, which has failed."
            reading.add_problem(Problem(message, row=run.row))
        else:
            retested.append(label)
            if run.runout and last_runs[label][1:] == [run.load, run.cycles]:
                repeated.append(label)
    given = [(run.label, run.specimen) for run in rows.runs] + list(rows.untested.items())
    differing = [label for label, fields in given if label in stored and _differs(fields, stored[label])]
    for notes, labels, sentence in (
        (reading.assumptions, retested, "Taken as retests of specimens whose last run was a run-out"),
        (reading.assumptions, untested, "Taken as the first runs of specimens that the series already has"),
        (reading.warnings, repeated, "These run-outs repeat stored ones exactly, and would count twice"),
        (reading.warnings, differing, "These specimens keep their stored details, though the file's differ"),
    ):
        if labels:
            notes.append(f"{sentence}: {_listed(list(dict.fromkeys(labels)))}.")


def _differs(given: dict[str, Any], stored: Any) -> bool:
    return any(value not in (None, "", {}) and value != stored[name] for name, value in given.items())


def _listed(labels: list[str]) -> str:
    more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(f"“{label}”" for label in labels[:_MOST_NAMED]) + more


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, str):
        return one.casefold().split() == other.casefold().split()
    return bool(abs(one - other) < 1e-9)


def _shown(value: Any) -> str:
    return f"“{value}”" if isinstance(value, str) else f"{value:g}"
