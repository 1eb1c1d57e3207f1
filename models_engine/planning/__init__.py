"""Planning tests: a whole campaign, the next load, and a test with no failures."""

from models_engine.planning.goal import Goal, Guess
from models_engine.planning.sequential.choice import Belief
from models_engine.planning.sequential.suggestion import Suggestion, next_load

__all__ = ["Belief", "Goal", "Guess", "Suggestion", "next_load"]
