"""Names of series, materials and finishes that are typed a little differently from row to row."""

import re
from collections import Counter

from specimens.importing.tables.table import Column, Scope
from specimens.importing.text import fold, listed, plain_signs, quoted

# Cyrillic and Greek letters that cannot be told from Latin ones in print.
_TWINS = str.maketrans("авекмнорстухαβεικορτχ", "abekmhopctyxabeikoptx")
_SPELLED_OUT = (("ae", "a"), ("oe", "o"), ("ue", "u"))


def name_key(text: str) -> str:
    """The same for names that differ only in case, spacing, encoding or a closing stop."""
    return " ".join(plain_signs(text).casefold().split()).rstrip(".,;: ") or text


def _loose_key(text: str) -> str:
    """Also without accents, and without what parts words. Signs that part numbers, or end a name, count."""
    key = fold(name_key(text))
    if re.search("[a-z]", key):
        key = key.translate(_TWINS)
    for long, short in _SPELLED_OUT:
        key = re.sub(f"(?<=[a-z]){long}(?=[a-z])", short, key)
    return re.sub(r"(?<=[^\W\d])[-_. ]+(?=[^\W\d])|(?<=[^\W\d])[_ ](?=\d)|(?<=\d)[-_ ](?=[^\W\d])", "", key)


def one_spelling(scope: Scope, column: Column) -> list[str]:
    """Each row's name, spelled as it first appears. Names that may be one, or may not, are asked about."""
    texts = column.texts()
    first: dict[str, str] = {}
    spelled = {text: first.setdefault(name_key(text), text) for text in Counter(texts)}
    if varied := [text for text, name in spelled.items() if fold(text).split() != fold(name).split()]:
        example = f"{quoted(varied[0])} and {quoted(spelled[varied[0]])}"
        scope.assume(f"In {column}, names that differ only as {example} do are one.")
    alike: dict[str, list[str]] = {}
    for name in first.values():
        alike.setdefault(_loose_key(name), []).append(name)
    for names in (names for names in alike.values() if len(names) > 1):
        question = f"{listed(list(map(quoted, names)))} look alike. Are they one name?"
        answers = ("Yes: they are one", "No: they are different")
        if scope.decide(f"same_name_{names[0][:60]}", question, *answers, texts.index(names[1]), column):
            spelled = {text: names[0] if name in names else name for text, name in spelled.items()}
    return [spelled[text] for text in texts]
