"""One module for each of `striation`'s commands."""

import argparse
from collections.abc import Callable

AddParser = Callable[..., argparse.ArgumentParser]


class CommandError(Exception):
    """Bad input or a bad set-up: shown as one message, with exit status 2."""
