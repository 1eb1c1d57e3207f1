"""Life under variable loading: cycle counting, mean-stress correction and damage rules."""

from models_engine.damage.blocks import Blocks, damage_sum, manson_halford_life, mean_load, miner_life
from models_engine.damage.counting import RESIDUES, Cycles, rainflow
from models_engine.damage.damage_curve import MINER_VARIANTS, DamageCurve, Knee, damage_curve
from models_engine.damage.mean_stress import CORRECTIONS, equivalent_amplitudes
from models_engine.damage.miner import Damage, miner_damage

__all__ = [
    "CORRECTIONS",
    "MINER_VARIANTS",
    "RESIDUES",
    "Blocks",
    "Cycles",
    "Damage",
    "DamageCurve",
    "Knee",
    "damage_curve",
    "damage_sum",
    "equivalent_amplitudes",
    "manson_halford_life",
    "mean_load",
    "miner_damage",
    "miner_life",
    "rainflow",
]
