"""A series as a file that imports again unchanged."""

from collections.abc import Iterator
from typing import Any

from specimens.exporting.writers import Row, as_csv, as_xlsx
from specimens.importing.kinds.own_export import headers as layout
from specimens.models import Series, TestRun
from specimens.run_details import blocks_text, readings_text


def export_series(series: Series, file_type: str) -> bytes:
    return as_csv(_rows(series)) if file_type == "csv" else as_xlsx({"Results": _rows(series)})


def _rows(series: Series) -> Iterator[Row]:
    """The header, the runs in their order of testing, then the specimens that have none."""
    held = series.specimens.filter(archived_at=series.archived_at).order_by("created_at", "id")
    specimens = {
        key: rest
        for key, *rest in held.values_list("id", "label", "extra", *layout.SPECIMEN_HEADERS.values())
    }
    extra_names = list(dict.fromkeys(name for _, extra, *_ in specimens.values() for name in extra))
    conditions = [
        series.material and series.material.name if name == "material" else getattr(series, name)
        for name in layout.SERIES_HEADERS.values()
    ]

    def row(key: Any, run: Row) -> Row:
        label, extra, *details = specimens[key]
        return [series.name, label, *run, *details, *conditions, *map(extra.get, extra_names)]

    yield layout.headers(series.quantity.label, extra_names)
    runs = TestRun.objects.filter(specimen__series=series, archived_at=series.archived_at)
    runs = runs.order_by("sequence", "created_at", "id")
    tested = set()
    blank = [None] * (1 + len(layout.RUN_HEADERS))
    columns = ("specimen_id", "blocks", "crack_readings", "load", *layout.RUN_HEADERS.values())
    for key, blocks, readings, *run in runs.values_list(*columns):
        if key in specimens:  # Else it was added after the specimens were read.
            tested.add(key)
            measure, lines = readings and readings["measure"], readings_text(readings).splitlines()
            for start in range(0, len(lines) or 1, layout.READINGS_A_CELL):
                cell = "\n".join(lines[start : start + layout.READINGS_A_CELL])
                yield row(
                    key, [*(blank if start else run), blocks_text(None if start else blocks), measure, cell]
                )
    no_run = [*blank, *[None] * len(layout.DETAIL_HEADERS)]
    yield from (row(key, no_run) for key in specimens if key not in tested)
