"""Analyses of variable loading."""

from analyses.procedures.damage.block_life import BlockLife
from analyses.procedures.damage.history_damage import HistoryDamage
from analyses.procedures.damage.rainflow_count import RainflowCount
from analyses.procedures.procedure import Procedure

DAMAGE_PROCEDURES: list[Procedure] = [BlockLife(), RainflowCount(), HistoryDamage()]
