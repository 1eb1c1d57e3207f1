"""Load histories: signals, as text, in a workbook or in a recording, and counted spectra."""
