"""Choosing each load from the runs so far."""
