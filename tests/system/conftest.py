import csv
from types import SimpleNamespace

import numpy as np
import pytest

from tests.system.harness.browser import chromium
from tests.system.harness.process import Missing
from tests.system.harness.sites import Team


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup():
    try:
        return (yield)
    except Missing as error:
        pytest.skip(str(error))


pytest_runtest_call = pytest_runtest_setup


@pytest.fixture
def team(tmp_path):
    """New for each test, which may therefore kill any part of it."""
    with Team(tmp_path) as site:
        yield site


@pytest.fixture
def browser():
    # Not for the session: while Playwright's event loop runs, Django refuses database calls.
    with chromium() as browser:
        yield browser


@pytest.fixture
def campaign(tmp_path):
    """Simulated: lg N = 25 − 8 lg S with a scatter of 0.15, stopped at 2 000 000 cycles."""
    stress = np.repeat([400.0, 340.0, 280.0, 220.0], 5)
    life = np.round(10 ** (25 - 8 * np.log10(stress) + np.random.default_rng(3).normal(0, 0.15, 20)))
    runout, cycles = life > 2e6, np.minimum(life, 2e6)
    assert 0 < runout.sum() < 5
    path = tmp_path / "simulated.csv"
    with path.open("w", newline="") as file:
        rows = zip(stress, cycles.astype(int), np.where(runout, "runout", "failure"), strict=True)
        csv.writer(file).writerows([("stress", "cycles", "outcome"), *rows])
    return SimpleNamespace(path=path, runs={"stress": stress, "cycles": cycles, "runout": runout})
