"""Life under blocks of constant load. `lives` is the constant-amplitude life at each block's load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from models_engine.errors import FitError
from models_engine.runs import positive
from models_engine.values import Floats, read_only

MANSON_HALFORD_EXPONENT = 0.4
# A repeating sequence is followed block by block this far. Beyond, one repeat is a small step of an integral.
_STEPPED_BLOCKS = 20_000
_LEAST_STEPPED_REPEATS = 200


@dataclass(frozen=True, eq=False)
class Blocks:
    """A sequence of blocks of constant load, in the order applied. Make one with `Blocks.of`.

    Attributes:
        loads: In the measure and unit of the curve that they are held against.
        cycles: Of each block. It ends in infinity for "last_to_end", and is all ones for "equal".
        kind: The sequence is "repeating" until failure; or its last block lasts to the end; or its blocks are
            "equal", of unknown length, and each applied once.

    Example:
        5,000 cycles at 400 MPa, and then 300 MPa until failure:

        >>> from models_engine.damage import Blocks
        >>> blocks = Blocks.of([400, 300], [5000, None])
        >>> blocks.kind, blocks.applied(12_000).tolist()
        ('last_to_end', [5000.0, 7000.0])
    """

    loads: Floats
    cycles: Floats
    kind: Literal["repeating", "last_to_end", "equal"]

    @classmethod
    def of(cls, loads: Sequence[float], cycles: Sequence[float | None] | None = None) -> "Blocks":
        """A sequence of loads, with the cycles spent at each.

        With every count given, the sequence repeats until failure. If the last is None, that block runs to
        failure. With no counts, the loads have equal shares.
        """
        levels = read_only(positive("load", loads, "block"))
        counts = [None] * levels.size if cycles is None else list(cycles)
        if levels.ndim != 1 or not len(levels) or len(counts) != len(levels):
            raise FitError("Give one or more blocks, with as many cycles as loads.")
        if all(count is None for count in counts):
            return cls(levels, read_only(np.ones(len(levels))), "equal")
        if counts[-1] is None:
            known = positive("cycles", counts[:-1], "block")
            return cls(levels, read_only(np.append(known, np.inf)), "last_to_end")
        return cls(levels, read_only(positive("cycles", counts, "block")), "repeating")

    def applied(self, total: float) -> Floats:
        """The cycles spent in each block by the time that `total` have been run."""
        if self.kind == "equal":
            return self.cycles * total / len(self.cycles)
        starts = np.append(0, np.cumsum(self.cycles[:-1]))
        if self.kind == "last_to_end":
            return np.clip(total - starts, 0, self.cycles)
        repeats, rest = divmod(total, self.cycles.sum())
        return repeats * self.cycles + np.clip(rest - starts, 0, self.cycles)


def mean_load(blocks: Blocks) -> float:
    """The load at which Jabur (2011) reads the curve: the plain mean, whatever the blocks' order and length.

    It is in the unit of the blocks' loads.

    Example:
        >>> from models_engine.damage import Blocks, mean_load
        >>> mean_load(Blocks.of([400, 300], [5000, None]))
        350.0
    """
    return float(blocks.loads.mean())


def damage_sum(blocks: Blocks, lives: Floats, total: float) -> float:
    """The Palmgren–Miner sum of n/N after some cycles. The rule has a part fail at 1.

    Args:
        blocks: The sequence.
        lives: The constant-amplitude life at each block's load, in cycles. Infinity does no damage.
        total: The cycles that have been run, in all blocks together.

    Example:
        >>> import numpy as np
        >>> from models_engine.damage import Blocks, damage_sum
        >>> blocks, lives = Blocks.of([400, 300], [5000, None]), np.array([1e4, 1e5])
        >>> damage_sum(blocks, lives, 30_000)  # 5,000/10⁴ + 25,000/10⁵
        0.75
    """
    return float((blocks.applied(total) / lives).sum())


def miner_life(blocks: Blocks, lives: Floats) -> float:
    """The life by Palmgren–Miner: the cycles, of all blocks together, at which the sum of n/N reaches 1.

    Args:
        blocks: The sequence.
        lives: The constant-amplitude life at each block's load, in cycles. Infinity does no damage.

    Returns:
        Infinity if the sum never does.

    Example:
        The first block uses half of the life, which leaves half of 10⁵ cycles for the second:

        >>> import numpy as np
        >>> from models_engine.damage import Blocks, miner_life
        >>> blocks, lives = Blocks.of([400, 300], [5000, None]), np.array([1e4, 1e5])
        >>> miner_life(blocks, lives)
        55000.0
    """
    if np.isinf(lives).all():
        return math.inf
    if blocks.kind == "equal":
        return len(lives) / float((1 / lives).sum())
    total, left = 0.0, 1.0
    if blocks.kind == "repeating":
        per_repeat = float((blocks.cycles / lives).sum())
        if per_repeat < 1e-12:
            return float(blocks.cycles.sum()) / per_repeat if per_repeat else math.inf
        # One repeat is held back, so that rounding cannot carry the failure past the end of a block.
        whole = max(math.floor(1 / per_repeat) - 1, 0)
        total, left = whole * float(blocks.cycles.sum()), 1 - whole * per_repeat
    for cycles, life in _steps(blocks, lives) * (3 if blocks.kind == "repeating" else 1):
        if life < math.inf:
            if left - cycles / life <= 1e-14:
                return total + min(left * life, cycles)
            left -= cycles / life
        total += cycles
    return math.inf


def manson_halford_life(blocks: Blocks, lives: Floats) -> float:
    """The life in cycles by the damage curve approach (Manson and Halford, 1981), in which order counts.

    Damage is n/N to the power (N/N_least)^0.4, so a high load before a low one shortens life more than
    Palmgren–Miner says. Equal blocks are each applied once, and share the life equally.

    Args:
        blocks: The sequence.
        lives: The constant-amplitude life at each block's load, in cycles. Infinity does no damage.

    Example:
        >>> import numpy as np
        >>> from models_engine.damage import Blocks, manson_halford_life
        >>> blocks, lives = Blocks.of([400, 300], [5000, None]), np.array([1e4, 1e5])
        >>> round(manson_halford_life(blocks, lives))  # 5,000 + 10⁵·(1 − 0.5^(0.1^0.4))
        29115
    """
    if np.isinf(lives).all():
        return math.inf
    least = float(lives.min())
    if blocks.kind == "equal":
        return len(lives) * _equal_block_length(lives[np.isfinite(lives)].tolist(), least)
    repeats = max(_STEPPED_BLOCKS // len(lives), _LEAST_STEPPED_REPEATS) if blocks.kind == "repeating" else 1
    total, log_damage = 0.0, -math.inf
    for cycles, life in _steps(blocks, lives) * repeats:
        if life < math.inf:
            power = (life / least) ** MANSON_HALFORD_EXPONENT
            left = -math.expm1(log_damage / power)
            if left - cycles / life <= 1e-14 * left:
                return total + min(left * life, cycles)
            log_damage = _after(log_damage, cycles / life, power)
        total += cycles
    return total + _blended_life(blocks, lives, log_damage) if blocks.kind == "repeating" else math.inf


def _steps(blocks: Blocks, lives: Floats) -> list[tuple[float, float]]:
    return list(zip(blocks.cycles.tolist(), lives.tolist(), strict=True))


def _after(log_damage: float, ratio: float, power: float) -> float:
    """ln D after a further cycle ratio n/N, where damage D is the ratio used so far to this `power`.

    At very long lives the ratio used is within rounding of 1, so the sum is taken with expm1 and log1p.
    """
    used = log_damage / power
    if used > -1:
        return power * math.log1p(math.expm1(used) + ratio)
    return power * math.log(max(math.exp(used) + ratio, 1e-300))


def _equal_block_length(lives: list[float], least: float) -> float:
    def excess(log_share: float) -> float:
        log_damage = -math.inf
        for life in lives:
            power = (life / least) ** MANSON_HALFORD_EXPONENT
            log_damage = _after(log_damage, math.exp(log_share) * least / life, power)
            if log_damage > 1:
                return 1
        return log_damage

    return least * math.exp(brentq(excess, -50, 0.1, xtol=1e-13))


def _blended_life(blocks: Blocks, lives: Floats, log_damage: float) -> float:
    """The cycles still to run when the blocks are short against the life."""
    harmful, least = np.isfinite(lives), lives.min()
    powers = (lives[harmful] / least) ** MANSON_HALFORD_EXPONENT
    weights = blocks.cycles[harmful] / blocks.cycles.sum() * powers * least / lives[harmful]
    return float(least * quad(lambda x: 1 / (weights @ np.exp(-x / powers)), log_damage, 0, limit=200)[0])
