import os
import subprocess
import sys

import pytest

from striation.cli import main


def test_a_worker_without_redis_says_what_it_needs(capsys):
    assert main(["worker"]) == 2
    assert "needs REDIS_URL" in capsys.readouterr().err


def test_web_takes_no_other_application(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["web", "other.wsgi"])
    assert "no application" in capsys.readouterr().err


def test_the_worker_limits_blas_threads_before_numpy_loads(tmp_path):
    env = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    env |= {"REDIS_URL": "redis://never-called", "STRIATION_DATA_DIR": str(tmp_path)}
    env["DJANGO_SETTINGS_MODULE"] = "config.settings"
    code = (
        "import os, sys, celery; from striation.cli import main; "
        "celery.Celery.worker_main = lambda *_: "
        "print(os.environ['OMP_NUM_THREADS'], 'numpy' in sys.modules); "
        "main(['worker'])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], env=env, text=True).split() == ["1", "False"]
