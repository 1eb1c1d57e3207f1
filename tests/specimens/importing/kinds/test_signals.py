"""Load signals: as text, in blocks, in a workbook, and in RPC-III and TDMS recordings."""

import numpy as np
import pytest

from specimens.importing import Mapping, ReadError, read_history
from tests.specimens.importing.samples import xlsx


def read_signal(content, mapping=None):
    return read_history(content, "signal.csv", mapping).history


VALUES = [1.5, -2.25, 3.0, -0.125, 2.5]


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(map(str, VALUES)),
        "Stress (MPa)\n" + "\n".join(str(value).replace(".", ",") for value in VALUES),
        "Rig 2\nZeit;Spannung\ns;MPa\n"
        + "\n".join(f"{t / 10};{v}".replace(".", ",") for t, v in enumerate(VALUES)),
        "\r\n".join(f"  {t * 0.25:.3e}  {value:.6e}" for t, value in enumerate(VALUES)),
        "time,temperature,stress\n" + "\n".join(f"{t},20,{value}" for t, value in enumerate(VALUES)),
        "Rate,50\ntime,stress,rig\n-,-,-\n\n" + "\n \n".join(f"{t},{v},A" for t, v in enumerate(VALUES)),
        xlsx(Data=[["t", "ch1"], *enumerate(VALUES)]),
    ],
    ids=["bare", "decimal comma", "German", "spaces", "channels", "untidy", "workbook"],
)
def test_signals(content):
    assert read_signal(content.encode() if isinstance(content, str) else content).values.tolist() == VALUES


def long_signal(size=30_000):
    values = np.random.default_rng(0).normal(0, 10, size).round(3)
    return values, [f"{place / 100},{value}" for place, value in enumerate(values)]


def test_a_long_signal_is_converted_throughout():
    values, lines = long_signal()
    found = read_signal("\n".join(["time,load (N)", *lines]).encode())
    assert found.load_kind == "force"
    np.testing.assert_allclose(found.values, values / 1000)


@pytest.mark.parametrize("place", [5, 25_000])
@pytest.mark.parametrize("gap", ["", "{time},", "{time},NaN", "{time},inf", None])
def test_a_gap_is_reported_with_its_row(place, gap):
    _, lines = long_signal()
    lines[place : place + 1] = [] if gap is None else [gap.format(time=place / 100)]
    with pytest.raises(ReadError, match="gap") as caught:
        read_signal("\n".join(lines).encode())
    assert caught.value.problems[0].row == place + 1


def test_two_numbers_or_one_is_asked():
    with pytest.raises(ReadError, match="What is"):
        read_signal(b"1,5\n2,25\n3,5")
    assert read_signal(b"1,5\n2,25", Mapping(decimal_marks={"load": ","})).values.tolist() == [1.5, 2.25]
