"""What stops an import, and where in the file it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """Something that stops an import. Rows count from 1, as a spreadsheet shows them.

    A problem with a `key` is a question: putting one of its `choices` at that key of the mapping settles it.
    """

    message: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    key: str | None = None
    choices: Mapping[str, str] | None = None

    def __str__(self) -> str:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column}
        place = ", ".join(f"{name} {value}" for name, value in parts.items() if value)
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


class ReadError(ValueError):
    def __init__(self, problems: str | Sequence[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))
