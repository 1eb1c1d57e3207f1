"""Readers of binary files, which `files.isolation` runs in a process of their own.

That process takes this folder as a top-level package, so that it starts without the rest of Striation.
Its modules therefore import each other relatively, and answer with built-in types and arrays alone.
"""


class Refusal(Exception):
    """With a sentence for the user."""
