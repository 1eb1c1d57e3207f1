"""The materials and conditions of a report's series, in a line or two for each."""

from collections import Counter
from collections.abc import Sequence

from analyses.reports import printing
from analyses.reports.contents import NOT_RECORDED, Facts, conditions_of, materials_of
from analyses.reports.customer.entries import Entry, results_named
from analyses.reports.customer.runs import TestedSeries
from analyses.reports.printing import Printed
from analyses.results.input_types import SeriesCopy


def conditions_tested(tested: Sequence[TestedSeries]) -> Printed | None:
    """A series whose conditions were changed between two analyses says which results each state is for."""
    states: dict[str, tuple[SeriesCopy, dict[Entry, None]]] = {}
    for one in tested:
        _, entries = states.setdefault(str(sorted(one.description.items())), (one.description, {}))
        entries |= dict.fromkeys(one.entries)
    if not states:
        return None
    series = [one for one, _ in states.values()]
    seen = Counter(one[key] for one in series for key in ("id", "name"))
    names = [
        f"{one['name']} ({results_named(entries)})"
        if seen[one["id"]] + seen[one["name"]] > 2
        else one["name"]
        for one, entries in states.values()
    ]
    shared, own = conditions_of(series)
    lines = [("All series", shared), *zip(names, own, strict=True)]
    return {
        "series": [(name, *_in_a_line(facts)) for name, facts in lines if facts],
        "materials": [(name, *_in_a_line(facts)) for name, facts in materials_of(series) if facts],
    }


def _in_a_line(facts: Facts) -> tuple[list[tuple[str, str]], list[str]]:
    """What is known, and the titles of what is not."""
    known = printing.facts([(title, value) for title, value in facts if value != NOT_RECORDED])
    return known, [title for title, value in facts if value == NOT_RECORDED]
