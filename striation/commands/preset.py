"""`striation preset`: a published equation as a calculator. It needs no data and no database."""

import argparse
import json
import textwrap
from dataclasses import asdict
from typing import Any

from analyses.procedures.presets.calculator import answers, describe, range_text
from models_engine import FitError, Option
from models_engine.presets import PRESETS, Evaluation, Preset, get_preset
from striation.commands import CommandError
from striation.commands.input_files import pair


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help=f"one of {', '.join(PRESETS)}")
    parser.add_argument(
        "--input",
        action="append",
        default=[],
        type=pair,
        metavar="KEY=VALUE",
        help="one of the preset's inputs",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    given = dict(arguments.input)
    if len(given) < len(arguments.input):
        raise CommandError("An input is given twice. Give each one once.")
    if arguments.name is None:
        if given:
            raise CommandError(f"Name the preset that the inputs are for: {', '.join(PRESETS)}.")
        if arguments.json:
            print(json.dumps({"presets": [_declaration(preset) for preset in PRESETS.values()]}, indent=2))
        else:
            print("\n\n".join(map(_listing, PRESETS.values())))
        return 0
    try:
        found = get_preset(arguments.name).evaluate(**given)
    except FitError as error:
        raise CommandError(error) from error
    print(json.dumps(describe(found), indent=2, allow_nan=False) if arguments.json else _answer(found, given))
    return 0


def _declaration(preset: Preset) -> dict[str, Any]:
    texts = ("name", "title", "summary", "material", "reference", "equation", "warnings")
    return {name: getattr(preset, name) for name in texts} | {
        "inputs": [vars(option) for option in preset.inputs],
        "outputs": [asdict(output) for output in preset.outputs],
        "ranges": [asdict(covered) for covered in preset.ranges],
    }


def _listing(preset: Preset) -> str:
    inputs = [
        f"  {o.name}={'|'.join(o.choices) or 'NUMBER'}  {_setting(o, o.default)} by default"
        for o in preset.inputs
    ]
    return "\n".join([f"{preset.name}: {preset.title}", f"  {preset.material}", *inputs])


def _setting(option: Option, value: Any) -> str:
    return f"{option.title}: {f'{value:g}' if isinstance(value, float) else value} {option.unit}".strip()


def _answer(found: Evaluation, given: dict[str, str]) -> str:
    preset = found.preset
    blocks = [
        [preset.title, preset.reference, preset.material, f"Range: {range_text(preset)}"],
        [
            _setting(o, found.inputs[o.name]) + ("" if o.name in given else " (default)")
            for o in preset.inputs
        ],
        [f"{row['title']}: {row['text']} {row['detail']}".strip() for row in answers(found)],
        [textwrap.fill(f"Warning: {warning}", 100, subsequent_indent="  ") for warning in found.warnings],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)
