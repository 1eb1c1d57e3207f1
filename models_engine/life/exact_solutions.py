"""The documented address of the exact solutions. Their code is in `limit_equations`."""

from models_engine.life.limit_equations.exact_solutions import (
    MOST_LEVELS,
    LevelLives,
    Solution,
    level_lives,
    solve_pairs,
    solve_pairs_to_static_end,
    solve_triples,
)

__all__ = [
    "MOST_LEVELS",
    "LevelLives",
    "Solution",
    "level_lives",
    "solve_pairs",
    "solve_pairs_to_static_end",
    "solve_triples",
]
