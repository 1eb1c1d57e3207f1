"""RPC-III and TDMS files. Their channels are offered as the columns of a table."""

import re

import numpy as np

from specimens.importing import limits
from specimens.importing.files.isolation import read_isolated
from specimens.importing.kinds.histories.signals import choose_load, is_named_time, load_unit
from specimens.importing.mapping import Mapping
from specimens.importing.problems import ReadError
from specimens.importing.rows import History, Reading
from specimens.importing.tables.table import Column, Scope, Table
from specimens.quantities import MAX_VALUE

_START = re.compile(rb"TDS[mh]|FORMAT[\0 ]{26}(BINARY|ASCII)")
_IF_IT_DIES = "The recording is damaged, or takes too much memory or time to open. Export fewer channels."


def is_recording(content: bytes) -> bool:
    return bool(_START.match(content))


def read_recording(content: bytes, mapping: Mapping, reading: Reading) -> None:
    channels = read_isolated("recordings", content, (limits.MAX_COLUMNS, limits.MAX_POINTS), _IF_IT_DIES)
    if not channels:
        raise ReadError(
            "The recording has no channel of numbers. A TDMS index file has none: upload the data."
        )
    columns = [
        Column(
            place, _title(name, unit), [] if values is None else [float(f"{one:.6g}") for one in values[:3]]
        )
        for place, (name, unit, values) in enumerate(channels)
    ]
    scope = Scope(Table(None, [], columns), mapping, reading)
    scope.holds("signal", f", with {len(columns):,} channels" if columns[1:] else "")
    column = choose_load(scope, columns, next(filter(is_named_time, columns), None))
    if column is None:
        return
    _, stated, values = channels[column.index]
    scope.assume(f"The load is the channel {column}.")
    # A channel's name is a code, in which words and numbers mean nothing.
    column.meaning = f"load [{stated}]" if stated.strip() else "load"
    kind, unit = load_unit(scope, column)
    if values is None:
        scope.problem(f"{column} has more than {limits.MAX_POINTS:,} points. Split the recording.")
    elif len(gaps := np.flatnonzero(~(np.abs(values := values.astype(float)) <= MAX_VALUE))):
        scope.problem(f"Point {gaps[0] + 1:,} of {column} is no finite number, so the signal has a gap.")
    elif not reading.problems:
        if unit and unit.factor != 1:
            scope.assume(f"{column} is converted from {unit.name}.")
        reading.history = History(values * (unit.factor if unit else 1), kind)


def _title(name: str, unit: str) -> str:
    title = f"{name[:200]} [{unit[:50]}]" if unit.strip() else name[:200]
    return " ".join(re.sub(r"[\0-\x1f\ud800-\udfff]", " ", title).split())
