"""Records as CSV and XLSX files."""
