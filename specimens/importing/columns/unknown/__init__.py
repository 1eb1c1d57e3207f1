"""Columns that no header explains.

The runs themselves show whether one is a series, an outcome or a count.
"""
