"""What a piece of text says about how a test ended."""

from functools import lru_cache

from specimens.importing.cells.numbers import RUNOUT_SIGNS
from specimens.importing.text import plain_signs, tokens
from specimens.importing.vocabulary import REMARKS, STATES, match

_NEGATION_REACH = 3
_STATES = frozenset({"running", "planned", "open"})
_LONGEST_STATE = 200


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


@lru_cache(maxsize=4096)
def state_of(text: str, is_remark: bool = False) -> str:
    """Whether it says that a test is "running" or "planned". "open" is planned only where there is no life.

    A remark may speak of anything, as "running hot" and "retest planned" do, so it must say little else.
    """
    if len(text) > _LONGEST_STATE:
        return ""
    found = [one for one in match(tokens(text), STATES) if one != {"filler"} and not str(one).isdigit()]
    tags = [one if isinstance(one, frozenset) else frozenset[str]() for one in found]
    place = next((place for place, own in enumerate(tags) if own & _STATES), None)
    if place is None or (place and "negation" in tags[place - 1]):
        return ""
    (state,) = tags[place] & _STATES
    stands_alone = place == 0 and (len(tags) == 1 or "follower" in tags[1])
    if state != "running":
        return state if stands_alone and not meaning_of(text) else ""
    is_meant = stands_alone or not is_remark or "sure" in tags[place]
    return state if is_meant and meaning_of(text) in ("", "runout") else ""


def says_finished(text: str) -> bool:
    """Such as "done", which does not say how."""
    return STATES.get(tokens(text)) == {"finished"}
