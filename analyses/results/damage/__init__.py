"""Analyses of variable loading."""

from analyses.results.damage.block_life import BlockLife
from analyses.results.damage.history_damage import HistoryDamage
from analyses.results.damage.rainflow_count import RainflowCount
from analyses.results.procedure import Procedure

DAMAGE_PROCEDURES: list[Procedure] = [BlockLife(), RainflowCount(), HistoryDamage()]
