"""A value in a text box: how it is shown there, and how a number is read back."""

from typing import Any

from specimens.importing.cells.numbers import parse_number


def cell_text(value: Any) -> str:
    """On one line, as a browser's text box would send it back."""
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if (typed := parse_number(text)) and typed.ambiguous else text
    return "" if value is None else " ".join(str(value).splitlines()).strip()


def read_number(text: str) -> float | None:
    if not text:
        return None
    typed = parse_number(text)
    if typed is None or typed.prefix or typed.rest:
        raise ValueError("Enter a number alone.")
    if typed.ambiguous:
        small, large = sorted((typed.value("."), typed.value(",")))
        raise ValueError(f"This can be read in two ways. Write {cell_text(large)} or {cell_text(small)}.")
    return typed.value()
