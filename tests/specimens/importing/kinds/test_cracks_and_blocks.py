import pytest

from tests.specimens.importing.samples import read


def readings(reading):
    runs = [run for series in reading.require_sound().series for run in series.runs]
    return [(run.load, *run.run["crack_readings"].values()) for run in runs]


def two(measure, loads=(None, None)):
    return [(loads[0], measure, [0, 1000, 2000], [0.4, 0.5, 0.7]), (loads[1], measure, [0, 1000], [0.4, 0.6])]


FORMS = {
    "long": (
        "specimen,cycles,2a (mm)\nA,0,0.4\nA,1000,0.5\nA,2000,0.7\nB,0,0.4\nB,1000,0.6\nTotal,4000,2.6",
        two("whole"),
    ),
    "first rows only": (
        "Probe;Spannung;N;a [µm]\nA;250;0;400\n;;1.000;500\n;;2.000;700\nB;220;0;400\n;;1.000;600",
        two("half", (250, 220)),
    ),
    "by load": (
        "stress,kcycles,total crack length\n250,0,0.4\n250,1,0.5\n250,2,0.7\n220,0,0.4\n220,1,0.6\n",
        two("whole", (250, 220)),
    ),
    "left and right": (
        "id,cycles,hole diameter (µm),left crack (µm),right crack "
        "(µm)\nA,0,400,0,0\nA,1000,,40,60\nA,2000,,100,200\nB,0,400,0,0\nB,1000,,90,110",
        two("whole"),
    ),
    "wide": (
        "Crack length 2a in mm\ncycles,A (250 MPa),B (220 MPa)\n0,0.4,0.4\n1000,0.5,0.6\n2000,0.7,",
        two("whole", (250, 220)),
    ),
    "paired": ("N,a (mm),N,a (mm)\n0,0.4,0,0.4\n1000,0.5,1000,0.6\n2000,0.7,,", two("half")),
}


@pytest.mark.parametrize("form", FORMS)
def test_crack_tables(form):
    content, expected = FORMS[form]
    assert readings(read(content, kind="cracks" if form == "by load" else None)) == expected


def test_it_asks_whether_a_plain_crack_length_is_whole_or_half():
    assert read("cycles,Crack A,Crack B\n0,9,9\n100,9.2,9.4").problems[0].key == "crack_measure"


def test_a_final_crack_in_a_table_of_lives_makes_no_crack_test():
    (series,) = (
        read("specimen,stress,cycles,crack length\nA,300,21000,3\nB,280,45000,4\nC,250,90000,5")
        .require_sound()
        .series
    )
    assert (series.runs[0].cycles, series.runs[0].specimen["extra"]) == (21000, {"crack length": "3"})


def test_a_total_life_is_kept_beside_the_readings():
    (run,) = (
        read("specimen,stress,N,2a,Nf\nA,250,0,0.4,5000\nA,250,1000,0.5,\nA,250,2000,0.7,")
        .require_sound()
        .series[0]
        .runs
    )
    assert (run.cycles, run.runout) == (5000, False)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,250,500,0.6", "no more than"),
        ("A,250,2000,-1", "zero or more"),
        ("A,200,2000,0.6", "load changes"),
    ],
)
def test_a_bad_reading_is_refused_with_its_row(row, cause):
    problem = read(f"specimen,stress,cycles,2a\nA,250,0,0.4\nA,250,500,0.45\nA,250,1000,0.5\n{row}").problems[
        0
    ]
    assert (problem.row, cause in problem.message) == (5, True)


def test_other_labs_crack_files(reference_data):
    wide, long, inches = (
        readings(read((reference_data / name).read_bytes(), crack_measure="half"))
        for name in (
            "lab-files/crack-wide.csv",
            "public/virkler.csv",
            "lab-files/crack-inches-megacycles.csv",
        )
    )
    assert wide == long
    assert (len(inches), sum(len(one[2]) for one in inches)) == (21, 262)
    assert (inches[0][2][1], inches[0][3][0]) == (10000, pytest.approx(22.86))


@pytest.mark.parametrize(
    ("content", "blocks", "life"),
    [
        ("stress_1,stress_2,cycles\n215,255,602767", [(215, None), (255, None)], 602767),
        ("S1 (MPa),n1,S2 (MPa),n2\n300,10000,250,50000", [(300, 10000), (250, None)], 60000),
        (
            "Stress 1,Cycles 1,Stress 2,Cycles to failure\n300,10000,250,60000",
            [(300, 10000), (250, None)],
            60000,
        ),
        ("S1,n1,S2,n2,Nf\n300,100,250,500,60000", [(300, 100), (250, 500)], 60000),
    ],
)
def test_block_tables(content, blocks, life):
    (run,) = read(content, kind="blocks").require_sound().series[0].runs
    assert (run.load, run.cycles, [tuple(block.values()) for block in run.run["blocks"]]) == (
        None,
        life,
        blocks,
    )
