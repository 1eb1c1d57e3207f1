"""Recomputes published tables and cases with known answers on this installation. It needs no database."""

from analyses.self_check.report import CASES, run_self_check

__all__ = ["CASES", "run_self_check"]
