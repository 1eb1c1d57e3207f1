"""A pytest plugin for CI (`-p tests.system.no_skips`): a skipped test fails the run."""

import pytest


def _skips(config):
    return config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped", [])


def pytest_sessionfinish(session):
    is_xdist_worker = hasattr(session.config, "workerinput")
    if not is_xdist_worker and session.exitstatus == pytest.ExitCode.OK and _skips(session.config):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter, config):
    if _skips(config):
        terminalreporter.write_line("This run fails, because nothing may be skipped in CI.", red=True)
