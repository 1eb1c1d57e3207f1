import pytest

from striation.cli import main

CURVE = ["fit", "--model", "entered_curve", "--option", "weld_class=80", "--option", "convention=iiw"]


def test_fit_writes_the_files_and_replaces_none(tmp_path, capsys):
    points = [part for one in ("first=2e5", "last=2e6", "per_decade=1") for part in ("--points", one)]
    assert main([*CURVE, "--hand-on", str(tmp_path), *points]) == 0
    [design] = tmp_path.glob("* design *.csv")
    loads = [float(line.split(",")[1]) for line in design.read_text().splitlines()[1:]]
    assert loads == pytest.approx([80 * 10 ** (1 / 3), 80])
    assert len(list(tmp_path.iterdir())) == 4
    assert main([*CURVE, "--hand-on", str(tmp_path)]) == 2
    assert "exists already" in capsys.readouterr().err
