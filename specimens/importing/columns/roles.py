"""Which column holds what."""

import hashlib
from dataclasses import dataclass, field

from specimens.fields import READ_BESIDE, names
from specimens.importing.columns import origins, suitability
from specimens.importing.columns.suitability import NUMERIC_ROLES, rank
from specimens.importing.columns.without_header import infer_without_header
from specimens.importing.columns.without_load import NO_LOAD, has_no_load, names_a_design
from specimens.importing.mapping import NO_COLUMN, ROLES
from specimens.importing.rows import ColumnView
from specimens.importing.tables import shapes
from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, listed, quoted, shown

NAMING = ("series", "material", "finish", "treatment", "loading_type")
SETTING_APART = (*NAMING, "stress_ratio", "temperature")


@dataclass
class Roles:
    """Several columns may tell of the outcome; every other role has one.

    The user has asked for a series for each value of the `splits`, and for none for those of the `pooled`.
    The columns `beside` are read into a field, and otherwise treated as if they had no role.
    """

    single: dict[str, Column] = field(default_factory=dict)
    outcomes: list[Column] = field(default_factory=list)
    splits: list[Column] = field(default_factory=list)
    pooled: list[Column] = field(default_factory=list)
    beside: dict[str, Column] = field(default_factory=dict)
    without_load: bool = False

    def role_of(self, column: Column) -> str:
        named = (role for role, one in self.single.items() if one is column)
        return next(named, "outcome" if column in self.outcomes else "")


def assign_roles(scope: Scope, required: tuple[str, ...], fixed: dict[str, Column] | None = None) -> Roles:
    """`fixed` are roles that the table's layout has already settled."""
    table, roles = scope.table, Roles(dict(fixed or {}))
    told = {role: name for role, name in scope.mapping.columns.items() if role not in roles.single}
    told.pop("time", None)  # Only a signal has that role.
    for role, reference in told.items():
        column = None if reference == NO_COLUMN else table.find(reference)
        if column is not None and role in names(READ_BESIDE):
            roles.beside[role] = column
        elif column is not None and roles.role_of(column):
            scope.problem(
                f"{column} cannot be both the {ROLES.get(roles.role_of(column), 'a block').lower()} and the "
                f"{ROLES[role].lower()}."
            )
        elif column is not None and role == "outcome":
            roles.outcomes.append(column)
        elif column is not None:
            roles.single[role] = column
        elif reference != NO_COLUMN:
            ask_column(
                scope, role, f"There is no column {quoted(reference)}. Which holds the {ROLES[role].lower()}?"
            )

    suggested: dict[str, list[Column]] = {}
    for column in table.columns:
        if (
            not roles.role_of(column)
            and (role := suitability.suggested_role(column))
            and (role == "outcome" or column not in roles.beside.values())
            and role not in (*told, *roles.single)
        ):
            suggested.setdefault(role, []).append(column)
    roles.outcomes += suggested.pop("outcome", [])
    for role, columns in sorted(suggested.items(), key=lambda pair: pair[0] != "load"):
        if role in ("mean_load", "minimum_load"):
            columns = _of_the_same_load(columns, roles.single.get("load"))
        if columns and (chosen := _choose(scope, role, columns)):
            roles.single[role] = chosen
    _find_those_beside(scope, roles)
    if "load" in required and "load" not in told and _has_a_blank_load(roles):
        message = f"{roles.single.pop('load')} is empty. Fill it in, or say that there is no load."
        scope.ask("columns.load", message, NO_LOAD)
    if table.header_row is None and "load" in required:
        infer_without_header(scope, roles.single, roles.outcomes)
    elif "load" in required and "load" in roles.single and "cycles" not in (*told, *(fixed or ())):
        _find_lives_by_value(scope, roles)
    if "load" in required and has_no_load(scope, roles.single, roles.role_of):
        roles.without_load = True
        designs = [c for c in table.columns if c.sample and not roles.role_of(c) and names_a_design(c)]
        if designs and "series" not in (*told, *roles.single):
            roles.single["series"] = designs[0]
    _take_splits(scope, roles)
    for role in required:
        if (role == "cycles" and has_outcomes_only(scope, roles)) or (role == "load" and roles.without_load):
            continue
        if role == "load" and told.get(role) == NO_COLUMN:
            continue  # The cycles are missing too, and are asked for.
        if role not in roles.single and told.get(role, NO_COLUMN) == NO_COLUMN:
            message = f"No column is recognised as the {ROLES[role].lower()}. Which is it?"
            ask_column(scope, role, message, besides=NO_LOAD if role == "load" else None)
    return roles


