"""`striation fit`: a file in, its curves out. It needs no database."""

import argparse
from dataclasses import replace
from typing import Any

from analyses.handover.handed_curve import Source
from analyses.procedures import prediction
from analyses.procedures.catalog import DEFAULT_MODEL, PROCEDURES, get_procedure
from analyses.procedures.covariates import ALL_COVARIATES
from analyses.procedures.cracks.rates import CrackRates
from analyses.procedures.entered.curve_check import CURVE_CHECK
from analyses.procedures.entered.curve_procedure import ENTERED_CURVE
from analyses.procedures.entered.entry import name_of
from analyses.procedures.procedure import Procedure
from analyses.results.input_types import CurveCopy
from analyses.results.inputs import Inputs, SeriesInputs, combine
from analyses.results.result_types import StoredFit
from models_engine import DEFAULT_SEED, FitError, Option
from models_engine.declaration import parse_options
from specimens.importing import SeriesRows
from striation.commands import CommandError, handing_on, input_files
from striation.commands.printing import Printed, describe_models, print_results

_ASKED = [
    *(Option(name, name, "number", None) for name in ("load", "cycles")),
    *(
        Option(name, name, "number" if one.kind == "number" else "text", None)
        for name, one in ALL_COVARIATES.items()
    ),
    *(Option(name, name, "number", None) for name in ("survival", "confidence")),
]


def declare(parser: argparse.ArgumentParser) -> None:
    parser.epilog = describe_models(one for one in PROCEDURES.values() if not one.takes_history)
    parser.add_argument("--model", default=DEFAULT_MODEL, metavar="NAME", help=f"default: {DEFAULT_MODEL}")
    input_files.add_file_arguments(parser, needs_file=False)
    input_files.add_pairs(
        parser, "--predict", "KEY=VALUE", f"ask the curve; keys: {', '.join(one.name for one in _ASKED)}"
    )
    input_files.add_curve_arguments(parser, "for block_life: constant-amplitude results")
    handing_on.add_arguments(parser)


@input_files.explaining_errors()
def run(arguments: argparse.Namespace) -> int:
    procedure = get_procedure(arguments.model)
    if procedure.takes_history:
        raise CommandError("A load history is counted by `striation rainflow FILE`.")
    if arguments.curve and (not procedure.takes_curve or procedure.needs_entered_curve):
        raise CommandError(f"The model {procedure.name} takes no --curve.")
    if arguments.entered and not (procedure.takes_curve or procedure.is_entered):
        raise CommandError(
            f"The model {procedure.name} takes no --entered. "
            f"To hold the file against that curve, add `--model {CURVE_CHECK.name}`."
        )
    curve: CurveCopy | None
    if procedure.is_entered:
        curve = input_files.entered_curve([*arguments.entered, *arguments.option])
        procedure, options = (CURVE_CHECK, {}) if arguments.file else (procedure, curve["options"])
    else:
        curve, options = input_files.curve_and_options(procedure, arguments)
    if procedure.needs_entered_curve and not curve:
        raise CommandError("Give the curve, such as `--entered weld_class=90 --entered convention=iiw`.")
    parcel = handing_on.Parcel(arguments)
    asked = dict(arguments.predict)
    question = prediction.Question.of(parse_options("--predict", _ASKED, asked))

    def predicted(inputs: Inputs, fit: StoredFit | None) -> prediction.Prediction | None:
        if not asked:
            return None
        if curve and (procedure.is_entered or procedure.needs_entered_curve):
            own = (
                question if "survival" in asked else replace(question, survival=curve["options"]["survival"])
            )
            return ENTERED_CURVE.predictor(inputs, curve["options"], DEFAULT_SEED).answer(own)
        return procedure.predictor(inputs, options, DEFAULT_SEED, fit).answer(question)

    if not arguments.file:
        if not curve or procedure.needs_entered_curve:
            raise CommandError(f"The model {procedure.name} needs a FILE of test results.")
        inputs = replace(Inputs.from_json(curve["inputs"]), curve=None if procedure.is_entered else curve)
        result, fit = procedure.work_out(inputs, options, DEFAULT_SEED)
        printed = Printed(name_of(curve["options"]), procedure.name, result, predicted(inputs, fit))
        parcel.add(Source(printed.series, procedure, inputs, options, result), fit)
        parcel.write()
        print_results([printed], as_json=arguments.json, brief=arguments.brief)
        return 0
    reading = input_files.read_file(
        arguments.file, input_files.mapping_of(arguments), any_crack_measure=procedure.name == CrackRates.name
    )
    further = input_files.curve_series(arguments)

    results, refusals = [], []
    for group in _groups(procedure, [*reading.series, *further], options):
        name = "; ".join(rows.name for rows in group)
        try:
            inputs = procedure.select(combine([SeriesInputs.from_rows(rows) for rows in group]))
            result, fit = procedure.work_out(replace(inputs, curve=curve), options, DEFAULT_SEED)
            found = predicted(inputs, fit)
            parcel.add(Source(name, procedure, inputs, options, result, notices=reading.warnings), fit)
        except FitError as error:
            refusals.append(f"{name}: {error}" if len(group) == 1 else str(error))
        else:
            results.append(Printed(name, procedure.name, result, found, reading.warnings))
    parcel.write()
    if results:
        print_results(results, as_json=arguments.json, brief=arguments.brief)
    if refusals:
        raise CommandError("\n".join(refusals))
    return 0


def _groups(
    procedure: Procedure, series: list[SeriesRows], options: dict[str, Any]
) -> list[list[SeriesRows]]:
    if procedure.pools_series:
        return [series]
    aside = [rows for rows in series if rows.name == options.get("kept_aside")]
    return [[rows, *aside] for rows in series if rows not in aside] or [aside]
