"""A finished analysis as a file to send out."""

from analyses.reports.files import FILE_TYPES, report_file

__all__ = ["FILE_TYPES", "report_file"]
