"""`striation fit --hand-on`: each curve as files for other programs."""

import argparse
import sys
from pathlib import Path

from analyses.handover.files import ORDERS, File, files_of, make_file
from analyses.handover.handed_curve import NO_CURVE, Source, Wanted, handed_curve, hands_on
from analyses.procedures.covariates import CURVE_COVARIATES
from analyses.results.result_types import StoredFit
from models_engine import DEFAULT_SEED, FitError, Option
from models_engine.declaration import parse_options
from models_engine.handover import life_grid
from models_engine.life.walker.ratios import MEASURES
from striation.commands import CommandError, input_files

_GRID = ("first", "last", "per_decade")
_KEYS = [
    *(Option(name, name, "number", None) for name in _GRID),
    Option("measure", "measure", "choice", None, choices=MEASURES),
    Option("order", "order", "choice", "life_first", choices=ORDERS),
    *(
        Option(name, name, "number" if one.kind == "number" else "text", None)
        for name, one in CURVE_COVARIATES.items()
    ),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--hand-on", type=Path, metavar="FOLDER", help="write each curve there, as CSV and as constants"
    )
    keys = ", ".join(one.name for one in _KEYS)
    input_files.add_pairs(parser, "--points", "KEY=VALUE", f"for --hand-on; keys: {keys}")


class Parcel:
    """Gathers the files of every curve, so that none is written if one would replace another."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.folder: Path | None = arguments.hand_on
        if arguments.points and not self.folder:
            raise CommandError("--points needs --hand-on FOLDER.")
        asked = parse_options("--points", _KEYS, dict(arguments.points))
        given = {name: value for name, value in asked.items() if value is not None}
        grid = {name: given[name] for name in _GRID if name in given}
        if grid and not {"first", "last"} <= set(grid):
            raise CommandError("A grid needs both its ends, such as `--points first=1e4 --points last=1e7`.")
        self.order = given["order"]
        self.wanted = Wanted(
            lives=life_grid(**grid).tolist() if grid else None,
            measure=given.get("measure"),
            covariates={name: given[name] for name in CURVE_COVARIATES if name in given},
        )
        self.files: list[File] = []

    def add(self, source: Source, fit: StoredFit | None) -> None:
        if not self.folder:
            return
        if not hands_on(source.procedure, source.result):
            raise FitError(NO_CURVE)
        predictor = source.procedure.predictor(source.inputs, source.options, DEFAULT_SEED, fit)
        handed = handed_curve(source, predictor, self.wanted)
        for sentence in (*handed.found.omissions, *handed.found.warnings):
            print(f"{source.title}: {sentence}", file=sys.stderr)
        self.files += [make_file(handed, which, self.order) for which in files_of(handed)]

    def write(self) -> None:
        if not self.folder or not self.files:
            return
        paths = [self.folder / one.name for one in self.files]
        try:
            for path in paths:
                if paths.count(path) > 1:
                    raise CommandError(
                        f"Two series would both be written as {path}. Give them shorter names."
                    )
                if path.exists():
                    raise CommandError(f"{path} exists already. Name another folder.")
            self.folder.mkdir(parents=True, exist_ok=True)
            for path, one in zip(paths, self.files, strict=True):
                path.write_bytes(one.content)
                print(f"Wrote {path}", file=sys.stderr)
        except OSError as error:
            raise CommandError(f"Cannot write to {self.folder}: {error.strerror}.") from None
