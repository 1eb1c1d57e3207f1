"""Striation's packages have plain names, such as `config` and `api`, which other code uses too."""

import sys
from collections.abc import Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

PACKAGES = ("accounts", "analyses", "api", "config", "models_engine", "specimens")


class _BesideThisPackage(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(Path(__file__).parents[1])]) if name in PACKAGES else None


_FINDER = _BesideThisPackage()


def prefer_own_packages() -> None:
    """Take them from where Striation is installed, whatever else `sys.path` holds.

    Tidying `sys.path` once would not do: Celery puts the working folder at its front as it starts.
    """
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
