"""Whether several series share one S-N line."""

from models_engine.life.series_difference.ratio_tests import Difference, RatioTest, series_difference

__all__ = ["Difference", "RatioTest", "series_difference"]
