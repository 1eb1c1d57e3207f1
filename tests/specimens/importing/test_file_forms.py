"""Ordinary forms of one table all give that table."""

import io

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.specimens.importing.samples import RUNS, german, lines, read, runs_of, word, xlsx

TIDY = lines("stress,cycles,outcome", lambda s, n, r: f"{s},{n},{word(r)}")
GRID = [["stress", "cycles", "outcome"], *([s, n, word(r)] for s, n, r in RUNS)]
BODY = TIDY.split("\n", 1)[1]


def mark(runout, sign):
    return sign if runout else ""


TEXT_FORMS = {
    "semicolons": lines("stress;cycles;outcome", lambda s, n, r: f"{german(s)};{n};{word(r)}"),
    "tabs": TIDY.replace(",", "\t"),
    "pipes": TIDY.replace(",", " | "),
    "spaces": TIDY.replace(",", " "),
    "spaces with commas": lines("Spannung Zyklen Ergebnis", lambda s, n, r: f"{german(s)} {n} {word(r)}"),
    "spaces with units": lines(
        "# Stress (MPa) Cycles Result", lambda s, n, r: f"{s} {n} {'run out' if r else 'failed'}"
    ),
    "aligned": lines(
        "Stress amplitude   Cycles to failure   Note",
        lambda s, n, r: f"{s:<19}{n:<20}{mark(r, 'did not fail')}",
    ),
    "aligned with a gap": lines("Ra     stress  cycles", lambda s, n, r: f"{'' if r else 0.4:<7}{s:<8}{n}"),
    "sep line": "sep=:\n" + TIDY.replace(",", ":"),
    "CR": TIDY.replace("\n", "\r"),
    "CRCRLF": TIDY.replace("\n", "\r\r\n"),
    "quoted lines": "\n".join(f'"{line}"' for line in TIDY.split("\n")),
    "title": "Fatigue test, steel C45\nLoad control, cycles to failure\nDate:,2024-03-01\nFrequency,25,50\n\n"
    + TIDY,
    "units row": "stress,cycles,outcome\nMPa,-,\n" + BODY,
    "bracketed units row": "stress,cycles,outcome\n[N/mm²],[1],[-]\n" + BODY,
    "units row with a power": lines(
        "stress,N,outcome\nMPa,10^3,", lambda s, n, r: f"{s},{n / 1000},{word(r)}"
    ),
    "two-row header": "Stress,Cycles,Test\namplitude,to failure,result\n" + BODY,
    "three-row header": "Stress amplitude,Life,Result\nσa,Nf,\nMPa,cycles,\n" + BODY,
    "no header": BODY,
    "no header, life first": lines("", lambda s, n, r: f"{n}\t{s}"),
    "empty rows and columns": "\n\n".join(f",{line.replace(',', ',,')}," for line in TIDY.split("\n")),
    "side table": TIDY.replace("outcome", "outcome,,Stress,Mean life").replace(
        "21000,failure", "21000,failure,,400,27750"
    ),
    "footer": TIDY + "\nMean,2853833,\n\nRun-out limit,1e7,\n3 specimens were polished by hand\nChecked 2024",
    "summary rows": lines("id,stress,cycles", lambda s, n, r: f"A{n % 997}{s},{s},{n}")
    + "\nAverage,311,2853833\nMax,400,10000000",
    "repeated header": TIDY.replace("290,690000", "stress,cycles,outcome\n290,690000"),
    "German": lines(
        "Probe;Spannungsamplitude [N/mm²];Bruchlastspielzahl;Durchläufer",
        lambda s, n, r: f"P{s}{n};{german(s)};{german(n)};{'ja' if r else 'nein'}",
    ),
    "French": lines(
        "Amplitude de contrainte (MPa);Nombre de cycles à rupture;Résultat",
        lambda s, n, r: f"{german(s)};{f'{n:,}'.replace(',', chr(0x202F))};{'non rompue' if r else 'rompue'}",
    ),
    "Spanish": lines(
        "AMPLITUD DE TENSIÓN;NÚMERO DE CICLOS;ROTURA", lambda s, n, r: f"{s};{n};{'no' if r else 'sí'}"
    ),
    "Portuguese": lines(
        "Tensão alternada (MPa);Nº de ciclos;Observações", lambda s, n, r: f"{s};{n};{mark(r, 'não rompeu')}"
    ),
    "Chinese": lines(
        "应力幅/MPa,疲劳寿命（万次）,结果", lambda s, n, r: f"{s},{n / 1e4},{'未断' if r else '断裂'}"
    ),
    "symbols": "σa [MPa],Nf,Status\n" + BODY,
    "letters": "S,N,Result\n" + BODY,
    "snake case": "stress_amp_MPa,n_cycles,is_runout\n"
    + BODY.replace("failure", "False").replace("runout", "True"),
    "camel case": "StressAmplitude,CyclesToFailure,Failed?\n"
    + BODY.replace("failure", "Y").replace("runout", "N"),
    "reversals": lines("Sa,Reversals (2Nf),outcome", lambda s, n, r: f"{s},{2 * n},{word(r)}"),
    "2Nf": lines("Δσ/2 (MPa),2Nf", lambda s, n, r: f"{s},{2 * n}"),
    "millions": lines("S (MPa),N (×10⁶)", lambda s, n, r: f"{s},{n / 1e6}"),
    "kcycles": lines("stress,kcycles", lambda s, n, r: f"{s},{n / 1e3}"),
    "Mio": lines("Last;Lastwechsel in Mio.", lambda s, n, r: f"{german(s)};{german(n / 1e6)}"),
    "units in cells": lines("stress,cycles", lambda s, n, r: f"±{s} MPa,{n / 1e3}k{mark(r, '+')}"),
    "exponents": lines("stress;cycles", lambda s, n, r: f"{german(s)};{f'{n:.3E}'.replace('.', ',')}"),
    "powers": lines("stress,cycles", lambda s, n, r: f"{s},{n / 1e6}*10^6"),
    "superscripts": lines("stress,cycles", lambda s, n, r: f"{s},{'>10⁷' if r else f'{n / 1e6}×10⁶'}"),
    "quoted groups": lines("stress,cycles", lambda s, n, r: f'{s},"{n:,}"'),
    "space groups": lines("stress,cycles", lambda s, n, r: f"{s},{f'{n:,}'.replace(',', ' ')}"),
    "invisible": lines("stress\u200b,\u00a0cycles", lambda s, n, r: f"{s}\u200b,\u00a0{n} "),
    "greater than": lines("stress,cycles", lambda s, n, r: f"{s},{'>1e7' if r else n}"),
    "word in the cell": lines("stress,cycles", lambda s, n, r: f"{s},{n}{mark(r, ' (run-out)')}"),
    "sign column": lines("stress,,cycles", lambda s, n, r: f"{s},{mark(r, '>')},{n}"),
    "tick": lines("stress,cycles,Run-out", lambda s, n, r: f"{s},{n},{mark(r, '✓')}"),
    "two tick columns": lines(
        "stress,cycles,Bruch,kein Bruch", lambda s, n, r: f"{s},{n},{mark(not r, 'x')},{mark(r, 'x')}"
    ),
    "censor is failed": lines("stress,cycles,Censor", lambda s, n, r: f"{s},{n},{int(not r)}"),
    "censor is censored": lines("stress,cycles,Censor", lambda s, n, r: f"{s},{n},{int(r)}"),
    "two life columns": lines(
        "stress,Cycles to failure,Runout cycles", lambda s, n, r: f"{s},{mark(not r, n)},{mark(r, n)}"
    ),
    "ditto": lines("series,stress,cycles", lambda s, n, r: f"{'A' if n == 21000 else chr(34)},{s},{n}"),
}


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_text_forms(form):
    reading = read(TEXT_FORMS[form])
    assert runs_of(reading) == RUNS
    assert [series.load_quantity for series in reading.series] == ["stress_amplitude"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "Güte 表面") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("cp1252", "Güte é"),
        ("gbk", "表面抛光"),
        ("gbk", "告剪廓惮"),
        ("cp1251", "Полированная сталь"),
    ],
)
def test_encodings(encoding, name):
    content = lines("series,stress,cycles", lambda s, n, r: f"{name},{s},{n}").encode(encoding)
    assert (read(content).series[0].name, runs_of(read(content))) == (name, RUNS)


def test_one_stray_byte_does_not_garble_utf8():
    content = "series,stress,cycles,note\nGüte-Prüfstück,300,1e5,5 ".encode() + b"\xb5m"
    (series,) = read(content).series
    assert (series.name, series.runs[0].specimen["notes"]) == ("Güte-Prüfstück", "5 µm")


def test_xlsx_with_notes_on_another_sheet():
    assert (
        runs_of(read(xlsx(Notes=[["Read me"]], Data=[["Title"], [], *([None, *row] for row in GRID)])))
        == RUNS
    )


def test_xlsx_with_merged_loads():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 1, ["cycles", 21000, 34500])
        sheet.write(0, 0, "stress")
        sheet.merge_range(1, 0, 2, 0, 400)
    assert runs_of(read(content.getvalue())) == RUNS[:2]


def test_xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for number, row in enumerate(GRID):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    book.save(content)
    assert runs_of(read(content.getvalue())) == RUNS


def test_ods():
    book, sheet, content = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data"), io.BytesIO()
    for row in GRID:
        sheet.addElement(line := table.TableRow())
        for value in row:
            kind = (
                {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            )
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.write(content)
    assert runs_of(read(content.getvalue())) == RUNS
