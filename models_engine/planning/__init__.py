"""Planning tests: a whole campaign, the next load, and a test with no failures."""

from models_engine.planning.goal import Goal, Guess

__all__ = ["Goal", "Guess"]
