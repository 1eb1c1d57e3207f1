"""A blank results file to fill in."""

from specimens.exporting.writers import as_csv, as_xlsx

_TEMPLATE_COLUMNS = {
    "series": "Optional. Rows with the same name become one series.",
    "specimen": "Optional. The specimen's label. Repeat it on a later row to retest a run-out.",
    "Stress amplitude (MPa)": "Change this header if you record a maximum, a range, a force or another unit.",
    "cycles": "The count at which the specimen broke or the test was stopped.",
    "outcome": "Write failure or runout.",
    "Ra (µm)": "Optional. The specimen's measured roughness.",
    "stress_ratio": "Optional. The minimum load over the maximum, which is -1 when fully reversed.",
    "date": "Optional. The day of the test, as year-month-day.",
    "operator": "Optional. Who ran the test.",
    "failure_origin": "Optional. Where the crack began: surface, inclusion, pore, grip or other.",
    "failure_location": "Optional. Where on the specimen it broke, in your own words.",
    "notes": "Optional. Anything else about the specimen.",
}


def blank_template(file_type: str) -> bytes:
    header = [list(_TEMPLATE_COLUMNS)]
    if file_type == "csv":
        return as_csv(header)
    notes = [
        ["Fill in the sheet Results, one test a row. Columns of your own are kept with the specimen."],
        *([f"{name}: {text}"] for name, text in _TEMPLATE_COLUMNS.items()),
    ]
    return as_xlsx({"Results": header, "Notes": notes})
