"""A curve for other programs: points on a grid of lives, and constants for pyLife and py-fatigue.

Start with `hand_on`. Wherever a form can only approximate the curve, a `Departure` says by how much.
"""

from models_engine.handover.departure import Departure
from models_engine.handover.handing import Handover, hand_on
from models_engine.handover.libraries import Constants
from models_engine.handover.lives import life_grid
from models_engine.handover.points import Points

__all__ = ["Constants", "Departure", "Handover", "Points", "hand_on", "life_grid"]
