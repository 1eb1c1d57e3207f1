"""Holds stored JSON against the type that declares it."""

from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from analyses.results.input_types import RunColumns, SeriesCopy
from specimens.fields import FROZEN_WITH_RUNS, SERIES_FIELDS, names

_DECLARED_KEYS = {RunColumns: names(FROZEN_WITH_RUNS), SeriesCopy: names(SERIES_FIELDS)}


def faults(value, shape, path=""):
    """Each place where the value is not of the shape."""
    origin, parts = get_origin(shape), get_args(shape)
    if is_typeddict(shape) and isinstance(value, dict):
        hints = get_type_hints(shape)
        unknown = value.keys() - hints.keys() - set(_DECLARED_KEYS.get(shape, ()))
        yield from (f"{path}/{key}" for key in unknown | (shape.__required_keys__ - value.keys()))
        for key in value.keys() & hints.keys():
            yield from faults(value[key], hints[key], f"{path}/{key}")
    elif origin in (Union, UnionType):
        if all(next(faults(value, part), None) is not None for part in parts):
            yield path
    elif origin in (list, dict) and isinstance(value, origin):
        for key, inner in value.items() if origin is dict else enumerate(value):
            yield from faults(inner, parts[-1], f"{path}/{key}")
    elif not _is_plain(value, shape):
        yield path


def _is_plain(value, shape):
    if get_origin(shape) is Literal:
        return value in get_args(shape)
    allowed = {float: (int, float), int: (int,), str: (str,), bool: (bool,), NoneType: (NoneType,)}
    return shape is Any or type(value) in allowed.get(shape, ())
