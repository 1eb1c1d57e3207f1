"""The channels of an RPC-III or TDMS file: for each its name, its unit and its values."""

import io
from pathlib import Path
from typing import Any

from . import Refusal

CANNOT_OPEN = "The recording cannot be opened ({}). It may be damaged or incomplete. Export it again."


def read(content: bytes, most_channels: int, most_points: int) -> list[tuple[str, str, Any]]:
    """A channel with too many points has None for its values."""
    channels = _tdms(content) if content.startswith(b"TDS") else _rpc(content)
    if len(channels) > most_channels:
        raise Refusal(f"The recording has more than {most_channels:,} channels. Export those that you need.")
    return [
        (name, unit, one[:] if len(one) <= most_points else None) for name, unit, one in channels if len(one)
    ]


def _tdms(content: bytes) -> list[tuple[str, str, Any]]:
    from nptdms import TdmsFile

    file = TdmsFile.open(io.BytesIO(content))
    if file.file_status.incomplete_final_segment:
        raise Refusal("The recording is cut short: its last segment is incomplete. Export it again.")
    groups = [group for group in file.groups() if group.channels()]
    return [
        (
            f"{group.name}/{one.name}" if groups[1:] else one.name,
            str(one.properties.get("unit_string", "")),
            one,
        )
        for group in groups
        for one in group.channels()
        if one.dtype.kind in "fiu"
    ]


def _rpc(content: bytes) -> list[tuple[str, str, Any]]:
    import rpc3

    path = Path("recording")  # The library takes only a path. The caller removes the working folder.
    path.write_bytes(content)
    channels, _ = rpc3.read(str(path))
    return [(str(one.name), str(one.unit), one.data) for one in channels]
