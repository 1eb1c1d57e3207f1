"""One cell as yes or no, or as one of a field's choices."""

from collections.abc import Mapping

from specimens.importing.text import fold, tokens
from specimens.importing.vocabulary import CODES


def flag_named(text: str) -> bool | None:
    if fold(text) in CODES["yes"]:
        return True
    return False if fold(text) in CODES["no"] else None


def choice_named(text: str, choices: Mapping[str, str]) -> str | None:
    """The choice that has this name or title. Case and punctuation do not count."""
    return next(
        (name for name, title in choices.items() if tokens(text) in (tokens(name), tokens(title))), None
    )
