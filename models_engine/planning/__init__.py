"""Planning tests: a whole campaign, the next load, and a test with no failures."""

from models_engine.planning.campaign import CampaignPlan, plan_campaign
from models_engine.planning.goal import Goal, Guess
from models_engine.planning.no_failures import NoFailuresPlan, plan_no_failures
from models_engine.planning.sequential.choice import Belief
from models_engine.planning.sequential.suggestion import Suggestion, next_load

__all__ = [
    "Belief",
    "CampaignPlan",
    "Goal",
    "Guess",
    "NoFailuresPlan",
    "Suggestion",
    "next_load",
    "plan_campaign",
    "plan_no_failures",
]
