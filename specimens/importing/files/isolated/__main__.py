"""A file on standard input, and what it holds pickled on standard output. A text there is a refusal."""

import pickle
import sys
from contextlib import suppress
from importlib import import_module

from . import Refusal

MEMORY_BYTES = 2**30

if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    answers, sys.stdout = sys.stdout.buffer, sys.stderr  # What a library prints must not spoil the answer.
    reader = import_module(f".{sys.argv[1]}", __package__)
    try:
        answer = reader.read(sys.stdin.buffer.read(), *map(int, sys.argv[2:]))
    except Refusal as refusal:
        answer = str(refusal)
    except Exception as error:
        answer = reader.CANNOT_OPEN.format(str(error)[:200] or type(error).__name__)
    pickle.dump(answer, answers)
