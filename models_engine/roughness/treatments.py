"""Treatments as the levels of a factor."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from models_engine.errors import FitError
from models_engine.values import Floats, shown

MAX_TREATMENTS = 12
_UNTREATED = ("", "as received", "as-received", "as_received", "untreated", "none", "not stated")


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def order_treatments(names: Iterable[str]) -> tuple[str, ...]:
    """Each once, spelled as it first appears, with the untreated state or else the first as the reference."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(map(str, names)):
        spellings.setdefault(_key(name), name)
    if len(spellings) > MAX_TREATMENTS:
        raise FitError(f"There are {len(spellings)} treatments, and one fit takes at most {MAX_TREATMENTS}.")
    return tuple(spellings[key] for key in sorted(spellings, key=lambda key: key not in _UNTREATED))


def code_treatments(given: Any, treatments: Sequence[str]) -> Floats:
    """Each name's place in `treatments`. None stands for the only treatment, if there is only one."""
    known = ", ".join(f"“{name}”" for name in treatments) or "none"
    if given is None:
        if len(treatments) > 1:
            raise FitError(f"Say which treatment to predict for: {known}.")
        return np.array(0.0)
    places = {_key(name): place for place, name in enumerate(treatments)}
    names, inverse = np.unique(np.asarray(given, dtype=str), return_inverse=True)
    for name in names:
        if _key(name) not in places:
            raise FitError(f"The treatment {shown(name)} was not tested. The treatments are: {known}.")
    return np.array([places[_key(name)] for name in names], dtype=float)[inverse].reshape(np.shape(given))
