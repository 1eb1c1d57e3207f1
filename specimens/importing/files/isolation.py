"""Opening a binary file in a process of its own.

A damaged file, or one stray cell in a far corner, can make a library ask for gigabytes, and a failed
allocation ends the process. Here that ends only the reader's.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from specimens.importing.problems import ReadError

SECONDS = 30


def read_isolated(reader: str, content: bytes, limits: tuple[int, ...], if_it_dies: str) -> Any:
    """What the `read` of that module in `isolated` returns."""
    command = [sys.executable, "-P", "-m", "isolated", reader, *map(str, limits)]
    paths = filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
    # Each of NumPy's threads would reserve a part of the process' memory.
    settings = {**os.environ, "PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"}
    try:
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run(
                command,
                input=content,
                capture_output=True,
                timeout=SECONDS,
                check=True,
                cwd=folder,
                env=settings,
            )
    except subprocess.SubprocessError:
        raise ReadError(if_it_dies) from None
    answer = pickle.loads(done.stdout)
    if isinstance(answer, str):
        raise ReadError(answer)
    return answer
