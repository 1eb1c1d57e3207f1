"""The real settings, kept away from the user's own data folder and job queue."""

import atexit
import os
import shutil
import tempfile

os.environ["STRIATION_DATA_DIR"] = tempfile.mkdtemp(prefix="striation-tests-")
atexit.register(shutil.rmtree, os.environ["STRIATION_DATA_DIR"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

REDIS_URL = ""
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Otherwise every test client lists all static files first.
