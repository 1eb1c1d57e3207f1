"""Which column holds what."""

import hashlib
import statistics
from dataclasses import dataclass, field

from specimens.importing.cells.numbers import RUNOUT_SIGNS, parse_number
from specimens.importing.cells.remarks import meaning_of
from specimens.importing.mapping import NO_COLUMN, ROLES
from specimens.importing.rows import ColumnView
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, listed, quoted, shown
from specimens.importing.vocabulary import UNIT_KINDS
from specimens.quantities import MEASURES

_NUMERIC = {
    "load",
    "cycles",
    "runout_cycles",
    "crack_length",
    "crack_left",
    "crack_right",
    "hole",
    "mean_load",
    "minimum_load",
    # A column of stress ratios or temperatures may hold words, such as "fully reversed" or "RT".
    *(UNIT_KINDS.keys() - {"stress_ratio", "temperature"}),
}
_KINDS = ("stress", "strain", "force", "torque")
# Where a column's header has further words, such as "Surface area", these roles would be a wild guess.
_EXACT = {"series", "material", "finish", "treatment", "geometry", "excluded", "load_unit", "defect_size"}


@dataclass
class Roles:
    """Several columns may tell of the outcome; every other role has one."""

    single: dict[str, Column] = field(default_factory=dict)
    outcomes: list[Column] = field(default_factory=list)

    def role_of(self, column: Column) -> str:
        named = (role for role, one in self.single.items() if one is column)
        return next(named, "outcome" if column in self.outcomes else "")


def assign_roles(scope: Scope, required: tuple[str, ...], fixed: dict[str, Column] | None = None) -> Roles:
    """`fixed` are roles that the table's layout has already settled."""
    table, roles = scope.table, Roles(dict(fixed or {}))
    told = {role: name for role, name in scope.mapping.columns.items() if role not in roles.single}
    for role, reference in told.items():
        column = None if reference == NO_COLUMN else table.find(reference)
        if column is not None and roles.role_of(column):
            scope.problem(
                f"{column} cannot be both the {ROLES.get(roles.role_of(column), 'a block').lower()} and the "
                f"{ROLES[role].lower()}."
            )
        elif column is not None and role == "outcome":
            roles.outcomes.append(column)
        elif column is not None:
            roles.single[role] = column
        elif reference != NO_COLUMN:
            _ask_column(
                scope, role, f"There is no column {quoted(reference)}. Which holds the {ROLES[role].lower()}?"
            )

    suggested: dict[str, list[Column]] = {}
    for column in table.columns:
        if (
            not roles.role_of(column)
            and (role := _suggested_role(column))
            and role not in (*told, *roles.single)
        ):
            suggested.setdefault(role, []).append(column)
    roles.outcomes += suggested.pop("outcome", [])
    for role, columns in suggested.items():
        if chosen := _choose(scope, role, columns):
            roles.single[role] = chosen
    if table.header_row is None and "load" in required:
        _infer_without_header(scope, roles)
    for role in required:
        if role == "cycles" and has_outcomes_only(scope, roles):
            continue
        if role not in roles.single and told.get(role, NO_COLUMN) == NO_COLUMN:
            _ask_column(scope, role, f"No column is recognised as the {ROLES[role].lower()}. Which is it?")
    return roles


def has_outcomes_only(scope: Scope, roles: Roles) -> bool:
    """A staircase may be kept without lives. Any column of numbers that could hold them rules that out."""
    unexplained = any(not roles.role_of(column) and column.is_numeric for column in scope.table.columns)
    told = scope.mapping.columns.get("cycles")
    return (
        "cycles" not in roles.single
        and bool(roles.outcomes)
        and (told == NO_COLUMN or not (told or unexplained))
    )


def describe_columns(scope: Scope, roles: Roles, repeated: dict[Column, str] | None = None) -> None:
    """For the preview, which shows the first table. A wide table has roles that are `repeated`."""
    if scope.reading.columns:
        return
    titles = sorted(fold(column.title) or column.letter for column in scope.table.columns)
    scope.reading.fingerprint = hashlib.sha256("\n".join(titles).encode()).hexdigest()
    scope.reading.columns = [
        ColumnView(
            scope.table.reference(column),
            column.letter,
            column.title,
            role if (role := (repeated or {}).get(column) or roles.role_of(column)) in ROLES else "",
            tuple(shown(cell)[:40] for cell in column.sample[:3]),
        )
        for column in scope.table.columns
    ]


def _suggested_role(column: Column) -> str:
    header, role = column.header, column.header.role
    if not column.sample:
        return role if role in ("load", "cycles", "outcome") and not header.unknown_words else ""
    if role in _NUMERIC and not column.is_numeric:
        if role in ("load", "cycles") and any(map(parse_number, column.sample)):
            return role
        # "Roughness" may hold smooth and rough, and a German "Charge" is a batch.
        role = {"ra": "finish", "load": "series"}.get(role, "") if "weak" in header.tags else ""
    if role in _EXACT and header.unknown_words:
        role = ""
    if role in ("", "specimen") and _holds_outcomes(column):
        return "outcome"
    return role


