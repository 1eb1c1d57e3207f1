"""The words for how and where a specimen broke, from origins.toml."""

import re
from functools import lru_cache

from specimens.importing.text import tokens
from specimens.importing.vocabulary import REMARKS, _load, _phrases, match

_words = _load("origins")
_HEADERS, _LOOSE_HEADERS = _phrases(_words["headers"]), _phrases(_words["loose_headers"])
# "Broke in grip" says no more than "grip".
_OF_FAILING = {words: frozenset({"harmless"}) for words, tags in REMARKS.items() if tags == {"failed"}}
_WORDS = {**_OF_FAILING, **_phrases(_words["words"])}
_BRACKETS = re.compile(r"[(\[].*?[)\]]")


def field_headed(title: str, *, loosely: bool = False) -> str:
    """The name of the field that has this header, or nothing."""
    words = tokens(_BRACKETS.sub(" ", title[:300]))
    return "".join((_LOOSE_HEADERS if loosely else _HEADERS).get(words, ()))


@lru_cache(maxsize=4096)
def origin_named(text: str) -> str:
    """Nothing for a text that leaves any doubt, such as "below surface", "near grip" or "pore?"."""
    found = list(match(tokens(text), _WORDS))
    if "?" in text or any(isinstance(one, str) for one in found):
        return ""
    origins = {tag for tags in found for tag in tags} - {"harmless"}
    return origins.pop() if len(origins) == 1 else ""
