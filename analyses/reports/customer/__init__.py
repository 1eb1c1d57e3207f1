"""The PDF of a report for a customer: `gather` reads all that it says, and `typeset` sets that."""

from analyses.reports.customer.bundle import Approval, gather, typeset
from analyses.reports.customer.sections import DEFAULT_SECTIONS, SECTIONS

__all__ = ["DEFAULT_SECTIONS", "SECTIONS", "Approval", "gather", "typeset"]
