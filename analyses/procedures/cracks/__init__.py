"""Analyses of crack-length readings."""

from analyses.procedures.cracks.nisitani import Nisitani
from analyses.procedures.cracks.paris import Paris
from analyses.procedures.cracks.rates import CrackRates
from analyses.procedures.procedure import Procedure

CRACK_PROCEDURES: list[Procedure] = [CrackRates(), Nisitani(), Paris()]
