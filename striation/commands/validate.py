"""`striation validate`: recompute the papers' tables and the known answers. It needs no database."""

import argparse
import json
import textwrap
from typing import Any

from analyses.self_check import run_self_check

NUMBERS = ("expected", "computed", "difference", "tolerance")
HEADER = ("Quantity", "Reference", "Computed", "Difference", "Tolerance", "Verdict")


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    record = run_self_check()
    print(json.dumps(record, indent=2, allow_nan=False) if arguments.json else _text(record))
    return 0 if record["passed"] else 1


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="  ")


def _text(record: dict[str, Any]) -> str:
    facts = {"Time": record["ran_at"], **record["environment"]}
    failed = [f"FAIL {case['source']}, {case['title']}" for case in record["cases"] if not case["passed"]]
    blocks = [
        ["Software validation", *(f"{name}: {value}" for name, value in facts.items())],
        [_wrapped(record["statement"])],
        *map(_case_lines, record["cases"]),
        ["Not covered", *(_wrapped(f"- {line}") for line in record["not_covered"])],
        [*failed, _wrapped(record["summary"])],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks)


def _case_lines(case: dict[str, Any]) -> list[str]:
    checks = case["checks"]
    rows = [(one["quantity"], *(one["text"][name] for name in (*NUMBERS, "verdict"))) for one in checks]
    width = max(len(row[0]) for row in [HEADER, *rows])
    lines = [
        f"{'Pass' if case['passed'] else 'FAIL'} {case['source']}, {case['title']}",
        _wrapped(case["method"]),
    ]
    for quantity, *numbers, verdict in [HEADER, *rows] if rows else []:
        lines.append(f"  {quantity:{width}}{''.join(f' {text:>14}' for text in numbers)}  {verdict}")
    lines += [
        _wrapped(f"Misprint. {one['quantity']} is printed as {one['misprinted']}. {one['evidence']}")
        for one in checks
        if one["misprinted"]
    ]
    return [*lines, _wrapped(f"The case stopped. {case['error']}")] if case["error"] else lines
