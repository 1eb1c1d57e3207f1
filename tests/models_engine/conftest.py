import csv

import pytest


@pytest.fixture
def dataset(reference_data):
    """Read a reference file as keywords for `fit`."""

    def read(name, series=None):
        with (reference_data / f"{name}.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if series in (None, row.get("series"))]
        return {
            "stress": [float(row.get("stress") or row["strain"]) for row in rows],
            "cycles": [float(row["cycles"]) for row in rows],
            "runout": [row.get("outcome") == "runout" for row in rows],
        }

    return read
