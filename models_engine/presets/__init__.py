"""Published equations with their authors' own constants. They need no test data.

`PRESETS` maps each one's name to its `Preset`. They give typical lives of the source's own specimens, with
no scatter or margin, and so no design values.

Example:
    >>> from models_engine.presets import PRESETS
    >>> PRESETS["jabur"].reference
    'Jabur (2011), Eq. 6'
"""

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
    """The published equation of this name, which is a key of `PRESETS`.

    Raises:
        FitError: No preset has this name. The message lists those that there are.

    Example:
        >>> from models_engine.presets import get_preset
        >>> [(one.name, one.unit) for one in get_preset("jabur").inputs]
        [('stress', 'MPa'), ('ra', 'µm')]
    """
    if not isinstance(name, str) or name not in PRESETS:
        raise FitError(f"There is no preset {shown(name)}. The presets are {', '.join(PRESETS)}.")
    return PRESETS[name]