def _holds_outcomes(column: Column) -> bool:
    texts = {shown(cell) for cell in column.sample}
    return (
        len(texts) < 10
        and all(
            text in RUNOUT_SIGNS or (len(text) > 2 and meaning_of(text) in ("failed", "runout"))
            for text in texts
        )
        and not column.header.tags & {"other"}
    )


def _choose(scope: Scope, role: str, columns: list[Column]) -> Column | None:
    ranked = sorted(columns, key=lambda column: _rank(role, column))
    best = ranked[0]
    if len(ranked) == 1 or role not in ("load", "cycles"):
        return best
    rivals = [column for column in ranked if _rank(role, column) == _rank(role, best)]
    if role == "cycles" and best.header.unknown_words:  # Words that are not understood rank nothing.
        rivals = [column for column in ranked if column.sample] or rivals
    # With both stress and strain, nothing in the table says which one the test controlled.
    rivals += [
        c for c in ranked if "strain" in c.header.tags and "strain" not in best.header.tags and c.sample
    ]
    if len(rivals) > 1:
        _ask_column(
            scope, role, f"{listed(list(map(str, rivals)))} could each be the {role}. Which is it?", rivals
        )
        return None
    scope.assume(f"The {role} column is {best}, and not {listed(list(map(str, ranked[1:])))}.")
    return best


def _rank(role: str, column: Column) -> tuple[object, ...]:
    """How well a column suits a role, for choosing among several. Lower is better."""
    header = column.header
    common = (not column.sample, "weak" in header.tags, "logarithm" in header.tags, header.unknown_words)
    if role == "specimen":
        repeats = len(column.sample) - len(set(column.sample))
        return "specimen" not in header.tags, header.unknown_words, repeats, column.is_numeric
    if role == "cycles":
        return (
            column.counts_rows,
            *common,
            "failed" not in header.tags,
            header.unit_of("cycles") is not None,
        )
    if role != "load":
        return common
    kind = next((place for place, kind in enumerate(_KINDS) if kind in (*header.tags, *header.load_kinds)), 9)
    measure = next((place for place, measure in enumerate(MEASURES) if measure in header.tags), 9)
    return *common, kind, measure, header.unit not in ("mpa", "n/mm2", "kn")


def _ask_column(scope: Scope, role: str, message: str, among: list[Column] | None = None) -> None:
    table = scope.table
    offered = among or [c for c in table.columns if c.is_numeric or role not in _NUMERIC] or table.columns
    choices = {
        table.reference(
            column
        ): f"{column.name} ({', '.join(shown(cell)[:20] for cell in column.sample[:3])})"
        for column in offered[:50]
    }
    if role == "cycles" and among is None:
        choices[NO_COLUMN] = "None: this is a staircase, with outcomes only"
    scope.ask(f"columns.{role}", message, choices)


def _infer_without_header(scope: Scope, roles: Roles) -> None:
    """Only the plain case: of two columns of numbers, the lives are far larger and spread wider."""
    numeric: dict[Column, list[float]] = {}
    for column in scope.table.columns:
        if roles.role_of(column) or not column.sample:
            continue
        values = [typed.value(",") for cell in column.sample if (typed := parse_number(cell))]
        counts_up = len(values) > 2 and values == [float(n) for n in range(1, len(values) + 1)]
        if column.is_numeric and set(values) <= {0, 1} and "outcome" not in scope.mapping.columns:
            roles.outcomes.append(column)
        elif column.is_numeric and not counts_up:
            numeric[column] = [abs(value) for value in values]
        elif len(set(column.sample)) == len(column.sample):
            roles.single.setdefault("specimen", column)
        elif "series" not in roles.single and "series" not in scope.mapping.columns:
            roles.single["series"] = column
    missing = [role for role in ("load", "cycles") if role not in roles.single]
    if len(missing) == len(numeric) == 1:
        roles.single[missing[0]] = next(iter(numeric))
    elif len(missing) == len(numeric) == 2:
        load, cycles = sorted(numeric, key=lambda column: statistics.median(numeric[column]))
        loads, lives = numeric[load], numeric[cycles]
        if statistics.median(lives) > 5 * statistics.median(loads) and max(lives) * min(loads) >= max(
            loads
        ) * min(lives):
            roles.single |= {"load": load, "cycles": cycles}
    found = [f"{column} as the {ROLES[role].lower()}" for role, column in roles.single.items()]
    if found:
        scope.assume(f"There is no header. Striation takes {listed(found)}.")
