"""Published equations with their authors' own constants. They need no test data."""

from collections.abc import Mapping

from models_engine.errors import FitError
from models_engine.presets import jabur, li, murakami, obiukwu, santos, selvakumar, shigley
from models_engine.presets.declaration import Evaluation, Output, Preset, Range
from models_engine.values import ReadOnlyDict, shown

__all__ = ["PRESETS", "Evaluation", "Output", "Preset", "Range", "get_preset"]

_DECLARED = [
    *jabur.PRESETS,
    *obiukwu.PRESETS,
    *li.PRESETS,
    *selvakumar.PRESETS,
    *santos.PRESETS,
    *shigley.PRESETS,
    *murakami.PRESETS,
]
PRESETS: Mapping[str, Preset] = ReadOnlyDict({preset.name: preset for preset in _DECLARED})


def get_preset(name: str) -> Preset:
    if not isinstance(name, str) or name not in PRESETS:
        raise FitError(f"There is no preset {shown(name)}. The presets are {', '.join(PRESETS)}.")
    return PRESETS[name]
