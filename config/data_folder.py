"""The folder that holds the secret key and, for one person, the database."""

import os
import secrets
import time
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    folder = Path(os.environ.get("STRIATION_DATA_DIR") or user_data_path("striation", appauthor=False))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.resolve()


def secret_key() -> str:
    """Read the key, making it on the first start. Processes that start together get the same one."""
    path = data_folder() / "secret-key"
    try:
        with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
            file.write(secrets.token_urlsafe(48))
    except FileExistsError:
        pass
    for _ in range(50):
        if key := path.read_text().strip():
            return key
        time.sleep(0.1)  # Another process has made the file and is about to fill it.
    raise OSError(f"{path} is empty. Delete it, and a new key is made at the next start.")
