"""Results and declarations as plain text, for a terminal."""

import json
import textwrap
from collections.abc import Iterable
from typing import Any

from analyses.procedures.prediction import Prediction, as_lines
from analyses.procedures.procedure import Procedure
from analyses.results import formatting


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent + "  ")


def describe_models(procedures: Iterable[Procedure]) -> str:
    lines = ["models and their options:"]
    for procedure in procedures:
        lines.append(_wrapped(f"{procedure.name}: {procedure.summary}", "  "))
        for option in procedure.options:
            values = "|".join(option.choices) or option.kind.upper()
            default = "" if option.default in (None, "") else f" Default: {option.default}."
            lines.append(_wrapped(f"{option.name}={values}  {option.help}{default}", "      "))
    return "\n".join(lines).replace("%", "%%")


def table_text(table: dict[str, Any]) -> str:
    columns = table["columns"]
    header = [f"{c['title']} ({c['unit']})" if c["unit"] else c["title"] for c in columns]
    rows = [
        [formatting.cell(v, c["kind"]) for v, c in zip(row, columns, strict=True)] for row in table["rows"]
    ]
    widths = [max(map(len, cells)) for cells in zip(header, *rows, strict=True)]
    lines = [
        "  ".join(
            text.ljust(width) if column["kind"] == "text" else text.rjust(width)
            for text, width, column in zip(row, widths, columns, strict=True)
        ).rstrip()
        for row in ([header, *rows] if rows else [])
    ]
    return "\n".join(filter(None, [table["title"], *lines, _wrapped(table["note"])]))


def prediction_text(found: Prediction, result: dict[str, Any]) -> str:
    lines = [f"{line['title']}: {line['text']}  {line['detail']}".rstrip() for line in as_lines(found)]
    warnings = [_wrapped(f"Warning: {one}") for one in found.warnings if one not in result["warnings"]]
    return "\n".join(["Prediction", *lines, *warnings])


def print_results(results: list[dict[str, Any]], as_json: bool) -> None:
    without_charts = [{name: value for name, value in one.items() if name != "charts"} for one in results]
    if as_json:
        print(json.dumps({"results": without_charts}, indent=2, allow_nan=False))
    else:
        print("\n\n".join(map(result_text, results)))


def result_text(result: dict[str, Any]) -> str:
    counts = (
        f"{formatting.count(result['failures'], 'failure')}, {formatting.count(result['runouts'], 'run-out')}"
    )
    head = [
        f"{result['series']}: {result['model']}" + (f", {counts}" if result["failures"] else ""),
        _wrapped(result["summary"]),
        *(_wrapped(f"Warning: {warning}") for warning in result["warnings"]),
    ]
    parts = ["\n".join(head), result.get("prediction"), *map(table_text, result["tables"])]
    return "\n\n".join(filter(None, [*parts, _wrapped(result["method_note"])]))
