"""`striation fit`: a file in, its curves out. It needs no database."""

import argparse
import json
import shlex
import sys
from pathlib import Path
from typing import Any

from analyses.results import prediction
from analyses.results.catalog import DEFAULT_MODEL, PROCEDURES, get_procedure
from analyses.results.inputs import SeriesInputs, combine
from analyses.results.prediction import Question
from config.commands import AddParser, CommandError
from config.commands.text import describe_models, prediction_text, result_text
from models_engine import DEFAULT_SEED, FitError, Option
from models_engine.declaration import parse_options
from specimens.importing import Mapping, Problem, ReadError, Reading, read_results, with_answer
from specimens.importing.limits import MAX_BYTES

_ASKED = [Option(name, name, "number", None) for name in ("load", "cycles", "ra", "survival", "confidence")]
_ASKED.append(Option("treatment", "treatment", "text", None))


def declare(add_parser: AddParser) -> None:
    parser = add_parser(
        "fit",
        help="fit each series in a results file",
        epilog=describe_models(PROCEDURES.values()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--model", default=DEFAULT_MODEL, metavar="NAME", help=f"default: {DEFAULT_MODEL}")
    repeated: dict[str, Any] = {"action": "append", "default": [], "type": pair}
    parser.add_argument("--option", metavar="KEY=VALUE", help="one of the model's options", **repeated)
    parser.add_argument("--column", metavar="ROLE=HEADER", help="say what a column holds", **repeated)
    parser.add_argument("--sheet", metavar="NAME", help="the workbook's sheet to read")
    parser.add_argument("--answer", metavar="KEY=VALUE", help="answer a question about the file", **repeated)
    parser.add_argument(
        "--predict",
        metavar="KEY=VALUE",
        help=f"ask the curve; keys: {', '.join(one.name for one in _ASKED)}",
        **repeated,
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=run)


def pair(text: str) -> tuple[str, str]:
    key, equals, value = (
        text.rpartition("=") if text.startswith(("outcomes.", "rows.")) else text.partition("=")
    )
    if not equals:
        raise argparse.ArgumentTypeError(f"“{text}” needs the form NAME=VALUE")
    return key.strip(), value.strip()


def run(arguments: argparse.Namespace) -> int:
    try:
        procedure = get_procedure(arguments.model)
        options = procedure.parse_options(dict(arguments.option))
        question = Question.of(parse_options("--predict", _ASKED, dict(arguments.predict)))
        reading = _read(arguments)
    except (FitError, ReadError) as error:
        raise CommandError(error) from error

    groups = [reading.series] if procedure.pools_series else [[rows] for rows in reading.series]
    if (wanted := options.get("kept_aside")) and not procedure.pools_series:
        aside = [rows for rows in reading.series if rows.name == wanted]
        groups = [[rows, *aside] for rows in reading.series if rows.name != wanted] or groups
    results, refusals = [], []
    for group in groups:
        name = ", ".join(rows.name for rows in group)
        try:
            inputs = combine([SeriesInputs.from_rows(rows) for rows in group])
            result = procedure.run(inputs, options, DEFAULT_SEED)
            if arguments.predict:
                found = prediction.answer(procedure.curve(inputs, options, DEFAULT_SEED), inputs, question)
                result["prediction"] = (
                    prediction.as_json(found) if arguments.json else prediction_text(found, result)
                )
        except FitError as error:
            refusals.append(f"{name}: {error}")
        else:
            del result["charts"]
            result["warnings"] = [*reading.warnings, *result["warnings"]]
            results.append({"series": name, "model": procedure.name, **result})
    if results and arguments.json:
        print(json.dumps({"results": results}, indent=2, allow_nan=False))
    elif results:
        print("\n\n".join(result_text(result) for result in results))
    if refusals:
        raise CommandError("\n".join(refusals))
    return 0


def _read(arguments: argparse.Namespace) -> Reading:
    try:
        with arguments.file.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {arguments.file}: {error.strerror}.") from error
    mapping = {"sheet": arguments.sheet, "columns": dict(arguments.column)}
    for key, value in arguments.answer:
        mapping = with_answer(mapping, key, value)
    reading = read_results(content, arguments.file.name, Mapping.from_json(mapping))
    if reading.problems:
        raise CommandError("\n".join(map(_with_remedy, reading.problems)))
    for sentence in (*reading.assumptions, *(f"Warning: {warning}" for warning in reading.warnings)):
        print(sentence, file=sys.stderr)
    return reading


def _with_remedy(problem: Problem) -> str:
    answers = [
        f"\n  --answer {shlex.quote(f'{problem.key}={value}')}    {label}"
        for value, label in (problem.choices or {}).items()
    ]
    return f"{problem}{''.join(answers)}"
