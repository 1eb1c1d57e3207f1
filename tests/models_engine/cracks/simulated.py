"""Readings simulated from closed forms with known constants."""

import numpy as np

C, M = 4.83e-20, 6.3


def small_cracks(stresses=(250, 235, 220) * 2, n=1.0, noise=0.0, scatter=0.0, seed=0, count=25):
    """From 0.4 to 1.5 mm between 20 % and 70 % of life. `noise` is in mm, and `scatter` in lg N."""
    generator, rows = np.random.default_rng(seed), []
    for number, stress in enumerate(stresses, 1):
        lengths = np.geomspace(0.4, 1.5, count)
        grown = np.log(lengths / 0.4) if n == 1 else (lengths ** (1 - n) - 0.4 ** (1 - n)) / (1 - n)
        cycles = grown / (C * stress**M) * 10 ** generator.normal(0, scatter)
        life = 2 * cycles[-1]
        lengths[1:] += generator.normal(0, noise, count - 1)
        rows += [
            (f"S{number}", *pair, stress, life)
            for pair in [(0, 0.4), *zip(cycles + 0.2 * life, lengths, strict=True)]
        ]
    return dict(
        zip(
            ("specimen", "cycles", "crack_length", "stress", "total_life"),
            map(np.array, zip(*rows, strict=True)),
            strict=True,
        )
    )


def long_life(initial, final, stress=100.0):
    """For C = 1e-8, m = 3 and Y = 1.12."""
    return 2 * (initial**-0.5 - final**-0.5) / (1e-8 * (1.12 * stress * np.sqrt(np.pi / 1000)) ** 3)


def long_crack():
    lengths = np.geomspace(2, 20, 200)
    return {"specimen": "A", "cycles": long_life(2, lengths), "crack_length": lengths, "stress": 100}
