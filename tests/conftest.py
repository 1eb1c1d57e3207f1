import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("STRIATION_REFERENCE_DATA")
    if not folder:
        pytest.skip("STRIATION_REFERENCE_DATA does not name the folder of other labs' data")
    return Path(folder).resolve()
