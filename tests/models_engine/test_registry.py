from xml.etree import ElementTree

import numpy as np
import pytest

from models_engine import MODELS, FitError, Option, fit, get_model

GOOD = {"stress": [400, 300, 200], "cycles": [1e4, 2e5, 1e6]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stress": [], "cycles": []}, "no runs"),
        ({"cycles": [1, 2]}, "3 values but cycles has 2"),
        ({"stress": [400, 0, 200]}, "stress .* run 2 is 0"),
        ({"stress": [400, True, 200]}, "run 2 is True"),
        ({"stress": [400, "300", 200]}, "run 2 is '300'"),
        ({"stress": [400, [1, 2], 200]}, r"run 2 is \[1, 2\]"),
        ({"stress": 400}, "flat list"),
        ({"cycles": [1e4, 2e5, -1]}, "cycles .* run 3 is -1"),
        ({"cycles": np.array([np.inf, 1, 1])}, "run 1 is inf"),
        ({"cycles": [1, None, 10**400]}, "run 2 is None"),
        ({"runout": [0, 2, 0]}, "run 2 is 2"),
        ({"runout": ["no", "no", "no"]}, "run 1 is 'no'"),
        ({"runout": [0, 0, np.nan]}, "run 3 is nan"),
        ({"runout": [1, 1, 1]}, "only run-outs"),
        ({"runout": [0, 0, 1]}, "Too few failures"),
        ({"stress": [299.8, 300.1, 300.4]}, "one load level"),
        ({"stress": [200, 300, 400]}, "rises with load"),
        ({"cycles": [1e5, 1e5, 1e5]}, "does not change with load"),
        ({"distribution": "weibull", "method": "least_squares"}, "assumes lognormal"),
        ({"method": "guess"}, "one of auto, mle"),
        ({"ra": [1, 2, 3]}, "no option 'ra'"),
        ({"seed": -1}, "seed"),
    ],
)
def test_it_rejects(change, message):
    with pytest.raises(FitError, match=message):
        fit("basquin", **GOOD | change)


def test_an_unknown_model_lists_the_known():
    with pytest.raises(FitError, match=r"The models are .*basquin"):
        get_model("wohler")


@pytest.mark.parametrize("model", MODELS.values(), ids=list(MODELS))
def test_a_declaration_is_consistent(model):
    assert ElementTree.fromstring(model.equation).tag == "math"
    defaults = model.parse_options({})
    assert model.parse_options(defaults) == defaults


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        ("number", "2.5", 2.5),
        ("integer", "7", 7),
        ("boolean", "No", False),
        ("boolean", True, True),
        ("text", "a", "a"),
    ],
)
def test_an_option_parses(kind, given, expected):
    parsed = Option("x", "X", kind, None).parse(given)
    assert (parsed, type(parsed)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        ("number", "nan"),
        ("number", True),
        ("number", 11),
        ("number", "-1"),
        ("integer", 2.5),
        ("boolean", 2),
        ("text", 1),
    ],
)
def test_an_option_rejects(kind, given):
    with pytest.raises(FitError, match="option x must be"):
        Option("x", "X", kind, 1, minimum=0, maximum=10).parse(given)
