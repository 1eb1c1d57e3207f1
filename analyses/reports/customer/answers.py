"""Each result as page one gives it: what was tested, the key figures, and all that limits them."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from analyses.reports.contents import SIMULATED
from analyses.reports.customer.curves import Comparable, remarks_on_comparing
from analyses.reports.customer.entries import Entry
from analyses.reports.customer.wording import for_a_customer
from analyses.reports.printing import Printed, main_figures
from analyses.results import formatting
from analyses.results.formatting import count
from analyses.results.key_figures import design_promise
from analyses.results.result_types import KeyFigure
from analyses.services.uploads.series_warnings import import_warnings
from analyses.showing.digest import warnings_of
from models_engine.conventions.weld_rules import CHARACTERISTIC_SURVIVAL
from specimens.conditions import conditions_in_words
from specimens.importing.text import listed
from specimens.models import Series

# A result of release 1.0.0 has its summary for a headline, and that may end in a word to the lab.
_FOR_THE_LAB = re.compile(r" (Recommended: |Test the next specimen ).*")
_DESIGN_LABEL = re.compile(r"\bR(\d+(?:\.\d+)?)/C(\d+(?:\.\d+)?)\b")
_MOST_NAMED = 4


def answers_of(entries: Sequence[Entry], groups: Sequence[Comparable]) -> Printed:
    """A warning that every result has is given once, as one of the `shared_warnings`."""
    of_imports = _import_warnings(entries)
    warnings = [list(dict.fromkeys(_warnings(one, of_imports))) for one in entries]
    shared = [text for text in warnings[0] if len(entries) > 1 and all(text in own for own in warnings)]
    answers = []
    for entry, own in zip(entries, warnings, strict=True):
        group = next((one for one in groups if entry in one.factors), None)
        figures = _key_figures(entry, group.figures(entry) if group else entry.result["key_figures"])
        answers.append(
            {
                "number": entry.number,
                "name": entry.name,
                "method": entry.method,
                "tested": " · ".join(filter(None, [*_tested(entry), entry.method])),
                "figures": figures,
                "main_figures": main_figures(figures),
                "headline": _headline(entry),
                "flags": [*entry.doubts, *_omissions(entry), *([count(len(own), "warning")] if own else [])],
                "warnings": [text for text in own if text not in shared],
            }
        )
    return {
        "answers": answers,
        "shared_warnings": shared,
        "remarks": [*_labels_explained(answers), *remarks_on_comparing(entries, groups)],
    }


def _key_figures(entry: Entry, figures: list[KeyFigure]) -> list[KeyFigure]:
    return [
        one | {"detail": f"{one['detail']}; {_weld_levels(entry)}"}
        if one["key"] == "characteristic_strength"
        else one
        for one in figures
        if one["key"] != "next_load"
    ]


def _weld_levels(entry: Entry) -> str:
    """A weld's rule fixes the survival. The confidence that it reaches depends on the number of failures."""
    (used,) = (row for row in entry.rows("weld_rules") if row["used"])
    confidence = formatting.cell(used["confidence"], "percent")
    return f"{formatting.percent(CHARACTERISTIC_SURVIVAL)} survival at {confidence} confidence"


def _headline(entry: Entry) -> str:
    """Without the usual promise, which is explained once for all results."""
    headline, options = entry.result["headline"], entry.contents.analysis.options
    levels = options.get("survival"), options.get("confidence")
    if all(levels) and headline == f"{design_promise(options['survival'], options['confidence'])}.":
        return ""
    return for_a_customer(_FOR_THE_LAB.sub("", headline), entry.contents.method)


def _labels_explained(answers: Sequence[Printed]) -> Iterator[str]:
    texts = [one["headline"] for one in answers]
    texts += [f"{figure['title']} {figure['detail']}" for one in answers for figure in one["figures"]]
    for survival, confidence in dict.fromkeys(_DESIGN_LABEL.findall(" ".join(texts))):
        promise = design_promise(float(survival) / 100, float(confidence) / 100)
        yield f"R{survival}/C{confidence}: {promise}."


def _tested(entry: Entry) -> Iterator[str]:
    """The materials, the conditions that all of its series share, and the count of runs."""
    inputs, result = entry.contents.inputs, entry.result
    series: list[Any] = inputs.series or entry.series
    materials = dict.fromkeys(one["material"]["name"] for one in series if one.get("material"))
    yield listed(list(materials), _MOST_NAMED)
    conditions = [conditions_in_words(one) for one in series]
    yield ", ".join(
        words for own in conditions[:1] for words in own if all(words in one for one in conditions)
    )
    if (
        len(inputs)
        and not any(_has_a_ratio(one) for one in series)
        and not any(inputs.columns["mean_stress"])
    ):
        yield "stress ratio not recorded"
    counts = {"failure": result["failures"], "run-out": result["runouts"]}
    if "crack_length" in entry.contents.analysis.procedure.columns:
        counts = {"crack test": sum(counts.values())}
    yield ", ".join(count(number, noun) for noun, number in counts.items() if number)
    if inputs.curve:
        yield f"on the curve “{inputs.curve['title'].removeprefix('Compare models: ')}”"


def _has_a_ratio(series: dict[str, Any]) -> bool:
    is_implied = series.get("without_load") or series.get("loading_type") == "rotating_bending"
    return bool(is_implied) or series.get("stress_ratio") is not None


def _omissions(entry: Entry) -> Iterator[str]:
    sources = entry.contents.all_inputs()
    if excluded := sum(len(one.excluded()) for one in sources):
        yield f"{count(excluded, 'run')} excluded"
    if any(one.selection for one in sources):
        yield "selected runs only"


def _warnings(entry: Entry, of_imports: dict[str, list[str]]) -> Iterator[str]:
    contents = entry.contents
    yield from (notice for notice in contents.notices() if notice != SIMULATED)
    for inputs, whose in zip(contents.all_inputs(), ("analysis", "curve"), strict=False):
        excluded = inputs.excluded()
        reasons = (reason or "no reason given" for reason in excluded.runs["exclusion_reason"])
        named = [
            f"{label} ({_start(why.strip())})" for label, why in zip(excluded.labels(), reasons, strict=True)
        ]
        if named:
            noun = "specimens" if len(named) > 1 else "specimen"
            yield f"Excluded from the {whose}: {noun} {listed(named, _MOST_NAMED)}."
    if contents.curve_inputs is not None and contents.curve_inputs.selection:
        yield "The curve is of selected runs only. Selecting by life or outcome biases a fit."
    procedure = contents.method
    yield from (for_a_customer(text, procedure) for text in warnings_of(entry.result))
    for one in entry.series:
        # An import's warning stays when the run that it names has been corrected.
        lead = f"Noted when the file of “{one['name']}” was read, before any later correction"
        yield from (f"{lead}: {for_a_customer(text, procedure)}" for text in of_imports[one["id"]])


def _start(reason: str, longest: int = 80) -> str:
    """The table of runs has all of it."""
    return reason if len(reason) <= longest else f"{reason[:longest]}…"


def _import_warnings(entries: Sequence[Entry]) -> dict[str, list[str]]:
    series = Series.objects.filter(pk__in={one["id"] for entry in entries for one in entry.series})
    found = import_warnings(list(series))
    return {str(key): [text for _, texts in own for text in texts] for key, own in found.items()}
