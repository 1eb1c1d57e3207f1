"""What a piece of text says about how a test ended."""

from functools import lru_cache

from specimens.importing.cells.numbers import RUNOUT_SIGNS
from specimens.importing.text import plain_signs, tokens
from specimens.importing.vocabulary import REMARKS, match

_NEGATION_REACH = 3


@lru_cache(maxsize=4096)
def meaning_of(text: str) -> str:
    """One of "failed", "runout", "unclear", or "" if the text does not speak of it."""
    if plain_signs(text) in RUNOUT_SIGNS:
        return "runout"
    found = [tag if isinstance(tag, frozenset) else frozenset[str]() for tag in match(tokens(text), REMARKS)]
    said: set[str] = set()
    for place, tags in enumerate(found):
        if tags & {"failed", "runout"}:
            negated = any("negation" in before for before in found[max(0, place - _NEGATION_REACH) : place])
            said |= {"unclear"} if negated else tags
    if not said:
        return "unclear" if any("doubtful" in tags for tags in found) else ""
    return said.pop() if len(said) == 1 else "unclear"
