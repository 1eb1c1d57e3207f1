"""Where the `striation` script of release 1.0.0 looks for the command line."""

from striation.cli import main

__all__ = ["main"]
