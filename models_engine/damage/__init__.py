"""Life under variable loading: cycle counting, mean-stress correction and damage rules.

For a signal, use `rainflow`, then `equivalent_amplitudes`, `damage_curve` and `miner_damage`. For blocks of
constant load, use `Blocks` with `miner_life` or `manson_halford_life`.

Three mappings give the names that those take or return, each with its title: `RESIDUES` for `rainflow`,
`CORRECTIONS` for the mean stress, and `MINER_VARIANTS` for the ways in which a curve goes on below its knee.

Example:
    >>> from models_engine.damage import CORRECTIONS, MINER_VARIANTS, RESIDUES
    >>> list(RESIDUES), list(MINER_VARIANTS), CORRECTIONS["goodman"]
    (['half', 'repeat', 'discard'], ['original', 'elementary', 'haibach'], 'Goodman')
"""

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
