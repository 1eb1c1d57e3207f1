"""One made-up campaign, and the means to save and read it in many forms."""

import io

import xlsxwriter

from specimens.importing import Mapping, read_results, with_answer

RUNS = [
    (400, 21000, False),
    (400, 34500, False),
    (340.5, 98000, False),
    (340.5, 151000, False),
    (290, 690000, False),
    (290, 1440000, False),
    (250, 3250000, False),
    (250, 10000000, True),
    (240, 10000000, True),
]


def lines(header, row, runs=RUNS):
    return "\n".join([header, *(row(*run) for run in runs)])


def word(runout):
    return "runout" if runout else "failure"


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def read(content, answers=None, **mapping):
    for key, value in (answers or {}).items():
        mapping = with_answer(mapping, key, value)
    content = content.encode() if isinstance(content, str) else content
    return read_results(content, "results.csv", Mapping.from_json(mapping))


def runs_of(reading):
    reading.require_sound()
    return [(run.load, run.cycles, run.runout) for series in reading.series for run in series.runs]
