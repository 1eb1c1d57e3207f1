"""Load signals: as text, in blocks, in a workbook, and in RPC-III and TDMS recordings."""

import io

import nptdms
import numpy as np
import pytest
import rpc3

from specimens.importing import Mapping, ReadError, limits, read_history
from tests.specimens.importing.samples import read, xlsx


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


@pytest.mark.parametrize("header", ["n,stress", "Cycle,Force (kN)", "Sample,Amplitude", "Count,Load"])
@pytest.mark.parametrize("rows_a_number", [1, 2])
def test_numbered_peaks_are_a_signal_and_no_log_or_spectrum(header, rows_a_number):
    peaks = (np.random.default_rng(1).integers(50, 200, 40) * np.tile([3, 1], 20)).tolist()
    lines = [header, *(f"{1 + place // rows_a_number},{peak}" for place, peak in enumerate(peaks))]
    assert read_signal("\n".join(lines).encode()).values.tolist() == peaks


def test_a_bad_first_value_is_no_header():
    with pytest.raises(ReadError, match=r"Row 2, .*“inf” is no finite number"):
        read_signal(b"time,load (kN)\n0,inf\n1,2\n2,-3\n3,1")


def test_two_numbers_or_one_is_asked():
    with pytest.raises(ReadError, match="What is"):
        read_signal(b"1,5\n2,25\n3,5")
    assert read_signal(b"1,5\n2,25", Mapping(decimal_marks={"load": ","})).values.tolist() == [1.5, 2.25]


def blocks(units=("kN", "kN", "kN"), size=12_000, bad_line=None):
    lines = ["MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A", ""]
    for number, unit in enumerate(units):
        lines += [
            f"Data Acquisition\t\tTime:\t{number}\tSec",
            f"Points:\t{size}",
            "Time\tAxial Force",
            f"Sec\t{unit}",
        ]
        lines += [
            f"{number * 500 + place / 100}\t{(-1) ** place * (number + 1)}" for place in range(size)
        ] + [""]
    if bad_line:
        lines[bad_line - 1] = lines[bad_line - 1].split("\t")[0] + "\tNaN"
    return "\r\n".join(lines).encode()


JOINED = Mapping(choices={"join_gaps": "yes"})


def test_long_blocks_under_repeated_headers_are_joined_whole():
    with pytest.raises(ReadError, match="36,000 points in 3 blocks"):
        read_signal(blocks())
    assert np.abs(read_signal(blocks(), JOINED).values).tolist() == np.repeat([1, 2, 3], 12_000).tolist()


@pytest.mark.parametrize("line", [100, 12_100, 30_000])
def test_a_gap_in_a_later_block_has_its_own_row_number(line):
    with pytest.raises(ReadError, match=f"Row {line},"):
        read_signal(blocks(bad_line=line), JOINED)


def test_a_block_in_another_unit_is_not_joined():
    with pytest.raises(ReadError, match="other columns or units"):
        read_signal(blocks(("kN", "N"), size=20), JOINED)


def tdms(**channels):
    content = io.BytesIO()
    with nptdms.TdmsWriter(content) as writer:
        objects = [
            nptdms.ChannelObject("Rig", name, values, {"unit_string": unit})
            for name, (unit, values) in channels.items()
        ]
        writer.write_segment(objects)
    return content.getvalue()


def rpc(folder, **channels):
    rpc3.write(
        str(folder / "a.rsp"),
        [rpc3.Channel(name, unit, 0.01, values) for name, (unit, values) in channels.items()],
    )
    return (folder / "a.rsp").read_bytes()


WAVE = 2000 * np.sin(np.arange(2048) / 5)


@pytest.fixture(params=["tdms", "rpc"])
def recording(request, tmp_path):
    channels = {"FZ_10 max": ("N", WAVE), "AccZ": ("m/s^2", WAVE / 100)}
    return tdms(**channels) if request.param == "tdms" else rpc(tmp_path, **channels)


def test_a_recording_offers_its_channels(recording):
    (question,) = read(recording, columns={"load": "Other"}).problems
    assert list(question.choices) == ["FZ_10 max [N]", "AccZ [m/s^2]"]
    history = read_signal(recording, Mapping(columns={"load": "FZ_10 max"}))
    assert history.load_kind == "force"
    np.testing.assert_allclose(history.values, WAVE / 1000, atol=1e-4)
    assert [problem.key for problem in read(recording, columns={"load": "AccZ"}).problems] == ["units.load"]


def test_a_recording_that_is_cut_short_or_too_long_is_refused(recording, monkeypatch):
    for size in (40, len(recording) - 1000):
        with pytest.raises(ReadError, match="recording"):
            read_signal(recording[:size])
    monkeypatch.setattr(limits, "MAX_POINTS", 2000)
    with pytest.raises(ReadError, match="more than 2,000 points"):
        read_signal(recording, Mapping(columns={"load": "A"}))


def test_a_gap_in_a_recording_is_named():
    with pytest.raises(ReadError, match=r"Point 3 of .* gap"):
        read_signal(tdms(Force=("kN", np.array([1, -1, np.nan, 2]))))


def test_other_labs_recordings(reference_data):
    first = Mapping(columns={"load": "A"})
    values = read_signal((reference_data / "lab-files" / "five-channels.rsp").read_bytes(), first).values
    assert (len(values), *(1000 * values[[values.argmin(), values.argmax()]]).round(2)) == (
        2048,
        -197.97,
        232.28,
    )
    content = (reference_data / "lab-files" / "seven-channels.tdms").read_bytes()
    assert len(read(content).problems[0].choices) == 7
    assert len(read(content, columns={"load": "First Channel"}, units={"load": "MPa"}).history.values) == 2000
