"""Refuses what JSON can spell but a database cannot keep."""

import re
import sys
from typing import Any

from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.parsers import JSONParser

MAX_DEPTH = 20
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")


class StorableJSONParser(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return require_storable(super().parse(*args, **kwargs))
        except RecursionError:
            raise ParseError(f"JSON may be nested {MAX_DEPTH} deep.") from None


def require_storable(value: Any, path: tuple[str, ...] = ()) -> Any:
    fault = ""
    if len(path) > MAX_DEPTH:
        fault = f"JSON may be nested {MAX_DEPTH} deep."
    elif isinstance(value, str) and _NOT_TEXT.search(value):
        fault = "Text cannot hold a NUL character or half of a surrogate pair."
    elif isinstance(value, int | float) and not abs(value) <= sys.float_info.max:
        fault = "This number is too large."
    elif isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            require_storable(key, path)
            require_storable(inner, (*path, str(key)))
    if fault:
        raise ValidationError({".".join(path): [fault]})
    return value
