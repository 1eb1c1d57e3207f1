from dataclasses import dataclass, field

from specimens.importing.files.delimited import Rows


@dataclass
class Sheet:
    """A text file is one sheet with no name. Rows and columns count from 0.

    `formats` has, by a number's place, the texts that are shown before and after it, and the factor that it
    is shown with. `warnings` and `assumptions` are passed on if the sheet is read.
    """

    name: str | None
    rows: Rows
    hidden: bool = False
    markup_is_known: bool = True
    formats: dict[tuple[int, int], tuple[str, str, float]] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
