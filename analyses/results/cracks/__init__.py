"""Analyses of crack-length readings."""

from analyses.results.cracks.nisitani import Nisitani
from analyses.results.cracks.paris import Paris
from analyses.results.cracks.rates import CrackRates
from analyses.results.procedure import Procedure

CRACK_PROCEDURES: list[Procedure] = [CrackRates(), Nisitani(), Paris()]
