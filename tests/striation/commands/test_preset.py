import json

import pytest

from models_engine.presets import PRESETS
from striation.cli import main


def test_it_lists(capsys):
    assert main(["preset"]) == 0
    assert "finish=smooth|medium|rough" in capsys.readouterr().out
    main(["preset", "--json"])
    assert [one["name"] for one in json.loads(capsys.readouterr().out)["presets"]] == list(PRESETS)


def test_it_answers_and_marks_defaults(capsys):
    main(["preset", "murakami", "--input", "hardness=189"])
    text = capsys.readouterr().out
    assert "162.8 MPa" in text
    assert "400 µm (default)" in text
    main(["preset", "li", "--input", "stress=200", "--json"])
    assert json.loads(capsys.readouterr().out)["outputs"]["life"]["unlimited"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("x", "no preset"),
        ("li --input ra=x", "a number"),
        ("--input ra=1", "Name the preset"),
        ("li --input ra=1 --input ra=2", "twice"),
    ],
)
def test_it_rejects(capsys, arguments, words):
    assert main(["preset", *arguments.split()]) == 2
    assert words in capsys.readouterr().err
