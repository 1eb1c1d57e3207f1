"""The parts that keep the checks and the set-up files honest."""

import os
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.system.harness.sites import CHECKOUT


@pytest.mark.parametrize(
    ("line", "status"),
    [("pass", 0), ("pytest.skip('absent', allow_module_level=True)", 1), ("def test_b(): pytest.skip()", 1)],
)
def test_a_skip_fails_the_run(tmp_path, line, status):
    (tmp_path / "test_one.py").write_text("def test_a(): pass")
    (tmp_path / "test_two.py").write_text(f"import pytest\n{line}")
    env = os.environ | {
        "PYTHONPATH": str(CHECKOUT),
        "PYTEST_ADDOPTS": "",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    command = [sys.executable, "-m", "pytest", "-p", "tests.system.no_skips", "-p", "xdist.plugin", "-n", "1"]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert (done.returncode, "1 passed" in done.stdout) == (status, True), done.stdout + done.stderr


@pytest.mark.parametrize(("lock", "extra"), [("requirements.txt", None), ("requirements-dev.txt", "dev")])
def test_the_lock_meets_pyproject(lock, extra):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    text = (CHECKOUT / lock).read_text()
    assert "://" not in text
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE))
    for need in map(Requirement, project["dependencies"] + project["optional-dependencies"].get(extra, [])):
        pin = pins.get(canonicalize_name(need.name))
        assert pin is not None, f"{need} is not in {lock}: run make lock"
        assert pin in need.specifier, f"{need} is pinned to {pin}: run make lock"


def test_every_setting_is_documented():
    source = "".join(file.read_text("utf-8") for file in (CHECKOUT / "config").glob("*.py"))
    settings = set(re.findall(r'(?:env\.\w+|environ\.get)\(\s*"([A-Z_]+)"', source))
    documented = set(
        re.findall(r"^\| `([A-Z_]+)`", (CHECKOUT / "docs/team.md").read_text("utf-8"), re.MULTILINE)
    )
    assert "DATABASE_URL" in settings
    assert settings <= documented
