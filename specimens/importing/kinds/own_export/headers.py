"""The file that a series is exported as. The reader knows it by its headers, and then guesses nothing."""

# Header → role, after the load column, whose header is `Quantity.label`. An empty cell is an empty field.
RUN_HEADERS = {
    "cycles": "cycles",
    "outcome": "outcome",
    "date": "date",
    "operator": "operator",
    "excluded": "excluded",
    "exclusion_reason": "exclusion_reason",
}
# As specimens/run_details.py writes them. Readings too many for one cell go on in rows with no outcome.
DETAIL_HEADERS = {
    "blocks": "blocks",
    "crack_measure": "crack_measure",
    "crack_readings (cycles mm)": "crack_readings",
}
READINGS_A_CELL = 200
SPECIMEN_HEADERS = {
    "Ra (µm)": "ra",
    "Rz (µm)": "rz",
    "defect_size (µm)": "defect_size",
    "geometry": "geometry",
    "notes": "notes",
}
SERIES_HEADERS = {
    "material": "material",
    "finish": "finish",
    "treatment": "treatment",
    "nominal_ra (µm)": "nominal_ra",
    "loading_type": "loading_type",
    "stress_ratio": "stress_ratio",
    "frequency (Hz)": "frequency",
    "temperature (°C)": "temperature",
    "runout_limit": "runout_limit",
    "simulated": "simulated",
    "source": "source",
    "series_notes": "notes",
}
EXTRA_PREFIX = "extra: "

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def headers(load_label: str, extra_names: list[str]) -> list[str]:
    fixed = [
        "series",
        "specimen",
        load_label,
        *RUN_HEADERS,
        *DETAIL_HEADERS,
        *SPECIMEN_HEADERS,
        *SERIES_HEADERS,
    ]
    return fixed + [EXTRA_PREFIX + name for name in extra_names]


def guard(text: str) -> str:
    """In a CSV, a leading apostrophe keeps a spreadsheet from running text as a formula."""
    return (
        f"'{text}" if text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS) else text
    )


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and guard(text[1:]) == text else text
