"""The version of Striation, which is stamped on every analysis and backup."""

import tomllib
from contextlib import suppress
from importlib import metadata
from pathlib import Path


def _version() -> str:
    # A checkout's installed metadata stays behind after a pull, so there the project file is asked first.
    with suppress(OSError, ValueError, KeyError):
        text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
        project = tomllib.loads(text)["project"]
        if project["name"] == "striation":
            return str(project["version"])
    return metadata.version("striation")


VERSION = _version()
