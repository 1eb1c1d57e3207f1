"""One module for each of `striation`'s commands."""


class CommandError(Exception):
    """Bad input or a bad set-up: shown as one message, with exit status 2."""
