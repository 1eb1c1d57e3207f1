"""The exact solutions, laid out as tables."""

from collections.abc import Sequence

from models_engine.declaration import Parameter
from models_engine.life.limit_equations.equation import LimitEquation
from models_engine.life.limit_equations.exact_solutions import (
    LevelLives,
    Solution,
    solve_pairs,
    solve_triples,
)
from models_engine.tables import Cell, Column, Table

ERROR_COLUMN = Column("error", "Error", "percent")
TOO_FEW_LEVELS = "This needs {} load levels on which every specimen failed."


def levels_table(levels: LevelLives) -> Table:
    columns = (
        Column("level", "Level", "count"),
        Column("load", "Load", "load"),
        Column("failures", "Failures", "count"),
        Column("cycles", "Geometric mean life", "life"),
    )
    values = (levels.numbers, levels.stress, levels.failures, levels.cycles)
    rows = tuple(zip(*(column.tolist() for column in values), strict=True))
    return Table("levels", "Levels for the exact solutions", columns, rows, levels.note)


def triple_table(equation: LimitEquation, levels: LevelLives, measured_limit: float | None) -> Table:
    solutions = solve_triples(equation, levels)
    note = error_note(measured_limit) if solutions else TOO_FEW_LEVELS.format("three")
    title = "Exact solutions through three levels"
    return solution_table("triples", title, equation.parameters, solutions, measured_limit, note)


def pair_table(equation: LimitEquation, levels: LevelLives, measured_limit: float | None) -> Table:
    solutions, note = [], "Give the measured endurance limit to solve each pair of levels."
    if measured_limit:
        solutions = solve_pairs(equation, levels, measured_limit)
        note = f"The limit is held at {measured_limit:g}." if solutions else TOO_FEW_LEVELS.format("two")
    title = "Exact solutions through two levels, given the limit"
    return solution_table("pairs", title, equation.coefficients, solutions, None, note)


def error_note(measured_limit: float | None) -> str:
    if measured_limit:
        return f"Errors are against the measured endurance limit, {measured_limit:g}."
    return "Give the measured endurance limit to see each solution's error."


def parameter_column(parameter: Parameter) -> Column:
    if parameter.unit == "load":
        return Column(parameter.name, parameter.title, "load")
    return Column(parameter.name, parameter.symbol, "number", parameter.unit)


def solution_table(
    key: str,
    title: str,
    parameters: Sequence[Parameter],
    solutions: Sequence[Solution],
    measured_limit: float | None,
    note: str,
) -> Table:
    def row(solution: Solution) -> tuple[Cell, ...]:
        values = [solution.parameters.get(parameter.name) for parameter in parameters]
        error = [solution.error(measured_limit)] if measured_limit else []
        return solution.label, *values, *error, solution.remark

    columns = (
        Column("levels", "Levels", "text"),
        *map(parameter_column, parameters),
        *([ERROR_COLUMN] if measured_limit else []),
        Column("remark", "", "text"),
    )
    return Table(key, title, columns, tuple(map(row, solutions)), note)
