"""Proposing a column as the series, because its groups have different curves."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from models_engine.stats.grouping import crossed
from specimens.fields import FROZEN_WITH_RUNS, OF_THE_FAILURE, names
from specimens.importing.columns.conditions import Group
from specimens.importing.columns.levels import numbered
from specimens.importing.columns.origins import are_all_known
from specimens.importing.columns.roles import SETTING_APART, Roles
from specimens.importing.columns.unknown.effects import Finding, Runs, grouping_columns, trending_columns
from specimens.importing.mapping import LOOP_ROLES
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import listed, quoted

# Fits take account of these in their own way, or they tell how a test ended.
_ACCOUNTED_FOR = {
    *("load", "cycles", "runout_cycles", "outcome", "count", "load_unit", "excluded", "exclusion_reason"),
    *("date", *SETTING_APART, *LOOP_ROLES, *names(FROZEN_WITH_RUNS)),
}
# Where the lives show no difference, the outcomes must show one this surely to hold an import up.
_SURE = 1e-3


def propose_series(scope: Scope, roles: Roles, runs: Runs, groups: Sequence[Group]) -> None:
    series = np.zeros(len(runs.loads), dtype=int)
    for number, group in enumerate(groups):
        series[group.places] = number
    columns = [
        column
        for column in scope.table.columns
        if column.sample and column not in roles.splits and _could_matter(column, roles.role_of(column))
        # Where the origins are understood, a fit itself says whether they split the lives.
        if not (column is roles.beside.get("failure_origin") and are_all_known(column))
    ]
    # What is pooled on purpose is not asked about again under the name of a column that goes with it.
    pooled = list(grouping_columns(runs, series, [c for c in columns if c in roles.pooled]))
    for one in pooled:
        scope.warn(f"The runs are pooled as you asked, although {_difference(one, roles)}.")
        series = crossed(series, numbered(one.levels))
    found = list(grouping_columns(runs, series, [c for c in columns if c not in roles.pooled]))
    of_the_failure = [roles.beside.get(name) for name in names(OF_THE_FAILURE)]
    for one in found:
        # Where a crack starts is a result, and no condition of a test.
        is_a_result = "failed" in one.column.header.tags or one.column in of_the_failure
        is_only_a_sign = (
            not one.effect.scatter_without and one.effect.chance > _SURE and runs.with_lives.any()
        )
        if is_a_result or is_only_a_sign:
            scope.warn(
                f"{_difference(one, roles)}. They stay in one series, unless you split by that column."
            )
        else:
            _ask(scope, one, _difference(one, roles))
    measured = [c for c in columns if not roles.role_of(c) and c.header.role not in ("load", "cycles")]
    if not (found or pooled) and (trending := trending_columns(runs, series, measured)):
        scope.warn(
            f"At a given load, the life goes with {listed([str(one.column) for one in trending], 3)}. "
            "A fit takes no account of that, and counts it as scatter."
        )


def _could_matter(column: Column, role: str) -> bool:
    if role == "specimen":  # Labels that come in stretches may be those of curves. 1, 2, 3, 1, 2, 3 is not.
        texts = column.texts()
        return sum(a != b for a, b in pairwise(texts)) < len(texts) / 2
    return role not in _ACCOUNTED_FOR and not role.startswith("block_") and "life" not in column.header.tags


def _difference(one: Finding, roles: Roles) -> str:
    levels = [quoted(level) if level else "empty" for level in dict.fromkeys(one.levels)]
    groups = f"{one.column} sorts the runs into {len(levels)} groups ({listed(levels, 4)})"
    effect = one.effect
    if not effect.scatter_without:
        return f"{groups} that run out {'at different rates' if roles.without_load else 'at different loads'}"
    if roles.without_load:
        return (
            f"{groups} with different lives: the scatter of lg N is {effect.scatter_without:.2f} in all, "
            f"and {effect.scatter_with:.2f} within each"
        )
    return (
        f"{groups} with different curves: the scatter of lg N is {effect.scatter_without:.2f} about one "
        f"curve, and {effect.scatter_with:.2f} about their own"
    )


def _ask(scope: Scope, one: Finding, sentence: str) -> None:
    scope.ask(
        f"splits.{scope.table.reference(one.column)}",
        f"{sentence[0].upper()}{sentence[1:]}. Is each group a series?",
        {"yes": "Yes: a series for each group", "no": "No: pool them on purpose"},
    )