def _find_those_beside(scope: Scope, roles: Roles) -> None:
    for column in scope.table.columns:
        is_free = roles.role_of(column) in ("", "outcome") and column not in roles.beside.values()
        if is_free and (name := origins.field_of(column)) and name not in scope.mapping.columns:
            roles.beside.setdefault(name, column)
    if "outcome" not in scope.mapping.columns:
        others = [column for column in roles.beside.values() if origins.is_no_outcome(scope, column)]
        roles.outcomes = [column for column in roles.outcomes if column not in others]


def _has_a_blank_load(roles: Roles) -> bool:
    load, lives = roles.single.get("load"), roles.single.get("cycles")
    return bool(load and lives and lives.sample and not load.sample and not any(load.texts()))


def _take_splits(scope: Scope, roles: Roles) -> None:
    for reference, answer in scope.mapping.splits.items():
        if column := scope.table.find(reference):
            (roles.splits if answer == "yes" else roles.pooled).append(column)
        elif answer == "yes" and scope.name_sheet:
            scope.warn(f"There is no column {quoted(reference)} to split by.")
        elif answer == "yes":
            question = f"There is no column {quoted(reference)} to split by."
            scope.ask(f"splits.{reference}", question, {"no": "Do without it"})
    # A role that the user has taken away says as much of the column that would have had it.
    declined = [role for role in SETTING_APART if scope.mapping.columns.get(role) == NO_COLUMN]
    roles.pooled += [c for c in scope.table.columns if c.header.role in declined and c not in roles.splits]
    for role, column in list(roles.single.items()):
        if role in SETTING_APART and column in roles.splits:
            roles.splits.remove(column)
        elif (role in SETTING_APART and column in roles.pooled) or (
            role == "specimen" and column in roles.splits
        ):
            del roles.single[role]
    roles.splits.sort(key=lambda column: column.index)


def has_outcomes_only(scope: Scope, roles: Roles) -> bool:
    """A staircase may be kept without lives. Any column of numbers that could hold them rules that out."""
    unexplained = any(not roles.role_of(column) and column.is_numeric for column in scope.table.columns)
    told = scope.mapping.columns.get("cycles")
    return (
        "cycles" not in roles.single
        and bool(roles.outcomes)
        and scope.mapping.columns.get("load") != NO_COLUMN
        and (told == NO_COLUMN or not (told or unexplained))
    )


def describe_columns(scope: Scope, roles: Roles, repeated: dict[Column, str] | None = None) -> None:
    """For the preview, which shows the first table. A wide table has roles that are `repeated`."""
    if scope.reading.columns:
        return
    titles = sorted(fold(column.title) or column.letter for column in scope.table.columns)
    scope.reading.fingerprint = hashlib.sha256("\n".join(titles).encode()).hexdigest()
    beside = {column: name for name, column in roles.beside.items() if not roles.role_of(column)}
    repeated = beside | (repeated or {})
    scope.reading.columns = [
        ColumnView(
            scope.table.reference(column),
            column.letter,
            column.title,
            role if (role := repeated.get(column) or roles.role_of(column)) in ROLES else "",
            tuple(shown(cell)[:40] for cell in column.sample[:3]),
        )
        for column in scope.table.columns
    ]


