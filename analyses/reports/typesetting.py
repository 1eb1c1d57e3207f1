"""From Typst sources and their data to a PDF. Every text reaches a source as JSON data, never as markup."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

Files = dict[str, bytes]

_MAIN = "main.typ"
_STYLE = Path(__file__).with_name("style.typ")


def sources(template: Path, document: Mapping[str, Any]) -> Files:
    """With the pictures that the document names, these are all that `compiled` needs."""
    return {
        _MAIN: template.read_bytes(),
        _STYLE.name: _STYLE.read_bytes(),
        "report.json": json.dumps(document).encode(),
    }


def compiled(files: Files) -> bytes:
    import typst  # It is slow to import, which no other page or command should wait for.

    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file_name, content in files.items():
            (folder / Path(file_name).name).write_bytes(content)
        return typst.compile(folder / _MAIN, root=folder, font_paths=_fonts(folder))


def _fonts(folder: Path, of_system: bool = True) -> Any:
    """matplotlib brings the report's typeface. The system's fonts serve for the scripts that it lacks.

    The typeface is copied out, because its own folder has a font that draws a box for every character.
    """
    import matplotlib
    import typst

    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copyfile(Path(matplotlib.get_data_path(), "fonts", "ttf", name), folder / name)
    return typst.Fonts(include_system_fonts=of_system, font_paths=[folder])
