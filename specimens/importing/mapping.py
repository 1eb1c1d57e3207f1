"""What the user says about a file, overriding what the reader would infer."""

from dataclasses import dataclass, field
from typing import Any

from specimens.importing.reading import ReadError

ROLES = ("stress", "cycles", "outcome", "specimen", "series", "ra")


@dataclass(frozen=True)
class Mapping:
    sheet: str | None = None
    columns: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_json(cls, data: Any) -> "Mapping":
        if not isinstance(data, dict) or set(data) - {"sheet", "columns"}:
            raise ReadError("A mapping is an object with the keys sheet and columns.")
        columns = data.get("columns") or {}
        if not isinstance(columns, dict) or set(columns) - set(ROLES):
            raise ReadError(f"The roles a column can have are {', '.join(ROLES)}.")
        return cls(data.get("sheet"), {role: str(header) for role, header in columns.items()})
