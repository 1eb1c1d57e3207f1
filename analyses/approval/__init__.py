"""A customer's report as a record: its draft, its job, its approval, and what has changed since.

These are services like those of `analyses.services`. They stand apart as they use `analyses.reports`,
which itself uses those.
"""
