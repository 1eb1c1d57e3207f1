"""The curves S = A·N^b that Jabur and Obiukwu et al. give for single finishes."""

from collections.abc import Callable, Mapping
from typing import Any

from models_engine.values import Floats

EQUATION = "<math><mi>S</mi><mo>=</mo><mi>A</mi><mo>·</mo><msup><mi>N</mi><mi>b</mi></msup></math>"


def by_finish(curves: Mapping[str, tuple[float, float]]) -> Callable[..., dict[str, Any]]:
    """From each finish's A and b. Ks is the life over that of the first finish."""

    def formula(stress: Floats, finish: str) -> dict[str, Any]:
        lives = {name: (stress / a) ** (1 / b) for name, (a, b) in curves.items()}
        return {"life": lives[finish], "ks": lives[finish] / next(iter(lives.values()))}

    return formula


def listed(curves: Mapping[str, tuple[float, float]]) -> str:
    return "; ".join(f"{name}: A = {a:g}, b = −{-b:g}" for name, (a, b) in curves.items())
