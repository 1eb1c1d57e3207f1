"""What is ambiguous is asked, and what is wrong is refused with its place."""

import io
import random
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter

from specimens.importing import ReadError, limits
from tests.specimens.importing.samples import lines, read, runs_of, word, xlsx

AMBIGUOUS = [
    ("stress;cycles\n1.250;21000\n1.100;90000", "decimal_marks.load", ",", (1250, 21000, False)),
    ("stress;kcycles\n300;1.250\n250;9.400", "decimal_marks.cycles", ".", (300, 1250, False)),
    ("stress,cycles\n300,1.44\n250,9.4", "units.cycles", "Mcycles", (300, 1440000, False)),
    ("stress (tsi),cycles\n30,21000", "units.load", "kgf/mm²", (294.1995, 21000, False)),
    ("All stresses in ksi\nstress,cycles\n10,21000", "units.load", "MPa", (10, 21000, False)),
    ("force,cycles\n3000,21000", "units.load", "N", (3, 21000, False)),
    ("strain,cycles\n0.5,21000", "units.load", "%", (0.005, 21000, False)),
    ("stress,cycles x106\n300,2\n200,90", "units.cycles", "Mcycles", (300, 2e6, False)),
    (
        "Maximum stress is given\nstress,cycles\n300,21000",
        "load_quantity",
        "stress_maximum",
        (300, 21000, False),
    ),
    ("sforzo,cycles\n300,21000\n250,90000", "columns.load", "sforzo", (300, 21000, False)),
    ("stress,strain,cycles\n300,0.002,21000", "columns.load", "strain", (0.002, 21000, False)),
    ("stress,cycles,cycles\n300,21000,35000", "columns.cycles", "C", (300, 35000, False)),
    ("300,0.4,21000\n250,0.5,90000", "columns.load", "A", None),
    (
        "stress,cycles,runout\n300,21000,1\n250,90000,1\n200,1e7,0",
        "outcomes.1",
        "failure",
        (300, 21000, False),
    ),
    (
        "stress,cycles,censor\n300,21000,0\n250,90000,1\n240,3e5,0\n200,7e5,1",
        "outcomes.1",
        "failure",
        (300, 21000, True),
    ),
    ("stress,cycles,result\n300,21000,ok\n200,9e5,failed", "outcomes.ok", "runout", (300, 21000, True)),
    (
        "stress,cycles,result\n300,21000,\n200,9e5,failed\n100,1e7,runout",
        "outcomes.empty",
        "failure",
        (300, 21000, False),
    ),
    ("stress,cycles,result\n300,>21000,failed", "rows.2", "runout", (300, 21000, True)),
    ("stress,cycles,note\n300,21000,not a runout", "rows.2", "failure", (300, 21000, False)),
    ("stress,cycles,note\n300,21000,test stopped", "rows.2", "runout", (300, 21000, True)),
    ("stress,cycles\n300,5e6*\n400,21000", "rows.2", "runout", (300, 5e6, True)),
    (
        "stress,cycles\n200,20916300\n210,20916300\n300,21000",
        "choices.runouts_at_20916300",
        "yes",
        (200, 20916300, True),
    ),
    ("stress,cycles\n300,21000\n,35000", "choices.fill_loads", "yes", (300, 21000, False)),
    ("stress,cycles\n250,\n300,21000", "choices.skip_incomplete", "yes", (300, 21000, False)),
    ("stress,cycles,,stress,cycles\n300,21000,,280,9000", "choices.side_table_D", "yes", (300, 21000, False)),
]


@pytest.mark.parametrize(("content", "key", "answer", "first"), AMBIGUOUS)
def test_it_asks_and_takes_the_answer(content, key, answer, first):
    question = read(content).problems[0]
    assert question.key == key
    assert answer in question.choices
    if first:
        assert runs_of(read(content, {key: answer}))[0] == first


@pytest.mark.parametrize(
    ("cells", "loads"),
    [("1.250 950", [1250, 950]), ("1.250 0.95", [1.25, 0.95]), ("250.125 300.375", [250.125, 300.375])],
)
def test_the_column_and_its_meaning_decide_the_mark(cells, loads):
    rows = [f"{cell};21000{place}" for place, cell in enumerate(cells.split())]
    assert [run[0] for run in runs_of(read("\n".join(["stress;cycles", *rows])))] == loads


@pytest.mark.parametrize(
    "cell",
    [
        "0",
        "-3",
        "inf",
        "nan",
        "1e999",
        "12O00",
        "1.2.3",
        "<1e4",
        "#DIV/0!",
        "runout",
        "2024-01-05",
        "1e4-2e4",
        "12 34",
    ],
)
def test_a_bad_life_is_refused_with_its_place(cell):
    (problem,) = read(f"stress;cycles\n300;21000\n280;{cell}\n250;90000").problems
    assert (problem.row, problem.column) == (3, "cycles")


def test_a_bad_last_row_is_no_footer():
    (problem,) = read(xlsx(Data=[["stress", "cycles"], [300, 21000], ["abc", 90000]])).problems
    assert (problem.sheet, problem.row, problem.column) == ("Data", 3, "stress")


def test_a_separator_inside_a_number_is_refused():
    assert "more values" in read("stress,cycles\n300,21000\n250,1,440,000").problems[0].message


def test_a_stray_quote_hides_no_run():
    assert len(runs_of(read('stress,cycles,note\n300,21000,"big\n280,45000,\n250,90000,'))) == 3


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b" \n,,\n",
        b"stress,cycles\n",
        b"%PDF-1.7",
        b"PK\x03\x04junk",
        b"\x89PNG\0\0\1",
        b"\xd0\xcf\x11\xe0junk",
    ],
)
def test_a_file_with_no_table_is_refused(content):
    with pytest.raises(ReadError):
        read(content)


def far_corner():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "stress")
        sheet.write(1_048_575, 16_383, "stray")
    return content.getvalue()


def padded_workbook():
    content = io.BytesIO(xlsx(Data=[["stress", "cycles"], [300, 21000]]))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("pad", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // 2**20 + 1):
            part.write(bytes(2**20))
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bytes(limits.MAX_BYTES + 1), "larger than"),
        (lambda: "stress,cycles\n" + "300,1e5\n" * (limits.MAX_ROWS + 1), "rows"),
        (lambda: "stress,cycles" + ",x" * limits.MAX_COLUMNS + "\n300,1e5", "columns"),
        (far_corner, "stray cell"),
        (padded_workbook, "unpacks"),
    ],
    ids=["bytes", "rows", "columns", "far corner", "unpacked"],
)
def test_it_refuses_what_is_past_a_limit(make, cause):
    with pytest.raises(ReadError, match=cause):
        read(make())


def test_a_damaged_file_never_crashes_the_reader():
    generator = random.Random(1)
    whole = lines(
        "id,stress,cycles,outcome,R,Ra,date", lambda s, n, r: f"A{n},{s},{n},{word(r)},-1,0.4,1.2.2024"
    )
    pieces = [*',;\t\n">.- e0(', "\n\n", "σ", "stress", "cycles", "Mean", "1.250", "ksi", "x", "10^", "R=0"]
    sound = 0
    for _ in range(600):
        text = whole
        for _ in range(generator.randint(1, 6)):
            at = generator.randrange(len(text))
            text = text[:at] + generator.choice(pieces) + text[at + generator.choice([0, 1, 9]) :]
        with suppress(ReadError):
            assert all(load > 0 and cycles > 0 for load, cycles, _ in runs_of(read(text)))
            sound += 1
    assert 0 < sound < 600
