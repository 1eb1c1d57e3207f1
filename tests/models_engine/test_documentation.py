"""Every exported name teaches its use, with an example that runs."""

import doctest
import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import models_engine

PUBLIC = (
    "models_engine",
    "models_engine.damage",
    "models_engine.cracks",
    "models_engine.presets",
    "models_engine.entered",
    "models_engine.strain",
    "models_engine.one_load",
    "models_engine.planning",
    "models_engine.handover",
)
MODULES = [
    "models_engine",
    *(one.name for one in pkgutil.walk_packages(models_engine.__path__, "models_engine.")),
]


@pytest.mark.parametrize("package", list(map(import_module, PUBLIC)), ids=PUBLIC)
def test_every_exported_name_has_an_example(package):
    for name in package.__all__:
        value = getattr(package, name)
        if inspect.isclass(value) or inspect.isfunction(value):
            assert ">>>" in value.__doc__, name
        else:  # A constant cannot carry a docstring, so its package's speaks for it.
            assert f"`{name}`" in package.__doc__, name
            assert name in package.__doc__.partition("Example:")[2], name


def test_the_examples_give_what_they_say():
    outcomes = [doctest.testmod(import_module(name)) for name in MODULES]
    assert sum(one.failed for one in outcomes) == 0
    assert sum(one.attempted for one in outcomes) > 100


def test_the_page_on_the_library_gives_what_it_says():
    page = Path(__file__).parents[2] / "docs" / "python.md"
    # A closing fence would otherwise be taken for a line of output.
    examples = doctest.DocTestParser().get_doctest(
        page.read_text("utf-8").replace("```", ""), {}, page.name, None, 0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (outcome.failed, outcome.attempted > 20) == (0, True)