def _choose(scope: Scope, role: str, columns: list[Column]) -> Column | None:
    ranked = sorted(suitability.possible_among(role, columns), key=lambda column: rank(role, column))
    best = ranked[0]
    if role == "temperature" and best.header.unknown_words and not suitability.has_room_temperature(best):
        if len(columns) > 1:  # Several such are the steps of a heat treatment.
            scope.assume(f"None of {listed(list(map(str, columns)))} is taken as the test's temperature.")
            return None
        scope.warn(f"{best} is taken as the temperature of the test. Check that it is no heat treatment's.")
    if len(columns) == 1 or role not in ("load", "cycles"):
        return best
    rivals = [column for column in ranked if rank(role, column) == rank(role, best)]
    if role == "cycles" and best.header.unknown_words:  # Words that are not understood rank nothing.
        rivals = [column for column in ranked if column.sample] or rivals
    # With both stress and strain, nothing in the table says which one the test controlled.
    rivals += [
        c for c in ranked if "strain" in c.header.tags and "strain" not in best.header.tags and c.sample
    ]
    if len(rivals) > 1:
        _ask_between(scope, role, rivals)
        return None
    others = [str(column) for column in columns if column is not best]
    scope.assume(f"The {role} column is {best}, and not {listed(others)}.")
    return best


def _of_the_same_load(columns: list[Column], load: Column | None) -> list[Column]:
    """A mean shear stress says nothing of a normal stress's ratio."""
    is_shear = load is not None and "shear" in load.header.tags
    alike = [column for column in columns if ("shear" in column.header.tags) == is_shear]
    return alike or (columns if is_shear else [])


def _find_lives_by_value(scope: Scope, roles: Roles) -> None:
    """For a table in which no header names the life, or one only resembles it."""
    load, named = roles.single["load"], roles.single.get("cycles")
    unnamed = [
        column
        for column in shapes.numeric_columns(scope.table)
        if roles.role_of(column) in ("", "specimen")
        and suitability.may_count_cycles(column)
        and shapes.are_lives_at(column.numbers, load.numbers)
    ]
    is_doubtful = named is not None and (named.header.unknown_words or len(named.title) == 1)
    if named is None and len(unnamed) == 1 and not suitability.may_state_a_factor(unnamed[0]):
        roles.single = {role: one for role, one in roles.single.items() if one is not unnamed[0]}
        roles.single["cycles"] = unnamed[0]
        scope.warn(
            f"No header is known to mean cycles. {unnamed[0]} is taken as the life in cycles, since its "
            "numbers are large and fall as the load rises. Check that it counts no reversals or seconds."
        )
    elif named and is_doubtful and unnamed and not shapes.could_be_lives(named.numbers):
        del roles.single["cycles"]
        _ask_between(scope, "cycles", [*unnamed, named])


def _ask_between(scope: Scope, role: str, rivals: list[Column]) -> None:
    message = f"{listed(list(map(str, rivals)))} could each be the {role}. Which is it?"
    ask_column(scope, role, message, rivals)


def ask_column(
    scope: Scope,
    role: str,
    message: str,
    among: list[Column] | None = None,
    besides: dict[str, str] | None = None,
) -> None:
    """`besides` are answers that are no column."""
    table = scope.table
    offered = [c for c in table.columns if c.is_numeric or role not in NUMERIC_ROLES] or table.columns
    choices = {
        table.reference(column): f"{column.name} ({', '.join(shown(c)[:20] for c in column.sample[:3])})"
        for column in (among or _likeliest_first(role, offered))[:50]
    }
    if role == "cycles" and among is None and scope.mapping.columns.get("load") != NO_COLUMN:
        choices[NO_COLUMN] = "None: this is a staircase, with outcomes only"
    scope.ask(f"columns.{role}", message, choices | (besides or {}))


def _likeliest_first(role: str, columns: list[Column]) -> list[Column]:
    lives = [column for column in columns[:50] if shapes.could_be_lives(column.numbers)]
    lives.sort(key=lambda column: (not suitability.may_count_cycles(column), -column.known_numbers.max()))
    if role == "cycles":
        return lives + [column for column in columns if column not in lives]
    if role == "load" and lives:
        return sorted(
            columns,
            key=lambda c: (not c.header.load_kinds, shapes.rank_correlation(c.numbers, lives[0].numbers)),
        )
    return columns
